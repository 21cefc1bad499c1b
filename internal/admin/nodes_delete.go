package admin

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// DeleteNode deletes a node. With force it deletes all below it too, if the caller may delete each.
func (tx *Tx) DeleteNode(ref string, force bool) error {
	if kind := access.KindOf(access.ID(ref)); kind.Prefix() != "" && tx.state.TreeNode(access.ID(ref)) == nil {
		if tx.strikeByID(access.Nodes, ref, nodeRights[kind].remove) {
			return nil
		}
	}
	top, err := tx.changeable(ref)
	if err != nil {
		return err
	}
	for n := range top.Subtree() {
		if err := tx.require("delete", on(n, nodeRights[n.Kind].remove)); err != nil {
			return err
		}
		if n.ChildCount() > 0 && !force {
			return tx.stillContains(n)
		}
		tx.dropNode(n, top)
	}
	return nil
}

func (tx *Tx) stillContains(n *access.TreeNode) error {
	var names []string
	for child := range n.Children() {
		names = append(names, tx.name(child))
	}
	return refuse.With(refuse.InUse, "%s still contains %s. To keep them, move them out in one apply and remove this node in the next, "+
		"as Terraform deletes before it moves. To lose them, delete them first, or force the deletion (force_destroy = true)",
		tx.name(n), phrase.List(names))
}

func (tx *Tx) dropNode(n, top *access.TreeNode) {
	anchor := top.Above()
	losesForGood := false
	for b := range n.Anchored() {
		tx.takeAlong(b, anchor)
	}
	for record := range n.Belongings() {
		if u, isSubject := record.(*access.Subject); isSubject {
			tx.dropSubject(tx.state.Principal(u.ID), anchor, true)
			continue
		}
		if d, isDirectory := record.(*access.Directory); isDirectory {
			tx.dropDirectory(tx.state.Roll(d.ID))
		}
		losesForGood = losesForGood || record.Key().Table == access.Invitations || record.Key().Table == access.Directories
		tx.takeAlong(record, anchor)
	}
	if n == top {
		tx.delete(n.Node)
		if waiting := tx.state.Remnant(n.Key()); waiting != nil { // its defaults
			tx.delete(waiting)
		}
		return
	}
	if r := tx.takeAlong(n.Node, anchor); r != nil {
		r.CallerHeld = tx.givable(n, 0)
		r.Organization = n.Org().ID
		r.Incomplete = losesForGood
	}
}
