package guardrail

import (
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// This file finds the few subjects on whom a verdict turns, so that it need not go through all holders.

// barredHolders finds who holds, or is invited to hold, what the rule bars them from.
func (r *Rule) barredHolders(s *access.State, now access.Time) (barred map[access.ID]holding) {
	if r.Only == nil && len(r.Never) == 0 && r.NeverTogether == nil {
		return nil
	}
	suspects, known := s.Suspects(r.Guardrail)
	if !known {
		suspects = slices.Concat(slices.Collect(maps.Keys(r.candidates(s))), inviteesAround(s.TreeNode(r.Node), now))
	}
	candidates := map[access.ID]access.ID{}
	var invitees []access.ID
	for _, id := range suspects {
		if u := s.Principal(id); u == nil || !r.Bars(u) {
			continue
		}
		candidates[id] = ""
		if isInvited(s, id, now) {
			invitees = append(invitees, id)
		}
	}
	barred = r.withInvitees(s, r.holdersAmong(s, candidates), invitees, now)
	// An invitation that gives nothing barred today can do so once a binding has expired.
	s.Suspect(r.Guardrail, slices.AppendSeq(invitees, maps.Keys(barred)))
	return barred
}

func isInvited(s *access.State, user access.ID, now access.Time) bool {
	for i := range s.InvitationsInvolving(user) {
		if i.User == user && i.Open(now) {
			return true
		}
	}
	return false
}

// hasRoom reports whether so many more could come to hold the scope within at_most.
func (r *Rule) hasRoom(s *access.State, more int, now access.Time) bool {
	if r.AtMost == nil {
		return true
	}
	count := func() int { return len(r.holdersAndInvitees(s, now)) }
	room := *r.AtMost - more
	if s.Guardrail(r.ID) != r.Guardrail {
		return count() <= room
	}
	return s.MostHolders(r.Guardrail, room, count) <= room
}

// someHoldersOn lists at least so many who count as holders on a node, or else all.
func (r *Rule) someHoldersOn(s *access.State, n *access.TreeNode, enough int) []*access.Principal {
	some := s.FirstHolders(scopeIn(s, r.Scopes[0]), n, access.Position{Kind: access.User}, enough)
	if some = slices.DeleteFunc(some, func(u *access.Principal) bool { return !r.heldBy(s, u, n) }); len(some) == enough {
		return some
	}
	return r.holdersOn(s, n.ID)
}

// Witnesses lists subjects by whose access alone the rule's verdict comes out right, even once so many others have changed.
func Witnesses(s *access.State, r *Rule, others int, now access.Time) []access.ID {
	witnesses := slices.Collect(maps.Keys(r.barredHolders(s, now)))
	if !r.hasRoom(s, others, now) {
		witnesses = slices.AppendSeq(witnesses, maps.Keys(r.holdersAndInvitees(s, now)))
	}
	if r.AtLeast == nil {
		return witnesses
	}
	for n := range s.TreeNode(r.Node).AndOrganizations() {
		for _, u := range r.someHoldersOn(s, n, *r.AtLeast+others) {
			witnesses = append(witnesses, u.ID)
		}
	}
	return witnesses
}

// IsDecidable reports whether a snapshot shows all that a guardrail's verdict turns on, in a state that was loaded from it.
func IsDecidable(snapshot *access.Snapshot, s *access.State, g *access.Guardrail) bool {
	isHiddenGroup := func(entry string) bool {
		group := s.Principal(access.ID(entry))
		return group != nil && group.Kind == access.Group && !snapshot.ShowsMembers(group.Subject)
	}
	return snapshot.Hidden(s, g.Node) == "" && !slices.ContainsFunc(slices.Concat(Allowed(g.GuardrailRule), g.Never), isHiddenGroup)
}
