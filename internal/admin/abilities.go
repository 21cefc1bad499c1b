package admin

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// Abilities is which operations on a node the caller has the right to, for a door that offers only those.
// It authorizes nothing: each operation asks for the same rights itself.
type Abilities struct {
	AddMember, ChangeMember, RemoveMember bool
	Bind, Rebind, Unbind                  bool
	Invite, WithdrawInvitation            bool
	SetDefaults, Suspend, ChangeGroups    bool
	CreatePolicy, ChangePolicy            bool
	DeletePolicy                          bool
	// The rest are of reading.
	Read, ReadBindings, Ask, ReadLog, ReadGuardrails bool
}

// AbilitiesOn says what the caller may do on a node.
func (v *View) AbilitiesOn(n *access.TreeNode) Abilities {
	hasMembers := slices.Contains(memberKinds, n.Kind)
	isOrganization := n.Kind == access.KindOrganization
	inOrganization := func(scope *catalog.Scope) bool { return isOrganization && v.holds(scope, n) }
	return Abilities{
		AddMember:          hasMembers && v.can(bindingWays(add, n, true)...),
		ChangeMember:       hasMembers && v.can(bindingWays(change, n, true)...),
		RemoveMember:       hasMembers && v.can(bindingWays(remove, n, true)...),
		Bind:               v.can(bindingWays(add, n, false)...),
		Rebind:             v.can(bindingWays(change, n, false)...),
		Unbind:             v.can(bindingWays(remove, n, false)...),
		Invite:             isOrganization && v.can(inviteWays(n)...),
		WithdrawInvitation: inOrganization(invitationRights.remove),
		SetDefaults:        inOrganization(nodeRights[access.KindOrganization].update),
		Suspend:            isOrganization && v.can(bindingWays(remove, n, true)...),
		ChangeGroups:       inOrganization(subjectRights[access.Group].update),
		CreatePolicy:       inOrganization(policyRights.create),
		ChangePolicy:       inOrganization(policyRights.update),
		DeletePolicy:       inOrganization(policyRights.remove),
		Read:               v.canRead(n),
		ReadBindings:       v.readsBindings(n),
		Ask:                v.can(askWays(n)...),
		ReadLog:            v.holds(readLogs, n),
		ReadGuardrails:     v.can(guardrailReadWays(n)...),
	}
}

// GivablePolicies lists the readable policies that the caller could bind on a node, at least for a while.
func (v *View) GivablePolicies(ref string) ([]*access.Policy, error) {
	all, err := v.Policies(ref)
	if err != nil {
		return nil, err
	}
	givable := v.givable(v.state.FindNode(ref), v.now+1)
	return slices.DeleteFunc(all, func(p *access.Policy) bool { return len(v.state.Uncovered(p.Scopes, givable)) > 0 }), nil
}
