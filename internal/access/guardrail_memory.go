package access

import (
	"slices"
	"sync"
)

// guardrailMemory remembers what was last found out about each guardrail, and whose access has changed since.
// So neither a write nor a verdict needs to go through all of an organization each time.
type guardrailMemory struct {
	// joined is how many subjects may have gained anything, since the first count.
	joined int
	// touched is those subjects, since the list was last given up.
	touched []ID

	mu        sync.Mutex // readers fill the maps
	counted   map[*Guardrail]holderCount
	suspected map[*Guardrail]suspicion
}

type holderCount struct{ holders, joined int }

type suspicion struct {
	suspects []ID
	touched  int // how many had been
}

// MostSuspects bounds whom a state remembers for one guardrail.
const MostSuspects = 2000

// note is told of each record before it is put or removed.
func (m *guardrailMemory) note(s *State, record Record) {
	if len(m.counted)+len(m.suspected) == 0 {
		return
	}
	switch r := record.(type) {
	case *Binding:
		m.touch(r.Subject)
		if u := s.subjects[r.Subject]; u != nil {
			for member := range u.Members() {
				m.touch(member.ID)
			}
		}
	case *GroupMember:
		m.touch(r.Subject)
	case *Invitation:
		m.touch(r.User)
	case *Guardrail:
		delete(m.counted, s.guardrails[r.ID])
		delete(m.suspected, s.guardrails[r.ID])
	case *Product, *Entitlement:
		m.forget()
	case *Policy:
		if s.policies[r.ID] != nil {
			m.forget()
		}
	case *Node:
		if mayGainHolders(s.nodes[r.ID], r) {
			m.forget()
		}
	}
}

func (m *guardrailMemory) touch(subject ID) {
	m.joined++
	if len(m.touched) == MostSuspects {
		clear(m.suspected)
		m.touched = nil
	}
	m.touched = append(m.touched, subject)
}

func (m *guardrailMemory) forget() {
	clear(m.counted)
	clear(m.suspected)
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
	m := &s.memory
	m.mu.Lock()
	last, known := m.counted[g]
	m.mu.Unlock()
	if most := last.holders + m.joined - last.joined; known && most <= enough {
		return most
	}
	holders := count()
	m.mu.Lock()
	defer m.mu.Unlock()
	m.counted[g] = holderCount{holders: holders, joined: m.joined}
	return holders
}

// Suspects lists the only subjects who can be holding what a guardrail bars them from, if the state knows that.
func (s *State) Suspects(g *Guardrail) (suspects []ID, known bool) {
	m := &s.memory
	m.mu.Lock()
	defer m.mu.Unlock()
	last, known := m.suspected[g]
	if !known {
		return nil, false
	}
	suspects = slices.Concat(last.suspects, m.touched[last.touched:])
	slices.Sort(suspects)
	return slices.Compact(suspects), true
}

// Suspect remembers all who hold at present what a stored guardrail bars them from.
func (s *State) Suspect(g *Guardrail, suspects []ID) {
	m := &s.memory
	m.mu.Lock()
	defer m.mu.Unlock()
	if s.guardrails[g.ID] == g && len(suspects) <= MostSuspects {
		m.suspected[g] = suspicion{suspects: suspects, touched: len(m.touched)}
	}
}
