package access

import (
	"fmt"
	"slices"
)

// Preview is what a caller should know of a write before making it.
type Preview struct {
	Loses   []string `json:"loses,omitempty"`   // access that the caller would lose
	Remains []string `json:"remains,omitempty"` // access that a removed binding gave and that stays
}

// Preview looks at the changes collected so far.
func (tx *Tx) Preview() Preview {
	p := Preview{Loses: tx.losses()}
	if len(tx.changes) != 1 || tx.changes[0].After != nil {
		return p
	}
	if b, ok := tx.changes[0].Before.(*Binding); ok && b.Reach == Self {
		s := tx.state
		given := s.policies[b.Policy].scopes
		others := slices.DeleteFunc(s.Grants(b.Subject, nil, b.Node), func(g Grant) bool {
			return g.BindingID == b.ID || len(given) == 0 || len(s.uncovered(given, s.policies[g.PolicyID].scopes)) > 0
		})
		if len(others) > 0 {
			p.Remains = []string{fmt.Sprintf("%s keeps the same access on %s by %s", s.Label(b.Subject), s.Path(b.Node), withBindingIDs(others))}
		}
	}
	return p
}

// losses replays the changes on a copy of the little that decides the caller's access.
func (tx *Tx) losses() (lost []string) {
	s, x := tx.state, newExcerpt(tx.state)
	x.addAccessOf(tx.caller)
	var relevant []Change
	for _, c := range tx.changes {
		switch r := c.Record().(type) {
		case *Node:
			x.addNode(s.nodes[r.ID])
			x.addNode(s.nodes[r.Parent])
			x.addDefaults(r)
		case *Binding:
			if !x.subjects[s.subject(r.Subject)] {
				continue
			}
			x.addNode(s.nodes[r.Node])
			x.addPolicy(r.Policy)
		case *GroupMember:
			if r.Subject != tx.caller.ID || c.After != nil {
				continue
			}
		case *Policy:
		default:
			continue
		}
		relevant = append(relevant, c)
	}
	for _, n := range x.records.Nodes {
		x.addDefaults(n)
	}
	after := x.records.Load()
	after.Apply(DeltaOf(relevant))
	for _, record := range x.records.Nodes {
		now, then := s.nodes[record.ID], after.nodes[record.ID]
		if then == nil {
			continue
		}
		missing := s.uncovered(s.held(tx.caller, now), after.Held(tx.caller.ID, record.ID))
		if who := after.subject(tx.caller.ID); len(missing) == 0 && now.Kind == KindOrganization && who != nil {
			missing = s.uncovered(s.held(tx.caller, laterStack(now)), after.held(who, laterStack(then)))
		}
		if len(missing) > 0 {
			lost = append(lost, Abridge(s.Names(missing), 5)+" on "+tx.name(now))
		}
	}
	return lost
}
