package cli

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
)

func organizationsCommand() *cobra.Command {
	return family("organizations", "Show or change an organization's name, tags and defaults", showOrganization(), updateOrganization())
}

func (n *names) organization(ctx context.Context, ref string) (access.ID, error) {
	id, err := n.Locate(ctx, ref)
	if kind := access.KindOf(id); err == nil && kind != access.KindOrganization {
		return "", fmt.Errorf("%s is %s; name an organization", ref, kind.WithArticle())
	}
	return id, err
}

func showOrganization() *cobra.Command {
	cmd := command("show ORG", "Show an organization's name, tags and defaults", 1, 1, "organizations show acme")
	asJSON := jsonFlag(cmd)
	cmd.RunE = naming(func(ctx context.Context, n *names, args []string) error {
		id, err := n.organization(ctx, args[0])
		if err != nil {
			return err
		}
		org, err := n.Node(ctx, id)
		switch {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(org)
		}
		nameOf := func(policy catalog.PolicyID) string {
			if policy == 0 {
				return ""
			}
			return n.policyName(policy.String())
		}
		return printFields([][]string{
			{"Path", org.Path},
			{"Id", string(org.ID)},
			{"Tags", strings.Join(org.Tags, ", ")},
			{"Default policy", nameOf(org.DefaultPolicy)},
			{"Default stack policy", nameOf(org.DefaultStackPolicy)},
			{"Fixed primary policy", strconv.FormatBool(org.FixedPrimaryPolicy)},
			{"Made by", madeBy(org.Declared)},
		})
	})
	return completing(cmd, nodeNames)
}

// given returns the value of a flag if it was set, else nil.
func given[T any](cmd *cobra.Command, flag string, value *T) *T {
	if cmd.Flags().Changed(flag) {
		return value
	}
	return nil
}

func updateOrganization() *cobra.Command {
	cmd := command("update ORG", "Change an organization's name, tags or defaults", 1, 1,
		"organizations update acme --default-policy Guest --default-stack-policy StackGuest",
		`organizations update acme --tags eu,paid --default-policy ""`)
	flags := cmd.Flags()
	name := flags.String("name", "", "its new name")
	tags := flags.StringSlice("tags", nil, `all of its tags; "" for none`)
	policy := flags.String("default-policy", "", `what each member holds on the organization; "" for nothing`)
	stackPolicy := flags.String("default-stack-policy", "", `what each member holds on its stacks; "" for nothing`)
	cmd.MarkFlagsOneRequired("name", "tags", "default-policy", "default-stack-policy")
	return changes(completing(cmd, nodeNames), func(ctx context.Context, n *names, args []string) (change, error) {
		id, err := n.organization(ctx, args[0])
		if err != nil {
			return change{}, err
		}
		policyRef, policyErr := n.policy(*policy, id)
		stackPolicyRef, stackPolicyErr := n.policy(*stackPolicy, id)
		patch := admin.NodePatch{
			Name:               given(cmd, "name", name),
			Tags:               given(cmd, "tags", tags),
			DefaultPolicy:      given(cmd, "default-policy", &policyRef),
			DefaultStackPolicy: given(cmd, "default-stack-policy", &stackPolicyRef),
		}
		write := func(ctx context.Context, c *client.Client) error { return only(c.UpdateNode(ctx, id, patch)) }
		return change{write: act(write), done: "Updated " + args[0] + "."}, cmp.Or(policyErr, stackPolicyErr)
	})
}
