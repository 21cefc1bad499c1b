package access

import (
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// Size counts the bindings and subjects, which are most of any large state.
func (s *State) Size() int { return len(s.bindings) + len(s.subjects) }

// Clone returns a state of its own with the same records. It only reads.
func (s *State) Clone() *State {
	r := Records{Counters: []*Counter{s.counter}, Products: s.Products()}
	for n := range s.system.Subtree() {
		r.Add(n.Node)
		r.Bindings = slices.AppendSeq(r.Bindings, n.Anchored())
		r.Items = append(r.Items, Owned[*Item](n)...)
		r.Suspensions = append(r.Suspensions, Owned[*Suspension](n)...)
	}
	for _, u := range s.subjects {
		r.Add(u.Subject)
		for member := range u.Members() {
			r.Add(u.PlaceOf(member))
		}
	}
	for _, roll := range s.rolls {
		r.Add(roll.Directory)
		r.DirectoryUsers = append(r.DirectoryUsers, roll.Users.All()...)
		r.DirectoryGroups = append(r.DirectoryGroups, roll.Groups.All()...)
	}
	r.Policies = slices.Collect(Keep(s.AllPolicies(), func(p *Policy) bool { return p.ID >= catalog.FirstCustomID }))
	r.DeletedStacks = slices.Collect(maps.Values(s.deletedStacks))
	r.Credentials = slices.Collect(maps.Values(s.credentials))
	r.Invitations = slices.Collect(maps.Values(s.invitations))
	r.Remnants = slices.Collect(maps.Values(s.remnants))
	r.Guardrails = slices.Collect(maps.Values(s.guardrails))
	r.Sessions = slices.Collect(maps.Values(s.sessions))
	r.Entitlements = slices.Collect(maps.Values(s.entitlements))
	r.Requests = slices.Collect(maps.Values(s.requests))
	return r.Load().SetTime(s.Now())
}
