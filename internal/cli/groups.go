package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
)

func groupsCommand() *cobra.Command {
	add := command("add [ORG] GROUP SUBJECT", "Put a user or a service account in a group", 2, 3, "groups add developers dee@example.com")
	remove := command("remove [ORG] GROUP SUBJECT", "Take a user or a service account out of a group", 2, 3,
		"groups remove acme/developers dee@example.com")
	addTo := func(c *client.Client, ctx context.Context, group access.ID, subject string) error {
		return only(c.AddToGroup(ctx, group, subject))
	}
	return family("groups", "List groups, and show or change their members",
		listGroups(), showGroup(), changePlace(add, addTo, "is in"), changePlace(remove, (*client.Client).RemoveFromGroup, "is no longer in"))
}

// groupIn reads the arguments [ORG] GROUP, followed by so many more.
func (n *names) groupIn(ctx context.Context, args []string, more int) (access.ID, error) {
	org, rest, err := n.within(ctx, args, 1+more)
	if err != nil {
		return "", err
	}
	return n.group(rest[0], org)
}

func listGroups() *cobra.Command {
	cmd := command("list ORG", "List an organization's groups", 1, 1, "groups list acme")
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		org, err := c.Locate(ctx, args[0])
		if err != nil {
			return err
		}
		all, err := c.Subjects(ctx, access.Group, org)
		if err != nil {
			return err
		}
		slices.SortFunc(all, func(a, b api.Subject) int { return cmp.Compare(a.Name, b.Name) })
		return printList(*asJSON, all, "GROUP\tMEMBERS\tMADE BY\tDESCRIPTION", func(g api.Subject) []string {
			return []string{g.Name, strconv.Itoa(len(g.Members)), cmp.Or(string(g.Directory), madeBy(g.Declared)), g.Description}
		})
	})
	return completing(cmd, nodeNames)
}

func showGroup() *cobra.Command {
	cmd := command("show [ORG] GROUP", "List a group's members", 1, 2, "groups show acme/developers")
	asJSON := jsonFlag(cmd)
	cmd.RunE = naming(func(ctx context.Context, n *names, args []string) error {
		id, err := n.groupIn(ctx, args, 0)
		if err != nil {
			return err
		}
		group, err := n.Subject(ctx, access.Group, id)
		switch {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(group)
		}
		return printList(false, group.Members, "MEMBER", func(m api.GroupMember) []string {
			return []string{suspendedMark(n.state.Label(m.SubjectID), m.Suspended)}
		})
	})
	return cmd
}

func changePlace(
	cmd *cobra.Command,
	edit func(*client.Client, context.Context, access.ID, string) error,
	result string,
) *cobra.Command {
	return changes(cmd, func(ctx context.Context, n *names, args []string) (change, error) {
		group, err := n.groupIn(ctx, args, 1)
		subject := args[len(args)-1]
		write := func(ctx context.Context, c *client.Client) error { return edit(c, ctx, group, subject) }
		return change{write: act(write), done: fmt.Sprintf("%s %s %s.", subject, result, n.state.Label(group))}, err
	})
}
