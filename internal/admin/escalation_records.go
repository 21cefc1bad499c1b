package admin

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// This file says what access each type of record gives. The judge sees the records that a write puts,
// and the suspensions that it lifts.

// VisitBinding judges a binding on all that it gives, even what it gave before it was changed.
func (j *judge) VisitBinding(old, b *access.Binding) {
	if old != nil && old.Terms() == b.Terms() && old.ExpiresAt == b.ExpiresAt {
		return
	}
	n := j.anchor(b.Node)
	j.give(gift{Terms: b.Terms(), anchor: n, until: b.ExpiresAt})
	if b.Member && old == nil {
		j.join(n, b.Subject)
	}
}

// VisitEntitlement judges an entitlement as a binding, so that approving a request needs no hold of its policy.
func (j *judge) VisitEntitlement(old, e *access.Entitlement) {
	if e.Widens(old) {
		j.entitle(e)
	}
}

func (j *judge) VisitGroupMember(_, m *access.GroupMember) { j.actAs(j.state.Principal(m.Group)) }

func (j *judge) VisitCredential(_, c *access.Credential) { j.actAs(j.state.Principal(c.Account)) }

// VisitInvitation judges an invitation as it is sent. Accepting it makes bindings, which are judged again.
func (j *judge) VisitInvitation(_, i *access.Invitation) {
	if i.Status != access.Pending {
		return
	}
	org := j.anchor(i.Organization)
	j.give(gift{Terms: access.Terms{Policy: i.Policy, Reach: access.DefaultReach(i.Policy, access.KindOrganization)}, anchor: org})
	j.join(org, i.User)
	for stack, policy := range i.Stacks {
		j.give(gift{Terms: access.Terms{Policy: policy, Reach: access.Self}, anchor: j.anchor(stack)})
	}
}

// VisitPolicy judges an added scope wherever the policy is used. A new policy is used nowhere yet.
func (j *judge) VisitPolicy(old, p *access.Policy) {
	if old == nil {
		return
	}
	if added := p.Scopes.Minus(old.Scopes); len(added) > 0 {
		for _, use := range uses(j.state, old) {
			j.scopes(added, use.nodes()...)
		}
	}
}

// VisitProduct judges a scope that changes class, as it goes to new holders everywhere.
// A new scope is what wildcards promised.
func (j *judge) VisitProduct(_, p *access.Product) {
	for _, scope := range p.Scopes {
		if old := j.state.ScopeByID(scope.ID); old != nil && old.Class != scope.Class {
			j.scopes(catalog.NewScopeSet(scope.ID), probes(j.state.Root(), access.All, "")...)
		}
	}
}

// VisitNode judges tags, defaults and a move. Without those, a new node gives only what the bindings
// above it were judged to give on nodes made later.
func (j *judge) VisitNode(old, r *access.Node) {
	n := j.anchor(r.ID)
	if n == nil { // one of many that come back, with neither tags nor defaults
		return
	}
	if old == nil {
		old = &access.Node{Parent: r.Parent}
	}
	was := defaults(n, old)
	for i, g := range defaults(n, r) {
		if g != was[i] {
			j.give(g)
		}
	}
	if r.Parent != old.Parent || !slices.Equal(r.Tags, old.Tags) {
		j.relocate(n, access.Imagine(j.anchor(r.Parent), r))
	}
}

// relocate judges what reaches a node in its new place, or with its new tags, and did not before.
// The caller must hold that on the node as it is now.
func (j *judge) relocate(now, then *access.TreeNode) {
	for anchor := then; anchor != nil; anchor = anchor.Above() {
		actual := j.state.Actual(anchor)
		for t := range termsOffered(actual) {
			newly := func(a, b *access.TreeNode) {
				if t.Reaches(anchor, b) && (!a.Within(actual) || !t.Reaches(actual, a)) {
					j.scopes(j.state.PolicyByID(t.Policy).Scopes, a)
				}
			}
			newly(now, then)
			if now.Kind == access.KindOrganization {
				later := &access.Node{Kind: access.KindOrganization, Tags: []string{t.Tag}}
				newly(access.Imagine(now, later), access.Imagine(then, later))
			}
		}
	}
	j.leaveSuspensions(now, then)
	j.meetListed(now, then)
	if org := j.state.Actual(then.Org()); now.Kind != access.KindOrganization && org != now.Org() {
		j.give(gift{Terms: access.Terms{Policy: org.DefaultPolicy, Reach: access.Self}, anchor: now})
		if now.Kind != access.KindEnvironment {
			j.give(gift{Terms: access.Terms{Policy: org.DefaultStackPolicy}, anchor: now, stacks: true})
		}
	}
}

// meetListed judges the entitlements that move to an organization in which someone whom they list is a member.
func (j *judge) meetListed(now, then *access.TreeNode) {
	if now.Usage()[access.TallyEntitlements] == 0 {
		return
	}
	for n := range now.Subtree() {
		for _, e := range n.Entitlements() {
			arrives := func(id access.ID) bool {
				u := j.state.Principal(id)
				return u != nil && !j.state.BelongsAt(u, n) && j.state.BelongsAt(u, then)
			}
			if slices.ContainsFunc(e.Listed(), arrives) {
				j.give(gift{Terms: e.Terms(), anchor: n})
			}
		}
	}
}

// VisitSuspension judges a lifting on all that it brings back.
func (j *judge) VisitSuspension(lifted, kept *access.Suspension) {
	if kept == nil {
		j.reinstate(j.state.Principal(lifted.User), j.state.TreeNode(lifted.Organization))
	}
}

// leaveSuspensions judges a move out from under a suspension, which frees the grants on what moves.
func (j *judge) leaveSuspensions(now, then *access.TreeNode) {
	for above := range now.Above().Line() {
		if then.StandsIn(above.ID) {
			return
		}
		for _, suspension := range access.Owned[*access.Suspension](above) {
			j.reinstate(j.state.Principal(suspension.User), now)
		}
	}
}

// reinstate records that the write gives a user the grants that are anchored in a subtree, but for those under a further suspension.
func (j *judge) reinstate(u *access.Principal, top *access.TreeNode) {
	returns := func(n *access.TreeNode) bool { return n.Within(top) && u.SuspendedOver(n) == u.SuspendedOver(top) }
	for holder := range u.AndGroups() {
		for b := range holder.Bindings() {
			n := j.state.TreeNode(b.Node)
			if !returns(n) || j.state.HasEnded(b) {
				continue
			}
			j.give(gift{Terms: b.Terms(), anchor: n, until: b.ExpiresAt})
			if b.Member {
				j.join(n, "")
			}
		}
		for e := range j.state.EntitlementsListing(holder.ID) {
			if returns(j.state.TreeNode(e.Node)) {
				j.entitle(e)
			}
		}
	}
}

func (*judge) VisitSession(_, _ *access.Session)           {}
func (*judge) VisitDeletedStack(_, _ *access.DeletedStack) {}
func (*judge) VisitSubject(_, _ *access.Subject)           {}
func (*judge) VisitCounter(_, _ *access.Counter)           {}

func (*judge) VisitRemnant(_, _ *access.Remnant) {}

func (*judge) VisitGuardrail(_, _ *access.Guardrail) {}

func (*judge) VisitItem(_, _ *access.Item)       {}
func (*judge) VisitRequest(_, _ *access.Request) {}
