package impact

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// Undone says what of a change by hand the next apply will undo, or "" if Terraform has written none of it.
// It names things as they were before the change.
func Undone(before *access.State, c access.Change) string {
	switch r := c.Record().(type) {
	case *access.Binding:
		n := before.TreeNode(r.Node)
		if r.Member && n != nil && n.Manager != "" {
			return "the members of " + n.Path() + ", with membership_members"
		}
		if r.Declared {
			old, _ := c.Before.(*access.Binding)
			return fmt.Sprintf("%s with %s on %s", before.Label(r.Subject), before.PolicyByID(cmp.Or(old, r).Policy).Label(), n.Path())
		}
	case *access.GroupMember:
		if group := before.Principal(r.Group); group != nil && group.ListDeclared {
			return "the members of " + before.Label(r.Group)
		}
		if r.Declared {
			return fmt.Sprintf("%s in %s", before.Label(r.Subject), before.Label(r.Group))
		}
	case *access.Policy:
		if old, existed := c.Before.(*access.Policy); existed && undoesPolicy(old, r, c.After == nil) {
			return "the policy " + before.Path(old.Organization) + "/" + old.Name
		}
	case *access.Node:
		if old, existed := c.Before.(*access.Node); existed {
			return undoneOfNode(before.Path(old.ID), old, r)
		}
	}
	return ""
}

func undoesPolicy(old, p *access.Policy, deleted bool) bool {
	relabelled := old.Name != p.Name || old.Description != p.Description
	return old.Declared && (deleted || relabelled) ||
		old.ListDeclared && !slices.Equal(old.Scopes, p.Scopes) ||
		old.DeclaredScopes.Overlaps(old.Scopes.Minus(p.Scopes))
}

func undoneOfNode(path string, old, n *access.Node) string {
	var parts []string
	if old.Declared && (old.Name != n.Name || !slices.Equal(old.Tags, n.Tags)) {
		parts = append(parts, "the name and tags")
	}
	if old.DefaultsDeclared && (old.DefaultPolicy != n.DefaultPolicy || old.DefaultStackPolicy != n.DefaultStackPolicy) {
		parts = append(parts, "the defaults")
	}
	if len(parts) == 0 {
		return ""
	}
	return strings.Join(parts, " and ") + " of " + path
}
