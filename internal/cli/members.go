package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
)

func membersCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "members",
		Short:   "Manage the members of an organization, stack or environment",
		Example: example("members release acme"),
	}
	cmd.AddCommand(&cobra.Command{
		Use:     "release NODE",
		Short:   "End the claim of a membership_members resource that is gone; the members stay",
		Args:    arguments(1, 1),
		Example: example("members release acme"),
		RunE:    calling(releaseMembers),
	})
	return cmd
}

func releaseMembers(ctx context.Context, c *client.Client, args []string) error {
	node, err := c.Locate(ctx, args[0])
	if err != nil {
		return err
	}
	if err := c.ReleaseRoster(ctx, node); err != nil {
		return err
	}
	note("No membership_members resource claims %s now.", args[0])
	return nil
}
