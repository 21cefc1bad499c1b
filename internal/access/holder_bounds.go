package access

import (
	"slices"
	"sync"
)

// holderBounds remembers how many held each guardrail's scope when they were last counted, and by how many that can
// have grown since. So a write that stays well under a guardrail's at_most needs no count of the organization.
type holderBounds struct {
	// joined is how many subjects may have gained anything, since the first count.
	joined int

	mu      sync.Mutex // readers fill counted
	counted map[*Guardrail]holderCount
}

type holderCount struct{ holders, joined int }

// note is told of each record before it is put or removed.
func (b *holderBounds) note(s *State, record Record) {
	if len(b.counted) == 0 {
		return
	}
	switch r := record.(type) {
	case *Binding:
		b.joined++
		if u := s.subjects[r.Subject]; u != nil {
			b.joined += len(u.members)
		}
	case *GroupMember, *Invitation:
		b.joined++
	case *Guardrail:
		delete(b.counted, s.guardrails[r.ID])
	case *Product, *Entitlement:
		clear(b.counted)
	case *Policy:
		if s.policies[r.ID] != nil {
			clear(b.counted)
		}
	case *Node:
		if mayGainHolders(s.nodes[r.ID], r) {
			clear(b.counted)
		}
	}
}

func mayGainHolders(old *TreeNode, n *Node) bool {
	if old == nil {
		return n.Kind == KindOrganization || n.Kind == KindStack
	}
	sameDefaults := old.DefaultPolicy == n.DefaultPolicy && old.DefaultStackPolicy == n.DefaultStackPolicy
	return old.Parent != n.Parent || !sameDefaults || !slices.Equal(old.Tags, n.Tags)
}

// MostHolders returns a number that the holders of a stored guardrail's scope do not exceed. It calls count for the
// exact number only if what it remembers does not show them to be within enough.
func (s *State) MostHolders(g *Guardrail, enough int, count func() int) int {
	b := &s.bounds
	b.mu.Lock()
	last, known := b.counted[g]
	b.mu.Unlock()
	if most := last.holders + b.joined - last.joined; known && most <= enough {
		return most
	}
	holders := count()
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.counted == nil {
		b.counted = map[*Guardrail]holderCount{}
	}
	b.counted[g] = holderCount{holders: holders, joined: b.joined}
	return holders
}
