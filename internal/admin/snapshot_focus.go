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

// addSubject follows only what the caller may read, as a record's being in a snapshot would itself tell of the rest.
func (f *focus) addSubject(v *View, u *access.Principal) {
	addAnchor := func(id access.ID) {
		if n := v.state.TreeNode(id); n != nil && (u == v.caller || v.readsBindings(n)) {
			f.addLine(n)
		}
	}
	for holder := range u.AndGroups() {
		if f.subjects[holder] && u != v.caller || holder != u && u != v.caller && !v.learnsMembersOf(holder) {
			continue
		}
		f.subjects[holder] = true
		addAnchor(holder.Organization)
		for b := range holder.Bindings() {
			addAnchor(b.Node)
		}
		for e := range v.state.EntitlementsListing(holder.ID) {
			addAnchor(e.Node)
		}
	}
	for suspension := range u.Suspensions() {
		addAnchor(suspension.Organization)
	}
	for i := range v.state.InvitationsInvolving(u.ID) {
		if org := v.state.TreeNode(i.Organization); v.can(invitationReadWays(org)...) {
			f.addLine(org)
			for stack := range i.Stacks {
				addAnchor(stack)
			}
		}
	}
}

// learnsMembersOf reports whether the caller may read a group, or ask a question whose answer would name its members.
func (v *View) learnsMembersOf(group *access.Principal) bool {
	if v.can(subjectReadWays(access.Group, v.state.TreeNode(group.Organization))...) {
		return true
	}
	anchors := v.anchors()
	for b := range group.Bindings() {
		top := v.state.TreeNode(b.Node)
		isAskable := func(n *access.TreeNode) bool {
			return n.Within(top) && b.Terms().Reaches(top, n) && (v.can(askWays(n)...) || v.can(askWays(laterStack(n))...))
		}
		if slices.ContainsFunc(slices.AppendSeq(slices.Collect(top.AndOrganizations()), maps.Keys(anchors)), isAskable) {
			return true
		}
	}
	return false
}

// addPlacesOf adds all where a change to a subject in the focus would show.
func (f *focus) addPlacesOf(v *View, u *access.Principal) {
	for holder := range u.AndGroups() {
		for b := range holder.Bindings() {
			if n := v.state.TreeNode(b.Node); f.subjects[holder] && v.readsBindings(n) {
				f.addPlace(n)
			}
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
		f.addSubject(v, u)
		f.addPlacesOf(v, u)
	}
	for _, ref := range slices.Concat(subjects, groupsWhole) {
		u := v.state.FindSubject(ref)
		if u == nil || u.ID == access.Operator {
			continue
		}
		add(u)
		if u.Kind == access.Group && slices.Contains(groupsWhole, ref) && v.learnsMembersOf(u) {
			for _, member := range access.Take(u.Members(), mostFocused) {
				f.addSubject(v, member)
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
		isUnknown := func(n *access.TreeNode) bool { return !v.knows(n) && !v.hasBusinessIn(n) }
		if slices.ContainsFunc(slices.Collect(top.AndOrganizations()), isUnknown) { // no snapshot of the caller's can decide it
			continue
		}
		if !v.mayAskThroughout(top) {
			return false
		}
		witnesses := guardrail.Witnesses(v.state, rule, changing, v.now)
		if len(f.subjects)+len(witnesses) >= mostFocused {
			return false
		}
		for _, id := range witnesses {
			f.addSubject(v, v.state.Principal(id))
		}
	}
	return true
}
