package guardrail

import (
	"cmp"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// This file says what counts as held under a rule: grants, even those that a suspension withholds, and what an entitlement offers.

func (r *Rule) heldBy(s *access.State, u *access.Principal, n *access.TreeNode) bool {
	u = u.Reinstated() // a suspended person's grants count, as lifting the suspension is never refused
	lacks := func(scope *catalog.Scope) bool { return !r.holds(s, u, scopeIn(s, scope), n) }
	return !slices.ContainsFunc(r.Scopes, lacks)
}

func (r *Rule) holds(s *access.State, u *access.Principal, scope *catalog.Scope, n *access.TreeNode) bool {
	if s.Holds(u, scope, n) && (!r.ExceptApproved || len(r.grants(s, u, scope, n)) > 0) {
		return true
	}
	offers := func(e *access.Entitlement) bool { return r.countsOffer(e) && s.Offers(e, scope, n) }
	return slices.ContainsFunc(s.EligibleFor(u), offers)
}

func (r *Rule) excepts(e *access.Entitlement) bool {
	return r.ExceptApproved && e != nil && e.NeedsApproval()
}

func (r *Rule) countsOffer(e *access.Entitlement) bool { return !r.heldOnly && !r.excepts(e) }

func (r *Rule) grants(s *access.State, u *access.Principal, scope *catalog.Scope, n *access.TreeNode) []access.Grant {
	return slices.DeleteFunc(s.Explain(u, scope, n), func(g access.Grant) bool {
		request := s.Request(g.RequestID)
		return request != nil && r.excepts(s.Entitlement(request.EntitlementID))
	})
}

// because says by what a subject counts as holding a scope on a node.
func (r *Rule) because(s *access.State, u *access.Principal, scope *catalog.Scope, n *access.TreeNode) string {
	u = u.Reinstated()
	scope = scopeIn(s, scope)
	if grants := r.grants(s, u, scope, n); len(grants) > 0 {
		return access.Because(grants)
	}
	var ways []string
	for _, p := range s.Prospects(u, scope, n) {
		if r.countsOffer(s.Entitlement(p.EntitlementID)) {
			ways = append(ways, "asking for "+p.String())
		}
	}
	return strings.Join(ways, ", or ")
}

// withoutOffers returns the rule for what is held alone.
func (r *Rule) withoutOffers() *Rule {
	narrow := *r
	narrow.heldOnly = true
	return &narrow
}

// eligibleAround lists those to whom an entitlement at, above or below a node offers the rule's first scope.
func (r *Rule) eligibleAround(s *access.State, n *access.TreeNode) (all []*access.Principal) {
	for e := range s.AllEntitlements() {
		anchor := s.TreeNode(e.Node)
		inLine := anchor.Within(n) || n.Within(anchor)
		if inLine && r.countsOffer(e) && s.PolicyByID(e.Policy).Scopes.Covers(scopeIn(s, r.Scopes[0])) {
			all = append(all, s.Among(e, e.Eligible)...)
		}
	}
	return all
}

// holdersOn lists, by name, who counts as holding the rule's scope on one node.
func (r *Rule) holdersOn(s *access.State, node access.ID) []*access.Principal {
	n := s.TreeNode(node)
	all := r.eligibleAround(s, n)
	for _, h := range s.Holders(scopeIn(s, r.Scopes[0]), node) {
		all = append(all, s.Principal(h.ID))
	}
	all = slices.DeleteFunc(all, func(u *access.Principal) bool { return !counts(u) || !r.heldBy(s, u, n) })
	slices.SortFunc(all, func(a, b *access.Principal) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
	return slices.Compact(all)
}

// Excepting returns the guardrails that would refuse a write but for except_approved, if it widens an entitlement.
func Excepting(s *access.State, changes []access.Change, now access.Time) (all []*access.Guardrail) {
	var unapproved []access.Change
	for i, c := range changes {
		old, _ := c.Before.(*access.Entitlement)
		e, isEntitlement := c.After.(*access.Entitlement)
		if !isEntitlement || !e.NeedsApproval() || !e.Widens(old) {
			continue
		}
		if unapproved == nil {
			unapproved = slices.Clone(changes)
		}
		bare := *e
		bare.Approvers = nil
		unapproved[i].After = &bare
	}
	for _, v := range Added(s, unapproved, now) {
		if v.Stops && v.Guardrail.ExceptApproved {
			all = append(all, v.Guardrail)
		}
	}
	return slices.Compact(all)
}
