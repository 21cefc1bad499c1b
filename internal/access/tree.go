package access

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// TreeNode is a Node record with its place in the tree, to read. Rules also imagine nodes that are
// in no tree, to stand for those made later or for one after a move.
type TreeNode struct {
	ordinal uint32 // zero if imagined
	parent  *TreeNode
	org     *TreeNode
	*Node
	children map[string]*TreeNode // by folded name
	bindings map[Terms][]*Binding
	owned    map[Table]map[string]Record // by the two parts of their keys
	usage    Usage
}

// Terms is what a binding gives, whoever holds it.
type Terms struct {
	Policy catalog.PolicyID
	Reach  Reach
	Tag    string
}

// Terms returns what the binding gives.
func (b *Binding) Terms() Terms { return Terms{b.Policy, b.Reach, b.Tag} }

// Imagine returns a node that is in no tree, as it would be under parent.
func Imagine(parent *TreeNode, record *Node) *TreeNode {
	n := &TreeNode{parent: parent, org: parent.org, Node: record}
	if record.Kind == KindOrganization {
		n.org = n
	}
	return n
}

// Imagined reports whether the node is in no tree.
func (n *TreeNode) Imagined() bool { return n.ordinal == 0 }

// Above returns the node's parent, or nil for system.
func (n *TreeNode) Above() *TreeNode { return n.parent }

// Org returns the nearest organization at or above the node, or nil for system.
func (n *TreeNode) Org() *TreeNode { return n.org }

// Home returns the node's organization, or system for system.
func (n *TreeNode) Home() *TreeNode { return cmp.Or(n.org, n) }

// Line yields the node and then each one above it.
func (n *TreeNode) Line() iter.Seq[*TreeNode] {
	return func(yield func(*TreeNode) bool) {
		for at := n; at != nil && yield(at); {
			at = at.parent
		}
	}
}

// Within reports whether n is top or lies below it.
func (n *TreeNode) Within(top *TreeNode) bool {
	for ; n != nil; n = n.parent {
		if n == top {
			return true
		}
	}
	return false
}

// StandsIn is Within by id, so that it also serves nodes imagined in another place.
func (n *TreeNode) StandsIn(id ID) bool {
	for ; n != nil; n = n.parent {
		if n.ID == id {
			return true
		}
	}
	return false
}

// Child returns the child of a name, whatever its letter case, or nil.
func (n *TreeNode) Child(name string) *TreeNode { return n.children[FoldName(name)] }

// Children yields the node's children, in no order.
func (n *TreeNode) Children() iter.Seq[*TreeNode] { return maps.Values(n.children) }

// ChildCount counts the node's children.
func (n *TreeNode) ChildCount() int { return len(n.children) }

// Subtree yields n and all below it, parents first.
func (n *TreeNode) Subtree() iter.Seq[*TreeNode] {
	return func(yield func(*TreeNode) bool) { n.walk(yield) }
}

func (n *TreeNode) walk(yield func(*TreeNode) bool) bool {
	if !yield(n) {
		return false
	}
	for _, child := range n.children {
		if !child.walk(yield) {
			return false
		}
	}
	return true
}

// TermsInUse yields the distinct terms of the bindings that are anchored on n.
func (n *TreeNode) TermsInUse() iter.Seq[Terms] { return maps.Keys(n.bindings) }

// BoundWith yields the bindings on n that have these terms.
func (n *TreeNode) BoundWith(t Terms) iter.Seq[*Binding] { return slices.Values(n.bindings[t]) }

// Anchored yields the bindings that are anchored on n.
func (n *TreeNode) Anchored() iter.Seq[*Binding] {
	return func(yield func(*Binding) bool) {
		for _, alike := range n.bindings {
			for _, b := range alike {
				if !yield(b) {
					return
				}
			}
		}
	}
}

// Memberships lists the node's memberships, in no order.
func (n *TreeNode) Memberships() (all []*Binding) {
	for b := range n.Anchored() {
		if b.Member {
			all = append(all, b)
		}
	}
	return all
}

// Belongings yields the records, bindings apart, that belong to the node and go with it.
func (n *TreeNode) Belongings() iter.Seq[Record] {
	return func(yield func(Record) bool) {
		for _, table := range n.owned {
			for _, record := range table {
				if !yield(record) {
					return
				}
			}
		}
	}
}

// Owned lists the records of one type that belong to a node, by key.
func Owned[T Record](n *TreeNode) []T {
	var all []T
	for _, table := range n.owned {
		for _, record := range table {
			typed, isWanted := record.(T)
			if !isWanted {
				break
			}
			all = append(all, typed)
		}
	}
	slices.SortFunc(all, func(a, b T) int { return cmp.Compare(a.Key().ID, b.Key().ID) })
	return all
}

// SubjectNamed returns the node's group or service account of a name, or nil.
func (n *TreeNode) SubjectNamed(kind SubjectKind, name string) *Subject {
	for _, record := range n.owned[Subjects] {
		if u := record.(*Subject); u.Kind == kind && strings.EqualFold(u.Name, name) {
			return u
		}
	}
	return nil
}

// Path returns the names from the top-level organization down.
func (n *TreeNode) Path() string {
	if n.parent == nil || n.parent.parent == nil {
		return n.Name
	}
	return n.parent.Path() + "/" + n.Name
}

// Depth counts the nodes above n.
func (n *TreeNode) Depth() (depth int) {
	for ; n.parent != nil; n = n.parent {
		depth++
	}
	return depth
}
