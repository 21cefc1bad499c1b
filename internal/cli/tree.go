package cli

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
)

func treeCommand() *cobra.Command {
	cmd := command("tree [NODE]", "List the nodes that you may read", 0, 1, "tree", "tree acme")
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		top, err := c.Locate(ctx, cmp.Or(strings.Join(args, ""), string(access.System)))
		if err != nil {
			return err
		}
		nodes, err := c.Nodes(ctx, string(top), "")
		if err != nil {
			return err
		}
		if n, err := c.Node(ctx, top); err == nil && top != access.System { // one may read below a node and not the node
			nodes = append(nodes, n)
		}
		slices.SortFunc(nodes, func(a, b api.Node) int { return slices.Compare(strings.Split(a.Path, "/"), strings.Split(b.Path, "/")) })
		return printList(*asJSON, nodes, "NODE\tKIND\tTAGS", func(n api.Node) []string {
			return []string{n.Path, string(n.Kind), strings.Join(n.Tags, ", ")}
		})
	})
	return completing(cmd, nodeNames)
}

func scopesCommand() *cobra.Command {
	cmd := command("scopes", "List the scopes that a policy can hold", 0, 0, "scopes")
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, _ []string) error {
		scopes, err := c.Scopes(ctx)
		if err != nil {
			return err
		}
		return printScopes(*asJSON, scopes)
	})
	return cmd
}

func printScopes(asJSON bool, scopes []api.Scope) error {
	return printList(asJSON, scopes, "SCOPE\tCLASS\tALLOWS", func(s api.Scope) []string {
		return []string{s.Label, string(s.Class), s.Description}
	})
}
