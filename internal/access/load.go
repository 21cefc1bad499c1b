package access

import (
	"maps"
	"slices"
)

// Load builds a state from records. Until it is told the time, no binding with an expiry gives anything.
func (r *Records) Load() *State {
	s := newState(len(r.Subjects))
	for _, record := range r.beforeBindings() {
		s.Put(record)
	}
	s.LoadBindings(r.Bindings)
	for _, record := range r.afterBindings() {
		s.Put(record)
	}
	return s
}

// LoadBindings is Put for all bindings of a state that is being built. It sorts each node's once, where Put searches
// for the place of each, which among millions is mostly cache misses.
func (s *State) LoadBindings(all []*Binding) {
	roomy := make(map[ID]*Binding, len(s.bindings)+len(all))
	maps.Copy(roomy, s.bindings)
	s.bindings = roomy

	arrivals := make([][]Bound, s.lastOrdinal+1) // by the anchor's ordinal
	var others []*Binding
	for _, b := range all {
		n := s.nodes[b.Node]
		if !n.bindings.isEmpty() || s.bindings[b.ID] != nil {
			others = append(others, b)
			continue
		}
		u := s.subjects[b.Subject]
		s.hold(b, u, n)
		arrivals[n.ordinal] = append(arrivals[n.ordinal], Bound{u, b})
	}
	for n := range s.listed.all {
		s.anchorAll(arrivals[n.ordinal], n)
	}
	for _, b := range others {
		b.putIn(s)
	}
}

// anchorAll gives a node its first bindings.
func (s *State) anchorAll(all []Bound, n *TreeNode) {
	slices.SortFunc(all, func(a, b Bound) int {
		if order := a.compareTerms(b.Terms()); order != 0 {
			return order
		}
		return CompareBound(a, b)
	})
	n.bindings.extend(all)
	for i, b := range all {
		if i == 0 || b.Policy != all[i-1].Policy {
			s.policies[b.Policy].anchors.insert(n, byNodeID(n.ID))
		}
	}
}
