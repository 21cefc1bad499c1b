package admin

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// MayReadMetrics authorizes reading the server's metrics.
func (v *View) MayReadMetrics() error {
	return v.require("read the metrics of", on(v.state.Root(), readUsage))
}

// LogScope is the part of the audit log that a caller may read.
type LogScope struct {
	Node access.ID
	// Organization, if set, leaves out the entries from a time when the node was in another organization.
	Organization access.ID
}

// LogScope authorizes reading the audit log of a node. The log of a deleted node, and that of system,
// which holds every entry, need the right everywhere.
func (v *View) LogScope(ref string) (LogScope, error) {
	lacks := func(n *access.TreeNode) bool { return !v.holds(readLogs, n) }
	everywhere := !slices.ContainsFunc(probes(v.state.Root(), access.All, ""), lacks)
	n, err := v.node(ref)
	switch {
	case everywhere && err == nil:
		return LogScope{Node: n.ID}, nil
	case everywhere && access.KindOf(access.ID(ref)) != "":
		return LogScope{Node: access.ID(ref)}, nil
	case err != nil:
		return LogScope{}, err
	case n.Kind == access.KindSystem:
		return LogScope{}, refuse.With(
			refuse.Forbidden,
			"the log of system needs %s on system with the reach \"all\"; name an organization instead",
			readLogs.Name,
		)
	}
	scope := LogScope{Node: n.ID}
	if n.Kind != access.KindOrganization {
		scope.Organization = n.Org().ID
	}
	return scope, v.require("read the log of", on(n, readLogs))
}

// MayWriteRoster authorizes sending a large list of a node's members, before it is read.
func (v *View) MayWriteRoster(ref string) error {
	n, err := v.node(ref, memberKinds...)
	if err != nil {
		return err
	}
	return v.require(
		"change the members of",
		slices.Concat(bindingWays(add, n, true), bindingWays(change, n, true), bindingWays(remove, n, true))...)
}

// MayWriteGroups authorizes sending a large list of a group's members, before it is read and so before its organization is known.
func (v *View) MayWriteGroups() error {
	right := subjectRights[access.Group].update
	if v.holdsSomewhere(right) {
		return nil
	}
	return refuse.With(refuse.Forbidden, "%s may change the members of no group: that needs %s", v.state.Label(v.caller.ID), right.Name)
}

// ManagesAccounts reports whether the caller may add a credential to some service account.
func (v *View) ManagesAccounts() bool {
	return v.holdsSomewhere(subjectRights[access.ServiceAccount].update)
}

func (v *View) holdsSomewhere(scope *catalog.Scope) bool {
	gives := func(g access.Grant) bool { return v.state.PolicyByID(g.PolicyID).Scopes.Covers(scope) }
	return slices.ContainsFunc(v.state.GrantsOf(v.caller.ID), gives)
}
