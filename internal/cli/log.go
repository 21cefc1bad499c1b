package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
)

func logCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "log NODE",
		Short:             "Print the audit log of a node, newest first",
		Args:              arguments(1, 1),
		ValidArgsFunction: complete(nodeNames),
		Example:           example("log acme", "log acme --since 7d --subject bob@example.com", "log acme/prod --limit 0 --json"),
	}
	asJSON := jsonFlag(cmd)
	limit := cmd.Flags().Uint16("limit", 100, "the most entries to print; 0 for all")
	var filter client.LogFilter
	flags := cmd.Flags()
	flags.Var((*moment)(&filter.Since), "since", "only entries from this time on: a date (UTC), an instant, or an age such as 24h")
	flags.Var((*moment)(&filter.Until), "until", "only entries from before this time")
	flags.StringVar(&filter.Actor, "actor", "", "only what this user, service account or directory did")
	flags.StringVar(&filter.Subject, "subject", "", "only what was done to this user, group or service account")
	flags.StringVar(&filter.Action, "action", "", "only this action, such as bindings.created")
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) (err error) {
		if filter.Until != 0 && filter.Until <= filter.Since {
			return errors.New("--until must be later than --since; an age counts back from now, so write --since 48h --until 24h")
		}
		if filter.Actor, err = loggedName(ctx, c, filter.Actor); err != nil {
			return err
		}
		if filter.Subject, err = loggedName(ctx, c, filter.Subject); err != nil {
			return err
		}
		entries, err := readLog(ctx, c, args[0], filter, int(*limit))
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

func readLog(ctx context.Context, c *client.Client, ref string, filter client.LogFilter, limit int) ([]api.LogEntry, error) {
	defer progress("Reading the log")()
	entries := []api.LogEntry{}
	node, err := c.Locate(ctx, ref)
	for page := (api.Cursor[api.LogEntry]{HasMore: true}); err == nil && page.HasMore; {
		page, err = c.SearchLog(ctx, node, filter, page.Next, 1000)
		entries = append(entries, page.Data...)
		if limit > 0 && len(entries) > limit {
			note("These are the newest %d entries; --limit 0 prints all.", limit)
			return entries[:limit], err
		}
	}
	return entries, err
}

// loggedName returns the name under which the log has a subject.
func loggedName(ctx context.Context, c *client.Client, ref string) (string, error) {
	if address, notAddress := access.ParseAddress(ref); notAddress == nil || ref == "" {
		return address, nil
	}
	if strings.HasPrefix(ref, "directory:") {
		return ref, nil
	}
	if access.SubjectKindOf(access.ID(ref)) == "" {
		return ref, admin.CheckSubjectRef(ref)
	}
	snapshot, err := snapshotOf(ctx, c)
	if err != nil {
		return "", err
	}
	if name := snapshot.Load().Label(access.ID(ref)); name != ref {
		return name, nil
	}
	return "", fmt.Errorf("%s is no subject that you can see; give the address, or the name as the log has it", ref)
}

// moment is a flag for a time in the past.
type moment access.Time

func (m *moment) Set(text string) error {
	for _, layout := range []string{time.RFC3339, time.DateOnly} {
		if at, err := time.Parse(layout, text); err == nil {
			*m = moment(max(access.At(at), 1))
			return nil
		}
	}
	age, err := parseSpan(text)
	if err != nil {
		return errors.New("write a date such as 2030-01-31, an instant such as 2030-01-31T12:00:00Z, or an age such as 24h or 7d")
	}
	*m = moment(max(access.At(time.Now().Add(-age)), 1))
	return nil
}

func (m *moment) String() string {
	if *m == 0 {
		return ""
	}
	return access.Time(*m).String()
}

func (*moment) Type() string { return "time" }
