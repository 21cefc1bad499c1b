package access

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// Decision is an answer with its reasons.
type Decision struct {
	Allowed     bool    `json:"allowed"`
	Subject     string  `json:"subject"`
	Scope       string  `json:"scope"`
	Node        string  `json:"node"`
	Reason      string  `json:"reason"`
	Grants      []Grant `json:"grants"`                // what gives the scope
	Holds       []Grant `json:"holds,omitempty"`       // with a denial: what the subject does hold there
	Nearest     string  `json:"nearest,omitempty"`     // with a denial: the least built-in policy that would do
	SuspendedIn string  `json:"suspendedIn,omitempty"` // with a denial: the organization in which the subject is suspended
	// With a denial: the bindings that gave the scope until they ended, and what the subject could ask for.
	Ended      []Grant    `json:"ended,omitempty"`
	Obtainable []Prospect `json:"obtainable,omitempty"`
}

// Decide answers for who, which may be nil. The names are those that the asker may know.
func (s *State) Decide(who *Principal, scope *catalog.Scope, at *TreeNode, subjectName, nodeName string) Decision {
	d := Decision{Subject: subjectName, Scope: scope.Name, Node: nodeName, Grants: s.Explain(who, scope, at)}
	d.Allowed = len(d.Grants) > 0
	if d.Allowed {
		d.Subject = s.labelOf(who)
		d.Reason = d.Subject + " holds " + d.Scope + " on " + d.Node + " by " + Because(d.Grants) + "."
		return d
	}
	d.Holds = s.Explain(who, nil, at)
	if org := who.SuspendedOver(at); org != nil {
		d.SuspendedIn = org.Path()
		d.Reason = fmt.Sprintf("%s does not hold %s on %s. They are suspended in %s, so no grant there gives them anything.",
			d.Subject, d.Scope, d.Node, d.SuspendedIn)
		return d
	}
	d.Nearest = catalog.NearestPolicy(scope).Name
	held := "nothing"
	if len(d.Holds) > 0 {
		d.Subject = s.labelOf(who)
		held = Because(d.Holds)
	}
	d.Reason = d.Subject + " does not hold " + d.Scope + " on " + d.Node + ". Held there: " + held +
		". The nearest built-in policy that would do is " + d.Nearest + "."
	d.Ended = s.ended(who, scope, at)
	if len(d.Ended) > 0 {
		d.Reason += " It has expired: " + d.Ended[0].String() + "."
	}

	d.Obtainable = s.Prospects(who, scope, at)
	for _, p := range d.Obtainable[:min(len(d.Obtainable), prospectsWorded)] {
		d.Reason += fmt.Sprintf(" They could obtain it %s: `%s`.", p.Approval(), p.Command())
	}
	return d
}

const prospectsWorded = 3

// ended lists the bindings that would give a scope on a node if they had not expired, the latest first.
func (s *State) ended(who *Principal, scope *catalog.Scope, at *TreeNode) (all []Grant) {
	if who == nil {
		return nil
	}
	now := s.now.Load()
	for holder := range who.AndGroups() {
		for anchor := range at.Line() {
			for _, h := range holder.boundOn(anchor) {
				if h.ends <= now && h.reaches(anchor, at) && h.policy.scopes.Covers(scope) {
					all = append(all, s.explain(who, grant{h.policy, h.binding, holder, FromBinding}))
				}
			}
		}
	}
	slices.SortFunc(all, func(a, b Grant) int { return cmp.Compare(b.ExpiresAt, a.ExpiresAt) })
	return all
}
