package console

import (
	"fmt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

func whyPage(s *scene) error {
	s.Title = "Why?"
	s.Lead = plain("Ask whether someone may do something somewhere. Leave the subject empty to see everyone who may.")
	subject := field{Kind: textField, Name: "subject", Label: "Subject", Value: s.get("subject"), Optional: true}
	if !s.form.Has("subject") && !s.form.Has("scope") {
		subject.Value = s.view.Caller().Name
	}
	scope := field{Kind: textField, Name: "scope", Label: "Scope", Value: s.get("scope")}
	for _, known := range s.state.Scopes() {
		scope.Options = append(scope.Options, option{Value: known.Name, Label: known.Description})
	}
	node := field{Kind: textField, Name: "node", Label: "Node", Value: s.get("node")}
	s.Filter = &form{Action: s.to("why"), Submit: "Ask", Fields: []field{subject, scope, node}}
	s.place, _ = s.view.Place(node.Value) // the question says what is wrong with it
	switch {
	case scope.Value == "" || node.Value == "":
		return nil
	case subject.Value == "":
		return s.noting(s.answerWho(scope.Value, node.Value))
	}
	return s.noting(s.answerWhy(subject.Value, scope.Value, node.Value))
}

// noting shows a refusal above a form that keeps what was typed.
func (s *scene) noting(err error) error {
	if refuse.CodeOf(err) == "" {
		return err
	}
	s.Status = route.StatusOf(err)
	s.Notices = append(s.Notices, notice{Tone: bad, Title: phrase.Sentence(err.Error())})
	return nil
}

func (s *scene) answerWho(scope, node string) error {
	out := &section{ID: "holders", Title: "Who holds it", Empty: "Nobody."}
	start := decodePosition(s.get(out.ID))
	var found []*access.Principal
	for _, kind := range []access.SubjectKind{access.ServiceAccount, access.User} {
		from := access.Position{Kind: kind}
		if start.Kind == kind {
			from = start
		}
		some, err := s.view.Helpful().FirstHolders(scope, node, from, pageSize+1)
		if err != nil {
			return err
		}
		if kind >= start.Kind {
			found = append(found, some...)
		}
	}
	for _, u := range turn(s, out, found, func(u *access.Principal) string { return encodePosition(u.Position()) }) {
		r := s.subjectRow(u)
		r.Detail = plain(access.Because(s.state.Explain(u, s.state.ScopeNamed(scope), s.state.FindNode(node))))
		r.Actions = []link{{Text: "Why?", Href: s.to("why", "subject", u.Ref(), "scope", scope, "node", node)}}
		out.Rows = append(out.Rows, r)
	}
	s.Main = []*section{out}
	return nil
}

func (s *scene) answerWhy(subject, scope, node string) error {
	d, err := s.view.Helpful().Check(subject, scope, node)
	if err != nil {
		return err
	}
	verdict := notice{Tone: good, Title: "Allowed", Lines: []string{phrase.Sentence(d.Reason)}}
	if !d.Allowed {
		verdict.Tone = bad
		verdict.Title = "Denied"
	}
	s.Notices = append(s.Notices, verdict)
	who := s.state.FindSubject(subject)
	draw := func(grants []access.Grant, title string) {
		for _, g := range grants[:min(len(grants), pageSize)] {
			s.Chains = append(s.Chains, chain{Title: fmt.Sprintf(title, g.Policy, d.Scope), Steps: s.steps(who, g, d)})
		}
	}
	draw(d.Grants, "%s gives %s")
	draw(d.Holds, "%s reaches this node, but lacks %s")
	draw(d.Ended, "%s gave %s, and has expired")
	s.Main = []*section{list(s, &section{ID: "obtainable", Title: "Could obtain it"}, d.Obtainable, func(p access.Prospect) row {
		r := prospectRow(p)
		offer(&r.Actions, who.ID == s.view.Caller().ID, s.asking(p))
		return r
	})}
	return nil
}

var roles = map[access.SubjectKind]string{access.User: "Person", access.Group: "Group", access.ServiceAccount: "Service account"}

func (s *scene) steps(who *access.Principal, g access.Grant, d access.Decision) []step {
	anchor := s.state.TreeNode(g.NodeID)
	all := []step{{Role: roles[who.Kind], Name: s.subjectLink(who)}}
	if group := s.state.Principal(g.GroupID); group != nil {
		all = append(all, step{Role: "is in the group", Name: link{Text: group.Name, Href: s.subjectLink(group).Href}})
	}
	binding := step{Role: "has a binding on", Name: s.nodeLink(anchor), Note: reachPhrase(g.Reach, g.Tag)}
	policy := step{Role: "with the policy", Name: link{Text: g.Policy, Href: s.policyLink(g.PolicyID, anchor).Href}}
	if g.Source != access.FromBinding {
		binding = step{Role: "is a member of", Name: s.nodeLink(anchor)}
		policy.Role = "which by default gives"
	}
	if g.ExpiresAt != 0 {
		binding.Note = s.until(g.ExpiresAt)
	}
	if g.RequestID != "" {
		binding.Note += ", by " + g.Provenance()
	}
	target := link{Text: d.Node}
	if s.place != nil {
		target = s.nodeLink(s.place)
	}
	return append(all, binding, policy, step{Role: "which reaches", Name: target})
}
