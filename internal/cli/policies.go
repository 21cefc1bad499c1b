package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

func policiesCommand() *cobra.Command {
	addScope := command("add-scope [ORG] POLICY SCOPE", "Add a scope to a custom policy", 2, 3, "policies add-scope Auditor usage:Read")
	removeScope := command("remove-scope [ORG] POLICY SCOPE", "Take a scope out of a custom policy", 2, 3,
		"policies remove-scope Auditor usage:Read")
	return family("policies", "List, show or change policies",
		listPolicies(), showPolicy(), createPolicy(), updatePolicy(), deletePolicy(),
		changeScope(addScope, (*client.Client).AddScope, "Added"),
		changeScope(removeScope, (*client.Client).RemoveScope, "Removed"))
}

// policyIn reads the arguments [ORG] POLICY, followed by so many more.
func (n *names) policyIn(ctx context.Context, args []string, more int) (string, error) {
	org, rest, err := n.within(ctx, args, 1+more)
	if err != nil {
		return "", err
	}
	return n.policy(rest[0], org)
}

func (n *names) ownerOf(p api.Policy) string {
	if p.Protected {
		return "protected"
	}
	return n.state.Path(p.Organization)
}

func listPolicies() *cobra.Command {
	cmd := command("list [ORG]", "List the policies that you may read, or those that an organization can use", 0, 1, "policies list acme")
	asJSON := jsonFlag(cmd)
	cmd.RunE = naming(func(ctx context.Context, n *names, args []string) error {
		all, err := n.readablePolicies(ctx, args)
		if err != nil {
			return err
		}
		return printList(*asJSON, all, "POLICY\tOWNER\tSCOPES\tDESCRIPTION", func(p api.Policy) []string {
			return []string{p.Name, n.ownerOf(p), strconv.Itoa(len(p.Scopes)), p.Description}
		})
	})
	return completing(cmd, nodeNames)
}

func (n *names) readablePolicies(ctx context.Context, organizations []string) ([]api.Policy, error) {
	if len(organizations) == 0 {
		organizations = []string{string(access.System)}
		for _, p := range n.snapshot.Records.Policies {
			organizations = append(organizations, string(cmp.Or(p.Organization, access.System)))
		}
	}
	found := map[catalog.PolicyID]api.Policy{}
	for _, ref := range phrase.SortedSet(organizations) {
		org, err := n.Locate(ctx, ref)
		if err != nil {
			return nil, err
		}
		usable, err := n.Policies(ctx, org)
		if err != nil {
			return nil, err
		}
		for _, p := range usable {
			found[p.ID] = p
		}
	}
	return slices.SortedFunc(maps.Values(found), func(a, b api.Policy) int { return cmp.Compare(a.ID, b.ID) }), nil
}

func showPolicy() *cobra.Command {
	cmd := command("show [ORG] POLICY", "Show a policy's scopes", 1, 2, "policies show StackAdmin", "policies show acme/Developer")
	asJSON := jsonFlag(cmd)
	cmd.RunE = naming(func(ctx context.Context, n *names, args []string) error {
		ref, err := n.policyIn(ctx, args, 0)
		if err != nil {
			return err
		}
		p, err := n.Policy(ctx, ref)
		switch {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(p)
		}
		record := n.state.PolicyByID(p.ID)
		fields := [][]string{
			{"Name", p.Name},
			{"Id", p.ID.String()},
			{"Owner", n.ownerOf(p)},
			{"Description", p.Description},
			{"Made by", madeBy(record != nil && record.Declared)},
		}
		return errors.Join(printFields(fields), say(""), printScopes(false, p.Scopes))
	})
	return completing(cmd, policyNames)
}

func createPolicy() *cobra.Command {
	cmd := command("create ORG NAME", "Make a custom policy", 2, 2, "policies create acme Auditor --scope organization:ReadLogs")
	scopes := cmd.Flags().StringSlice("scope", nil, "a scope that it holds; repeatable")
	description := cmd.Flags().String("description", "", "what it is for")
	_ = cmd.RegisterFlagCompletionFunc("scope", complete(scopeNames, scopeNames, scopeNames)) // fails only for an unknown flag
	return changes(completing(cmd, nodeNames), func(ctx context.Context, n *names, args []string) (change, error) {
		org, err := n.organization(ctx, args[0])
		write := func(ctx context.Context, c *client.Client) (string, error) {
			p, err := c.CreatePolicy(ctx, org, admin.PolicyInput{Name: args[1], Description: *description, Scopes: *scopes})
			return p.ID.String(), err
		}
		return change{write: write, done: "Created the policy " + args[1] + ", with the id"}, err
	})
}

func updatePolicy() *cobra.Command {
	cmd := command(
		"update [ORG] POLICY",
		"Rename or describe a custom policy",
		1,
		2,
		`policies update Auditor --description "Reads the log"`,
	)
	name := cmd.Flags().String("name", "", "its new name")
	description := cmd.Flags().String("description", "", "what it is for")
	cmd.MarkFlagsOneRequired("name", "description")
	return changes(completing(cmd, policyNames), func(ctx context.Context, n *names, args []string) (change, error) {
		ref, err := n.policyIn(ctx, args, 0)
		if err != nil {
			return change{}, err
		}
		old, err := n.Policy(ctx, ref)
		in := admin.PolicyInput{
			Name:        *cmp.Or(given(cmd, "name", name), &old.Name),
			Description: *cmp.Or(given(cmd, "description", description), &old.Description),
		}
		write := func(ctx context.Context, c *client.Client) error { return only(c.UpdatePolicy(ctx, ref, in)) }
		return change{write: act(write), done: "Updated the policy " + in.Name + "."}, err
	})
}

func deletePolicy() *cobra.Command {
	cmd := command("delete [ORG] POLICY", "Delete a custom policy", 1, 2, "policies delete Auditor")
	force := cmd.Flags().Bool("force", false, "revoke it from those who hold it")
	return changes(completing(cmd, policyNames), func(ctx context.Context, n *names, args []string) (change, error) {
		ref, err := n.policyIn(ctx, args, 0)
		write := func(ctx context.Context, c *client.Client) error {
			err := c.DeletePolicy(ctx, ref, *force)
			if client.CodeOf(err) == refuse.InUse {
				return fmt.Errorf("%w; here, that is --force", err)
			}
			return err
		}
		return change{write: act(write), done: "Deleted the policy " + n.policyName(ref) + "."}, err
	})
}

func changeScope(cmd *cobra.Command, edit func(*client.Client, context.Context, string, string) error, verb string) *cobra.Command {
	return changes(
		completing(cmd, policyNames, scopeNames, scopeNames),
		func(ctx context.Context, n *names, args []string) (change, error) {
			ref, err := n.policyIn(ctx, args, 1)
			scope := args[len(args)-1]
			write := func(ctx context.Context, c *client.Client) error { return edit(c, ctx, ref, scope) }
			return change{write: act(write), done: verb + " " + scope + "."}, err
		},
	)
}
