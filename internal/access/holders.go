package access

import (
	"cmp"
	"iter"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// Holder is a subject that holds a scope, with the reasons.
type Holder struct {
	ID     ID          `json:"id"`
	Kind   SubjectKind `json:"kind"`
	Name   string      `json:"name"`
	Grants []Grant     `json:"grants"`
	// Suspended marks someone who does not hold the scope, but would by these grants if they were not suspended.
	Suspended bool `json:"suspended,omitempty"`
}

// offers yields the terms of the bindings on anchor that may give the scope on at, each with whether all of them do.
// Otherwise only the memberships do, by a default.
func (s *State) offers(scope *catalog.Scope, anchor, at *TreeNode) iter.Seq2[Terms, bool] {
	covers := func(id catalog.PolicyID) bool { return id != 0 && s.policies[id].scopes.Covers(scope) }
	byDefault := anchor == at.org && (covers(anchor.DefaultPolicy) || at.Kind == KindStack && covers(anchor.DefaultStackPolicy))
	return func(yield func(Terms, bool) bool) {
		for t := range anchor.TermsInUse() {
			direct := covers(t.Policy) && t.Reaches(anchor, at)
			if (direct || byDefault) && !yield(t, direct) {
				return
			}
		}
	}
}

// offering calls visit with the subjects of the bindings on anchor that give the scope on at, or carry a default that does.
func (s *State) offering(scope *catalog.Scope, anchor, at *TreeNode, visit func(*Principal)) {
	for t, direct := range s.offers(scope, anchor, at) {
		for b := range anchor.BoundFrom(t, Position{}) {
			if (direct || b.Member) && !s.HasEnded(b.Binding) {
				visit(b.Who)
			}
		}
	}
}

// SubjectsOf yields the subject of each binding.
func SubjectsOf(all iter.Seq[Bound]) iter.Seq[*Principal] {
	return func(yield func(*Principal) bool) {
		all(func(b Bound) bool { return yield(b.Who) })
	}
}

// FirstHolders lists the first subjects that hold a scope on a node, from a position on and of its kind.
func (s *State) FirstHolders(scope *catalog.Scope, at *TreeNode, start Position, size int) []*Principal {
	first := Least[*Principal]{Size: size, Compare: ComparePrincipals}
	add := func(candidates iter.Seq[*Principal]) {
		ofKind := While(candidates, func(u *Principal) bool { return u.Kind == start.Kind })
		first.Add(Keep(ofKind, func(u *Principal) bool { return s.Holds(u, scope, at) }))
	}
	for anchor := range at.Line() {
		for t, direct := range s.offers(scope, anchor, at) {
			add(SubjectsOf(anchor.BoundFrom(t, start)))
			for b := range anchor.GroupsBoundWith(t) {
				if direct && !s.HasEnded(b.Binding) {
					add(b.Who.MembersFrom(start))
				}
			}
		}
	}
	return first.Items
}

// holderSet collects the subjects of bindings, with groups and their members alike.
type holderSet map[*Principal]*TreeNode

func (set holderSet) add(u *Principal, at *TreeNode) {
	if set[u] != nil {
		return
	}
	set[u] = at
	for member := range u.Members() {
		set.add(member, at)
	}
}

// Holders lists who holds a scope on a node, by name. It includes groups, their members, and the suspended.
func (s *State) Holders(scope *catalog.Scope, id ID) []Holder {
	at := s.nodes[id]
	set := holderSet{}
	for anchor := at; anchor != nil; anchor = anchor.parent {
		s.offering(scope, anchor, at, func(u *Principal) { set.add(u, at) })
	}
	all := make([]Holder, 0, len(set))
	for u := range set {
		h := Holder{ID: u.ID, Kind: u.Kind, Name: s.Label(u.ID), Grants: s.Explain(u, scope, at)}
		if len(h.Grants) == 0 {
			h.Suspended = true
			h.Grants = s.Explain(u.Reinstated(), scope, at)
		}
		if len(h.Grants) > 0 { // else its binding has ended this very moment
			all = append(all, h)
		}
	}
	slices.SortFunc(all, func(a, b Holder) int { return cmp.Compare(a.Name, b.Name) })
	return all
}

// HoldersWithin maps each subject that holds a scope anywhere in a subtree to the first such node.
// It includes the suspended.
func (s *State) HoldersWithin(scope *catalog.Scope, top ID) map[ID]ID {
	set := holderSet{}
	stackSeen := map[*TreeNode]bool{}
	for _, record := range s.Subtree(top) {
		at := s.nodes[record.ID]
		// What is anchored above gives a node nothing that its parent lacks, except at an
		// organization and, through the default stack policy, at a stack.
		lookAbove := at.ID == top || at.Kind == KindOrganization || at.Kind == KindStack && !stackSeen[at.org]
		stackSeen[at.org] = stackSeen[at.org] || at.Kind == KindStack
		for anchor := at; anchor != nil && (lookAbove || anchor == at); anchor = anchor.parent {
			s.offering(scope, anchor, at, func(u *Principal) { set.add(u, at) })
		}
	}
	found := make(map[ID]ID, len(set))
	for u, at := range set {
		found[u.ID] = at.ID
	}
	return found
}

// Outlasting yields the bindings that a member of an organization has on its environments with external members, and so keeps on leaving.
func (s *State) Outlasting(membership *Binding) iter.Seq[*Binding] {
	return func(yield func(*Binding) bool) {
		for b := range s.subjects[membership.Subject].Bindings() {
			if n := s.nodes[b.Node]; n.AllowExternalMembers && n.StandsIn(membership.Node) && !yield(b) {
				return
			}
		}
	}
}
