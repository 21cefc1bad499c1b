package access

import (
	"cmp"
	"slices"
)

// Condensed returns a stand-in that holds at present what a subject holds, by one binding for each anchor and reach.
// With it, asking about many nodes does not go through all of the subject's groups each time. It can explain nothing.
func (s *State) Condensed(u *Principal) *Principal {
	if len(u.groups) == 0 {
		return u
	}
	standIn := &Principal{Subject: u.Subject, suspensions: u.suspensions}
	now := s.now.Load()
	var inForce []held
	for holder := range u.AndGroups() {
		standIn.anchors |= holder.anchors
		for _, h := range holder.held {
			if now < h.ends {
				inForce = append(inForce, held{marks: h.marks, ends: never, policy: h.policy, binding: h.binding})
			}
		}
	}
	slices.SortFunc(inForce, compareExtents)
	standIn.held = inForce[:0]
	for _, h := range inForce {
		last := len(standIn.held) - 1
		if last < 0 || compareExtents(standIn.held[last], h) != 0 {
			standIn.held = append(standIn.held, h)
		} else {
			standIn.held[last].policy = &policySlot{scopes: standIn.held[last].policy.scopes.Union(h.policy.scopes)}
		}
	}
	return standIn
}

// compareExtents orders bindings by anchor, and then by what they reach from there.
func compareExtents(a, b held) int {
	if a.marks != b.marks || a.isSelf() {
		return cmp.Compare(a.marks, b.marks)
	}
	return cmp.Or(cmp.Compare(a.binding.Reach, b.binding.Reach), cmp.Compare(a.binding.Tag, b.binding.Tag))
}
