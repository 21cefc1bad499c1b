package access

import (
	"fmt"
	"slices"
)

// This file is the escalation rule: a change may give someone a scope somewhere only if the caller
// holds that scope everywhere the change gives it, now and on nodes made later.

// judge collects what a write gives beyond what its caller holds.
type judge struct {
	*View
	fresh   map[ScopeID]*Scope // scopes that this write registers
	seen    map[gift]bool
	missing []string
	where   []string
}

type gift struct {
	terms
	anchor *node
	stacks bool
}

func newJudge(authority *View, changes []Change) *judge {
	j := &judge{View: authority, fresh: map[ScopeID]*Scope{}, seen: map[gift]bool{}}
	for _, c := range changes {
		if product, ok := c.After.(*Product); ok {
			for _, scope := range product.Scopes {
				j.fresh[scope.ID] = scope
			}
		}
	}
	return j
}

// probes returns a few nodes such that whoever holds a scope on all of them holds it on every node,
// present or future, that the reach covers. A node's contents need no probe, as they inherit.
// An imagined organization has no bindings, members or other tags, so only a binding that covers
// all its possible siblings covers it; two levels tell top_level from all.
func probes(anchor *node, reach Reach, tag string) []*node {
	later := func(parent *node, tags ...string) *node {
		return imagine(parent, &Node{Kind: KindOrganization, Tags: tags})
	}
	candidates := []*node{anchor}
	if reach != Self {
		candidates = append(candidates, later(anchor, tag), later(later(anchor), tag))
	}
	return slices.DeleteFunc(candidates, func(n *node) bool { return !reaches(reach, tag, anchor, n) })
}

func laterStack(parent *node) *node { return imagine(parent, &Node{Kind: KindStack}) }

// scopes records that the write gives scopes on the nodes.
func (j *judge) scopes(given ScopeSet, nodes ...*node) {
	for _, n := range nodes {
		held := j.held(n)
		for id := range given.IDs() {
			scope := j.state.scopesByID[id]
			if scope == nil {
				scope = j.fresh[id]
			}
			if !held.Covers(scope) {
				j.missing, j.where = append(j.missing, scope.Name), append(j.where, j.describe(n))
			}
		}
	}
}

func (j *judge) describe(n *node) string {
	if n.ID != "" {
		return j.name(n)
	}
	return fmt.Sprintf("the %ss under %s", n.Kind, j.name(n))
}

func (j *judge) give(g gift) {
	if g.policy == 0 || j.seen[g] {
		return
	}
	j.seen[g] = true
	j.scopes(j.state.policies[g.policy].scopes, g.nodes()...)
}

func (g gift) nodes() []*node {
	if g.stacks {
		return []*node{laterStack(g.anchor)}
	}
	return probes(g.anchor, g.reach, g.tag)
}

func (j *judge) anchor(id ID) *node {
	if j.made != nil && id == j.made.ID {
		return j.made
	}
	return j.state.nodes[id]
}

// defaults lists what a member of org gets besides their own policy.
func defaults(org *node, settings *Node) []gift {
	return []gift{
		{terms: terms{policy: settings.DefaultPolicy, reach: Self}, anchor: org},
		{terms: terms{policy: settings.DefaultStackPolicy}, anchor: org, stacks: true},
	}
}

func (j *judge) join(n *node) {
	for _, g := range defaults(n, n.Node) {
		j.give(g)
	}
}

// actAs records that the write gives all that a subject holds.
func (j *judge) actAs(u *subject) {
	if u == nil { // made by this write, so it holds nothing yet
		return
	}
	for holder := range u.andGroups() {
		for _, h := range holder.held {
			j.give(gift{terms: h.binding.terms(), anchor: j.anchor(h.binding.Node)})
		}
	}
}

func (j *judge) verdict() error {
	if len(j.missing) == 0 {
		return nil
	}
	missing := slices.Compact(slices.Sorted(slices.Values(j.missing)))
	return &Error{Code: Forbidden, Missing: missing, Message: fmt.Sprintf(
		"%s may not give access that they do not hold: they lack %s on %s. Give less, or have someone who holds it make the change",
		j.state.Label(j.caller.ID), Abridge(missing, 3*namesListed), listed(j.where))}
}

// A binding is judged on all that it gives, even what it gave before it was changed.
func (b *Binding) gives(j *judge, before Record) {
	if old, ok := before.(*Binding); ok && old.terms() == b.terms() {
		return
	}
	n := j.anchor(b.Node)
	j.give(gift{terms: b.terms(), anchor: n})
	if b.Member && before == nil {
		j.join(n)
	}
}

func (m *GroupMember) gives(j *judge, _ Record) { j.actAs(j.state.subject(m.Group)) }
func (c *Credential) gives(j *judge, _ Record)  { j.actAs(j.state.subject(c.Account)) }

// An invitation is judged as it is sent. Accepting it makes bindings, which are judged again.
func (i *Invitation) gives(j *judge, _ Record) {
	if i.Status != Pending {
		return
	}
	org := j.anchor(i.Organization)
	j.give(gift{terms: terms{policy: i.Policy, reach: DefaultReach(i.Policy, KindOrganization)}, anchor: org})
	j.join(org)
	for stack, policy := range i.Stacks {
		j.give(gift{terms: terms{policy: policy, reach: Self}, anchor: j.anchor(stack)})
	}
}

func (p *Policy) gives(j *judge, before Record) {
	old, ok := before.(*Policy)
	if !ok {
		return
	}
	if added := p.Scopes.Minus(old.Scopes); len(added) > 0 {
		for _, use := range j.state.uses(old) {
			j.scopes(added, use.nodes()...)
		}
	}
}

// uses lists where a policy is bound or is a default.
func (s *State) uses(p *Policy) (all []gift) {
	for n := range s.domain(p).subtree() {
		for t := range n.bindings {
			if t.policy == p.ID {
				all = append(all, gift{terms: t, anchor: n})
			}
		}
		for _, g := range defaults(n, n.Node) {
			if g.policy == p.ID {
				all = append(all, g)
			}
		}
	}
	return all
}

// domain returns the top of the subtree in which a policy can be bound.
func (s *State) domain(p *Policy) *node {
	if p.Protected() {
		return s.system
	}
	return s.nodes[p.Organization]
}

// A new scope is what wildcards promised. A scope that changes class goes to new holders everywhere.
func (p *Product) gives(j *judge, _ Record) {
	for _, scope := range p.Scopes {
		if old := j.state.scopesByID[scope.ID]; old != nil && old.Class != scope.Class {
			j.scopes(NewScopeSet(scope.ID), probes(j.state.system, All, "")...)
		}
	}
}

// A new node gives only what bindings above it were judged to give on nodes made later.
// Tags, defaults and a move give more.
func (r *Node) gives(j *judge, before Record) {
	n := j.anchor(r.ID)
	old, existed := before.(*Node)
	if !existed {
		old = &Node{Parent: r.Parent}
	}
	was := defaults(n, old)
	for i, g := range defaults(n, r) {
		if g != was[i] {
			j.give(g)
		}
	}
	if r.Parent != old.Parent || !slices.Equal(r.Tags, old.Tags) {
		j.relocate(n, imagine(j.anchor(r.Parent), r))
	}
}

// relocate judges what reaches a node in its new place, or with its new tags, and did not before.
// The caller must hold that on the node as it is now.
func (j *judge) relocate(now, then *node) {
	for anchor := then; anchor != nil; anchor = anchor.parent {
		actual := j.state.nodeOr(anchor)
		for t := range actual.bindings {
			newly := func(a, b *node) {
				if reaches(t.reach, t.tag, anchor, b) && (!a.within(actual) || !reaches(t.reach, t.tag, actual, a)) {
					j.scopes(j.state.policies[t.policy].scopes, a)
				}
			}
			newly(now, then)
			if now.Kind == KindOrganization {
				later := &Node{Kind: KindOrganization, Tags: []string{t.tag}}
				newly(imagine(now, later), imagine(then, later))
			}
		}
	}
	if org := j.state.nodeOr(then.org); now.Kind != KindOrganization && org != now.org {
		j.give(gift{terms: terms{policy: org.DefaultPolicy, reach: Self}, anchor: now})
		if now.Kind != KindEnvironment {
			j.give(gift{terms: terms{policy: org.DefaultStackPolicy}, anchor: now, stacks: true})
		}
	}
}

func (*DeletedStack) gives(*judge, Record) {}
func (*Subject) gives(*judge, Record)      {}
func (*Counter) gives(*judge, Record)      {}
