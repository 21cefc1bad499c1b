package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
)

func logCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "log NODE",
		Short:             "Print the audit log of a node, newest first",
		Args:              arguments(1, 1),
		ValidArgsFunction: cobra.NoFileCompletions,
		Example:           example("log acme", "log acme/prod --limit 0 --json"),
	}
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
			who := e.Data.Actor
			if e.Data.Maker != "" {
				who += " (token made by " + e.Data.Maker + ")"
			}
			return []string{e.Date.String(), who, e.Action, e.Data.Node, e.Data.Summary}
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
		entries = append(entries, page.Data...)
		if limit > 0 && len(entries) > limit {
			note("These are the newest %d entries; --limit 0 prints all.", limit)
			return entries[:limit], err
		}
	}
	return entries, err
}
