package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
)

func jsonFlag(cmd *cobra.Command) *bool { return cmd.Flags().Bool("json", false, "print JSON") }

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
		ValidArgsFunction: complete(nil, scopeNames, nodeNames),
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
		ValidArgsFunction: complete(scopeNames, nodeNames),
		Example:           example("who stack:Write acme/prod"),
	}
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		warnIfDeprecated(args[0])
		holders, err := c.WhoOrSuspended(ctx, args[0], args[1])
		switch {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(withoutSuspended(holders))
		}
		return printTable(holders, "SUBJECT\tBY", func(h access.Holder) []string {
			return []string{suspendedMark(h.Name, h.Suspended), access.Because(h.Grants)}
		})
	})
	return cmd
}

func accessCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "access SUBJECT [NODE]",
		Short:             "List what a subject holds, on one node or anywhere, and why",
		Args:              arguments(1, 2),
		ValidArgsFunction: complete(nil, nodeNames),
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
		}
		return printAccess(held)
	})
	return cmd
}

// withoutSuspended keeps the JSON of who to those who hold the scope, as scripts rely on that.
func withoutSuspended(all []access.Holder) []access.Holder {
	for _, h := range all {
		if h.Suspended {
			note("%s is left out, as they are suspended.", h.Name)
		}
	}
	return slices.DeleteFunc(all, func(h access.Holder) bool { return h.Suspended })
}

func printAccess(held admin.Permissions) (err error) {
	switch {
	case len(held.Grants) > 0:
		err = printTable(held.Grants, "GRANT\tBINDING", func(g access.Grant) []string { return []string{g.String(), string(g.BindingID)} })
	case held.Node == "":
		err = say("%s holds nothing that you can see.", held.Subject)
	default:
		err = say("%s holds nothing on %s.", held.Subject, held.Node)
	}
	var obtainable []string
	for _, p := range held.Obtainable {
		obtainable = append(obtainable, p.String())
	}
	err = errors.Join(err, printSection("They could also obtain, by asking:", obtainable))
	if held.Note != "" {
		err = errors.Join(err, say("%s", held.Note))
	}
	if len(held.SuspendedIn) > 0 {
		var withheld []string
		for _, g := range held.Withheld {
			withheld = append(withheld, g.String())
		}
		err = errors.Join(
			err,
			say("They are suspended in %s.", strings.Join(held.SuspendedIn, ", ")),
			printSection("That withholds:", withheld),
		)
	}
	if err != nil || len(held.Scopes) == 0 {
		return err
	}
	return printTable(held.Scopes, "\nSCOPES ON "+terminal.Plain(held.Node), func(scope string) []string { return []string{scope} })
}
