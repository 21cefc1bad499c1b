package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/review"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/tfplan"
)

func readPlan(name string) (*tfplan.Plan, error) {
	var data []byte
	var err error
	if name == "-" {
		data, err = io.ReadAll(os.Stdin)
	} else {
		data, err = os.ReadFile(name)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the plan; make it with `terraform show -json tfplan > plan.json`: %w", err)
	}
	return tfplan.Read(data)
}

// reviewing is the flags of review.
type reviewing struct {
	files          []string
	folder, format string
	as             string
}

var reviewFormats = []string{"text", "markdown", "json"}

func reviewCommand() *cobra.Command {
	var r reviewing
	cmd := &cobra.Command{
		Use:   "review [PLAN.json|-]",
		Short: "Show who gains and loses access under a plan, and check guardrails",
		Args:  arguments(0, 1),
		Example: "  terraform plan -out=tfplan && terraform show -json tfplan > plan.json\n" +
			example(
				"review plan.json",
				"review plan.json --as service_account:acme/ci --format markdown",
				"review --guardrails guardrails.hcl  # on live access",
			),
		RunE: r.run,
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&r.files, "guardrails", nil, "a file of guardrail blocks, besides those on the server; repeatable")
	flags.StringVar(&r.folder, "config", "", "the folder that the plan was made in (default: this one or the plan's, if its files match)")
	flags.StringVar(&r.format, "format", "text", "text, markdown or json")
	flags.StringVar(&r.as, "as", "", "predict for the user or service account that will apply the plan (default: you)")
	completions := cobra.FixedCompletions(reviewFormats, cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc("format", completions) // fails only for an unknown flag
	return cmd
}

func (r *reviewing) run(cmd *cobra.Command, args []string) (err error) {
	switch {
	case !slices.Contains(reviewFormats, r.format):
		return fmt.Errorf("--format %q is not known; use text, markdown or json", r.format)
	case len(args)+len(r.files) == 0:
		return errors.New("there is nothing to review; give a plan (or - for standard input), --guardrails, or both")
	case len(args) == 0 && r.folder != "":
		return errors.New("--config explains a plan; give one, or leave --config out")
	}
	in := review.Input{As: r.as, IsEndpoint: client.Config{}.WithEnvironment().HasEndpoint}
	if len(args) == 1 {
		if in.Plan, err = r.plan(args[0]); err != nil {
			return err
		}
	}
	if in.Guardrails, err = readGuardrails(r.files); err != nil {
		return err
	}
	c, err := connect()
	if err != nil {
		return err
	}
	collectLess()
	done := progress("Working out the changes")
	outcome, err := review.Live(cmd.Context(), c.SnapshotAbout, in)
	done()
	if err := cmp.Or(cmd.Context().Err(), err); err != nil {
		return err
	}
	return printReview(outcome, r.format)
}

// plan reads a plan together with its files, if they are named or can be found.
func (r *reviewing) plan(name string) (*tfplan.Plan, error) {
	plan, err := readPlan(name)
	if err != nil {
		return nil, err
	}
	if r.folder == "" {
		if plan.UseFiles(".") != nil {
			_ = plan.UseFiles(filepath.Dir(name)) // without files, the review says what it cannot know
		}
		return plan, nil
	}
	if err := plan.UseFiles(r.folder); err != nil {
		return nil, fmt.Errorf("%w; --config must name the folder that the plan was made in, unchanged and with its modules installed", err)
	}
	return plan, nil
}

func readGuardrails(files []string) (all []review.Guardrail, err error) {
	for _, name := range files {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, fmt.Errorf("cannot read the guardrails; check the path: %w", err)
		}
		guardrails, err := review.ReadGuardrails(name, data)
		if err != nil {
			return nil, err
		}
		all = append(all, guardrails...)
	}
	return all, nil
}

func printReview(outcome *review.Review, format string) (err error) {
	switch format {
	case "json":
		err = printJSON(outcome)
	case "markdown":
		_, err = fmt.Print(outcome.Markdown())
	default:
		_, err = fmt.Print(outcome.Text(terminal.PaletteFor(os.Stdout)))
	}
	if err == nil && outcome.Failed() {
		return errNo
	}
	return err
}
