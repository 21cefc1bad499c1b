package admin

import (
	"fmt"
	"iter"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// This file is the escalation rule: a change may give someone a scope somewhere only if the caller
// holds that scope everywhere the change gives it, now and on nodes made later, and for as long as it gives it.

// judge collects what a write gives beyond what its caller holds.
type judge struct {
	*View
	fresh   map[catalog.ScopeID]*catalog.Scope // scopes that this write registers
	seen    map[gift]bool
	given   map[*catalog.Scope]bool
	missing []string
	where   []string
	// fleeting is whether the caller holds some of what is missing, but not for long enough.
	fleeting bool
}

type gift struct {
	access.Terms
	anchor *access.TreeNode
	stacks bool
	until  access.Time
}

func newJudge(authority *View, changes []access.Change) *judge {
	j := &judge{View: authority, fresh: map[catalog.ScopeID]*catalog.Scope{}, seen: map[gift]bool{}}
	j.given = map[*catalog.Scope]bool{}
	for _, c := range changes {
		if product, ok := c.After.(*access.Product); ok {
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
func probes(anchor *access.TreeNode, reach access.Reach, tag string) []*access.TreeNode {
	later := func(parent *access.TreeNode, tags ...string) *access.TreeNode {
		return access.Imagine(parent, &access.Node{Kind: access.KindOrganization, Tags: tags})
	}
	candidates := []*access.TreeNode{anchor}
	if reach != access.Self {
		candidates = append(candidates, later(anchor, tag), later(later(anchor), tag))
	}
	return slices.DeleteFunc(candidates, func(n *access.TreeNode) bool { return !access.Terms{Reach: reach, Tag: tag}.Reaches(anchor, n) })
}

func laterStack(parent *access.TreeNode) *access.TreeNode {
	return access.Imagine(parent, &access.Node{Kind: access.KindStack})
}

// scopes records that the write gives scopes on the nodes, with no end.
func (j *judge) scopes(given catalog.ScopeSet, nodes ...*access.TreeNode) {
	j.scopesUntil(0, given, nodes)
}

func (j *judge) scopesUntil(until access.Time, given catalog.ScopeSet, nodes []*access.TreeNode) {
	for _, n := range nodes {
		givable := j.givable(n, until)
		for id := range given.IDs() {
			scope := j.state.ScopeByID(id)
			if scope == nil {
				scope = j.fresh[id]
			}
			j.given[scope] = true
			if !givable.Covers(scope) {
				j.missing = append(j.missing, scope.Name)
				j.where = append(j.where, j.describe(n))
				j.fleeting = j.fleeting || j.holds(scope, n)
			}
		}
	}
}

func (j *judge) describe(n *access.TreeNode) string {
	if n.ID != "" {
		return j.name(n)
	}
	return fmt.Sprintf("the %ss under %s", n.Kind, j.name(n))
}

func (j *judge) give(g gift) {
	if g.Policy == 0 || j.seen[g] {
		return
	}
	j.seen[g] = true
	j.scopesUntil(g.until, j.state.PolicyByID(g.Policy).Scopes, g.nodes())
}

func (g gift) nodes() []*access.TreeNode {
	if g.stacks {
		return []*access.TreeNode{laterStack(g.anchor)}
	}
	return probes(g.anchor, g.Reach, g.Tag)
}

func (j *judge) anchor(id access.ID) *access.TreeNode {
	if j.made != nil && id == j.made.ID {
		return j.made
	}
	return j.state.TreeNode(id)
}

// defaults lists what a member of org gets besides their own policy.
func defaults(org *access.TreeNode, settings *access.Node) []gift {
	return []gift{
		{Terms: access.Terms{Policy: settings.DefaultPolicy, Reach: access.Self}, anchor: org},
		{Terms: access.Terms{Policy: settings.DefaultStackPolicy}, anchor: org, stacks: true},
	}
}

// join records what a user gets by becoming a member of a node, besides their own policy.
func (j *judge) join(n *access.TreeNode, user access.ID) {
	for _, g := range defaults(n, n.Node) {
		j.give(g)
	}
	if n.Kind != access.KindOrganization {
		return
	}
	for e := range j.state.EntitlementsListing(user) {
		if j.state.TreeNode(e.Node).Within(n) {
			j.entitle(e)
		}
	}
}

// entitle records that the write lets someone ask for an entitlement, or approve it.
func (j *judge) entitle(e *access.Entitlement) {
	j.give(gift{Terms: e.Terms(), anchor: j.anchor(e.Node)})
}

// actAs records that the write gives all that a subject holds, could obtain or could approve.
func (j *judge) actAs(u *access.Principal) {
	if u == nil { // made by this write, so it holds nothing yet
		return
	}
	for holder := range u.AndGroups() {
		for b := range holder.Bindings() {
			if !j.state.HasEnded(b) {
				j.give(gift{Terms: b.Terms(), anchor: j.anchor(b.Node)})
			}
		}
		for e := range j.state.EntitlementsListing(holder.ID) {
			j.entitle(e)
		}
	}
}

func (j *judge) verdict() error {
	if len(j.missing) == 0 {
		return nil
	}
	missing := slices.Compact(slices.Sorted(slices.Values(j.missing)))
	lacking := phrase.Abridge(missing, 3*phrase.NamesListed) + " on " + phrase.List(j.where)
	caller := j.state.Label(j.caller.ID)
	message := fmt.Sprintf("%s may not give access that they do not hold: they lack %s. "+
		"Give less, or have someone who holds it make the change; the smallest built-in policy that could is %s",
		caller, lacking, j.smallestGiver())
	if j.fleeting {
		message = fmt.Sprintf("%s may not give access for longer than they hold it, nor any that they hold by a request: "+
			"they have no such hold of %s. Give a binding that ends no later than their own, "+
			"or have someone who holds it for good make the change", caller, lacking)
	}
	return &refuse.Error{Code: refuse.Forbidden, Missing: missing, Message: message}
}

// uses lists where a policy is bound, is offered or is a default.
func uses(s *access.State, p *access.Policy) (all []gift) {
	for n := range s.Domain(p).Subtree() {
		for t := range termsOffered(n) {
			if t.Policy == p.ID {
				all = append(all, gift{Terms: t, anchor: n})
			}
		}
		for _, g := range defaults(n, n.Node) {
			if g.Policy == p.ID {
				all = append(all, g)
			}
		}
	}
	return all
}

// termsOffered yields the terms of a node's bindings, entitlements and directories.
func termsOffered(n *access.TreeNode) iter.Seq[access.Terms] {
	terms := slices.Collect(n.TermsInUse())
	for _, e := range n.Entitlements() {
		if !slices.Contains(terms, e.Terms()) {
			terms = append(terms, e.Terms())
		}
	}
	for _, d := range n.Directories() {
		if !slices.Contains(terms, d.Terms()) {
			terms = append(terms, d.Terms())
		}
	}
	return slices.Values(terms)
}
