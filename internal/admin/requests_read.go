package admin

import (
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

func (v *View) isOwn(r *access.Request) bool {
	parties := []access.ID{r.SubjectID, r.Author}
	return slices.Contains(parties, v.caller.ID) || v.maker != nil && slices.Contains(parties, v.maker.caller.ID)
}

// approves reports whether the caller is, at present, an approver of a request's entitlement.
func (v *View) approves(r *access.Request) bool {
	e := v.state.Entitlement(r.EntitlementID)
	return e != nil && v.state.IsApprover(v.caller, e) && v.caller.SuspendedOver(v.state.TreeNode(e.Node)) == nil
}

// MayAnswer reports whether a request waits for the caller's approval or denial.
func (v *View) MayAnswer(r *access.Request) bool {
	return r.Status == access.RequestPending && v.approves(r) && !v.isOwn(r)
}

// MayEnd reports whether the caller may withdraw or end a request.
func (v *View) MayEnd(r *access.Request) bool {
	return r.Status.IsOpen() && (r.SubjectID == v.caller.ID || v.approves(r) || v.can(unbinding(v.state.TreeNode(r.NodeID))...))
}

// MayReadRequest reports whether the caller is a party to a request, or may know who has access where it was made.
func (v *View) MayReadRequest(r *access.Request) bool {
	if r.SubjectID == v.caller.ID {
		return true
	}
	oversees := func(n *access.TreeNode) bool {
		return v.can(bindingWays(read, n, false)...) || v.can(askWays(n)...) || v.can(unbinding(n)...)
	}
	for _, id := range []access.ID{r.NodeID, r.Organization} {
		if n := v.state.TreeNode(id); n != nil && n.Home().ID == r.Organization && n.Tenant().ID == r.Tenant {
			return oversees(n) || id == r.NodeID && v.approves(r)
		}
	}
	everywhere := probes(v.state.Root(), access.All, "")
	return !slices.ContainsFunc(everywhere, func(n *access.TreeNode) bool { return !oversees(n) })
}

// OpenRequests lists the pending and active requests that the caller may read, newest first.
func (v *View) OpenRequests() (all []*access.Request) {
	for r := range v.state.AllRequests() {
		if !r.ExpiresAt.Passed(v.now) && v.MayReadRequest(r) {
			all = append(all, r)
		}
	}
	slices.SortFunc(all, access.NewestFirst)
	return all
}

// RequestTenants lists the top-level organizations in which the caller may be able to read the requests of others.
// If system is among them, it could be any.
func (v *View) RequestTenants() []access.ID {
	tenants := map[access.ID]bool{}
	rights := []*catalog.Scope{memberGet, memberRemove, accessCheck, userRights.list, userRights.read, userRights.update}
	rights = append(rights, stackUserRights.list, stackUserRights.read, stackUserRights.remove)
	for _, g := range v.state.GrantsOf(v.caller.ID) {
		if slices.ContainsFunc(rights, v.state.PolicyByID(g.PolicyID).Scopes.Covers) {
			tenants[v.state.TreeNode(g.NodeID).Tenant().ID] = true
		}
	}
	for holder := range v.caller.AndGroups() {
		for e := range v.state.EntitlementsListing(holder.ID) {
			if v.state.IsApprover(v.caller, e) {
				tenants[v.state.TreeNode(e.Node).Tenant().ID] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(tenants))
}
