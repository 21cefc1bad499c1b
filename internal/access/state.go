package access

import (
	"cmp"
	"iter"
	"slices"
)

// State is all records, indexed for the evaluator. Reading is safe from many goroutines;
// Put and Apply need it alone.
type State struct {
	*Catalog
	system        *node
	nodes         map[ID]*node
	subjects      map[ID]*subject
	users         map[string]*subject // by folded address
	bindings      map[ID]placed
	credentials   map[ID]*Credential
	invitations   map[ID]*Invitation
	deletedStacks map[ID]*DeletedStack
	products      map[string]*Product
	counter       *Counter
	lastOrdinal   uint32
}

// node is a Node record in the tree. The escalation rule also makes nodes that are in no tree,
// to stand for those made later; they have ordinal 0.
type node struct {
	ordinal uint32
	parent  *node
	org     *node // the nearest organization at or above; nil for system
	*Node
	children map[string]*node // by folded name
	bindings map[terms][]*Binding
	owned    map[Key]Record // policies, groups, service accounts, invitations, deleted stacks
}

// placed is a binding and its index among those like it on its node.
type placed struct {
	*Binding
	index int
}

// terms is what a binding gives, whoever holds it.
type terms struct {
	policy PolicyID
	reach  Reach
	tag    string
}

func (b *Binding) terms() terms { return terms{b.Policy, b.Reach, b.Tag} }

type subject struct {
	anchors uint64 // a bit for each anchor's ordinal modulo 64, never cleared: rules most nodes out at once
	held    []held // sorted by anchor
	groups  []*subject
	few     [4]held // backs held while it fits, which saves most checks a cache miss
	*Subject
	members     map[*subject]struct{}
	credentials []*Credential
}

// held is a binding as its subject keeps it: enough to rule it out without following a pointer.
type held struct {
	anchor  uint32
	self    bool // its reach is Self
	member  bool
	policy  *policy
	binding *Binding
}

// NewState returns the state of a new server: system, the catalog and the operator account.
func NewState() *State { return newState(0, 0) }

func newState(subjects, bindings int) *State {
	s := &State{
		Catalog: newCatalog(), nodes: map[ID]*node{}, subjects: make(map[ID]*subject, subjects), users: make(map[string]*subject, subjects),
		bindings:    make(map[ID]placed, bindings),
		credentials: map[ID]*Credential{}, invitations: map[ID]*Invitation{}, deletedStacks: map[ID]*DeletedStack{},
		products: map[string]*Product{}, counter: &Counter{firstCustomID - 1, firstCustomID - 1},
	}
	s.Put(&Node{ID: System, Kind: KindSystem, Name: string(System)})
	s.Put(&Subject{ID: Operator, Kind: ServiceAccount, Name: "operator", Organization: System})
	s.Put(&Binding{ID: operatorBinding, Subject: Operator, Node: System, Policy: operatorPolicy, Reach: All})
	s.system = s.nodes[System]
	return s
}

func (s *State) subject(id ID) *subject { return s.subjects[id] }

// boundOn returns the subject's own bindings that are anchored on a node.
func (u *subject) boundOn(n *node) []held {
	if u.anchors&(1<<(n.ordinal%64)) == 0 {
		return nil
	}
	if len(u.held) > 4*len(u.few) {
		return u.held[u.before(n.ordinal):u.before(n.ordinal+1)]
	}
	// Counting has no branch to mispredict, so on a short list it beats a search.
	start, end := 0, 0
	for i := range u.held {
		distance := int64(u.held[i].anchor) - int64(n.ordinal)
		start, end = start-int(distance>>63), end-int((distance-1)>>63)
	}
	return u.held[start:end]
}

// before counts the subject's bindings whose anchor has a lower ordinal.
func (u *subject) before(ordinal uint32) int {
	count, _ := slices.BinarySearchFunc(u.held, ordinal, func(h held, o uint32) int { return cmp.Compare(h.anchor, o) })
	return count
}

// membership returns the subject's membership of a node, or nil.
func (u *subject) membership(n *node) *Binding {
	for _, h := range u.boundOn(n) {
		if h.member {
			return h.binding
		}
	}
	return nil
}

// andGroups yields the subject and then its groups.
func (u *subject) andGroups() iter.Seq[*subject] {
	return func(yield func(*subject) bool) {
		if yield(u) {
			slices.Values(u.groups)(yield)
		}
	}
}

// within reports whether n is top or lies below it.
func (n *node) within(top *node) bool {
	for ; n != nil; n = n.parent {
		if n == top {
			return true
		}
	}
	return false
}

// home returns the node's organization, or system for system.
func (n *node) home() *node { return cmp.Or(n.org, n) }

// subtree yields n and all below it, parents first.
func (n *node) subtree() iter.Seq[*node] {
	return func(yield func(*node) bool) { n.walk(yield) }
}

func (n *node) walk(yield func(*node) bool) bool {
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

// anchored yields the bindings that are anchored on n.
func (n *node) anchored() iter.Seq[*Binding] {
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

// owned lists the records of one type that belong to a node, by key.
func owned[T Record](n *node) []T {
	var all []T
	for _, record := range n.owned {
		if typed, ok := record.(T); ok {
			all = append(all, typed)
		}
	}
	slices.SortFunc(all, func(a, b T) int { return cmp.Compare(a.Key().ID, b.Key().ID) })
	return all
}

func (n *node) path() string {
	if n.parent == nil || n.parent.parent == nil {
		return n.Name
	}
	return n.parent.path() + "/" + n.Name
}

func (n *node) depth() (depth int) {
	for ; n.parent != nil; n = n.parent {
		depth++
	}
	return depth
}

// imagine returns a node that is in no tree, as it would be under parent.
func imagine(parent *node, record *Node) *node {
	n := &node{parent: parent, org: parent.org, Node: record}
	if record.Kind == KindOrganization {
		n.org = n
	}
	return n
}
