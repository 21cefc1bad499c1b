package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

func bindingsCommand() *cobra.Command {
	return family("bindings", "List, add or remove bindings", listBindings(), addBinding(), removeBinding())
}

func listBindings() *cobra.Command {
	cmd := command("list NODE", "List the bindings that are anchored on a node, memberships excepted", 1, 1, "bindings list acme")
	asJSON := jsonFlag(cmd)
	cmd.RunE = naming(func(ctx context.Context, n *names, args []string) error {
		node, err := n.Locate(ctx, args[0])
		if err != nil {
			return err
		}
		all, err := n.Bindings(ctx, node)
		if err != nil {
			return err
		}
		slices.SortStableFunc(all, func(a, b api.Binding) int { return cmp.Compare(n.state.Label(a.Subject), n.state.Label(b.Subject)) })
		return printList(*asJSON, all, "SUBJECT\tPOLICY\tREACH\tUNTIL\tMADE BY\tID", func(b api.Binding) []string {
			subject := suspendedMark(n.state.Label(b.Subject), b.Suspended)
			return []string{
				subject,
				n.policyName(b.PolicyRef),
				strings.TrimSpace(string(b.Reach) + " " + b.Tag),
				until(b),
				madeBy(b.Declared),
				string(b.ID),
			}
		})
	})
	return completing(cmd, nodeNames)
}

func until(b api.Binding) string {
	switch {
	case b.Expired:
		return b.ExpiresAt.String() + " (expired)"
	case b.ExpiresAt != 0:
		return b.ExpiresAt.String()
	}
	return "-"
}

// binding reads the arguments NODE SUBJECT POLICY. A subject that is no address, id or label is the name of a group.
func (n *names) binding(ctx context.Context, args []string) (admin.BindingInput, error) {
	node, err := n.Locate(ctx, args[0])
	if err != nil {
		return admin.BindingInput{}, err
	}
	in := admin.BindingInput{Node: node, Subject: args[1]}
	if admin.CheckSubjectRef(in.Subject) != nil && !strings.Contains(in.Subject, "@") {
		group, err := n.group(in.Subject, node)
		if err != nil {
			return in, err
		}
		in.Subject = string(group)
	}
	in.Policy, err = n.policy(args[2], node)
	return in, err
}

func addBinding() *cobra.Command {
	cmd := command("add NODE SUBJECT POLICY", "Give a user, group or service account a policy on a node", 3, 3,
		"bindings add acme/dev group:acme/developers StackAdmin", "bindings add acme dee@example.com Reader --reach self_and_descendants",
		"bindings add acme/prod ada@example.com StackAdmin --for 2h")
	length := lengthFlag(cmd, "let it expire after this long, such as 2h or 7d (default: never)")
	reach := cmd.Flags().String("reach", "", "self, self_and_descendants, descendants, top_level, all or tag (default: the policy's)")
	tag := cmd.Flags().String("tag", "", "with --reach tag, the tag of the organizations that it reaches")
	return changes(completing(cmd, nodeNames, nil, policyNames), func(ctx context.Context, n *names, args []string) (change, error) {
		in, err := n.binding(ctx, args)
		in.Reach = access.Reach(*reach)
		in.Tag = *tag
		if *length != 0 {
			in.ExpiresAt = n.snapshot.Now.Add(access.Seconds(*length))
		}
		write := func(ctx context.Context, c *client.Client) (string, error) {
			b, err := c.Bind(ctx, in)
			return string(b.ID), err
		}
		return change{write: write, done: "Added the binding"}, err
	})
}

func removeBinding() *cobra.Command {
	cmd := command("remove {NODE SUBJECT POLICY | ID}", "Remove a binding", 1, 3,
		"bindings remove acme/dev group:acme/developers StackAdmin", "bindings remove bnd_…")
	return changes(completing(cmd, nodeNames, nil, policyNames), func(ctx context.Context, n *names, args []string) (change, error) {
		id, err := n.bindingID(ctx, args)
		write := func(ctx context.Context, c *client.Client) error { return c.Unbind(ctx, id) }
		return change{write: act(write), done: "Removed the binding."}, err
	})
}

func (n *names) bindingID(ctx context.Context, args []string) (access.ID, error) {
	switch len(args) {
	case 1:
		return access.ID(args[0]), nil
	case 2:
		return "", errors.New("give the binding's node, subject and policy, or its id alone")
	}
	in, err := n.binding(ctx, args)
	if err != nil {
		return "", err
	}
	all, err := n.Bindings(ctx, in.Node)
	if err != nil {
		return "", err
	}
	var ids []string
	subject := n.state.Subject(in.Subject)
	for _, b := range all {
		if subject != nil && b.Subject == subject.ID && (b.PolicyRef == in.Policy || b.Policy.String() == in.Policy) {
			ids = append(ids, string(b.ID))
		}
	}
	switch len(ids) {
	case 0:
		return "", fmt.Errorf("%s has no such binding on %s that you can see; `%s access %[1]s %[2]s` shows where their access comes from",
			args[1], args[0], program)
	case 1:
		return access.ID(ids[0]), nil
	}
	return "", fmt.Errorf("several bindings fit, with different reaches or expiries; give one of the ids %s", phrase.List(ids))
}
