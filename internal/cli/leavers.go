package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// leftover is what a suspension or an offboarding leaves for a human.
type leftover struct {
	admin.Departure
	// Declared is what Terraform will make again, and Files the lines of this folder that name the user.
	Declared []string `json:"declared"`
	Files    []string `json:"files"`
}

func (l *leftover) print() error {
	if l == nil {
		return nil
	}
	return errors.Join(
		printSection("They still have access, by grants from above. Remove those, or suspend them there:", l.Reaching),
		printSection("They added these credentials, and may know them. Replace them:", l.Credentials),
		printSection("Terraform will make these again, though they give nothing. Take them out of the HCL:", l.Declared),
		printSection("These lines in this folder name them:", l.Files),
		printSection("These guardrails allow them by name:", l.Guardrails),
	)
}

func printSection(title string, lines []string) (err error) {
	if len(lines) == 0 {
		return nil
	}
	err = errors.Join(say(""), say("%s", title))
	for _, line := range lines {
		err = errors.Join(err, say("  %s", line))
	}
	return err
}

type departing func(*client.Client, context.Context, access.ID, string) (admin.Departure, error)

func suspendCommand() *cobra.Command {
	cmd := command("suspend EMAIL ORG", "End someone's access in an organization and below, and keep their bindings", 2, 2,
		"suspend bob@example.com acme")
	return departs(cmd, (*client.Client).Suspend, "suspended in", false)
}

func offboardCommand() *cobra.Command {
	cmd := command("offboard EMAIL ORG", "Suspend someone, and remove all that they have in an organization and below", 2, 2,
		"offboard bob@example.com acme")
	return departs(cmd, (*client.Client).Offboard, "offboarded from", true)
}

func departs(cmd *cobra.Command, depart departing, result string, forGood bool) *cobra.Command {
	force := cmd.Flags().Bool("force", false, "go on even if the address looks like a misspelling of a member's")
	return changes(completing(cmd, nil, nodeNames), func(ctx context.Context, n *names, args []string) (change, error) {
		email := args[0]
		org, err := n.organization(ctx, args[1])
		if err == nil && !*force {
			err = n.checkSpelling(email, org)
		}
		var left leftover
		write := func(ctx context.Context, c *client.Client) (err error) {
			left.Departure, err = depart(c, ctx, org, email)
			return err
		}
		listLeftover := func(declared []string) leftover {
			left.Declared = declared
			left.Files = []string{}
			if forGood {
				left.Files = linesNaming(".", email)
			}
			return left
		}
		return change{write: act(write), done: fmt.Sprintf("%s is %s %s.", email, result, args[1]), leftover: listLeftover}, err
	})
}

// checkSpelling keeps a slip of the hand from passing for a finished offboarding.
func (n *names) checkSpelling(email string, org access.ID) error {
	top := n.state.TreeNode(org)
	u := n.state.FindSubject(email)
	if top == nil || u.SuspendedOver(top) != nil {
		return nil
	}
	var near []string
	for node := range top.Subtree() {
		if u != nil && n.state.HasGrant(u, node) {
			return nil
		}
		for _, b := range node.Memberships() {
			if other := n.state.Label(b.Subject); phrase.NearAddress(access.FoldAddress(email), other) {
				near = append(near, other)
			}
		}
	}
	if len(near) > 0 {
		return fmt.Errorf(
			"%s has nothing in %s (did you mean %q?); if the address is right, add --force",
			email,
			top.Path(),
			slices.Min(near),
		)
	}
	note("Warning: %s has nothing in %s that you can see. Check the address.", email, top.Path())
	return nil
}

func resumeCommand() *cobra.Command {
	cmd := command("resume EMAIL ORG", "Lift a suspension", 2, 2, "resume bob@example.com acme")
	return changes(completing(cmd, nil, nodeNames), func(ctx context.Context, n *names, args []string) (change, error) {
		org, err := n.organization(ctx, args[1])
		write := func(ctx context.Context, c *client.Client) error { return c.Resume(ctx, org, args[0]) }
		return change{write: act(write), done: fmt.Sprintf("The suspension of %s in %s is lifted.", args[0], args[1])}, err
	})
}

func suspensionsCommand() *cobra.Command {
	cmd := command("suspensions ORG", "List who is suspended in an organization, or has been offboarded from it", 1, 1, "suspensions acme")
	asJSON := jsonFlag(cmd)
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, args []string) error {
		org, err := c.Locate(ctx, args[0])
		if err != nil {
			return err
		}
		all, err := c.Suspensions(ctx, org)
		if err != nil {
			return err
		}
		slices.SortFunc(all, func(a, b api.Suspension) int { return cmp.Compare(a.Email, b.Email) })
		return printList(*asJSON, all, "USER\tSINCE\tBY", func(s api.Suspension) []string {
			return []string{s.Email, s.CreatedAt.String(), cmp.Or(string(s.Source), "hand")}
		})
	})
	return completing(cmd, nodeNames)
}
