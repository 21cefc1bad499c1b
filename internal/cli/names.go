package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// names is a client with a snapshot, by which it turns what people type into ids, and ids into names.
type names struct {
	*client.Client
	snapshot *access.Snapshot
	state    *access.State
}

// naming makes a command's body from one that needs names.
func naming(run func(context.Context, *names, []string) error) func(*cobra.Command, []string) error {
	return calling(func(ctx context.Context, c *client.Client, args []string) error {
		snapshot, err := snapshotOf(ctx, c)
		if err != nil {
			return err
		}
		return run(ctx, &names{Client: c, snapshot: snapshot, state: snapshot.Load()}, args)
	})
}

// named is a custom policy or a group.
type named struct{ id, organization, name string }

func (n named) path() string { return n.organization + "/" + n.name }

// choose finds the one thing that a name, or a path such as acme/name, stands for. It never guesses between two.
func choose(noun, ref string, all []named) (id string, err error) {
	var known, fitting []string
	for _, candidate := range all {
		known = append(known, candidate.name, candidate.path())
		if strings.EqualFold(ref, candidate.name) || strings.EqualFold(ref, candidate.path()) {
			id = candidate.id
			fitting = append(fitting, candidate.path())
		}
	}
	switch len(fitting) {
	case 0:
		near := phrase.DidYouMean(ref, slices.Values(known))
		return "", fmt.Errorf("there is no %s %q that you can see here%s; check the name and your access, or give its id", noun, ref, near)
	case 1:
		return id, nil
	}
	return "", fmt.Errorf("%q could be the %s %s; write one of those", ref, noun, strings.Join(phrase.SortedSet(fitting), " or "))
}

// usableOn reports whether what an organization owns can be used on a node. With no node, anything can.
func (n *names) usableOn(node, owner access.ID) bool {
	return node == "" || n.state.Within(node, owner)
}

// policy returns what the server calls a policy. The name of a built-in one always means that one.
func (n *names) policy(ref string, node access.ID) (string, error) {
	if _, isID := catalog.ParsePolicyID(ref); isID || ref == "" || n.state.PolicyNamed(ref) != nil {
		return ref, nil
	}
	var custom []named
	for p := range n.state.AllPolicies() {
		if !p.Protected() && n.usableOn(node, p.Organization) {
			custom = append(custom, named{id: p.ID.String(), organization: n.state.Path(p.Organization), name: p.Name})
		}
	}
	id, err := choose("policy", ref, custom)
	if _, builtinErr := n.state.Policy(ref); err != nil && catalog.ResemblesBuiltin(ref) {
		return "", builtinErr
	}
	return id, err
}

func (n *names) group(ref string, node access.ID) (access.ID, error) {
	if access.SubjectKindOf(access.ID(ref)) == access.Group {
		return access.ID(ref), nil
	}
	var groups []named
	for u := range n.state.Subjects() {
		if u.Kind == access.Group && n.usableOn(node, u.Organization) {
			groups = append(groups, named{id: string(u.ID), organization: n.state.Path(u.Organization), name: u.Name})
		}
	}
	id, err := choose("group", strings.TrimPrefix(ref, "group:"), groups)
	return access.ID(id), err
}

// within reads the arguments of a command that takes [ORG] before so many others.
func (n *names) within(ctx context.Context, args []string, others int) (org access.ID, rest []string, err error) {
	if len(args) == others {
		return "", args, nil
	}
	org, err = n.Locate(ctx, args[0])
	return org, args[1:], err
}

func (n *names) policyName(ref string) string {
	if p, err := n.state.Policy(ref); err == nil {
		return p.Label()
	}
	return ref
}

// madeBy words whether Terraform has written something.
func madeBy(declared bool) string {
	if declared {
		return "Terraform"
	}
	return "-"
}

func suspendedMark(name string, suspended bool) string {
	if suspended {
		return name + " (suspended)"
	}
	return name
}
