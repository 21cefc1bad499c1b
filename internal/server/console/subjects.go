package console

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

func subjectPage(s *scene) error {
	p, err := s.view.Portrait(s.Path("user"))
	if err != nil {
		return err
	}
	s.Title = s.subjectLink(p.Principal).Text
	s.Tags = kindTags(p.Principal)
	s.noteSuspensions(p)
	s.Main = []*section{s.holdings(p, "Holds", "Nothing that you can see.")}
	s.Aside = []*section{
		s.organizations(p),
		list(s, &section{ID: "groups", Title: "Groups"}, p.Groups, func(group *access.Principal) row {
			return row{Title: s.subjectLink(group), Actions: s.leaving(group, p.Principal)}
		}),
		s.obtainable(p, "Could obtain", "Nothing that you can see."),
	}
	if home := s.state.TreeNode(p.Organization); home != nil && s.view.Knows(home) {
		s.describeOwned(p, home)
	}
	if members, readable := s.view.GroupMembers(p.Principal, decodePosition(s.get("members"))); readable {
		s.Main = append(s.Main, s.members(p.Principal, access.Take(members, pageSize+1)))
	}
	return nil
}

func (s *scene) describeOwned(p admin.Portrait, home *access.TreeNode) {
	s.place = home
	s.Crumbs = s.crumbs(home)
	mayBind := s.view.AbilitiesOn(home).Bind && p.ID != access.Operator
	offer(&s.Actions, mayBind, s.changing("Add a policy", "bind", "node", string(home.ID), "subject", s.view.SubjectLabel(p.Principal)))
	if _, err := s.view.Subject(p.Kind, p.ID); err != nil {
		return
	}
	s.Lead = plain(p.Description)
	if p.Declared {
		s.Tags = append(s.Tags, terraformTag)
	}
	if roll := s.state.DirectoryOf(p.Subject); roll != nil {
		owner := s.view.DirectoryLabel(roll.ID)
		s.Notices = append(s.Notices, notice{Title: "This group belongs to " + owner + ". Change its members in that identity provider."})
	}
}

func (s *scene) noteSuspensions(p admin.Portrait) {
	for _, suspension := range p.Suspensions {
		title := fmt.Sprintf("Suspended in %s since %s", s.state.Path(suspension.Organization), moment(suspension.CreatedAt))
		lines := []string{"Nothing that was given there or below has any effect."}
		if s.state.Roll(suspension.Source) != nil {
			lines = append(lines, "This comes from "+s.view.DirectoryLabel(suspension.Source)+", and is lifted in that identity provider.")
		}
		s.Notices = append(s.Notices, notice{Tone: bad, Title: title, Lines: lines})
	}
}

// holding is a binding of a subject or of their group, or a default that comes with a membership.
type holding struct {
	access.Bound
	floor catalog.PolicyID
	as    string
}

func (s *scene) holdings(p admin.Portrait, title, empty string) *section {
	var all []holding
	for _, b := range p.Bound {
		all = append(all, holding{Bound: b})
		org := s.state.TreeNode(b.Node)
		may := s.view.AbilitiesOn(org)
		if !b.Member || !may.Read && !may.Ask && p.ID != s.view.Caller().ID {
			continue
		}
		floors := []holding{{b, org.DefaultPolicy, "as a default"}, {b, org.DefaultStackPolicy, "on each stack, as a default"}}
		all = append(all, slices.DeleteFunc(floors, func(h holding) bool { return h.floor == 0 })...)
	}
	return list(s, &section{ID: "holds", Title: title, Empty: empty}, all, func(h holding) row { return s.holdingRow(p.Principal, h) })
}

func (s *scene) holdingRow(who *access.Principal, h holding) row {
	n := s.state.TreeNode(h.Node)
	policy := s.policyLink(cmp.Or(h.floor, h.Policy), n)
	if who.ID == s.view.Caller().ID { // everyone may know the name of what they hold
		policy.Text = s.state.PolicyByID(cmp.Or(h.floor, h.Policy)).Label()
	}
	r := row{Title: s.nodeLink(n), Detail: []link{policy}}
	switch {
	case h.floor != 0:
		r.Detail = append(r.Detail, link{Text: " · " + h.as})
		s.qualify(&r, who, &access.Binding{Node: h.Node, Reach: access.Self})
		return r
	case h.Who != who:
		r.Detail = append(r.Detail, link{Text: " · through the group "}, s.ownGroupLink(who, h.Who))
	default:
		r.Actions = s.bindingActions(h.Bound)
	}
	s.qualify(&r, who, h.Binding)
	return r
}

// ownGroupLink names a group to its own member too, as any answer about themselves would.
func (s *scene) ownGroupLink(who, group *access.Principal) link {
	l := s.subjectLink(group)
	if who.ID == s.view.Caller().ID {
		l.Text = group.Name
	}
	return l
}

// organizations offers what is done to a person as a whole, in each organization that they have a part in.
func (s *scene) organizations(p admin.Portrait) *section {
	var all []*access.TreeNode
	add := func(org *access.TreeNode) {
		if p.Kind == access.User && org != nil && s.view.Knows(org) && !slices.Contains(all, org) {
			all = append(all, org)
		}
	}
	for _, b := range p.Bound {
		add(s.state.TreeNode(b.Node).Org())
	}
	for _, suspension := range p.Suspensions {
		add(s.state.TreeNode(suspension.Organization))
	}
	return list(s, &section{ID: "organizations", Title: "Organizations"}, all, func(org *access.TreeNode) row {
		may := s.view.AbilitiesOn(org)
		which := []string{"node", string(org.ID), "subject", p.Name}
		r := row{Title: s.nodeLink(org)}
		if membership := p.Membership(org); membership != nil && (may.ReadBindings || p.ID == s.view.Caller().ID) {
			r.Detail = []link{{Text: "Primary policy: "}, s.policyLink(membership.Policy, org)}
			offer(&r.Actions, may.ChangeMember, s.changing("Set primary policy", "change-member", which...))
			offer(&r.Actions, may.Bind, s.changing("Add a policy", "bind", which...))
		}
		isLiftable := func(own *access.Suspension) bool {
			return own.Organization == org.ID && s.state.Roll(own.Source) == nil
		}
		byHand := slices.ContainsFunc(p.Suspensions, isLiftable)
		offer(&r.Actions, may.Suspend && byHand, s.reviewing("Resume", "resume", which...))
		offer(&r.Actions, may.Suspend && !byHand, s.reviewing("Suspend", "suspend", which...))
		offer(&r.Actions, may.Suspend, s.reviewing("Offboard", "offboard", which...))
		return r
	})
}

func (s *scene) obtainable(p admin.Portrait, title, empty string) *section {
	asked := map[access.ID]bool{}
	for r := range s.state.RequestsOf(s.view.Caller().ID) {
		asked[r.EntitlementID] = r.AsOf(s.view.Now()).Status.IsOpen()
	}
	return list(s, &section{ID: "obtainable", Title: title, Empty: empty}, p.Obtainable, func(offered access.Prospect) row {
		r := prospectRow(offered)
		offer(&r.Actions, p.ID == s.view.Caller().ID && !asked[offered.EntitlementID], s.asking(offered))
		return r
	})
}

func prospectRow(p access.Prospect) row {
	r := row{Title: link{Text: p.Policy + " on " + p.Node}, Detail: plain(fmt.Sprintf("For up to %s, %s.", p.MaxDuration, p.Approval()))}
	if p.Description != "" {
		r.Lines = []string{phrase.Sentence(p.Description)}
	}
	return r
}

func (s *scene) asking(p access.Prospect) link {
	return s.changing("Ask", "ask", "entitlement", string(p.EntitlementID))
}

func (s *scene) mayEdit(group *access.Principal) bool {
	return s.view.AbilitiesOn(s.state.TreeNode(group.Organization)).ChangeGroups && s.state.DirectoryOf(group.Subject) == nil
}

func (s *scene) leaving(group, member *access.Principal) (all []link) {
	offer(&all, s.mayEdit(group), s.reviewing("Remove", "leave", "group", string(group.ID), "subject", member.Ref()))
	return all
}

func (s *scene) members(group *access.Principal, first []*access.Principal) *section {
	out := &section{ID: "members", Title: "Members", Empty: "This group has no members."}
	offer(&out.Actions, s.mayEdit(group), s.changing("Add to the group", "join", "group", string(group.ID)))
	for _, member := range turn(s, out, first, func(u *access.Principal) string { return encodePosition(u.Position()) }) {
		r := s.subjectRow(member)
		if member.SuspendedOver(s.state.TreeNode(group.Organization)) != nil {
			r.Tags = append(r.Tags, tag{Text: "suspended", Tone: bad})
		}
		if group.ListDeclared || group.PlaceOf(member).Declared {
			r.Tags = append(r.Tags, terraformTag)
		}
		r.Actions = s.leaving(group, member)
		out.Rows = append(out.Rows, r)
	}
	return out
}
