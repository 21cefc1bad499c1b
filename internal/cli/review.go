package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	tfjson "github.com/hashicorp/terraform-json"
	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/review"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
)

func readPlan(name string) (*tfjson.Plan, error) {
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
	return review.ReadPlan(data)
}

func reviewCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "review [PLAN.json|-]", Short: "Show who gains and loses access under a plan, and check guardrails", Args: arguments(0, 1),
		Example: "  terraform plan -out=tfplan && terraform show -json tfplan > plan.json\n" +
			example("review plan.json --config . --guardrails guardrails.hcl", "review --guardrails guardrails.hcl  # on live access")}
	files := cmd.Flags().StringArray("guardrails", nil, "a file of guardrail blocks; repeatable")
	folder := cmd.Flags().String("config", "", "the folder that the plan was made in, to follow new ids through locals and expressions")
	format := cmd.Flags().String("format", "text", "text, markdown or json")
	formats := []string{"text", "markdown", "json"}
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp)) // fails only for an unknown flag
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if !slices.Contains(formats, *format) {
			return fmt.Errorf("--format %q is not known; use text, markdown or json", *format)
		}
		if len(args)+len(*files) == 0 {
			return errors.New("there is nothing to review; give a plan (or - for standard input), --guardrails, or both")
		}
		var plan *tfjson.Plan
		if len(args) == 1 {
			if plan, err = readPlan(args[0]); err != nil {
				return err
			}
		}
		var configuration *review.Configuration
		if *folder != "" {
			if plan == nil {
				return errors.New("--config explains a plan; give one, or leave --config out")
			}
			if configuration, err = review.ReadConfiguration(*folder, plan); err != nil {
				return err
			}
		}
		guardrails, err := readGuardrails(*files)
		if err != nil {
			return err
		}
		snapshot, err := takeSnapshot(cmd.Context())
		if err != nil {
			return err
		}
		done := progress("Working out the changes")
		outcome, err := review.Run(snapshot, plan, configuration, guardrails)
		if done(); err != nil {
			return err
		}
		return printReview(outcome, *format)
	}
	return cmd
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
