package access

// This file is the life cycle that Formance's routes give a stack.

func (tx *Tx) relabel(id ID, action string, right *Scope, edit func(*Labels)) (*Node, error) {
	n, err := tx.node(string(id), KindStack)
	if err != nil {
		return nil, err
	}
	if err := tx.require(action, on(n, right)); err != nil {
		return nil, err
	}
	then, err := tx.patched(*n.Node, n.parent, NodePatch{Label: edit})
	if err != nil {
		return nil, err
	}
	then.UpdatedAt = tx.now
	tx.replace(n.Node, then.Node)
	return then.Node, nil
}

// EnableStack clears a stack's disabled label.
func (tx *Tx) EnableStack(id ID) (*Node, error) {
	return tx.relabel(id, "enable", enableStack, func(l *Labels) { l.DisabledAt = 0 })
}

// DisableStack labels a stack as disabled. Access to it stays, as nothing subtracts.
func (tx *Tx) DisableStack(id ID) (*Node, error) {
	return tx.relabel(id, "disable", disableStack, func(l *Labels) { l.DisabledAt = tx.now })
}

// UpgradeStack sets a stack's version label.
func (tx *Tx) UpgradeStack(id ID, version string) (*Node, error) {
	return tx.relabel(id, "upgrade", upgradeStack, func(l *Labels) { l.Version = version })
}

// DeleteStack deletes a stack with its bindings. Unless forced, it can be restored without them.
func (tx *Tx) DeleteStack(id ID, force bool) error {
	if deleted := tx.state.deletedStacks[id]; deleted != nil && force {
		tx.target = tx.state.nodes[deleted.Stack.Parent]
		tx.delete(deleted)
		return tx.require("delete a stack of", on(laterStack(tx.target), kinds[KindStack].remove))
	}
	n, err := tx.node(string(id), KindStack)
	if err != nil {
		return err
	}
	if !force {
		kept := &DeletedStack{*n.Node, tx.now}
		kept.Stack.Manager = ""
		tx.create(kept)
	}
	return tx.DeleteNode(string(id), false)
}

// RestoreStack puts a deleted stack back, with its id.
func (tx *Tx) RestoreStack(id ID) (*Node, error) {
	deleted := tx.state.deletedStacks[id]
	if deleted == nil {
		return tx.relabel(id, "restore", restoreStack, nil)
	}
	tx.target = tx.state.nodes[deleted.Stack.Parent]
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
