package admin

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// Preview is what a caller should know of a write before making it.
type Preview struct {
	Loses   []string `json:"loses,omitempty"`   // access that the caller would lose
	Remains []string `json:"remains,omitempty"` // access that a removed binding gave and that stays
	// Guarded is whether a guardrail, a suspension or an entitlement may bear on the write,
	// so that its like for another subject may fare otherwise.
	Guarded   bool     `json:"guarded,omitempty"`
	Takes     []string `json:"takes,omitempty"`     // bindings and group places that go with a membership
	Keeps     []string `json:"keeps,omitempty"`     // bindings that outlast the membership of someone who is removed
	Suspended []string `json:"suspended,omitempty"` // users to whom the write gives nothing while they are suspended
}

// Preview looks at the changes collected so far.
func (tx *Tx) Preview() Preview {
	return Preview{
		Loses:     tx.losses(),
		Remains:   tx.remains(),
		Takes:     tx.cascade(),
		Guarded:   tx.guarded(),
		Keeps:     tx.outlasting(),
		Suspended: tx.suspendedGrantees(),
	}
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
		return g.BindingID == b.ID || g.RequestID != "" || len(given) == 0 || len(s.Uncovered(given, s.PolicyByID(g.PolicyID).Scopes)) > 0
	})
	if len(others) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s keeps the same access on %s by %s", s.Label(b.Subject), s.Path(b.Node), withBindingIDs(others))}
}

// outlasting names what the write's leavers keep, as far as the caller may read it.
func (tx *Tx) outlasting() (kept []string) {
	for _, c := range tx.changes {
		if gone := leaving(c); gone != nil {
			for b := range tx.state.Outlasting(gone) {
				if !tx.deleted(b) && tx.knows(tx.state.TreeNode(b.Node)) {
					kept = append(kept, tx.describe(b))
				}
			}
		}
	}
	return phrase.SortedSet(kept)
}

// leaving returns the membership of an organization that a change removes, or nil.
func leaving(c access.Change) *access.Binding {
	if b, isBinding := c.Before.(*access.Binding); isBinding && c.After == nil && b.Member &&
		access.KindOf(b.Node) == access.KindOrganization {
		return b
	}
	return nil
}

// cascade names what the write's leavers lose besides their memberships.
func (tx *Tx) cascade() (taken []string) {
	const mostNamed = 100
	if !slices.ContainsFunc(tx.changes, func(c access.Change) bool { return leaving(c) != nil }) || tx.deleted(tx.target.Node) {
		return nil
	}
	for _, c := range tx.changes {
		if c.After != nil || leaving(c) != nil || len(taken) == mostNamed {
			continue
		}
		switch r := c.Before.(type) {
		case *access.Binding:
			if !r.IsByRequest() {
				taken = append(taken, tx.describe(r))
			}
		case *access.GroupMember:
			if group := tx.state.Principal(r.Group); tx.can(subjectReadWays(access.Group, tx.state.TreeNode(group.Organization))...) {
				taken = append(taken, tx.state.Label(r.Subject)+" in "+tx.label(group))
			}
		}
	}
	return taken
}

// losses replays the changes on a copy of the little that decides the caller's access.
func (tx *Tx) losses() (lost []string) {
	s := tx.state
	x := tx.state.NewExcerpt()
	x.AddAccessOf(tx.caller)
	_, after := x.Replay(tx.changes)
	who := cmp.Or(after.Principal(tx.caller.ID), access.Newcomer(tx.caller.Subject))
	for _, record := range x.Records.Nodes {
		now := s.TreeNode(record.ID)
		then := after.TreeNode(record.ID)
		if then == nil {
			continue
		}
		missing := s.Uncovered(s.HeldBy(tx.caller, now), after.HeldBy(who, then))
		if len(missing) == 0 && now.Kind == access.KindOrganization {
			missing = s.Uncovered(s.HeldBy(tx.caller, laterStack(now)), after.HeldBy(who, laterStack(then)))
		}
		if len(missing) > 0 {
			lost = append(lost, phrase.Abridge(s.Names(missing), 5)+" on "+tx.name(now))
		}
	}
	return lost
}

func (tx *Tx) guarded() bool {
	target := tx.state.TreeNode(tx.Target())
	if usage := target.Tenant().Usage(); usage[access.TallySuspensions] > 0 || usage[access.TallyEntitlements] > 0 {
		return true
	}
	for n := range target.Above().Line() {
		if n.Usage()[access.TallyGuardrails] > 0 && len(access.Owned[*access.Guardrail](n)) > 0 {
			return true
		}
	}
	return target.Usage()[access.TallyGuardrails] > 0
}
