package admin

import (
	"iter"
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
)

// focus narrows a snapshot to some subjects, and the nodes at which their access can turn. What the caller may read of
// those is decided as in a whole snapshot.
type focus struct {
	subjects map[*access.Principal]bool // with their groups
	nodes    map[*access.TreeNode]bool  // with all above them
	// spread is the organizations with a default stack policy whose stacks are all there.
	spread map[*access.TreeNode]bool
}

// mostFocused is how many subjects are worth picking out.
const mostFocused = 2000

func newFocus() *focus {
	return &focus{subjects: map[*access.Principal]bool{}, nodes: map[*access.TreeNode]bool{}, spread: map[*access.TreeNode]bool{}}
}

func (f *focus) addLine(n *access.TreeNode) {
	for ; n != nil && !f.nodes[n]; n = n.Above() {
		f.nodes[n] = true
	}
}

// addPlace adds a node on which access is to change, with the places at which that change can stop or differ.
func (f *focus) addPlace(n *access.TreeNode) {
	f.addLine(n)
	for org := range n.AndOrganizations() {
		f.addLine(org)
		f.addStacks(org)
	}
}

func (f *focus) addStacks(top *access.TreeNode) {
	if f.spread[top] || top.Home().DefaultStackPolicy == 0 {
		return
	}
	f.spread[top] = true
	for n := range top.Subtree() {
		if n.Kind == access.KindStack && n.Org() == top.Org() {
			f.addLine(n)
		}
	}
}

func (f *focus) addSubject(s *access.State, u *access.Principal) {
	for holder := range u.AndGroups() {
		if f.subjects[holder] {
			continue
		}
		f.subjects[holder] = true
		f.addLine(s.TreeNode(holder.Organization))
		for b := range holder.Bindings() {
			f.addLine(s.TreeNode(b.Node))
		}
		for e := range s.EntitlementsListing(holder.ID) {
			f.addLine(s.TreeNode(e.Node))
		}
	}
	for suspension := range u.Suspensions() {
		f.addLine(s.TreeNode(suspension.Organization))
	}
	for i := range s.InvitationsInvolving(u.ID) {
		f.addLine(s.TreeNode(i.Organization))
		for stack := range i.Stacks {
			f.addLine(s.TreeNode(stack))
		}
	}
}

// addPlacesOf adds all where a change to the subject itself would show.
func (f *focus) addPlacesOf(s *access.State, u *access.Principal) {
	for holder := range u.AndGroups() {
		for b := range holder.Bindings() {
			f.addPlace(s.TreeNode(b.Node))
		}
	}
}

// parentsFirst yields the nodes in an order in which they can be copied.
func (f *focus) parentsFirst() iter.Seq[*access.TreeNode] {
	return slices.Values(slices.SortedFunc(maps.Keys(f.nodes), func(a, b *access.TreeNode) int { return a.Depth() - b.Depth() }))
}

// SnapshotAbout is a snapshot for predicting changes to the bindings and group places of some subjects on some nodes.
// A bound group stands for its members too. It shows enough for every guardrail's verdict, and is whole if that takes many.
func (v *View) SnapshotAbout(subjects, groupsWhole, nodes []string) *access.Snapshot {
	f := newFocus()
	for _, ref := range nodes {
		if n := v.state.TreeNode(access.ID(ref)); n != nil {
			f.addPlace(n)
		}
	}
	add := func(u *access.Principal) {
		f.addSubject(v.state, u)
		f.addPlacesOf(v.state, u)
	}
	for _, ref := range slices.Concat(subjects, groupsWhole) {
		u := v.state.FindSubject(ref)
		if u == nil || u.ID == access.Operator {
			continue
		}
		add(u)
		if slices.Contains(groupsWhole, ref) {
			for _, member := range access.Take(u.Members(), mostFocused) {
				f.addSubject(v.state, member)
			}
		}
	}
	if len(f.subjects) >= mostFocused || !v.addWitnesses(f, len(f.subjects)+len(subjects)) {
		return v.Snapshot()
	}
	return v.newCopier(f).snapshot()
}

// addWitnesses adds the readable guardrails and whom they turn on, and reports whether those are few enough.
func (v *View) addWitnesses(f *focus, changing int) bool {
	for g := range v.state.AllGuardrails() {
		top := v.state.TreeNode(g.Node)
		rule, err := guardrail.Compile(v.state.Registry, g)
		if err != nil || !v.can(guardrailReadWays(top)...) {
			continue
		}
		f.addPlace(top)
		witnesses := guardrail.Witnesses(v.state, rule, changing, v.now)
		if len(f.subjects)+len(witnesses) >= mostFocused {
			return false
		}
		for _, id := range witnesses {
			f.addSubject(v.state, v.state.Principal(id))
		}
	}
	return true
}
