package cli

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

func membersCommand() *cobra.Command {
	release := command("release NODE", "End the claim of a membership_members resource that is gone; the members stay", 1, 1,
		"members release acme")
	release.RunE = calling(releaseMembers)
	return family("members", "List or change the members of an organization, stack or environment",
		listMembers(), setMember(), removeMember(), completing(release, nodeNames))
}

type member struct {
	Email     string `json:"email"`
	Policy    string `json:"policy"`
	Suspended bool   `json:"suspended"`
	Declared  bool   `json:"declared"`
}

func listMembers() *cobra.Command {
	cmd := command("list NODE", "List the members, each with their policy", 1, 1, "members list acme")
	asJSON := jsonFlag(cmd)
	cmd.RunE = naming(func(ctx context.Context, n *names, args []string) error {
		node, err := n.Locate(ctx, args[0])
		if err != nil {
			return err
		}
		roster, err := n.Roster(ctx, node, false)
		if err != nil {
			return err
		}
		var all []member
		for _, email := range slices.Sorted(maps.Keys(roster.Members)) {
			_, suspended := slices.BinarySearch(roster.Suspended, email)
			membership := n.state.Membership(node, email)
			declared := roster.Manager != "" || membership != nil && membership.Declared
			all = append(all, member{Email: email, Policy: roster.Members[email], Suspended: suspended, Declared: declared})
		}
		return printList(*asJSON, all, "MEMBER\tPOLICY\tMADE BY", func(m member) []string {
			return []string{suspendedMark(m.Email, m.Suspended), n.policyName(m.Policy), madeBy(m.Declared)}
		})
	})
	return completing(cmd, nodeNames)
}

func setMember() *cobra.Command {
	cmd := command("set NODE EMAIL POLICY", "Add a member, or change their policy", 3, 3,
		"members set acme dee@example.com Guest", "members set acme/prod dee@example.com StackGuest")
	return changes(completing(cmd, nodeNames, nil, policyNames), func(ctx context.Context, n *names, args []string) (change, error) {
		node, err := n.Locate(ctx, args[0])
		if err != nil {
			return change{}, err
		}
		policy, err := n.policy(args[2], node)
		in := admin.MemberInput{User: args[1], Policy: policy}
		write := func(ctx context.Context, c *client.Client) error {
			_, err := c.AddMember(ctx, node, in)
			if client.CodeOf(err) == refuse.Exists {
				_, err = c.UpdateMember(ctx, node, in)
			}
			return err
		}
		if n.state.Membership(node, in.User) != nil { // so that the log has no refused attempt to add them
			write = func(ctx context.Context, c *client.Client) error { return only(c.UpdateMember(ctx, node, in)) }
		}
		return change{write: act(write), done: fmt.Sprintf("%s is a member of %s with %s.", args[1], args[0], n.policyName(policy))}, err
	})
}

func removeMember() *cobra.Command {
	cmd := command("remove NODE EMAIL", "Remove a member, and what depended on the membership; for a leaver, use offboard", 2, 2,
		"members remove acme/prod dee@example.com")
	return changes(completing(cmd, nodeNames), func(ctx context.Context, n *names, args []string) (change, error) {
		node, err := n.Locate(ctx, args[0])
		write := func(ctx context.Context, c *client.Client) error { return c.RemoveMember(ctx, node, args[1]) }
		return change{write: act(write), done: fmt.Sprintf("%s is no longer a member of %s.", args[1], args[0])}, err
	})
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
