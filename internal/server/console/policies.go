package console

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

func anywhere(admin.Abilities) bool { return true }

func policiesPage(s *scene) error {
	if err := s.settle(anywhere); err != nil {
		return err
	}
	all, err := s.view.Policies(string(s.place.ID))
	if err != nil {
		return err
	}
	s.Title = "Policies"
	s.Lead = plain("A policy is a set of scopes. Open one to see what it allows, and who holds it.")
	home := s.place.Home()
	offer(
		&s.Actions,
		s.view.AbilitiesOn(home).CreatePolicy,
		s.changing("Make a policy", "create-policy", "node", string(home.ID)).asPrimary(),
	)
	slices.SortFunc(all, func(a, b *access.Policy) int { return cmp.Compare(a.Name, b.Name) })
	describe := func(p *access.Policy) row {
		title := link{Text: p.Name, Href: s.to("policies/"+p.ID.String(), "node", string(s.place.ID))}
		return row{Title: title, Tags: s.policyTags(p), Detail: plain(p.Description)}
	}
	custom := slices.DeleteFunc(slices.Clone(all), (*access.Policy).Protected)
	builtIn := slices.Collect(access.Keep(slices.Values(all), (*access.Policy).Protected))
	s.Main = []*section{
		list(s, &section{ID: "custom", Title: "Custom", Empty: "There are none here that you can see."}, custom, describe),
		list(s, &section{ID: "built-in", Title: "Built in"}, builtIn, describe),
	}
	return nil
}

func (s *scene) policyTags(p *access.Policy) []tag {
	tags := classTag(s.state.HighestClass(p.Scopes))
	if p.Declared {
		tags = append(tags, terraformTag)
	}
	return tags
}

func policyPage(s *scene) error {
	p, err := s.view.Policy(s.Path("policy"), "")
	if err != nil {
		return err
	}
	s.Title = p.Label()
	s.Tags = s.policyTags(p)
	s.Lead = plain(p.Description)
	if !p.Protected() {
		may := s.view.AbilitiesOn(s.state.Domain(p))
		offer(&s.Actions, may.ChangePolicy, s.changing("Edit", "edit-policy", "policy", p.ID.String()))
		back := "policies?node=" + string(p.Organization)
		deleting := s.to("changes/delete-policy", "policy", p.ID.String(), reviewParameter, "1", backParameter, back)
		offer(&s.Actions, may.DeletePolicy, link{Text: "Delete", Href: deleting, Style: danger})
	}
	allows := &section{ID: "scopes", Title: "What it allows", Empty: "Nothing."}
	for _, group := range s.scopeGroups(p.Scopes) {
		for _, o := range slices.DeleteFunc(group.Options, func(o option) bool { return !o.Chosen }) {
			allows.Rows = append(allows.Rows, row{Title: link{Text: o.Label}, Tags: classTag(catalog.Class(o.Class)), Detail: plain(o.Help)})
		}
	}
	s.Main = []*section{allows}
	if len(s.footholds) == 0 {
		return nil
	}
	if err := s.settle(func(may admin.Abilities) bool { return may.ReadBindings }); err != nil {
		return err
	}
	s.Main = []*section{s.holders(p, s.place)}
	s.Aside = []*section{allows}
	return nil
}

func (s *scene) holders(p *access.Policy, top *access.TreeNode) *section {
	out := &section{ID: "holders", Title: "Who holds it", Intro: "In " + top.Path() + " and below.", Empty: "Nobody whom you can see."}
	node, position, _ := strings.Cut(s.get(out.ID), " ")
	for org := range top.AndOrganizations() {
		if isDefault := org.DefaultPolicy == p.ID || org.DefaultStackPolicy == p.ID; isDefault && node == "" && s.view.AbilitiesOn(org).Read {
			everyone := link{Text: "Every member of " + org.Path(), Href: s.nodeLink(org).Href}
			out.Rows = append(out.Rows, row{Title: everyone, Detail: plain("as a default")})
		}
	}
	found := s.view.Holders(p, top, access.ID(node), decodePosition(position), pageSize+1)
	for _, b := range turn(s, out, found, func(b access.Bound) string { return string(b.Node) + " " + startOfBound(b) }) {
		r := s.subjectRow(b.Who)
		r.Detail = []link{{Text: "on "}, s.nodeLink(s.state.TreeNode(b.Node))}
		s.qualify(&r, b.Who, b.Binding)
		out.Rows = append(out.Rows, r)
	}
	return out
}

// scopeGroups sorts all scopes by feature, and marks those of a set.
func (s *scene) scopeGroups(chosen catalog.ScopeSet) (all []optionGroup) {
	groups := map[string]optionGroup{}
	for _, scope := range s.state.Scopes() {
		g := groups[scope.Feature()]
		o := option{Value: scope.Name, Label: scope.Name, Help: scope.Description, Class: string(scope.Class), Chosen: chosen.Lists(scope.ID)}
		groups[scope.Feature()] = optionGroup{Title: scope.Feature(), Open: g.Open || o.Chosen, Options: append(g.Options, o)}
	}
	for _, title := range slices.Sorted(maps.Keys(groups)) {
		all = append(all, groups[title])
	}
	return all
}
