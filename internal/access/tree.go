package access

import (
	"cmp"
	"iter"
	"slices"
	"strings"
)

// TreeNode is a Node record with its place in the tree, to read. Rules also imagine nodes that are
// in no tree, to stand for those made later or for one after a move.
type TreeNode struct {
	ordinal uint32 // zero if imagined
	parent  *TreeNode
	org     *TreeNode
	*Node
	folded   string             // its name
	children ordered[*TreeNode] // by that
	suborgs  ordered[*TreeNode] // those of them that are organizations
	bindings ordered[Bound]
	owned    map[Table]map[string]Record // by the two parts of their keys
	usage    Usage
}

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
func (n *TreeNode) Child(name string) *TreeNode {
	child, _ := n.children.at(byName(name))
	return child
}

func byName(name string) func(*TreeNode) int {
	folded := FoldName(name)
	return func(n *TreeNode) int { return strings.Compare(n.folded, folded) }
}

// place tells apart nodes of one name, which siblings too can have in the middle of a write.
func (n *TreeNode) place(other *TreeNode) int {
	return cmp.Or(strings.Compare(other.folded, n.folded), cmp.Compare(other.ordinal, n.ordinal))
}

// ChildrenFrom yields the node's children by name, from one on.
func (n *TreeNode) ChildrenFrom(name string) iter.Seq[*TreeNode] {
	return n.children.from(byName(name))
}

// SubOrganizations yields the children that are organizations.
func (n *TreeNode) SubOrganizations() iter.Seq[*TreeNode] { return n.suborgs.all }

// AndOrganizations yields the node and then all organizations below it, parents first.
func (n *TreeNode) AndOrganizations() iter.Seq[*TreeNode] {
	return func(yield func(*TreeNode) bool) { n.walk((*TreeNode).SubOrganizations, yield) }
}

// NodesStarting yields the nodes whose name starts with a text, in any letter case.
func (s *State) NodesStarting(text string) iter.Seq[*TreeNode] {
	prefix := FoldName(text)
	return While(s.named.from(byName(text)), func(n *TreeNode) bool { return strings.HasPrefix(n.folded, prefix) })
}

// Children yields the node's children, by name.
func (n *TreeNode) Children() iter.Seq[*TreeNode] { return n.children.all }

// ChildCount counts the node's children.
func (n *TreeNode) ChildCount() int { return n.children.count() }

// Subtree yields n and all below it, parents first.
func (n *TreeNode) Subtree() iter.Seq[*TreeNode] {
	return func(yield func(*TreeNode) bool) { n.walk((*TreeNode).Children, yield) }
}

func (n *TreeNode) walk(below func(*TreeNode) iter.Seq[*TreeNode], yield func(*TreeNode) bool) bool {
	if !yield(n) {
		return false
	}
	if n.children.chunks == nil {
		return true
	}
	for child := range below(n) {
		if !child.walk(below, yield) {
			return false
		}
	}
	return true
}

// Belongings yields the records, bindings apart, that belong to the node and go with it.
func (n *TreeNode) Belongings(except ...Table) iter.Seq[Record] {
	return func(yield func(Record) bool) {
		for name, table := range n.owned {
			if slices.Contains(except, name) {
				continue
			}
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
