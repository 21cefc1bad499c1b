package guardrail

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// inviteesAround lists the users with an open invitation to an organization that a node is in or contains.
func inviteesAround(top *access.TreeNode, now access.Time) (users []access.ID) {
	collect := func(n *access.TreeNode) {
		if n.Kind != access.KindOrganization {
			return
		}
		for _, i := range access.Owned[*access.Invitation](n) {
			if i.Open(now) {
				users = append(users, i.User)
			}
		}
	}
	if top.Tenant().Usage()[access.TallyInvitations] == 0 {
		return nil
	}
	for n := range top.Above().Line() {
		collect(n)
	}
	for n := range top.AndOrganizations() {
		collect(n)
	}
	return users
}

// acceptInvitations puts into a private state what its open invitations offer, and reports whether there were any.
func acceptInvitations(s *access.State, now access.Time) (accepted bool) {
	for _, i := range s.AllInvitations() {
		u := s.Principal(i.User)
		org := s.TreeNode(i.Organization)
		if !i.Open(now) || u == nil || org == nil {
			continue
		}
		accepted = true
		if old := u.Membership(org); old == nil || old.Policy == catalog.NoAccess {
			offer(s, u, org, i.Policy)
		}
		for id, policy := range i.Stacks {
			if stack := s.TreeNode(id); stack != nil && stack.Org() == org && u.Membership(stack) == nil {
				offer(s, u, stack, policy)
			}
		}
	}
	return accepted
}

func offer(s *access.State, u *access.Principal, n *access.TreeNode, policy catalog.PolicyID) {
	if p := s.PolicyByID(policy); p == nil || !p.BindableOn(n) {
		return
	}
	b := &access.Binding{
		ID:      u.ID + "/" + n.ID,
		Subject: u.ID,
		Node:    n.ID,
		Policy:  policy,
		Reach:   access.DefaultReach(policy, n.Kind),
		Member:  true,
	}
	if old := u.Membership(n); old != nil {
		b.ID = old.ID
	}
	s.Put(b)
}
