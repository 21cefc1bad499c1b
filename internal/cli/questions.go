package cli

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
)

func jsonFlag(cmd *cobra.Command) *bool { return cmd.Flags().Bool("json", false, "print JSON") }

// completeScope completes the argument at a position with the built-in scopes.
func completeScope(position int) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
		if len(args) == position {
			for _, scope := range catalog.Builtin.Scopes() {
				names = append(names, cobra.CompletionWithDesc(scope.Name, scope.Description))
			}
		}
		return names, cobra.ShellCompDirectiveNoFileComp
	}
}

func warnIfDeprecated(scope string) {
	if current, deprecated := catalog.ScopeAliases[scope]; deprecated {
		note("Warning: %s is deprecated; it stands for %s.", scope, current)
	}
}

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "check SUBJECT SCOPE NODE",
		Short:             "Say whether a subject holds a scope on a node (exit 0) or not (exit 1), and why",
		Args:              arguments(3, 3),
		ValidArgsFunction: completeScope(1),
		Example:           example("check ada@example.com stack:Write acme/prod"),
	}
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		warnIfDeprecated(args[1])
		d, err := c.Check(ctx, args[0], args[1], args[2])
		if err != nil {
			return err
		}
		word := "denied"
		colour := terminal.Red
		if d.Allowed {
			word = "allowed"
			colour = terminal.Green
		}
		if *asJSON {
			err = printJSON(d)
		} else {
			_, err = fmt.Printf("%s: %s\n", terminal.PaletteFor(os.Stdout).Paint(colour, word), terminal.Plain(d.Reason))
		}
		if err == nil && !d.Allowed {
			return errNo
		}
		return err
	})
	return cmd
}

func whoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "who SCOPE NODE",
		Short:             "List who holds a scope on a node, and why",
		Args:              arguments(2, 2),
		ValidArgsFunction: completeScope(0),
		Example:           example("who stack:Write acme/prod"),
	}
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		warnIfDeprecated(args[0])
		holders, err := c.Who(ctx, args[0], args[1])
		switch {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(holders)
		}
		return printTable(holders, "SUBJECT\tBY", func(h access.Holder) []string { return []string{h.Name, access.Because(h.Grants)} })
	})
	return cmd
}

func accessCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "access SUBJECT [NODE]",
		Short:             "List what a subject holds, on one node or anywhere, and why",
		Args:              arguments(1, 2),
		ValidArgsFunction: cobra.NoFileCompletions,
		Example:           example("access ada@example.com", "access service_account:acme/ci acme/prod"),
	}
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		held, err := c.Access(ctx, args[0], strings.Join(args[1:], ""))
		switch {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(held)
		case len(held.Grants) == 0:
			return say(
				"%s holds nothing %s.",
				held.Subject,
				map[bool]string{true: "that you can see", false: "on " + held.Node}[held.Node == ""],
			)
		}
		err = printTable(held.Grants, "GRANT\tBINDING", func(g access.Grant) []string { return []string{g.String(), string(g.BindingID)} })
		if err != nil || held.Node == "" {
			return err
		}
		return printTable(held.Scopes, "\nSCOPES ON "+terminal.Plain(held.Node), func(scope string) []string { return []string{scope} })
	})
	return cmd
}
