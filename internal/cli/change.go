package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/review"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
)

// change is one write that a command is about to make.
type change struct {
	// write is called three times: as a dry run, on a copy in memory, and for real. It returns the id of what it makes.
	write func(context.Context, *client.Client) (id string, err error)
	// effect, if set, reviews the change in place of the write on the copy.
	effect func() *review.Review
	// done says what has happened.
	done string
	// leftover, if set, lists what the real write has left for a human.
	leftover func(declared []string) leftover
}

func (c change) review(ctx context.Context, n *names) *review.Review {
	if c.effect != nil {
		return c.effect()
	}
	return review.ByHand(n.snapshot, func(copy *client.Client) error { return only(c.write(ctx, copy)) })
}

// outcome is what a command that changes access prints with --json.
type outcome struct {
	*review.Review
	Applied  bool      `json:"applied"`
	ID       string    `json:"id,omitempty"`
	Leftover *leftover `json:"leftover,omitempty"`
}

// changing is the flags of a command that changes access.
type changing struct{ yes, dryRun, asJSON bool }

type planner func(ctx context.Context, n *names, args []string) (change, error)

// changes makes a command show the effect of its write, ask, and only then make it.
func changes(cmd *cobra.Command, plan planner) *cobra.Command {
	var flags changing
	cmd.Flags().BoolVarP(&flags.yes, "yes", "y", false, "make the change without asking")
	cmd.Flags().BoolVar(&flags.dryRun, "dry-run", false, "show the effect, and change nothing")
	cmd.Flags().BoolVar(&flags.asJSON, "json", false, "print JSON")
	cmd.RunE = naming(func(ctx context.Context, n *names, args []string) error {
		planned, err := plan(ctx, n, args)
		if err != nil {
			return err
		}
		return flags.run(ctx, n, planned)
	})
	return cmd
}

func (f changing) run(ctx context.Context, n *names, planned change) error {
	if _, err := planned.write(ctx, n.DryRun(&admin.Preview{})); err != nil {
		return err
	}
	out := outcome{Review: planned.review(ctx, n)}
	shown := *out.Review
	if planned.leftover != nil { // no apply undoes a suspension, so what Terraform manages is listed with the leftovers
		shown.Declared = nil
	}
	if err := f.show(&shown); err != nil {
		return err
	}
	if f.dryRun {
		note("This was a dry run, so nothing was changed.")
		return f.finish(out, nil)
	}
	if err := f.confirm(ctx); err != nil {
		return f.finish(out, err)
	}
	id, err := planned.write(ctx, n.Client)
	if err != nil {
		return f.finish(out, err)
	}
	out.Applied = true
	out.ID = id
	if planned.leftover != nil {
		out.Leftover = new(planned.leftover(out.Declared))
	}
	if !f.asJSON {
		err = errors.Join(say(""), say("%s", strings.TrimSpace(planned.done+" "+id)), out.Leftover.print())
	}
	if err == nil && out.Leftover != nil && len(out.Leftover.Reaching) > 0 {
		err = errNo
	}
	return f.finish(out, err)
}

// show prints the effect. With --json it does so only for someone who is about to be asked, and apart from the result.
func (f changing) show(effect *review.Review) (err error) {
	switch {
	case !f.asJSON:
		_, err = fmt.Print(effect.Text(terminal.PaletteFor(os.Stdout)))
	case !f.yes && !f.dryRun:
		_, err = fmt.Fprint(os.Stderr, effect.Text(terminal.PaletteFor(os.Stderr)))
	}
	return err
}

func (f changing) finish(out outcome, err error) error {
	if f.asJSON {
		return cmp.Or(printJSON(out), err)
	}
	return err
}

func (f changing) confirm(ctx context.Context) error {
	if f.yes {
		return nil
	}
	if !terminal.Interactive(os.Stdin) {
		return errors.New("nothing was changed, as there is no terminal to ask on; add --yes to make the change")
	}
	fmt.Fprint(os.Stderr, "\nMake this change? [y/N] ")
	typed := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(os.Stdin).ReadString('\n') // the end of input is a no
		typed <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case answer := <-typed:
		if answer == "y" || answer == "yes" {
			return nil
		}
	case <-ctx.Done():
	}
	note("Nothing was changed.")
	return errNo
}

// act is the write of a change that makes no id.
func act(write func(context.Context, *client.Client) error) func(context.Context, *client.Client) (string, error) {
	return func(ctx context.Context, c *client.Client) (string, error) { return "", write(ctx, c) }
}

// only drops a result.
func only[T any](_ T, err error) error { return err }
