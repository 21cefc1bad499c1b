package admin

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// DeleteNode deletes a node. With force it deletes all below it too, if the caller may delete each.
func (tx *Tx) DeleteNode(ref string, force bool) error {
	top, err := tx.changeable(ref)
	if err != nil {
		return err
	}
	for n := range top.Subtree() {
		if err := tx.require("delete", on(n, nodeRights[n.Kind].remove)); err != nil {
			return err
		}
		if n.ChildCount() > 0 && !force {
			var names []string
			for child := range n.Children() {
				names = append(names, tx.name(child))
			}
			return refuse.With(refuse.InUse, "%s still contains %s. Delete or move them first, or force the deletion (force_destroy = true)", tx.name(n), phrase.List(names))
		}
		for b := range n.Anchored() {
			tx.delete(b)
		}
		for record := range n.Belongings() {
			if u, ok := record.(*access.Subject); ok {
				tx.dropSubject(tx.state.Principal(u.ID))
			}
			tx.delete(record)
		}
		tx.delete(n.Node)
	}
	return nil
}
