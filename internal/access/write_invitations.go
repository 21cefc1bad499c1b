package access

import (
	"cmp"
	"time"
)

// How long an invitation stays open.
const (
	DefaultInvitationLife = 7 * 24 * time.Hour
	MaxInvitationLife     = 90 * 24 * time.Hour
)

// InvitationInput is an invitation as its sender writes it.
type InvitationInput struct {
	Email     string        `json:"email,omitempty"`
	Policy    string        `json:"policy,omitempty"`
	Stacks    map[ID]string `json:"stacks,omitempty"`
	ExpiresIn int64         `json:"expiresIn,omitempty"` // seconds
}

// Invite offers a membership, and policies on stacks, to an address.
func (tx *Tx) Invite(orgRef string, in InvitationInput) (*Invitation, error) {
	org, err := tx.node(orgRef, KindOrganization)
	if err != nil {
		return nil, err
	}
	if err := tx.require("invite people to", on(org, invitationRights.create)); err != nil {
		return nil, err
	}
	life := cmp.Or(in.ExpiresIn, int64(DefaultInvitationLife.Seconds()))
	if life < 1 || life > int64(MaxInvitationLife.Seconds()) {
		return nil, invalid("expires_in", "an invitation lasts from 1s to the limit of %s; choose a time between", MaxInvitationLife)
	}
	u, err := tx.userAt(in.Email)
	if err != nil {
		return nil, err
	}
	if u.membership(org) != nil {
		return nil, Refuse(Conflict, "%s is already a member of %s; remove the invitation, and manage them with membership_organization_user", u.Name, tx.name(org))
	}
	for _, other := range owned[*Invitation](org) {
		if other.User == u.ID && other.Open(tx.now) {
			return nil, exists(string(other.ID), "%s has an open invitation to %s already", u.Name, tx.name(org))
		}
	}
	p, err := tx.primaryPolicy(cmp.Or(in.Policy, NoAccess.String()), org)
	if err != nil {
		return nil, err
	}
	i := &Invitation{ID: NewID("inv_"), Organization: org.ID, Email: in.Email, User: u.ID, Policy: p.ID, Stacks: map[ID]PolicyID{},
		Status: Pending, Sender: tx.caller.ID, ExpiresAt: tx.now + Time(life), CreatedAt: tx.now, UpdatedAt: tx.now}
	for id, ref := range in.Stacks {
		if i.Stacks[id], err = tx.stackOffer(org, id, ref); err != nil {
			return nil, err
		}
	}
	tx.create(i)
	return i, nil
}

// stackOffer checks, on the write's authority, one stack's part of an invitation.
func (tx *Tx) stackOffer(org *node, id ID, policyRef string) (PolicyID, error) {
	stack := tx.state.nodes[id]
	if stack == nil || stack.Kind != KindStack || stack.org != org {
		return 0, invalid("stacks", "%q is not a stack of this organization; use the id of one", id)
	}
	p, err := tx.bindable(policyRef, stack)
	if err != nil {
		return 0, err
	}
	return p.ID, tx.authority.require("add a member of", bindingWays(add, stack, true)...)
}

// AnswerInvitation accepts or rejects an invitation to the caller. Accepting gives only what the
// sender could still give, and leaves alone any policy that the invitee has been given meanwhile.
func (tx *Tx) AnswerInvitation(id ID, answer InvitationStatus) error {
	i := tx.state.invitations[id]
	if i == nil || i.User != tx.caller.ID {
		return noSuchInvitation(id)
	}
	org := tx.state.nodes[i.Organization]
	if tx.target = org; !i.Open(tx.now) {
		return Refuse(Conflict, "the invitation has been answered or has expired; ask for a new one")
	}
	answered := *i
	answered.Status, answered.UpdatedAt = answer, tx.now
	if tx.replace(i, &answered); answer != Accepted {
		return nil
	}
	tx.authority = tx.state.As(i.Sender, tx.now)
	if !tx.authority.can(on(org, invitationRights.create)) {
		return Refuse(Forbidden, "the sender of this invitation may no longer invite people; ask for a new one")
	}
	if old := tx.caller.membership(org); old == nil || old.Policy == NoAccess {
		if _, err := tx.putMember(org, tx.caller, i.Policy.String(), false); err != nil {
			return err
		}
	}
	for id, policy := range i.Stacks {
		if stack := tx.state.nodes[id]; stack != nil && stack.org == org && tx.caller.membership(stack) == nil {
			if _, err := tx.stackOffer(org, id, policy.String()); err != nil {
				return err
			}
			tx.writeMember(stack, tx.caller, policy, false)
		}
	}
	return nil
}

// DeleteInvitation withdraws an invitation. A member who came by it stays.
func (tx *Tx) DeleteInvitation(id, via ID) error {
	i, org, err := tx.invitation(id, via)
	if err != nil {
		return err
	}
	tx.delete(i)
	return tx.require("withdraw invitations to", on(org, invitationRights.remove))
}
