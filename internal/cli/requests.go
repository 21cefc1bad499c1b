package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/notify"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/review"
)

func requestsCommand() *cobra.Command {
	return family("requests", "List, approve, deny or end requests for access", listRequests(), approveRequest(),
		answering(command("deny ID", "Turn a pending request down", 1, 1, `requests deny req_… --comment "use the replica"`),
			(*client.Client).Deny, new(length), access.RequestDenied),
		answering(command("end ID", "Withdraw a pending request, or end an active one at once", 1, 1, "requests end req_…"),
			(*client.Client).End, new(length), access.RequestEnded))
}

func listRequests() *cobra.Command {
	cmd := command("list [ID]", "List the open requests that you may see, and then the latest finished ones", 0, 1,
		"requests list", "requests list --open")
	openOnly := cmd.Flags().Bool("open", false, "list only pending and active ones")
	limit := cmd.Flags().Uint("limit", 50, "the most finished ones to list; 0 lists all")
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) (err error) {
		all := make([]access.Request, len(args))
		switch {
		case len(args) == 1:
			all[0], err = c.Request(ctx, access.ID(args[0]))
		case *openOnly:
			all, err = openRequests(ctx, c)
		default:
			all, err = latestRequests(ctx, c, *limit)
		}
		if err != nil {
			return err
		}
		return printList(*asJSON, all, "ID\tSTATUS\tSUBJECT\tNODE\tENTITLEMENT\tFOR\tUNTIL\tANSWERED BY\tREASON", requestRow)
	})
	return cmd
}

func requestRow(r access.Request) []string {
	end := cmp.Or(r.EndedAt, r.ExpiresAt).String()
	if r.DecidedAt == 0 || r.Status == access.RequestDenied {
		end = "-"
	}
	return []string{
		string(r.ID), string(r.Status), r.Subject, r.Node, r.Entitlement, r.Duration.String(), end, cmp.Or(r.DecidedBy, "-"), r.Reason,
	}
}

func openRequests(ctx context.Context, c *client.Client) ([]access.Request, error) {
	all, err := c.OpenRequests(ctx)
	slices.SortFunc(all, func(a, b access.Request) int { return access.NewestFirst(&a, &b) })
	return all, err
}

func latestRequests(ctx context.Context, c *client.Client, limit uint) ([]access.Request, error) {
	all, err := openRequests(ctx, c)
	if err != nil {
		return nil, err
	}
	var finished uint
	for r, err := range c.Requests(ctx) {
		switch {
		case err != nil:
			return nil, err
		case r.Status.IsOpen():
		case finished == limit && limit > 0:
			note("There are older ones; --limit 0 lists all.")
			return all, nil
		default:
			finished++
			all = append(all, r)
		}
	}
	return all, nil
}

func approveRequest() *cobra.Command {
	cmd := command("approve ID", "Approve a pending request, which starts its clock", 1, 1,
		"requests approve req_…", "requests approve req_… --for 30m")
	return answering(cmd, (*client.Client).Approve, lengthFlag(cmd, "give it for less time than was asked for"), access.RequestActive)
}

type answerer func(*client.Client, context.Context, access.ID, admin.Answer) (access.Request, error)

func answering(cmd *cobra.Command, answer answerer, shorter *length, result access.RequestStatus) *cobra.Command {
	comment := cmd.Flags().String("comment", "", "a remark for the requester and the log")
	return changes(cmd, func(ctx context.Context, n *names, args []string) (change, error) {
		r, err := n.Request(ctx, access.ID(args[0]))
		if err != nil {
			return change{}, err
		}
		in := admin.Answer{Duration: access.Seconds(*shorter), Comment: *comment}
		write := func(ctx context.Context, c *client.Client) error { return only(answer(c, ctx, r.ID, in)) }
		effect := func() *review.Review {
			note("%s", notify.Summary(&r))
			changed := r
			changed.Status = result
			changed.DecidedBy = n.state.Label(n.snapshot.Caller)
			changed.ExpiresAt = n.snapshot.Now.Add(cmp.Or(in.Duration, r.Duration))
			return review.OfRequest(n.snapshot, &r, &changed)
		}
		done := fmt.Sprintf("%s is now %s.", r.ID, result)
		if result == access.RequestEnded && r.Status == access.RequestPending {
			done = fmt.Sprintf("%s is now %s.", r.ID, access.RequestWithdrawn)
		}
		return change{write: act(write), effect: effect, done: done}, nil
	})
}
