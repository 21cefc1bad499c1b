package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
)

func invitationsCommand() *cobra.Command {
	cmd := command(
		"invitations",
		"List the invitations to you; send, accept or reject one",
		0,
		0,
		"invitations",
		"invitations accept inv_…",
	)
	listInvitations(cmd)
	cmd.AddCommand(
		listInvitations(command("list [ORG]", "List an organization's invitations, or those to you", 0, 1, "invitations list acme")),
		sendInvitation(),
		withdrawInvitation(),
		answerInvitation("accept", "Accept an invitation"),
		answerInvitation("reject", "Reject an invitation"),
	)
	return cmd
}

func listInvitations(cmd *cobra.Command) *cobra.Command {
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		all, err := invitationsOf(ctx, c, args)
		if err != nil {
			return err
		}
		return printList(*asJSON, all, "ID\tORGANIZATION\tPOLICY\tSTATUS\tEXPIRES\tINVITEE\tOFFERS", func(i api.Invitation) []string {
			status := string(i.Status)
			if i.Expired {
				status = "EXPIRED"
			}
			organization := cmp.Or(i.Path, string(i.Organization))
			return []string{string(i.ID), organization, i.Policy, status, i.ExpiresAt.String(), i.Email, strings.Join(i.Offers, ", ")}
		})
	})
	return cmd
}

func invitationsOf(ctx context.Context, c *client.Client, args []string) ([]api.Invitation, error) {
	if len(args) == 0 {
		return c.OwnInvitations(ctx)
	}
	org, err := c.Locate(ctx, args[0])
	if err != nil {
		return nil, err
	}
	return c.Invitations(ctx, org)
}

func answerInvitation(answer, short string) *cobra.Command {
	cmd := command(answer+" ID", short, 1, 1, "invitations "+answer+" inv_…")
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		if err := c.AnswerInvitation(ctx, access.ID(args[0]), answer); err != nil {
			return err
		}
		return say("The invitation is %sed.", answer)
	})
	return cmd
}

func sendInvitation() *cobra.Command {
	cmd := command("send ORG EMAIL [POLICY]", "Invite an address to an organization, and to some of its stacks", 2, 3,
		"invitations send acme dee@example.com Guest --stack acme/dev=StackAdmin")
	stacks := cmd.Flags().StringArray("stack", nil, "STACK=POLICY, a policy on one stack; repeatable")
	life := span(admin.DefaultInvitationLife)
	cmd.Flags().Var(&life, "expires-in", "how long it stays open, up to 90d")
	return changes(completing(cmd, nodeNames, nil, policyNames), func(ctx context.Context, n *names, args []string) (change, error) {
		org, err := n.organization(ctx, args[0])
		if err != nil {
			return change{}, err
		}
		in := admin.InvitationInput{Email: args[1], ExpiresIn: max(int64(time.Duration(life).Seconds()), 1)}
		if in.Policy, err = n.policy(strings.Join(args[2:], ""), org); err != nil {
			return change{}, err
		}
		in.Stacks, err = n.stackOffers(ctx, *stacks)
		write := func(ctx context.Context, c *client.Client) (string, error) {
			i, err := c.Invite(ctx, org, in)
			return string(i.ID), err
		}
		done := fmt.Sprintf("The server sends no mail, so tell %s to run: membership login --endpoint %s && membership invitations accept",
			args[1], n.Endpoint())
		return change{write: write, done: done}, err
	})
}

func (n *names) stackOffers(ctx context.Context, written []string) (map[access.ID]string, error) {
	offers := map[access.ID]string{}
	for _, offer := range written {
		path, policy, _ := strings.Cut(offer, "=")
		if path == "" || policy == "" {
			return nil, fmt.Errorf("--stack %q needs a stack and a policy; write it as acme/dev=StackGuest", offer)
		}
		stack, err := n.Locate(ctx, path)
		if err != nil {
			return nil, err
		}
		if offers[stack], err = n.policy(policy, stack); err != nil {
			return nil, err
		}
	}
	return offers, nil
}

func withdrawInvitation() *cobra.Command {
	cmd := command("withdraw ID", "Withdraw an invitation; a member who came by it stays", 1, 1, "invitations withdraw inv_…")
	return changes(cmd, func(ctx context.Context, n *names, args []string) (change, error) {
		i, err := n.Invitation(ctx, access.ID(args[0]))
		write := func(ctx context.Context, c *client.Client) error {
			return c.DeleteInvitation(ctx, i.Organization, i.ID)
		}
		return change{write: act(write), done: "Withdrew the invitation to " + i.Email + "."}, err
	})
}
