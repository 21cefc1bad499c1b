package guardrail

import (
	"cmp"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// shape knows the few nodes of a subtree at which what a subject holds can differ from what it holds on the node above.
// Every other node only inherits, so it needs no look.
type shape struct {
	state *access.State
	top   *access.TreeNode

	surveyed bool

	stacks map[*access.TreeNode]map[*access.TreeNode][]*access.TreeNode // by organization, then by parent
}

func newShape(s *access.State, top access.ID) *shape { return &shape{state: s, top: s.TreeNode(top)} }

func (sh *shape) survey() {
	if sh.surveyed {
		return
	}
	sh.surveyed = true
	sh.stacks = map[*access.TreeNode]map[*access.TreeNode][]*access.TreeNode{}
	for n := range sh.top.Subtree() {
		if n.Kind == access.KindStack {
			if sh.stacks[n.Org()] == nil {
				sh.stacks[n.Org()] = map[*access.TreeNode][]*access.TreeNode{}
			}
			sh.stacks[n.Org()][n.Above()] = append(sh.stacks[n.Org()][n.Above()], n)
		}
	}
}

// turningPoints lists the subtree's top, the subject's anchors, the organizations if a binding of theirs goes beyond
// its own, and the stacks that get a default. Of stacks that are alike to the subject, it lists one.
func (sh *shape) turningPoints(u *access.Principal, also ...*access.TreeNode) []*access.TreeNode {
	points := []*access.TreeNode{sh.top}
	listed := map[*access.TreeNode]bool{sh.top: true}
	add := func(n *access.TreeNode) {
		if n != nil && !listed[n] && n.Within(sh.top) {
			listed[n] = true
			points = append(points, n)
		}
	}
	for _, n := range also {
		add(n)
	}
	reachesFar := false
	var withStackDefault []*access.TreeNode
	for holder := range u.AndGroups() {
		for b := range holder.Bindings() {
			n := sh.state.TreeNode(b.Node)
			add(n)
			reachesFar = reachesFar || b.Reach != access.Self
			if b.Member && n.DefaultStackPolicy != 0 {
				withStackDefault = append(withStackDefault, n)
			}
		}
	}
	for _, e := range sh.state.EligibleFor(u) {
		add(sh.state.TreeNode(e.Node))
		reachesFar = reachesFar || e.Terms().Reach != access.Self
	}
	if withStackDefault != nil {
		sh.survey()
	}
	if reachesFar {
		for org := range sh.top.AndOrganizations() {
			add(org)
		}
	}
	for _, org := range withStackDefault {
		for _, siblings := range sh.stacks[org] {
			if i := slices.IndexFunc(siblings, func(n *access.TreeNode) bool { return !listed[n] }); i >= 0 {
				add(siblings[i])
			}
		}
	}
	slices.SortFunc(points, func(a, b *access.TreeNode) int {
		return cmp.Or(cmp.Compare(a.Depth(), b.Depth()), cmp.Compare(a.Name, b.Name))
	})
	return points
}
