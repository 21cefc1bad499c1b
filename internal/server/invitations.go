package server

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// invitationInput also takes the claims that Formance's older clients send.
type invitationInput struct {
	access.InvitationInput
	assignment
	StackClaims []struct {
		ID access.ID `json:"id"`
		assignment
	} `json:"stackClaims,omitempty"`
}

func invite(c *call, tx *access.Tx, body invitationInput) (*access.Invitation, error) {
	in := body.InvitationInput
	policy, err := body.policy(access.KindOrganization)
	in.Email, in.Policy = cmp.Or(c.query.Get("email"), in.Email), cmp.Or(in.Policy, policy)
	if in.Stacks == nil {
		in.Stacks = map[access.ID]string{}
	}
	for _, claim := range body.StackClaims {
		policy, claimErr := claim.policy(access.KindStack)
		in.Stacks[claim.ID], err = policy, cmp.Or(err, claimErr)
	}
	if err != nil {
		return nil, err
	}
	return tx.Invite(c.path("org"), in)
}

func presentInvitation(v *access.View, i *access.Invitation) api.Invitation {
	out := api.Invitation{ID: i.ID, Organization: i.Organization, Email: i.Email, Status: i.Status, Expired: i.Status == access.Pending && !i.Open(v.Now()),
		Policy: v.State().PolicyRef(i.Policy), Stacks: map[access.ID]string{}, CreatorID: i.Sender, CreatorIDAgain: i.Sender,
		CreatedAt: i.CreatedAt, UpdatedAt: i.UpdatedAt, PolicyID: i.Policy, ExpiresAt: i.ExpiresAt}
	if i.Status == access.Accepted {
		out.UserID = i.User
	}
	for stack, policy := range i.Stacks {
		out.Stacks[stack] = v.State().PolicyRef(policy)
	}
	return out
}

func filterInvitations(c *call, all []*access.Invitation) []*access.Invitation {
	status, org := c.query.Get("status"), c.query.Get("organization")
	return slices.DeleteFunc(all, func(i *access.Invitation) bool {
		return status != "" && status != string(i.Status) || org != "" && org != string(i.Organization)
	})
}

func invitationRoutes() []route {
	answer := func(status access.InvitationStatus) func(*call, *access.Tx, none) error {
		return func(c *call, tx *access.Tx, _ none) error { return tx.AnswerInvitation(c.id("invitation"), status) }
	}
	return []route{
		list("/organizations/{org}/invitations", "List an organization's invitations", func(c *call, v *access.View) ([]*access.Invitation, error) {
			all, err := v.Invitations(c.path("org"))
			return filterInvitations(c, all), err
		}, presentInvitation).taking("status"),
		write("POST /organizations/{org}/invitations", "Invite an address", http.StatusCreated, invite, presentInvitation).taking("email"),
		remove("/organizations/{org}/invitations/{invitation}", "Withdraw an invitation", func(c *call, tx *access.Tx) error {
			return tx.DeleteInvitation(c.id("invitation"), c.id("org"))
		}),
		get("/invitations/{invitation}", "Read an invitation", func(c *call, v *access.View) (*access.Invitation, error) { return v.Invitation(c.id("invitation")) }, presentInvitation),
		list("/me/invitations", "List the invitations to the caller", func(c *call, v *access.View) ([]*access.Invitation, error) {
			return filterInvitations(c, v.OwnInvitations()), nil
		}, presentInvitation).taking("status", "organization"),
		act("POST /me/invitations/{invitation}/accept", "Accept an invitation", http.StatusNoContent, answer(access.Accepted)),
		act("POST /me/invitations/{invitation}/reject", "Reject an invitation", http.StatusNoContent, answer(access.Rejected)),
	}
}
