package admin

import (
	"fmt"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// Preview is what a caller should know of a write before making it.
type Preview struct {
	Loses   []string `json:"loses,omitempty"`   // access that the caller would lose
	Remains []string `json:"remains,omitempty"` // access that a removed binding gave and that stays
	Keeps   []string `json:"keeps,omitempty"`   // bindings that outlast the membership of someone who is removed
}

// Preview looks at the changes collected so far.
func (tx *Tx) Preview() Preview {
	return Preview{Loses: tx.losses(), Remains: tx.remains(), Keeps: tx.Outlasting()}
}

func (tx *Tx) remains() []string {
	if len(tx.changes) != 1 || tx.changes[0].After != nil {
		return nil
	}
	s := tx.state
	b, isBinding := tx.changes[0].Before.(*access.Binding)
	if !isBinding || b.Reach != access.Self || b.Subject != tx.caller.ID && !tx.can(askWays(s.TreeNode(b.Node))...) {
		return nil
	}
	given := s.PolicyByID(b.Policy).Scopes
	others := slices.DeleteFunc(s.Grants(b.Subject, nil, b.Node), func(g access.Grant) bool {
		return g.BindingID == b.ID || len(given) == 0 || len(s.Uncovered(given, s.PolicyByID(g.PolicyID).Scopes)) > 0
	})
	if len(others) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s keeps the same access on %s by %s", s.Label(b.Subject), s.Path(b.Node), withBindingIDs(others))}
}

// Outlasting names the bindings that people keep on environments with external members when this write removes them from the organization.
func (tx *Tx) Outlasting() (kept []string) {
	for _, c := range tx.changes {
		gone, isBinding := c.Before.(*access.Binding)
		if !isBinding || c.After != nil || !gone.Member || access.KindOf(gone.Node) != access.KindOrganization {
			continue
		}
		for b := range tx.state.Principal(gone.Subject).Bindings() {
			if n := tx.state.TreeNode(b.Node); n.AllowExternalMembers && n.StandsIn(gone.Node) && !tx.deleted(b) && tx.knows(n) {
				kept = append(kept, tx.describe(b))
			}
		}
	}
	return phrase.SortedSet(kept)
}

// losses replays the changes on a copy of the little that decides the caller's access.
func (tx *Tx) losses() (lost []string) {
	s, x := tx.state, tx.state.NewExcerpt()
	x.AddAccessOf(tx.caller)
	var relevant []access.Change
	for _, c := range tx.changes {
		switch r := c.Record().(type) {
		case *access.Node:
			x.AddNode(s.TreeNode(r.ID))
			x.AddNode(s.TreeNode(r.Parent))
			x.AddDefaults(r)
		case *access.Binding:
			if !x.HasSubject(s.Principal(r.Subject)) {
				continue
			}
			x.AddNode(s.TreeNode(r.Node))
			x.AddPolicy(r.Policy)
		case *access.GroupMember:
			if r.Subject != tx.caller.ID || c.After != nil {
				continue
			}
		case *access.Policy:
		default:
			continue
		}
		relevant = append(relevant, c)
	}
	for _, n := range x.Records.Nodes {
		x.AddDefaults(n)
	}
	after := x.Records.Load()
	after.Apply(access.DeltaOf(relevant))
	for _, record := range x.Records.Nodes {
		now, then := s.TreeNode(record.ID), after.TreeNode(record.ID)
		if then == nil {
			continue
		}
		missing := s.Uncovered(s.HeldBy(tx.caller, now), after.Held(tx.caller.ID, record.ID))
		if who := after.Principal(tx.caller.ID); len(missing) == 0 && now.Kind == access.KindOrganization && who != nil {
			missing = s.Uncovered(s.HeldBy(tx.caller, laterStack(now)), after.HeldBy(who, laterStack(then)))
		}
		if len(missing) > 0 {
			lost = append(lost, phrase.Abridge(s.Names(missing), 5)+" on "+tx.name(now))
		}
	}
	return lost
}
