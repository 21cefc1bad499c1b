package formance

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// invitationInput also takes the claims that Formance's older clients send.
type invitationInput struct {
	admin.InvitationInput
	assignment
	StackClaims []struct {
		ID access.ID `json:"id"`
		assignment
	} `json:"stackClaims,omitempty"`
}

// input has nil stacks only if the body names them in neither form.
func (body invitationInput) input() (admin.InvitationInput, error) {
	in := body.InvitationInput
	policy, err := body.policy(access.KindOrganization, 0)
	in.Policy = cmp.Or(in.Policy, policy)
	if in.Stacks == nil && body.StackClaims != nil {
		in.Stacks = map[access.ID]string{}
	}
	for _, claim := range body.StackClaims {
		policy, claimErr := claim.policy(access.KindStack, 0)
		in.Stacks[claim.ID] = policy
		err = cmp.Or(err, claimErr)
	}
	return in, err
}

func invite(c *route.Call, tx *admin.Tx, body invitationInput) (*access.Invitation, error) {
	in, err := body.input()
	if err != nil {
		return nil, err
	}
	in.Email = cmp.Or(c.Query.Get("email"), in.Email)
	return tx.Invite(c.Path("org"), in)
}

func updateInvitation(c *route.Call, tx *admin.Tx, body invitationInput) (*access.Invitation, error) {
	in, err := body.input()
	if err != nil {
		return nil, err
	}
	return tx.UpdateInvitation(c.ID("invitation"), c.ID("org"), in)
}

func presentInvitation(v *admin.View, i *access.Invitation) api.Invitation {
	out := api.Invitation{
		ID:             i.ID,
		Organization:   i.Organization,
		Email:          i.Email,
		Status:         i.Status,
		Expired:        i.Status == access.Pending && !i.Open(v.Now()),
		Policy:         v.State().PolicyRef(i.Policy),
		Stacks:         map[access.ID]string{},
		CreatorID:      i.Sender,
		CreatorIDAgain: i.Sender,
		CreatedAt:      i.CreatedAt,
		UpdatedAt:      i.UpdatedAt,
		PolicyID:       i.Policy,
		ExpiresAt:      i.ExpiresAt,
	}
	out.Path, out.Offers = v.Offers(i)
	if i.Status == access.Accepted {
		out.UserID = i.User
	}
	for stack, policy := range i.Stacks {
		out.Stacks[stack] = v.State().PolicyRef(policy)
	}
	return out
}

func filterInvitations(c *route.Call, all []*access.Invitation) []*access.Invitation {
	status := c.Query.Get("status")
	org := c.Query.Get("organization")
	return slices.DeleteFunc(all, func(i *access.Invitation) bool {
		return status != "" && status != string(i.Status) || org != "" && org != string(i.Organization)
	})
}

func invitationRoutes() []route.Route {
	answer := func(status access.InvitationStatus) func(*route.Call, *admin.Tx, api.None) error {
		return func(c *route.Call, tx *admin.Tx, _ api.None) error {
			return tx.AnswerInvitation(c.ID("invitation"), status)
		}
	}
	return []route.Route{
		route.List("/organizations/{org}/invitations", "List an organization's invitations", listInvitations, presentInvitation).
			Taking("status"),
		route.Write("POST /organizations/{org}/invitations", "Invite an address", http.StatusCreated, invite, presentInvitation).
			Taking("email"),
		route.Write(
			"PUT /organizations/{org}/invitations/{invitation}",
			"Change an open invitation",
			http.StatusOK,
			updateInvitation,
			presentInvitation,
		),
		route.Remove("/organizations/{org}/invitations/{invitation}", "Withdraw an invitation", withdrawInvitation),
		route.Get("/invitations/{invitation}", "Read an invitation", readInvitation, presentInvitation),
		route.List("/me/invitations", "List the invitations to the caller", listOwnInvitations, presentInvitation).
			Taking("status", "organization"),
		route.Act("POST /me/invitations/{invitation}/accept", "Accept an invitation", http.StatusNoContent, answer(access.Accepted)),
		route.Act("POST /me/invitations/{invitation}/reject", "Reject an invitation", http.StatusNoContent, answer(access.Rejected)),
	}
}

func listInvitations(c *route.Call, v *admin.View) ([]*access.Invitation, error) {
	all, err := v.Invitations(c.Path("org"))
	return filterInvitations(c, all), err
}

func withdrawInvitation(c *route.Call, tx *admin.Tx) error {
	return tx.DeleteInvitation(c.ID("invitation"), c.ID("org"))
}

func readInvitation(c *route.Call, v *admin.View) (*access.Invitation, error) {
	return v.Invitation(c.ID("invitation"))
}

func listOwnInvitations(c *route.Call, v *admin.View) ([]*access.Invitation, error) {
	return filterInvitations(c, v.OwnInvitations()), nil
}
