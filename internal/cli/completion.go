package cli

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
)

// completer lists what one argument can be. The arguments before it are given.
type completer func(ctx context.Context, earlier []string) []string

// completionTimeout keeps a server that is down from hanging the shell.
const completionTimeout = 2 * time.Second

// complete has a completer for each position. A nil one offers nothing.
func complete(byPosition ...completer) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, _ string) (offers []cobra.Completion, _ cobra.ShellCompDirective) {
		if len(args) < len(byPosition) && byPosition[len(args)] != nil {
			ctx, cancel := context.WithTimeout(cmd.Context(), completionTimeout)
			defer cancel()
			for _, offer := range byPosition[len(args)](ctx, args) {
				offers = append(offers, terminal.Plain(offer))
			}
		}
		return offers, cobra.ShellCompDirectiveNoFileComp
	}
}

// ask returns what the server says, or nothing if it cannot be asked.
func ask[T any](question func(*client.Client) ([]T, error)) []T {
	c, err := client.New(client.Config{}.WithEnvironment())
	if err != nil {
		return nil
	}
	answer, _ := question(c)
	return answer
}

func nodeNames(ctx context.Context, _ []string) (paths []string) {
	for _, n := range ask(func(c *client.Client) ([]api.Node, error) { return c.Nodes(ctx, string(access.System), "") }) {
		paths = append(paths, n.Path)
	}
	return paths
}

func scopeNames(ctx context.Context, _ []string) (names []string) {
	for _, scope := range catalog.Builtin.Scopes() {
		names = append(names, scope.Name)
	}
	for _, scope := range ask(func(c *client.Client) ([]api.Scope, error) { return c.Scopes(ctx) }) {
		names = append(names, scope.Label)
	}
	return phrase.SortedSet(names)
}

func policyNames(ctx context.Context, _ []string) (names []string) {
	for _, p := range catalog.Policies() {
		names = append(names, p.Name)
	}
	readable := func(c *client.Client) ([]*access.Policy, error) {
		snapshot, err := c.Snapshot(ctx)
		if err != nil {
			return nil, err
		}
		return snapshot.Records.Policies, nil
	}
	for _, p := range ask(readable) {
		names = append(names, p.Name)
	}
	return phrase.SortedSet(names)
}
