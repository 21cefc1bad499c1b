package admin

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// This file is the life cycle that Formance's routes give a stack.

func (tx *Tx) relabel(id access.ID, action string, right *catalog.Scope, edit func(*access.Labels)) (*access.Node, error) {
	n, err := tx.node(string(id), access.KindStack)
	if err != nil {
		return nil, err
	}
	if err := tx.require(action, on(n, right)); err != nil {
		return nil, err
	}
	then, err := tx.patched(*n.Node, n.Above(), NodePatch{Label: edit})
	if err != nil {
		return nil, err
	}
	then.UpdatedAt = tx.now
	tx.replace(n.Node, then.Node)
	return then.Node, nil
}

// EnableStack clears a stack's disabled label.
func (tx *Tx) EnableStack(id access.ID) (*access.Node, error) {
	return tx.relabel(id, "enable", enableStack, func(l *access.Labels) { l.DisabledAt = 0 })
}

// DisableStack labels a stack as disabled. Access to it stays, as nothing subtracts.
func (tx *Tx) DisableStack(id access.ID) (*access.Node, error) {
	return tx.relabel(id, "disable", disableStack, func(l *access.Labels) { l.DisabledAt = tx.now })
}

// UpgradeStack sets a stack's version label.
func (tx *Tx) UpgradeStack(id access.ID, version string) (*access.Node, error) {
	return tx.relabel(id, "upgrade", upgradeStack, func(l *access.Labels) { l.Version = version })
}

// DeleteStack deletes a stack with its bindings. Unless forced, it can be restored without them.
func (tx *Tx) DeleteStack(id access.ID, force bool) error {
	if deleted := tx.state.DeletedStack(id); deleted != nil && force {
		tx.target = tx.state.TreeNode(deleted.Stack.Parent)
		tx.delete(deleted)
		return tx.require("delete a stack of", on(laterStack(tx.target), nodeRights[access.KindStack].remove))
	}
	n, err := tx.node(string(id), access.KindStack)
	if err != nil {
		return err
	}
	if !force {
		kept := &access.DeletedStack{Stack: *n.Node, DeletedAt: tx.now}
		kept.Stack.Manager = ""
		tx.create(kept)
	}
	return tx.DeleteNode(string(id), false)
}

// RestoreStack puts a deleted stack back, with its id.
func (tx *Tx) RestoreStack(id access.ID) (*access.Node, error) {
	deleted := tx.state.DeletedStack(id)
	if deleted == nil {
		return tx.relabel(id, "restore", restoreStack, nil)
	}
	tx.target = tx.state.TreeNode(deleted.Stack.Parent)
	if err := tx.require("restore a stack of", on(laterStack(tx.target), restoreStack)); err != nil {
		return nil, err
	}
	n, err := tx.patched(deleted.Stack, tx.target, NodePatch{})
	if err != nil {
		return nil, err
	}
	tx.made = n
	tx.delete(deleted)
	tx.create(n.Node)
	return n.Node, nil
}

// DeletedStacks lists the readable deleted stacks of an organization.
func (v *View) DeletedStacks(org access.ID) ([]*access.DeletedStack, error) {
	top, err := v.listable(string(org), access.KindOrganization)
	if err != nil {
		return nil, err
	}
	var all []*access.DeletedStack
	for n := range top.Subtree() {
		if n.Org() == top && v.canRead(access.Imagine(n, &access.Node{Kind: access.KindStack})) {
			all = append(all, access.Owned[*access.DeletedStack](n)...)
		}
	}
	return all, nil
}

// StackOrDeleted reads a stack, or one that can be restored together with the time of its deletion.
func (v *View) StackOrDeleted(id access.ID) (*access.DeletedStack, error) {
	if deleted := v.state.DeletedStack(id); deleted != nil {
		if v.canRead(laterStack(v.state.TreeNode(deleted.Stack.Parent))) {
			return deleted, nil
		}
	}
	n, err := v.Node(string(id))
	if err != nil {
		return nil, err
	}
	return &access.DeletedStack{Stack: *n}, nil
}
