package admin

import (
	"cmp"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// A removal cascades, and Terraform replaces a thing by removing it first. So a write may carry a receipt,
// under which the server keeps what the removal took along until the same apply restores it.

// ReceiptLife is how long what a removal took along can come back.
const ReceiptLife = time.Hour

// WithReceipt ties the write to one of the caller's applies. An empty name ties it to none.
func (tx *Tx) WithReceipt(name string) *Tx {
	if name != "" {
		tx.receipt = tx.caller.ID + "/" + access.ID(name)
	}
	return tx
}

// takeAlong deletes a record that hung on what the write removes. The anchor is the nearest node that stays.
// It returns the remnant, if it keeps one.
func (tx *Tx) takeAlong(record access.Record, anchor *access.TreeNode) *access.Remnant {
	tx.delete(record)
	return tx.keep(record, anchor)
}

func (tx *Tx) keep(record access.Record, anchor *access.TreeNode) *access.Remnant {
	r := access.RemnantOf(record)
	if r == nil || tx.receipt == "" {
		return nil
	}
	r.Receipt = tx.receipt
	r.ExpiresAt = tx.now + access.Time(ReceiptLife.Seconds())
	r.Anchor = anchor.ID
	r.Tenant = anchor.Tenant().ID
	if earlier := tx.state.Remnant(record.Key()); earlier != nil {
		tx.replace(earlier, r)
	} else {
		tx.create(r)
	}
	return r
}

func (tx *Tx) owns(r *access.Remnant) bool {
	return r != nil && r.Receipt == tx.receipt && !r.ExpiresAt.Passed(tx.now)
}

// taken returns the remnant of a record if this write's own apply took or altered it, or nil.
func (tx *Tx) taken(table access.Table, id string) *access.Remnant {
	if r := tx.state.Remnant(access.Key{Table: table, ID: id}); tx.owns(r) {
		return r
	}
	return nil
}

// takenMembership is taken for a user's membership of a node. The user may be nil.
func (tx *Tx) takenMembership(n *access.TreeNode, u *access.Principal) *access.Remnant {
	if u == nil || tx.receipt == "" {
		return nil
	}
	for r := range tx.state.RemnantsOf(u.ID) {
		if tx.owns(r) && r.Binding != nil && r.Binding.Member && r.Binding.Node == n.ID {
			return r
		}
	}
	return nil
}

func (tx *Tx) anchorOf(r *access.Remnant) *access.TreeNode {
	return cmp.Or(tx.state.TreeNode(r.Anchor), tx.state.TreeNode(r.Tenant), tx.state.Root())
}

// strike is the deletion of a record that is gone but could come back. It reports whether there was such a
// record and the caller, by its own receipt or one of the ways, could strike it off.
func (tx *Tx) strike(r *access.Remnant, ways func(anchor *access.TreeNode) []way) bool {
	if r == nil || r.Altered || !tx.owns(r) && !tx.can(ways(tx.anchorOf(r))...) {
		return false
	}
	tx.target = tx.anchorOf(r)
	tx.delete(r)
	return true
}

// strikeByID is strike for a record that goes by its id and is deleted by one right.
func (tx *Tx) strikeByID(table access.Table, id string, right *catalog.Scope) bool {
	r := tx.state.Remnant(access.Key{Table: table, ID: id})
	return tx.strike(r, func(anchor *access.TreeNode) []way { return []way{on(anchor, right)} })
}

func unbinding(anchor *access.TreeNode) []way { return bindingWays(remove, anchor, false) }

// strikeUser strikes off all that a user could get back through a membership of n, except what this write's own apply took.
func (tx *Tx) strikeUser(u *access.Principal, n *access.TreeNode) (struck bool) {
	for r := range tx.state.RemnantsOf(u.ID) {
		isThatMembership := r.Binding != nil && r.Binding.Member && r.Binding.Node == n.ID
		hungOnIt := n.Kind == access.KindOrganization && tx.anchorOf(r).Within(n) && !tx.owns(r)
		if isThatMembership || hungOnIt {
			tx.delete(r)
			struck = true
		}
	}
	return struck
}

// Lapsed lists some of the remnants that can no longer come back, and of the sessions that have ended.
func (v *View) Lapsed() (lapsed []access.Record) {
	const mostAtOnce = 20_000
	for r := range v.state.AllRemnants() {
		if r.ExpiresAt.Passed(v.now) && len(lapsed) < mostAtOnce {
			lapsed = append(lapsed, r)
		}
	}
	for session := range v.state.AllSessions() {
		if !v.state.Lasts(session.ID, v.now) && len(lapsed) < mostAtOnce {
			lapsed = append(lapsed, session)
		}
	}
	return lapsed
}

// Sweep deletes what Lapsed lists.
func (tx *Tx) Sweep() {
	for _, r := range tx.Lapsed() {
		tx.delete(r)
	}
}
