package access

import (
	"iter"
	"maps"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// Remnant is a record that a removal took along, kept for a while so that the same apply can put it back.
// It gives no access. Exactly one of its records is set.
type Remnant struct {
	// Receipt names the caller and their apply.
	Receipt   ID   `json:"receipt"`
	ExpiresAt Time `json:"expiresAt"`
	// Anchor is the nearest node that outlasted the removal, and Tenant its top-level organization.
	Anchor ID `json:"anchorId"`
	Tenant ID `json:"tenantId"`
	// Altered marks a binding that the removal changed and did not take. It never comes back.
	Altered bool `json:"altered,omitempty"`
	// Incomplete marks an account or an organization that had credentials or invitations, which never come back.
	Incomplete bool `json:"incomplete,omitempty"`
	// CallerHeld is what the caller held for good on a node, by which its return to another place is judged.
	CallerHeld catalog.ScopeSet `json:"callerHeld,omitempty"`
	// Organization is that of a node, as it was.
	Organization ID `json:"organizationId,omitempty"`

	Node        *Node        `json:"node,omitempty"`
	Policy      *Policy      `json:"policy,omitempty"`
	Subject     *Subject     `json:"subject,omitempty"`
	Place       *GroupMember `json:"place,omitempty"`
	Binding     *Binding     `json:"binding,omitempty"`
	Guardrail   *Guardrail   `json:"guardrail,omitempty"`
	Suspension  *Suspension  `json:"suspension,omitempty"`
	Item        *Item        `json:"item,omitempty"`
	Entitlement *Entitlement `json:"entitlement,omitempty"`
}

// RemnantOf returns a remnant that holds a record, or nil if such a record never comes back.
func RemnantOf(record Record) *Remnant {
	switch r := record.(type) {
	case *Node:
		return &Remnant{Node: r}
	case *Policy:
		return &Remnant{Policy: r}
	case *Subject:
		return &Remnant{Subject: r}
	case *GroupMember:
		return &Remnant{Place: r}
	case *Suspension:
		return &Remnant{Suspension: r}
	case *Item:
		return &Remnant{Item: r}
	case *Guardrail:
		return &Remnant{Guardrail: r}
	case *Entitlement:
		return &Remnant{Entitlement: r}
	case *Binding:
		if !r.IsByRequest() {
			return &Remnant{Binding: r}
		}
	}
	return nil
}

// Taken returns the record that was taken.
func (r *Remnant) Taken() Record {
	switch {
	case r.Node != nil:
		return r.Node
	case r.Policy != nil:
		return r.Policy
	case r.Suspension != nil:
		return r.Suspension
	case r.Entitlement != nil:
		return r.Entitlement
	case r.Item != nil:
		return r.Item
	case r.Guardrail != nil:
		return r.Guardrail
	case r.Subject != nil:
		return r.Subject
	case r.Place != nil:
		return r.Place
	}
	return r.Binding
}

// Key is derived from that of the record, which can be missing only once at a time.
func (r *Remnant) Key() Key {
	taken := r.Taken().Key()
	return Key{Remnants, string(taken.Table) + "/" + taken.ID}
}

// topics lists the ids under which a remnant is found.
func (r *Remnant) topics() []ID {
	switch {
	case r.Place != nil:
		return []ID{r.Receipt, r.Place.Group, r.Place.Subject}
	case r.Binding != nil:
		return []ID{r.Receipt, r.Binding.Node, r.Binding.Subject}
	}
	return []ID{r.Receipt}
}

func (r *Remnant) putIn(s *State) {
	r.removeFrom(s)
	s.remnants[r.Taken().Key()] = r
	s.count(r, 1)
	for _, topic := range r.topics() {
		if s.remnantsOf[topic] == nil {
			s.remnantsOf[topic] = map[*Remnant]struct{}{}
		}
		s.remnantsOf[topic][r] = struct{}{}
	}
}

func (r *Remnant) removeFrom(s *State) {
	old := s.remnants[r.Taken().Key()]
	if old == nil {
		return
	}
	delete(s.remnants, r.Taken().Key())
	s.count(old, -1)
	for _, topic := range old.topics() {
		delete(s.remnantsOf[topic], old)
		if len(s.remnantsOf[topic]) == 0 {
			delete(s.remnantsOf, topic)
		}
	}
}

// Remnant returns what is left of a record, or nil.
func (s *State) Remnant(taken Key) *Remnant { return s.remnants[taken] }

// RemnantsOf yields the remnants of a receipt, or the bindings and group places of a subject, node or group, in no order.
func (s *State) RemnantsOf(topic ID) iter.Seq[*Remnant] { return maps.Keys(s.remnantsOf[topic]) }

// AllRemnants yields every remnant, in no order.
func (s *State) AllRemnants() iter.Seq[*Remnant] { return maps.Values(s.remnants) }
