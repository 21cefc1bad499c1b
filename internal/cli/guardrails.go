package cli

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
)

func guardrailsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "guardrails [NODE]",
		Short:             "List the stored guardrails and whether each holds; exit 1 if one is broken",
		Args:              arguments(0, 1),
		ValidArgsFunction: complete(nodeNames),
		Example:           example("guardrails", "guardrails acme/prod --json"),
	}
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		node, err := c.Locate(ctx, cmp.Or(strings.Join(args, ""), string(access.System)))
		if err != nil {
			return err
		}
		all, err := c.Verdicts(ctx, node)
		if err != nil {
			return err
		}
		slices.SortFunc(all, func(a, b admin.Standing) int { return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Name, b.Name)) })
		if *asJSON {
			err = printJSON(append([]admin.Standing{}, all...))
		} else {
			err = printStandings(all)
		}
		if err == nil && slices.ContainsFunc(all, func(s admin.Standing) bool { return !s.Holds }) {
			return errNo
		}
		return err
	})
	return cmd
}

func printStandings(all []admin.Standing) error {
	if len(all) == 0 {
		note("There are no guardrails that you may read.")
		return nil
	}
	err := printTable(all, "NODE\tGUARDRAIL\tMODE\tVERDICT", func(s admin.Standing) []string {
		mode := "reports"
		verdict := "broken"
		if s.Enforce {
			mode = "enforced"
		}
		if s.Holds {
			verdict = "holds"
		}
		return []string{s.Path, s.Name, mode, verdict}
	})
	for _, s := range all {
		if s.Holds {
			continue
		}
		err = errors.Join(err, say(""), say("%s on %s:", s.Name, s.Path))
		for _, breach := range s.Breaches {
			err = errors.Join(err, say("  %s", breach))
		}
	}
	return err
}
