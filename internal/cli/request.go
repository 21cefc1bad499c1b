package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/notify"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

func requestCommand() *cobra.Command {
	cmd := command("request [NODE ENTITLEMENT]", "Ask for access for a while, or with no arguments list what you may ask for", 0, 2,
		`request acme/prod incident --for 2h --reason "ledger is down" --wait`, "request")
	duration := lengthFlag(cmd, "how long you need it, from the moment of approval, such as 2h")
	reason := cmd.Flags().String("reason", "", "why you need it; approvers and auditors will read this")
	wait := cmd.Flags().Bool("wait", false, "wait for the answer, and exit 1 unless it is approved")
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		switch {
		case len(args) == 0 && *duration == 0 && *reason == "":
			return listObtainable(ctx, c, *asJSON)
		case len(args) < 2:
			return fmt.Errorf("name the node and the entitlement; `%s request` alone lists what you may ask for", program)
		case *duration == 0:
			return errors.New("say how long you need it, as in --for 2h")
		case strings.TrimSpace(*reason) == "":
			return errors.New(`the reason is empty; say why you need it, as in --reason "ledger is down"`)
		}
		r, err := c.Ask(ctx, admin.RequestInput{Node: args[0], Entitlement: args[1], Duration: access.Seconds(*duration), Reason: *reason})
		if err != nil {
			return err
		}
		return follow(ctx, c, r, *wait, *asJSON)
	})
	return completing(cmd, nodeNames)
}

func listObtainable(ctx context.Context, c *client.Client, asJSON bool) error {
	all, err := c.Obtainable(ctx)
	if err != nil {
		return err
	}
	if len(all) == 0 && !asJSON {
		note("There is nothing that you may ask for. An administrator can list you in an entitlement.")
		return nil
	}
	return printList(asJSON, all, "NODE\tENTITLEMENT\tPOLICY\tUP TO\tAPPROVERS\tDESCRIPTION", func(p access.Prospect) []string {
		approvers := cmp.Or(phrase.List(p.Approvers), "none needed")
		return []string{p.Node, p.Entitlement, p.Policy, p.MaxDuration.String(), approvers, cmp.Or(p.Description, "-")}
	})
}

// follow prints a new request's id at once, and what becomes of it.
func follow(ctx context.Context, c *client.Client, r access.Request, wait, asJSON bool) (err error) {
	if !asJSON {
		err = say("%s", r.ID)
	}
	if r.Status == access.RequestPending {
		note("It waits for an approver, who can run `%s requests approve %s`. It lapses at %s.", program, r.ID, r.ExpiresAt)
	}
	for err == nil && wait && r.Status == access.RequestPending {
		r, err = lookAgain(ctx, c, r)
	}
	if err != nil {
		return err
	}
	if r.Status != access.RequestPending {
		note("%s", notify.Summary(&r))
	}
	if asJSON {
		err = printJSON(r)
	}
	if err == nil && !r.Status.IsOpen() {
		return errNo
	}
	return err
}

// lookAgain outlasts a server that is away for a while, as it may well be during an incident.
func lookAgain(ctx context.Context, c *client.Client, r access.Request) (access.Request, error) {
	select {
	case <-time.After(time.Second):
	case <-ctx.Done():
	}
	current, err := c.Request(ctx, r.ID)
	code := client.CodeOf(err)
	switch {
	case ctx.Err() != nil:
		return r, fmt.Errorf("the wait was stopped, and %s is still pending; to withdraw it, run `%s requests end %[1]s`", r.ID, program)
	case err == nil:
		return current, nil
	case (code == "" || code == refuse.Unavailable) && !r.ExpiresAt.Passed(access.At(time.Now())):
		note("Still waiting: %s.", err)
		return r, nil
	}
	return r, err
}
