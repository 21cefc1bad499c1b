package admin

import "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"

// This file finishes requests: by hand, by the clock, or because what they rest on goes.

// finish puts a request's final form in its place, and removes what it gave.
func (tx *Tx) finish(r, final *access.Request) {
	tx.replace(r, final)
	for b := range tx.state.Principal(r.SubjectID).Bindings() {
		if b.RequestID() == r.ID {
			tx.delete(b)
		}
	}
}

func (tx *Tx) finishIfOver(r *access.Request) (over bool) {
	current := r.AsOf(tx.now)
	if current != r {
		tx.finish(r, current)
	}
	return current != r
}

func (tx *Tx) cutShort(r *access.Request, comment string) *access.Request {
	final := *r
	final.Status = access.RequestEnded
	if r.Status == access.RequestPending {
		final.Status = access.RequestWithdrawn
	}
	final.EndedBy = tx.signature()
	final.EndedAt = tx.now
	final.Comment = comment
	tx.finish(r, &final)
	return &final
}

// HasOverdueRequests reports whether FinishOverdueRequests has anything to do.
func (v *View) HasOverdueRequests() bool {
	for r := range v.state.AllRequests() {
		if r.ExpiresAt.Passed(v.now) {
			return true
		}
	}
	return false
}

// FinishOverdueRequests puts on record that requests have expired or lapsed. They gave nothing meanwhile.
func (tx *Tx) FinishOverdueRequests() {
	for r := range tx.state.AllRequests() {
		tx.finishIfOver(r)
	}
}

// endGroundlessRequests ends the requests whose entitlement or eligibility the write takes away.
// It reads only the changes, so a new operation needs no step of its own.
func (tx *Tx) endGroundlessRequests() {
	atRisk := tx.requestsAtRisk()
	if len(atRisk) == 0 {
		return
	}
	x := tx.state.NewExcerpt()
	for _, r := range atRisk {
		x.AddAccessOf(tx.state.Principal(r.SubjectID))
		x.AddEntitlement(tx.state.Entitlement(r.EntitlementID))
	}
	_, after := x.Replay(tx.changes)
	for _, r := range atRisk {
		if cause := tx.groundless(r, after); cause != "" && !tx.finishIfOver(r) {
			tx.cutShort(r, cause)
		}
	}
}

func (tx *Tx) requestsAtRisk() (all []*access.Request) {
	if !tx.state.HasEntitlements() {
		return nil
	}
	touched := map[access.ID]bool{}
	moves := false
	for _, c := range tx.changes {
		switch old := c.Before.(type) {
		case *access.Binding:
			touched[old.Subject] = true
		case *access.GroupMember:
			touched[old.Subject] = true
		case *access.Subject:
			touched[old.ID] = true
		case *access.Entitlement:
			touched[old.ID] = true
		case *access.Node:
			n, stays := c.After.(*access.Node)
			moves = moves || stays && n.Parent != old.Parent
		}
	}
	if len(touched) == 0 && !moves {
		return nil
	}
	for r := range tx.state.AllRequests() {
		concerned := moves || touched[r.SubjectID] || touched[r.EntitlementID]
		known := tx.state.Entitlement(r.EntitlementID) != nil // a rehearsal may have the request alone
		if concerned && known && pending(tx, r) == r {
			all = append(all, r)
		}
	}
	return all
}

// groundless says why a request cannot stand on the state that the write leaves, or "" if it can.
func (tx *Tx) groundless(r *access.Request, after *access.State) (cause string) {
	e := after.Entitlement(r.EntitlementID)
	holder := after.Principal(r.SubjectID)
	switch {
	case e == nil:
		return "its entitlement was deleted"
	case e.Policy != r.PolicyID:
		return "its entitlement was given another policy"
	case holder == nil || !after.IsEligible(holder, e):
		return "its subject is no longer eligible"
	case r.Status == access.RequestActive && after.Binding(r.ID) == nil:
		return "its access was removed"
	case after.TreeNode(e.Node).Home().ID != r.Organization || after.TreeNode(e.Node).Tenant().ID != r.Tenant:
		return "its node moved to another organization"
	}
	return ""
}
