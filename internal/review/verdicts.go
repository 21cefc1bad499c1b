package review

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// Verdict is the outcome of one guardrail.
type Verdict struct {
	Name     string   `json:"name"`
	Holds    bool     `json:"holds"`
	Breaches []string `json:"breaches"` // each with its chain of bindings
}

// rule is a guardrail with its names resolved.
type rule struct {
	Guardrail
	nodes       []access.ID // two, if the plan gives the path to another node
	scopes      []*catalog.Scope
	only, never subjectList
}

type subjectList struct {
	patterns []string
	ids      map[access.ID]bool
}

func (l subjectList) has(u *access.Subject) bool {
	return l.ids[u.ID] || u.Kind == access.User && slices.ContainsFunc(l.patterns, func(p string) bool { return matches(p, u.Name) })
}

func (r *replay) judge(guardrails []Guardrail) ([]Verdict, error) {
	verdicts, rules := make([]Verdict, len(guardrails)), make([]rule, len(guardrails))
	var problems []error
	for i, g := range guardrails {
		var err error
		if rules[i], err = r.compile(g); err != nil {
			problems = append(problems, g.errorf("%s", err))
		}
	}
	if len(problems) > 0 || len(rules) == 0 {
		return verdicts, errors.Join(problems...)
	}
	for i, g := range rules {
		verdicts[i] = Verdict{Name: g.Name, Breaches: append(r.tooFew(g), r.undecided(g)...)}
	}
	// An open invitation needs no further review to become access, so it counts against a limit.
	invited := r.acceptInvitations()
	for i, g := range rules {
		v := &verdicts[i]
		for _, node := range g.nodes {
			v.Breaches = append(v.Breaches, r.tooMany(g, node, invited)...)
		}
		if v.Holds = len(v.Breaches) == 0; v.Holds {
			v.Breaches = []string{}
		}
	}
	return verdicts, nil
}

func (r *replay) compile(g Guardrail) (out rule, err error) {
	out.Guardrail = g
	var paths []string
	for _, in := range []*access.State{r.after, r.before} {
		if n := in.Node(g.Node); n != nil && !slices.Contains(out.nodes, n.ID) {
			out.nodes = append(out.nodes, n.ID)
			if hidden := r.snapshot.Hidden(r.after, n.ID); hidden != "" {
				return out, fmt.Errorf("it cannot be decided, as you may not read all who have access on or below %s; review as someone who holds access:Check there, sub-organizations included", r.after.Path(hidden))
			}
		}
	}
	if len(out.nodes) == 0 {
		for _, n := range r.after.Subtree(access.System) {
			paths = append(paths, r.after.Path(n.ID))
		}
		return out, fmt.Errorf("there is no node %q that you can see, before or after the plan%s", g.Node, phrase.DidYouMean(g.Node, slices.Values(paths)))
	}
	names := g.NeverTogether
	if names == nil {
		names = []string{g.Scope}
	}
	for _, name := range names {
		scope, err := r.after.Scope(name)
		if err != nil {
			return out, err
		}
		if scope.IsWildcard() {
			return out, fmt.Errorf("%s is a wildcard, which would miss those who hold its scopes one by one; name a scope", name)
		}
		out.scopes = append(out.scopes, scope)
	}
	if g.Only != nil {
		if out.only, err = r.subjects(*g.Only); err != nil {
			return out, err
		}
	}
	out.never, err = r.subjects(g.Never)
	return out, err
}

func (r *replay) subjects(entries []string) (subjectList, error) {
	list := subjectList{ids: map[access.ID]bool{}}
	for _, entry := range entries {
		if strings.Contains(entry, "*") && !strings.Contains(entry, ":") {
			if _, err := access.ParseAddress(strings.ReplaceAll(entry, "*", "x")); err != nil && entry != "*" {
				return list, fmt.Errorf("%q is not a pattern of addresses; write one such as *@example.com", entry)
			}
			list.patterns = append(list.patterns, access.FoldAddress(entry))
			continue
		}
		u := r.after.Subject(entry)
		if u == nil {
			u = r.before.Subject(entry)
		}
		if u == nil {
			var labels []string
			for known := range r.after.Subjects() {
				labels = append(labels, r.after.Label(known.ID))
			}
			return list, fmt.Errorf("%q names nobody that you can see%s; write an address, group:PATH/NAME or service_account:PATH/NAME, "+
				"or for someone who has no access anywhere a pattern such as ada@example.com*", entry, phrase.DidYouMean(entry, slices.Values(labels)))
		}
		if u.Kind == access.Group && !r.snapshot.ShowsMembers(u) {
			return list, fmt.Errorf("it cannot be decided, as you may not read the members of %s; review as someone who holds group:Read there", entry)
		}
		list.ids[u.ID] = true
		for _, member := range r.after.GroupMembers(u.ID) {
			list.ids[member.ID] = true
		}
	}
	return list, nil
}

func counts(u *access.Subject) bool { return u.Kind != access.Group && u.ID != access.Operator }

func (r *replay) tooFew(g rule) (breaches []string) {
	if g.AtLeast == nil {
		return nil
	}
	top := r.after.Subtree(g.nodes[0])
	if len(top) == 0 {
		return []string{"the plan deletes " + g.Node + ", so nobody holds " + g.Scope + " there"}
	}
	for _, n := range top { // what is held on a node is held on its contents, but not on sub-organizations
		if n.ID != g.nodes[0] && n.Kind != access.KindOrganization {
			continue
		}
		var holders []string
		for _, h := range r.after.Holders(g.scopes[0], n.ID) {
			if counts(r.after.Subject(string(h.ID))) {
				holders = append(holders, h.Name+" by "+access.Because(h.Grants))
			}
		}
		if len(holders) < *g.AtLeast {
			breaches = append(breaches, strings.TrimSuffix(fmt.Sprintf("%d hold %s on %s, and at least %d must: %s",
				len(holders), g.Scope, r.after.Path(n.ID), *g.AtLeast, strings.Join(holders, "; ")), ": "))
		}
	}
	return breaches
}

func (r *replay) acceptInvitations() map[access.ID]bool {
	invited := map[access.ID]bool{}
	for _, i := range r.after.AllInvitations() {
		if !i.Open(r.snapshot.Now) {
			continue
		}
		vouched := *i
		vouched.Sender = access.Operator // the snapshot may not show what the real sender holds
		r.after.Put(&vouched)
		tx := admin.Begin(r.after, i.User, r.snapshot.Now)
		if tx.AnswerInvitation(i.ID, access.Accepted) != nil {
			continue
		}
		if changes, err := tx.Changes(); err == nil {
			r.after.Apply(access.DeltaOf(changes))
			invited[i.User] = true
		}
	}
	return invited
}

func (r *replay) tooMany(g rule, top access.ID, invited map[access.ID]bool) (breaches []string) {
	s := r.after
	holders := s.HoldersWithin(g.scopes[0], top)
	maps.DeleteFunc(holders, func(id, _ access.ID) bool { return !counts(s.Subject(string(id))) })
	chain := func(id, node access.ID) string {
		var held []string
		for _, scope := range g.scopes {
			held = append(held, scope.Name+" by "+access.Because(s.Grants(id, scope, node)))
		}
		text := fmt.Sprintf("%s holds, on %s, %s", s.Label(id), s.Path(node), strings.Join(held, "; and "))
		if invited[id] {
			text += " (counting an open invitation)"
		}
		return text
	}
	for _, scope := range g.scopes[1:] {
		others := s.HoldersWithin(scope, top)
		maps.DeleteFunc(holders, func(id, _ access.ID) bool { return others[id] == "" })
	}
	overLimit, nodes := g.AtMost != nil && len(holders) > *g.AtMost, s.Subtree(top)
	for id, node := range holders {
		if g.NeverTogether != nil {
			if i := slices.IndexFunc(nodes, func(n *access.Node) bool {
				held := s.Held(id, n.ID)
				return !slices.ContainsFunc(g.scopes, func(scope *catalog.Scope) bool { return !held.Covers(scope) })
			}); i >= 0 {
				breaches = append(breaches, chain(id, nodes[i].ID))
			}
		} else if overLimit || g.excludes(s.Subject(string(id))) {
			breaches = append(breaches, chain(id, node))
		}
	}
	if slices.Sort(breaches); overLimit {
		breaches = slices.Insert(breaches, 0, fmt.Sprintf("%d hold %s in %s, and at most %d may", len(holders), g.Scope, s.Path(top), *g.AtMost))
	}
	return breaches
}

func (g rule) excludes(u *access.Subject) bool {
	return g.Only != nil && !g.only.has(u) || g.never.has(u)
}

// undecided lists the unknown changes that could break a guardrail.
func (r *replay) undecided(g rule) (breaches []string) {
	for _, u := range r.unknowns {
		near := u.node == "" || slices.ContainsFunc(g.nodes, func(n access.ID) bool { return r.after.Within(u.node, n) || r.after.Within(n, u.node) })
		relevant := u.policy == nil || slices.ContainsFunc(g.scopes, u.policy.Scopes.Covers)
		who := &access.Subject{Kind: access.User, Name: access.FoldAddress(u.address)}
		if known := r.after.Subject(u.address); known != nil {
			who = known
		}
		listed := (g.Only != nil || len(g.Never) > 0) && (u.address == "" || g.excludes(who))
		gainBreaks := !u.onlyTakes && relevant && (listed || g.AtMost != nil || g.NeverTogether != nil)
		// Someone who leaves a group that only allows is no longer allowed.
		lossBreaks := u.mayTake && (g.AtLeast != nil || len(g.only.ids) > 0 && u.node == "")
		if near && (gainBreaks || lossBreaks) {
			breaches = append(breaches, u.Address+" could break it, as "+u.Message)
		}
	}
	return breaches
}
