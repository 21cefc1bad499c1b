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
	type extent struct {
		marks uint32
		reach Reach
		tag   string
	}
	standIn := &Principal{Subject: u.Subject, suspensions: u.suspensions}
	unions := map[extent]*policySlot{}
	for holder := range u.AndGroups() {
		standIn.anchors |= holder.anchors
		for _, h := range holder.held {
			if s.HasEnded(h.binding) {
				continue
			}
			key := extent{h.marks, h.binding.Reach, h.binding.Tag}
			if unions[key] == nil {
				unions[key] = &policySlot{}
				standIn.held = append(standIn.held, held{marks: h.marks, ends: never, policy: unions[key], binding: h.binding})
			}
			unions[key].scopes = unions[key].scopes.Union(h.policy.scopes)
		}
	}
	slices.SortFunc(standIn.held, func(a, b held) int { return cmp.Compare(a.anchor(), b.anchor()) })
	return standIn
}
