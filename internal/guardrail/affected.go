package guardrail

import (
	"cmp"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// This file narrows a write down to the rules, subjects and nodes that it can bear on, so that its cost
// follows what it changes and not the size of the organization.

// rules compiles the guardrails to which the write could add a violation.
func (f *footprint) rules() (rules []*Rule) {
	if len(f.offered) == 0 && !f.unbounded {
		return nil
	}
	tenants := f.tenants()
	for g := range f.state.AllGuardrails() {
		n := f.state.TreeNode(g.Node)
		if f.changed[g.ID] || tenants != nil && n.Kind != access.KindSystem && !tenants[n.Tenant()] {
			continue
		}
		if !f.unbounded && !slices.ContainsFunc(g.ScopeNames(), f.isOffered) {
			continue
		}
		if r, err := Compile(f.state.Registry, g); err == nil { // a stored guardrail's scopes cannot be retired
			rules = append(rules, r)
		}
	}
	slices.SortFunc(rules, func(a, b *Rule) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
	return rules
}

func (f *footprint) isOffered(name string) bool {
	scope := f.state.ScopeNamed(name)
	return scope != nil && f.offered.Covers(scope)
}

// tenants returns the top-level organizations in which the write gives anything, or nil if it could be any.
func (f *footprint) tenants() map[*access.TreeNode]bool {
	if len(f.givers) == 0 || f.givers[f.state.Root()] {
		return nil
	}
	tenants := map[*access.TreeNode]bool{}
	for n := range f.givers {
		tenants[n.Tenant()] = true
	}
	return tenants
}

// stoppedBy reports whether a guardrail may refuse the write: a tenant cannot veto its host.
func (f *footprint) stoppedBy(r *Rule) bool {
	home := f.state.TreeNode(r.Node).Home()
	for n := range f.givers {
		if n.Within(home) {
			return r.Enforce
		}
	}
	return false
}

// survey finds the subjects whose hold on the rules' scopes the write could change.
type survey struct {
	*footprint
	wanted []*catalog.Scope
	found  map[access.ID]bool
}

func (f *footprint) affected(rules []*Rule) map[access.ID]bool {
	s := &survey{footprint: f, found: map[access.ID]bool{}}
	for _, r := range rules {
		s.wanted = append(s.wanted, r.Scopes...)
	}
	for id := range f.subjects {
		s.add(id)
	}
	for _, p := range f.policies {
		for n := range f.state.Domain(p).Subtree() {
			s.addBoundOn(n, func(policy catalog.PolicyID) bool { return policy == p.ID })
		}
	}
	for _, org := range f.defaults {
		s.addMembers(org)
	}
	for _, r := range f.reshaped {
		s.addAround(r)
	}
	return s.found
}

func (s *survey) add(id access.ID) {
	if s.found[id] {
		return
	}
	s.found[id] = true
	if u := s.state.Principal(id); u != nil {
		for member := range u.Members() {
			s.found[member.ID] = true
		}
	}
}

func (s *survey) matters(policy catalog.PolicyID) bool {
	p := s.state.PolicyByID(policy)
	return p != nil && slices.ContainsFunc(s.wanted, p.Scopes.Covers)
}

func (s *survey) addMembers(org *access.TreeNode) {
	for _, b := range org.Memberships() {
		s.add(b.Subject)
	}
	s.addInvitees(org)
}

func (s *survey) addInvitees(n *access.TreeNode) {
	for record := range n.Belongings() {
		if i, isInvitation := record.(*access.Invitation); isInvitation && i.Open(s.now) {
			s.add(i.User)
		}
	}
}

// addBoundOn adds whoever holds a fitting policy through a binding on n or through its defaults, or is invited there.
func (s *survey) addBoundOn(n *access.TreeNode, fits func(catalog.PolicyID) bool) {
	if fits(n.DefaultPolicy) || fits(n.DefaultStackPolicy) {
		s.addMembers(n)
	}
	s.addInvitees(n)
	for _, e := range n.Entitlements() {
		if !fits(e.Policy) {
			continue
		}
		for _, id := range e.Eligible {
			s.add(id)
		}
	}
	for t := range n.TermsInUse() {
		if !fits(t.Policy) {
			continue
		}
		for b := range n.BoundWith(t) {
			s.add(b.Subject)
		}
	}
}

func (s *survey) addAround(r reshaping) {
	for n := range r.newAbove.Line() {
		s.addBoundOn(n, s.matters)
	}
	if r.was == nil {
		return
	}
	for n := range r.was.Above().Line() {
		s.addBoundOn(n, s.matters)
	}
	for n := range r.was.Subtree() {
		s.addBoundOn(n, s.matters)
	}
}

// excerpt copies the affected subjects' access, and the nodes at which it can turn.
func (f *footprint) excerpt(rules []*Rule, subjects map[access.ID]bool, changes []access.Change) *access.Excerpt {
	x := f.state.NewExcerpt()
	for id := range subjects {
		if u := f.state.Principal(id); u != nil {
			x.AddAccessOf(u)
			x.AddInvitationsTo(id, f.now)
			x.AddProspectsOf(u)
		}
	}
	tops := map[*access.TreeNode]bool{}
	for _, r := range rules {
		tops[f.state.TreeNode(r.Node)] = true
		x.AddNode(f.state.TreeNode(r.Node))
	}
	for _, r := range f.reshaped {
		if r.was != nil {
			tops[r.was] = true
		}
	}
	x.Prepare(changes)
	if !spreads(x, changes) {
		return x
	}
	for top := range tops {
		for n := range top.Subtree() {
			if n.Kind == access.KindOrganization ||
				n.Kind == access.KindStack && (n.Org().DefaultStackPolicy != 0 || len(f.defaults)+len(f.reshaped) > 0) {
				x.AddNode(n)
			}
		}
	}
	return x
}

// spreads reports whether any of the access in question goes on past an organization's border or through a default stack policy.
func spreads(x *access.Excerpt, changes []access.Change) bool {
	records := x.Records.All()
	for _, c := range changes {
		records = append(records, c.Record())
	}
	return slices.ContainsFunc(records, func(record access.Record) bool {
		switch r := record.(type) {
		case *access.Binding:
			return r.Reach != access.Self
		case *access.Entitlement:
			return r.Terms().Reach != access.Self
		case *access.Invitation:
			return access.DefaultReach(r.Policy, access.KindOrganization) != access.Self
		case *access.Node:
			return r.DefaultStackPolicy != 0
		}
		return false
	})
}
