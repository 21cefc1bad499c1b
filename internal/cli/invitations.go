package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
)

func invitationsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "invitations",
		Short:   "List, accept or reject the invitations to you",
		Args:    arguments(0, 0),
		Example: example("invitations", "invitations accept inv_…"),
		RunE: calling(func(ctx context.Context, c *client.Client, _ []string) error {
			all, err := c.OwnInvitations(ctx)
			if err != nil {
				return err
			}
			return printTable(all, "ID\tORGANIZATION\tPOLICY\tSTATUS\tEXPIRES", func(i api.Invitation) []string {
				return []string{string(i.ID), string(i.Organization), i.Policy, string(i.Status), i.ExpiresAt.String()}
			})
		}),
	}
	for answer, short := range map[string]string{"accept": "Accept an invitation", "reject": "Reject an invitation"} {
		cmd.AddCommand(&cobra.Command{
			Use:     answer + " ID",
			Short:   short,
			Args:    arguments(1, 1),
			Example: example("invitations " + answer + " inv_…"),
			RunE: calling(func(ctx context.Context, c *client.Client, args []string) error {
				if err := c.AnswerInvitation(ctx, access.ID(args[0]), answer); err != nil {
					return err
				}
				return say("The invitation is %sed.", answer)
			}),
		})
	}
	return cmd
}
