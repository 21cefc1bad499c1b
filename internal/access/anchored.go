package access

import (
	"cmp"
	"iter"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// A node keeps its bindings in the order of their terms, and then of their positions.

// Terms is what a binding gives, whoever holds it.
type Terms struct {
	Policy catalog.PolicyID
	Reach  Reach
	Tag    string
}

// Terms returns what the binding gives.
func (b *Binding) Terms() Terms { return Terms{b.Policy, b.Reach, b.Tag} }

func (b *Binding) compareTerms(t Terms) int {
	if b.Policy != t.Policy {
		return cmp.Compare(b.Policy, t.Policy)
	}
	if b.Reach != t.Reach {
		return cmp.Compare(b.Reach, t.Reach)
	}
	return cmp.Compare(b.Tag, t.Tag)
}

// Position is a place in the order of subjects, and of each one's bindings: groups, service accounts, and users by address.
// It never changes, so a page that starts after one neither repeats nor skips.
type Position struct {
	Kind    SubjectKind
	Ref     string
	Binding ID
}

// Compare orders positions.
func (p Position) Compare(other Position) int {
	if p.Kind != other.Kind {
		return cmp.Compare(p.Kind, other.Kind)
	}
	if order := strings.Compare(p.Ref, other.Ref); order != 0 {
		return order
	}
	return cmp.Compare(p.Binding, other.Binding)
}

// After returns the position that follows all of one subject's.
func After(kind SubjectKind, ref string) Position { return Position{Kind: kind, Ref: ref + "\x00"} }

// Ref returns what HCL calls the subject: a user's address, otherwise its id.
func (u *Subject) Ref() string {
	if u.Kind == User {
		return u.Name
	}
	return string(u.ID)
}

// Position returns the subject's position, which is before those of its bindings.
func (u *Subject) Position() Position { return Position{Kind: u.Kind, Ref: u.Ref()} }

// Bound is a binding with its subject.
type Bound struct {
	Who *Principal
	*Binding
}

// Position returns the binding's position.
func (b Bound) Position() Position {
	return Position{Kind: b.Who.Kind, Ref: b.Who.Ref(), Binding: b.ID}
}

// CompareBound orders bindings by position.
func CompareBound(a, b Bound) int { return a.Position().Compare(b.Position()) }

func placeOf(t Terms, p Position) func(Bound) int {
	return func(b Bound) int {
		if order := b.compareTerms(t); order != 0 {
			return order
		}
		return b.Position().Compare(p)
	}
}

// TermsInUse yields the distinct terms of the bindings that are anchored on n.
func (n *TreeNode) TermsInUse() iter.Seq[Terms] {
	return func(yield func(Terms) bool) {
		var last Terms
		pastLast := func(b Bound) int { return cmp.Or(b.compareTerms(last), -1) }
		for b, there := n.bindings.first(pastLast); there; b, there = n.bindings.first(pastLast) {
			if last = b.Terms(); !yield(last) {
				return
			}
		}
	}
}

// BoundFrom yields the bindings on n that have these terms, from a position on.
func (n *TreeNode) BoundFrom(t Terms, start Position) iter.Seq[Bound] {
	return While(n.bindings.from(placeOf(t, start)), func(b Bound) bool { return b.Terms() == t })
}

// GroupsBoundWith yields those that are of groups.
func (n *TreeNode) GroupsBoundWith(t Terms) iter.Seq[Bound] {
	return While(n.BoundFrom(t, Position{}), func(b Bound) bool { return b.Who.Kind == Group })
}

func bareBindings(all iter.Seq[Bound]) iter.Seq[*Binding] {
	return func(yield func(*Binding) bool) {
		all(func(b Bound) bool { return yield(b.Binding) })
	}
}

// BoundWith yields the bindings on n that have these terms.
func (n *TreeNode) BoundWith(t Terms) iter.Seq[*Binding] {
	return bareBindings(n.BoundFrom(t, Position{}))
}

// Anchored yields the bindings that are anchored on n.
func (n *TreeNode) Anchored() iter.Seq[*Binding] { return bareBindings(n.bindings.all) }

// Memberships lists the node's memberships, in no order.
func (n *TreeNode) Memberships() (all []*Binding) {
	for b := range n.Anchored() {
		if b.Member {
			all = append(all, b)
		}
	}
	return all
}

func (n *TreeNode) binds(policy catalog.PolicyID) bool {
	_, found := n.bindings.at(func(b Bound) int { return cmp.Compare(b.Policy, policy) })
	return found
}

func byNodeID(id ID) func(*TreeNode) int {
	return func(n *TreeNode) int { return cmp.Compare(n.ID, id) }
}

// AnchorsOf yields the nodes on which a policy is bound, by id, from one on.
func (s *State) AnchorsOf(p *Policy, start ID) iter.Seq[*TreeNode] {
	return s.policies[p.ID].anchors.from(byNodeID(start))
}
