package cli

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
)

func jsonFlag(cmd *cobra.Command) *bool { return cmd.Flags().Bool("json", false, "print JSON") }

// completeScope completes the argument at a position with the built-in scopes.
func completeScope(position int) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
		if len(args) == position {
			for _, scope := range access.Builtin.Scopes() {
				names = append(names, cobra.CompletionWithDesc(scope.Name, scope.Description))
			}
		}
		return names, cobra.ShellCompDirectiveNoFileComp
	}
}

func warnIfDeprecated(scope string) {
	if current, deprecated := access.ScopeAliases[scope]; deprecated {
		note("Warning: %s is deprecated; it stands for %s.", scope, current)
	}
}

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "check SUBJECT SCOPE NODE", Short: "Say whether a subject holds a scope on a node (exit 0) or not (exit 1), and why",
		Args: arguments(3, 3), ValidArgsFunction: completeScope(1), Example: example("check ada@example.com stack:Write acme/prod")}
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		warnIfDeprecated(args[1])
		d, err := c.Check(ctx, args[0], args[1], args[2])
		if err != nil {
			return err
		}
		word, colour := "denied", terminal.Red
		if d.Allowed {
			word, colour = "allowed", terminal.Green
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
	cmd := &cobra.Command{Use: "who SCOPE NODE", Short: "List who holds a scope on a node, and why", Args: arguments(2, 2),
		ValidArgsFunction: completeScope(0), Example: example("who stack:Write acme/prod")}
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
	cmd := &cobra.Command{Use: "access SUBJECT [NODE]", Short: "List what a subject holds, on one node or anywhere, and why", Args: arguments(1, 2),
		ValidArgsFunction: cobra.NoFileCompletions, Example: example("access ada@example.com", "access service_account:acme/ci acme/prod")}
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		held, err := c.Access(ctx, args[0], strings.Join(args[1:], ""))
		switch {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(held)
		case len(held.Grants) == 0:
			return say("%s holds nothing %s.", held.Subject, map[bool]string{true: "that you can see", false: "on " + held.Node}[held.Node == ""])
		}
		err = printTable(held.Grants, "GRANT\tBINDING", func(g access.Grant) []string { return []string{g.String(), string(g.BindingID)} })
		if err != nil || held.Node == "" {
			return err
		}
		return printTable(held.Scopes, "\nSCOPES ON "+terminal.Plain(held.Node), func(scope string) []string { return []string{scope} })
	})
	return cmd
}

func logCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "log NODE", Short: "Print the audit log of a node, newest first", Args: arguments(1, 1),
		ValidArgsFunction: cobra.NoFileCompletions, Example: example("log acme", "log acme/prod --limit 0 --json")}
	asJSON := jsonFlag(cmd)
	limit := cmd.Flags().Uint16("limit", 100, "the most entries to print; 0 for all")
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		entries, err := readLog(ctx, c, args[0], int(*limit))
		switch {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(entries)
		}
		return printTable(entries, "WHEN\tWHO\tACTION\tNODE\tWHAT", func(e api.LogEntry) []string {
			return []string{e.Date.String(), e.Data.Actor, e.Action, e.Data.Node, e.Data.Summary}
		})
	})
	return cmd
}

func readLog(ctx context.Context, c *client.Client, ref string, limit int) ([]api.LogEntry, error) {
	defer progress("Reading the log")()
	entries := []api.LogEntry{}
	node, err := c.Locate(ctx, ref)
	for page := (api.Cursor[api.LogEntry]{HasMore: true}); err == nil && page.HasMore; {
		page, err = c.Log(ctx, node, page.Next, 1000)
		if entries = append(entries, page.Data...); limit > 0 && len(entries) > limit {
			note("These are the newest %d entries; --limit 0 prints all.", limit)
			return entries[:limit], err
		}
	}
	return entries, err
}

func invitationsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "invitations", Short: "List, accept or reject the invitations to you", Args: arguments(0, 0),
		Example: example("invitations", "invitations accept inv_…"),
		RunE: calling(func(ctx context.Context, c *client.Client, _ []string) error {
			all, err := c.OwnInvitations(ctx)
			if err != nil {
				return err
			}
			return printTable(all, "ID\tORGANIZATION\tPOLICY\tSTATUS\tEXPIRES", func(i api.Invitation) []string {
				return []string{string(i.ID), string(i.Organization), i.Policy, string(i.Status), i.ExpiresAt.String()}
			})
		})}
	for answer, short := range map[string]string{"accept": "Accept an invitation", "reject": "Reject an invitation"} {
		cmd.AddCommand(&cobra.Command{Use: answer + " ID", Short: short, Args: arguments(1, 1), Example: example("invitations " + answer + " inv_…"),
			RunE: calling(func(ctx context.Context, c *client.Client, args []string) error {
				if err := c.AnswerInvitation(ctx, access.ID(args[0]), answer); err != nil {
					return err
				}
				return say("The invitation is %sed.", answer)
			})})
	}
	return cmd
}
