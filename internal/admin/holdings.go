package admin

import (
	"cmp"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// This file lists bindings a page at a time: on a node, of a subject, and of a policy.

// readsBindings reports whether the caller may list the bindings on a node, or ask questions whose answers would name them.
func (v *View) readsBindings(n *access.TreeNode) bool {
	return v.can(bindingWays(read, n, false)...) || v.can(askWays(n)...)
}

// boundOn adds the bindings on a node that pass a test: all of them, or else the caller's own.
func (v *View) boundOn(
	first *access.Least[access.Bound],
	n *access.TreeNode,
	all bool,
	start access.Position,
	fits func(access.Terms) bool,
	keeps func(access.Bound) bool,
) {
	if all {
		for t := range access.Keep(n.TermsInUse(), fits) {
			first.Add(access.Keep(n.BoundFrom(t, start), keeps))
		}
		return
	}
	for b := range v.caller.BindingsOn(n) {
		if own := (access.Bound{Who: v.caller, Binding: b}); fits(b.Terms()) && keeps(own) && own.Position().Compare(start) >= 0 {
			first.Add(slices.Values([]access.Bound{own}))
		}
	}
}

func every[T any](T) bool { return true }

func firstBound(size int) *access.Least[access.Bound] {
	return &access.Least[access.Bound]{Size: size, Compare: access.CompareBound}
}

// Members lists the first readable memberships of a node, from a position on.
func (v *View) Members(ref string, start access.Position, size int) ([]access.Bound, error) {
	n, err := v.listable(ref)
	if err != nil {
		return nil, err
	}
	first := firstBound(size)
	v.boundOn(first, n, v.can(bindingWays(read, n, true)...), start, every, func(b access.Bound) bool { return b.Member })
	return first.Items, nil
}

// Direct lists the first readable bindings that are anchored on a node.
func (v *View) Direct(n *access.TreeNode, start access.Position, size int) []access.Bound {
	first := firstBound(size)
	v.boundOn(first, n, v.readsBindings(n), start, every, every)
	return first.Items
}

// Inherited lists the first readable bindings above a node that give anything with a meaning on it.
func (v *View) Inherited(n *access.TreeNode, start access.Position, size int) []access.Bound {
	first := firstBound(size)
	inForce := func(b access.Bound) bool { return !v.state.HasEnded(b.Binding) }
	for anchor := range n.Above().Line() {
		gives := func(t access.Terms) bool {
			return t.Reaches(anchor, n) && len(v.state.MeaningOn(n.Kind, v.state.PolicyByID(t.Policy).Scopes)) > 0
		}
		v.boundOn(first, anchor, v.can(askWays(n)...) || v.can(bindingWays(read, anchor, false)...), start, gives, inForce)
	}
	return first.Items
}

// Holders lists the first readable bindings of a policy in a subtree, by node id and then by position.
func (v *View) Holders(p *access.Policy, top *access.TreeNode, node access.ID, start access.Position, size int) (all []access.Bound) {
	for n := range v.state.AnchorsOf(p, node) {
		if !n.Within(top) {
			continue
		}
		if n.ID != node {
			start = access.Position{}
		}
		first := firstBound(size - len(all))
		v.boundOn(first, n, v.readsBindings(n), start, func(t access.Terms) bool { return t.Policy == p.ID }, every)
		if all = append(all, first.Items...); len(all) == size {
			break
		}
	}
	return all
}

// Portrait is what the caller may read of one subject.
type Portrait struct {
	*access.Principal
	// Bound is its own bindings and those of its groups, by the path of their node.
	Bound       []access.Bound
	Groups      []*access.Principal
	Suspensions []*access.Suspension
	Obtainable  []access.Prospect
}

func (v *View) portray(u *access.Principal) Portrait {
	p := Portrait{Principal: u}
	own := u == v.caller
	for holder := range u.AndGroups() {
		home := v.state.TreeNode(holder.Organization)
		knowsPlace := own || holder == u || v.can(subjectReadWays(access.Group, home)...)
		if holder != u && knowsPlace {
			p.Groups = append(p.Groups, holder)
		}
		for b := range holder.Bindings() {
			if n := v.state.TreeNode(b.Node); own || knowsPlace && v.readsBindings(n) || v.can(askWays(n)...) {
				p.Bound = append(p.Bound, access.Bound{Who: holder, Binding: b})
			}
		}
	}
	for s := range u.Suspensions() {
		if own || v.readsBindings(v.state.TreeNode(s.Organization)) {
			p.Suspensions = append(p.Suspensions, s)
		}
	}
	p.Obtainable = slices.DeleteFunc(v.state.Prospects(u, nil, nil), func(offer access.Prospect) bool {
		return !own && !v.can(askWays(v.state.TreeNode(offer.NodeID))...)
	})
	return p
}

// mayMeet reports whether the caller can read anything about a subject.
func (v *View) mayMeet(u *access.Principal) bool {
	if u == v.caller || u.Kind != access.User && v.label(u) != string(u.ID) {
		return true
	}
	p := v.portray(u)
	return len(p.Bound)+len(p.Groups)+len(p.Suspensions) > 0
}

// Portrait reads a subject. One of whom the caller can read nothing does not exist.
func (v *View) Portrait(ref string) (Portrait, error) {
	u := v.state.FindSubject(ref)
	if u == nil || !v.mayMeet(u) {
		return Portrait{}, refuse.With(refuse.NotFound, "there is nobody %q whose access you can see; check the name and your access", ref)
	}
	p := v.portray(u)
	slices.SortFunc(p.Bound, func(a, b access.Bound) int {
		return cmp.Or(cmp.Compare(v.state.Path(a.Node), v.state.Path(b.Node)), access.CompareBound(b, a))
	})
	slices.SortFunc(p.Groups, func(a, b *access.Principal) int { return cmp.Compare(a.Name, b.Name) })
	slices.SortFunc(p.Suspensions, func(a, b *access.Suspension) int { return cmp.Compare(a.Key().ID, b.Key().ID) })
	return p, nil
}
