package admin

import (
	"cmp"
	"slices"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// How long an invitation stays open.
const (
	DefaultInvitationLife = 7 * 24 * time.Hour
	MaxInvitationLife     = 90 * 24 * time.Hour
)

// InvitationInput is an invitation as its sender writes it.
type InvitationInput struct {
	Email     string               `json:"email,omitempty"`
	Policy    string               `json:"policy,omitempty"`
	Stacks    map[access.ID]string `json:"stacks,omitempty"`
	ExpiresIn int64                `json:"expiresIn,omitempty"` // seconds
}

// Invite offers a membership, and policies on stacks, to an address.
func (tx *Tx) Invite(orgRef string, in InvitationInput) (*access.Invitation, error) {
	org, err := tx.node(orgRef, access.KindOrganization)
	if err != nil {
		return nil, err
	}
	if err := tx.require("invite people to", inviteWays(org)...); err != nil {
		return nil, err
	}
	u, err := tx.userAt(in.Email)
	if err != nil {
		return nil, err
	}
	if u.Membership(org) != nil {
		return nil, refuse.With(
			refuse.Conflict,
			"%s is already a member of %s; remove the invitation, and manage them with membership_organization_user",
			u.Name,
			tx.name(org),
		)
	}
	for other := range tx.state.InvitationsInvolving(u.ID) {
		if other.User == u.ID && other.Organization == org.ID && other.Open(tx.now) {
			return nil, refuse.Duplicate(
				tx.idIf(string(other.ID), invitationReadWays(org)...),
				"%s has an open invitation to %s already",
				u.Name,
				tx.name(org),
			)
		}
	}
	i := &access.Invitation{
		ID:           access.NewID("inv_"),
		Organization: org.ID,
		Email:        in.Email,
		User:         u.ID,
		Status:       access.Pending,
		CreatedAt:    tx.now,
	}
	in.Policy = cmp.Or(in.Policy, catalog.NoAccess.String())
	in.ExpiresIn = cmp.Or(in.ExpiresIn, int64(DefaultInvitationLife.Seconds()))
	tx.create(i)
	return i, tx.offer(i, org, in)
}

func inviteWays(org *access.TreeNode) []way {
	return []way{on(org, invitationRights.create), on(org, userRights.create)}
}

// offer writes what an invitation gives, and makes the caller its sender.
func (tx *Tx) offer(i *access.Invitation, org *access.TreeNode, in InvitationInput) error {
	if in.ExpiresIn < 1 || in.ExpiresIn > int64(MaxInvitationLife.Seconds()) {
		return refuse.Input("expires_in", "an invitation lasts from 1s to the limit of %s; choose a time between", MaxInvitationLife)
	}
	p, err := tx.primaryPolicy(in.Policy, org)
	if err != nil {
		return err
	}
	i.Policy = p.ID
	i.Sender = tx.caller.ID
	i.ExpiresAt = tx.now + access.Time(in.ExpiresIn)
	i.UpdatedAt = tx.now
	i.Stacks = map[access.ID]catalog.PolicyID{}
	for id, ref := range in.Stacks {
		if i.Stacks[id], err = tx.stackOffer(org, id, ref); err != nil {
			return err
		}
	}
	return nil
}

// UpdateInvitation changes what an open invitation offers, or how long. What the input leaves out stays.
// The caller becomes its sender, and so answers for all of it.
func (tx *Tx) UpdateInvitation(id, via access.ID, in InvitationInput) (*access.Invitation, error) {
	old, org, err := tx.invitation(id, via)
	if err == nil {
		err = tx.require("change invitations to", on(org, invitationRights.update))
	}
	switch {
	case err != nil:
		return nil, err
	case !old.Open(tx.now):
		return nil, refuse.With(refuse.Conflict, "the invitation has been answered or cancelled, or has expired; send a new one")
	case in.Email != "" && access.FoldAddress(in.Email) != access.FoldAddress(old.Email):
		return nil, refuse.Input("email", "an invitation stays with its address; withdraw it, and send another")
	}
	in.Policy = cmp.Or(in.Policy, old.Policy.String())
	in.ExpiresIn = cmp.Or(in.ExpiresIn, int64(old.ExpiresAt-tx.now))
	if in.Stacks == nil {
		in.Stacks = map[access.ID]string{}
		for stack, policy := range old.Stacks {
			if n := tx.state.TreeNode(stack); n != nil && n.Org() == org {
				in.Stacks[stack] = policy.String()
			}
		}
	}
	i := *old
	tx.replace(old, &i)
	return &i, tx.offer(&i, org, in)
}

// stackOffer checks, on the write's authority, one stack's part of an invitation.
func (tx *Tx) stackOffer(org *access.TreeNode, id access.ID, policyRef string) (catalog.PolicyID, error) {
	stack := tx.state.TreeNode(id)
	if stack == nil || stack.Kind != access.KindStack || stack.Org() != org {
		return 0, refuse.Input("stacks", "%q is not a stack of this organization; use the id of one", id)
	}
	p, err := tx.bindable(policyRef, stack)
	if err != nil {
		return 0, err
	}
	return p.ID, tx.authority.require("add a member of", bindingWays(add, stack, true)...)
}

// AnswerInvitation accepts or rejects an invitation to the caller. Accepting gives only what the
// sender could still give, and leaves alone any policy that the invitee has been given meanwhile.
func (tx *Tx) AnswerInvitation(id access.ID, answer access.InvitationStatus) error {
	i := tx.state.Invitation(id)
	if i == nil || i.User != tx.caller.ID {
		return noSuchInvitation(id)
	}
	org := tx.state.TreeNode(i.Organization)
	tx.target = org
	if !i.Open(tx.now) {
		return refuse.With(refuse.Conflict, "the invitation has been answered or cancelled, or has expired; ask for a new one")
	}
	answered := *i
	answered.Status = answer
	answered.UpdatedAt = tx.now
	tx.replace(i, &answered)
	if answer != access.Accepted {
		return nil
	}
	if tx.caller.SuspendedOver(org) != nil {
		return refuse.With(
			refuse.Forbidden,
			"you are suspended in that organization, and can accept no invitation to it; ask its administrators",
		)
	}
	tx.authority = ViewOf(tx.state, i.Sender, tx.now)
	if !tx.authority.can(append(inviteWays(org), on(org, invitationRights.update))...) {
		return refuse.With(refuse.Forbidden, "the sender of this invitation may no longer invite people; ask for a new one")
	}
	if old := tx.caller.Membership(org); old == nil || old.Policy == catalog.NoAccess {
		if _, err := tx.putMember(org, tx.caller, i.Policy.String(), false); err != nil {
			return err
		}
	}
	for id, policy := range i.Stacks {
		if stack := tx.state.TreeNode(id); stack != nil && stack.Org() == org && tx.caller.Membership(stack) == nil {
			if _, err := tx.stackOffer(org, id, policy.String()); err != nil {
				return errSenderLacks
			}
			tx.writeMember(stack, tx.caller, policy, false)
		}
	}
	return nil
}

// DeleteInvitation withdraws an invitation. A member who came by it stays.
func (tx *Tx) DeleteInvitation(id, via access.ID) error {
	i, org, err := tx.invitation(id, via)
	if err != nil {
		return err
	}
	tx.delete(i)
	return tx.require("withdraw invitations to", on(org, invitationRights.remove))
}

func invitationReadWays(org *access.TreeNode) []way {
	return []way{on(org, invitationRights.read), on(org, invitationRights.list)}
}

func noSuchInvitation(id access.ID) error {
	return refuse.With(
		refuse.NotFound,
		"there is no invitation %q for you; check the id, and that you are signed in with the invited address",
		id,
	)
}

func (v *View) invitation(id, org access.ID) (*access.Invitation, *access.TreeNode, error) {
	i := v.state.Invitation(id)
	if i == nil || org != "" && i.Organization != org {
		return nil, nil, noSuchInvitation(id)
	}
	v.target = v.state.TreeNode(i.Organization)
	return i, v.target, nil
}

// Invitation reads an invitation.
func (v *View) Invitation(id access.ID) (*access.Invitation, error) {
	i, org, err := v.invitation(id, "")
	if err == nil && i.User != v.caller.ID {
		err = v.require("read the invitations of", invitationReadWays(org)...)
	}
	if err != nil {
		return nil, err
	}
	return i, nil
}

// Invitations lists the readable invitations of an organization, by id.
func (v *View) Invitations(ref string) ([]*access.Invitation, error) {
	org, err := v.listable(ref, access.KindOrganization)
	if err != nil {
		return nil, err
	}
	everyone := v.can(invitationReadWays(org)...)
	return slices.DeleteFunc(
		access.Owned[*access.Invitation](org),
		func(i *access.Invitation) bool { return !everyone && i.User != v.caller.ID },
	), nil
}

// OwnInvitations lists the invitations that are addressed to the caller, in no order. Nobody invites a service account,
// and Formance's provider asks here for those that it has sent, so an account gets all that it may list.
func (v *View) OwnInvitations() []*access.Invitation {
	if v.caller.Kind == access.ServiceAccount {
		hidden := func(i *access.Invitation) bool {
			return !v.can(invitationReadWays(v.state.TreeNode(i.Organization))...)
		}
		return slices.DeleteFunc(v.state.AllInvitations(), hidden)
	}
	all := slices.Collect(v.state.InvitationsInvolving(v.caller.ID))
	return slices.DeleteFunc(all, func(i *access.Invitation) bool { return i.User != v.caller.ID })
}

// cancelInvitations ends the open invitations by which a user could get back what they lose on n, or could still let others in.
func (tx *Tx) cancelInvitations(u *access.Principal, n *access.TreeNode, sentToo bool) {
	for i := range tx.state.InvitationsInvolving(u.ID) {
		org := tx.state.TreeNode(i.Organization)
		received := i.User == u.ID && (org.Within(n) || i.Stacks[n.ID] != 0)
		sent := sentToo && i.Sender == u.ID && (org == n || org.Within(n) && !tx.admits(org, u))
		if i.Open(tx.now) && (received || sent) && !tx.deleted(i) {
			cancelled := *i
			cancelled.Status = access.Cancelled
			cancelled.UpdatedAt = tx.now
			tx.replace(i, &cancelled)
		}
	}
}

var errSenderLacks = refuse.With(refuse.Forbidden,
	"the sender of this invitation may not give access that they do not hold, and no longer holds all of it; ask for a new one")

// Offers names the organization of an invitation, and each policy that it offers with its node.
// An invitee learns those names only while the invitation is open.
func (v *View) Offers(i *access.Invitation) (organization string, offers []string) {
	org := v.state.TreeNode(i.Organization)
	if org == nil || (i.User != v.caller.ID || !i.Open(v.now)) && !v.can(invitationReadWays(org)...) {
		return "", nil
	}
	offer := func(policy catalog.PolicyID, n *access.TreeNode) {
		if p := v.state.PolicyByID(policy); p != nil && n != nil && n.Org() == org {
			offers = append(offers, p.Label()+" on "+n.Path())
		}
	}
	for stack, policy := range i.Stacks {
		offer(policy, v.state.TreeNode(stack))
	}
	offer(i.Policy, org)
	slices.Sort(offers)
	return org.Path(), offers
}
