package console

import (
	"cmp"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

func browsePage(s *scene) error {
	s.Title = "Browse"
	places := s.footholds
	if root := s.state.Root(); s.view.AbilitiesOn(root).ReadBindings {
		places = slices.Insert(slices.Clone(places), 0, root)
	}
	empty := "You have no access anywhere yet. An administrator can add you, or invite you."
	s.Main = []*section{list(s, &section{ID: "places", Title: "Where you have access", Empty: empty}, places, s.nodeRow)}
	return nil
}

func searchPage(s *scene) error {
	s.Search = phrase.Clip(s.get("q"), access.MaxRefLength)
	s.Title = "Search"
	s.Lead = plain("Addresses and the names of nodes are found by how they start.")
	people := &section{ID: "people", Title: "People, groups and service accounts", Empty: "Nobody whom you can see matches."}
	nodes := &section{ID: "nodes", Title: "Nodes", Empty: "No node that you can see matches."}
	for _, u := range s.view.FindSubjects(s.Search, pageSize) {
		r := s.subjectRow(u)
		if u.Kind != access.User {
			r.Detail = plain(s.view.SubjectLabel(u))
		}
		people.Rows = append(people.Rows, r)
	}
	for _, n := range s.view.FindNodes(s.Search, pageSize) {
		nodes.Rows = append(nodes.Rows, s.nodeRow(n))
	}
	s.Main = []*section{people, nodes}
	for _, found := range s.Main {
		if len(found.Rows) >= pageSize {
			found.Intro = "There may be more. Type more of the name."
		}
	}
	return nil
}

func nodePage(s *scene) (err error) {
	if s.place, err = s.view.Place(s.Path("node")); err != nil {
		return err
	}
	n := s.place
	may := s.view.AbilitiesOn(n)
	s.Crumbs = append([]link{{Text: "Browse", Href: s.to("nodes")}}, s.crumbs(n.Above())...)
	s.Title = n.Name
	s.Tags = []tag{{Text: string(n.Kind)}}
	if may.Read {
		s.describeNode(n)
	}
	here := []string{"node", string(n.ID)}
	offer(&s.Actions, may.Invite, s.changing("Invite", "invite", here...))
	offer(&s.Actions, may.Bind, s.changing("Add a binding", "bind", here...))
	offer(&s.Actions, may.AddMember, s.changing("Add a member", "add-member", here...).asPrimary())
	if !may.ReadBindings {
		s.Notices = append(s.Notices, notice{Title: "You see only your own access here."})
	}
	s.Main = []*section{s.direct(n), s.inherited(n, may), s.invitations(n, may)}
	s.Aside = []*section{
		s.contents(n),
		s.defaults(n, may),
		s.entitlements(n),
		list(s, &section{ID: "groups", Title: "Groups and service accounts"}, s.view.GroupsAndAccounts(n), s.ownedRow),
	}
	if n.ChildCount() == 0 && len(s.Aside[1].Rows)+len(s.Aside[2].Rows)+len(s.Aside[3].Rows) == 0 {
		s.Aside = nil
	}
	return nil
}

func (s *scene) describeNode(n *access.TreeNode) {
	if n.Declared {
		s.Tags = append(s.Tags, terraformTag)
	}
	if len(n.Tags) > 0 {
		s.Lead = plain("Tagged " + phrase.List(n.Tags) + ".")
	}
	if n.AllowExternalMembers {
		s.Lead = plain("It may have members from outside its organization.")
	}
}

func (s *scene) ownedRow(u *access.Subject) row { return s.subjectRow(s.state.Principal(u.ID)) }

func startOfBound(b access.Bound) string { return encodePosition(b.Position()) }

func (s *scene) direct(n *access.TreeNode) *section {
	out := &section{
		ID:    "direct",
		Title: "Direct access",
		Intro: "Given here.",
		Empty: "Nobody whom you can see has been given access here.",
	}
	for _, b := range turn(s, out, s.view.Direct(n, decodePosition(s.get(out.ID)), pageSize+1), startOfBound) {
		r := s.bindingRow(b)
		r.Actions = s.bindingActions(b)
		out.Rows = append(out.Rows, r)
	}
	return out
}

func (s *scene) inherited(n *access.TreeNode, may admin.Abilities) *section {
	out := &section{ID: "inherited", Title: "Inherited access", Intro: "Given higher up, and changed there."}
	if may.ReadBindings && !may.Ask {
		out.Intro += " There may be more that you cannot see."
	}
	if org := n.Org(); org != nil && org != n && (may.Ask || s.view.AbilitiesOn(org).Read) && s.get(out.ID) == "" {
		floor := func(policy catalog.PolicyID, as string) {
			if policy != 0 {
				everyone := link{Text: "Every member of " + org.Path(), Href: s.nodeLink(org).Href}
				out.Rows = append(out.Rows, row{Title: everyone, Detail: []link{s.policyLink(policy, n), {Text: " · " + as}}})
			}
		}
		floor(org.DefaultPolicy, "as the default policy")
		if n.Kind == access.KindStack {
			floor(org.DefaultStackPolicy, "as the default stack policy")
		}
	}
	for _, b := range turn(s, out, s.view.Inherited(n, decodePosition(s.get(out.ID)), pageSize+1), startOfBound) {
		out.Rows = append(out.Rows, s.bindingRow(b))
	}
	return out
}

func (s *scene) contents(n *access.TreeNode) *section {
	out := &section{ID: "contents", Title: "Inside"}
	if n.Kind != access.KindStack && n.Kind != access.KindEnvironment {
		out.Empty = "Nothing that you can see."
	}
	for _, child := range turn(s, out, s.view.Children(n, s.get(out.ID), pageSize+1), func(n *access.TreeNode) string { return n.Name }) {
		r := s.nodeRow(child)
		r.Title.Text = child.Name
		out.Rows = append(out.Rows, r)
	}
	return out
}

func (s *scene) defaults(n *access.TreeNode, may admin.Abilities) *section {
	out := &section{ID: "defaults", Title: "Defaults"}
	if n.Kind != access.KindOrganization || !may.Read {
		return out
	}
	offer(&out.Actions, may.SetDefaults, s.changing("Set defaults", "defaults", "node", string(n.ID)))
	add := func(policy catalog.PolicyID, where string) {
		r := row{Title: link{Text: "None"}, Detail: plain(where)}
		if policy != 0 {
			r.Title = s.policyLink(policy, n)
		}
		if policy != 0 && n.DefaultsDeclared {
			r.Tags = []tag{terraformTag}
		}
		out.Rows = append(out.Rows, r)
	}
	add(n.DefaultPolicy, "For every member")
	add(n.DefaultStackPolicy, "For every member, on each stack")
	return out
}

func (s *scene) entitlements(n *access.TreeNode) *section {
	all, _ := s.view.Entitlements(string(n.ID)) // the node is known
	return list(s, &section{ID: "entitlements", Title: "On request"}, s.state.SortEntitlements(all), func(e *access.Entitlement) row {
		r := row{Title: link{Text: e.Name}, Detail: []link{s.policyLink(e.Policy, n), {Text: " for up to " + e.MaxDuration.String()}}}
		r.Lines = []string{"Who may ask: " + s.labels(e.Eligible), "Who approves: " + cmp.Or(s.labels(e.Approvers), "nobody needs to")}
		if e.Declared {
			r.Tags = []tag{terraformTag}
		}
		return r
	})
}

func (s *scene) labels(ids []access.ID) string {
	var names []string
	for _, id := range ids {
		if u := s.state.Principal(id); u != nil {
			names = append(names, s.view.SubjectLabel(u))
		}
	}
	return phrase.List(names)
}

func (s *scene) invitations(n *access.TreeNode, may admin.Abilities) *section {
	all, _ := s.view.Invitations(string(n.ID)) // only an organization has any
	all = slices.DeleteFunc(all, func(i *access.Invitation) bool { return !i.Open(s.view.Now()) })
	return list(s, &section{ID: "invited", Title: "Invited"}, all, func(i *access.Invitation) row {
		_, offers := s.view.Offers(i)
		r := row{Title: link{Text: i.Email}, Detail: plain(phrase.List(offers) + " · open " + s.until(i.ExpiresAt))}
		offer(&r.Actions, may.WithdrawInvitation, s.reviewing("Withdraw", "uninvite", "invitation", string(i.ID)))
		return r
	})
}
