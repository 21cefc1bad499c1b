package access

import (
	"cmp"
	"iter"
	"maps"
	"slices"
)

// Guardrail is a rule about effective access on a node and all below it. It gives no access.
type Guardrail struct {
	ID   ID     `json:"id"`
	Node ID     `json:"nodeId"`
	Name string `json:"name"`
	GuardrailRule
	// Enforce is whether the server refuses a write that adds a violation.
	Enforce bool `json:"enforce"`
}

// GuardrailRule is what a guardrail asks for. Its lists hold addresses, patterns of addresses, and subjects' ids.
type GuardrailRule struct {
	Scope         string    `json:"scope,omitempty"`
	Only          *[]string `json:"only,omitempty"` // an empty list allows nobody
	Never         []string  `json:"never,omitempty"`
	AtMost        *int      `json:"atMost,omitempty"`
	AtLeast       *int      `json:"atLeast,omitempty"`
	NeverTogether []string  `json:"neverTogether,omitempty"`
	// ExceptApproved leaves out what an entitlement with approvers offers or gives.
	ExceptApproved bool `json:"exceptApproved,omitempty"`
}

// ScopeNames lists the scopes that the rule is about.
func (r GuardrailRule) ScopeNames() []string {
	if r.NeverTogether != nil {
		return r.NeverTogether
	}
	return []string{r.Scope}
}

// Key identifies the record.
func (g *Guardrail) Key() Key { return Key{Guardrails, string(g.ID)} }

func (g *Guardrail) putIn(s *State) {
	s.guardrails[g.ID] = g
	s.own(g.Node, g)
}

func (g *Guardrail) removeFrom(s *State) {
	delete(s.guardrails, g.ID)
	s.disown(g.Node, g)
}

// Guardrail returns a guardrail, or nil.
func (s *State) Guardrail(id ID) *Guardrail { return s.guardrails[id] }

// AllGuardrails yields every guardrail, in no order.
func (s *State) AllGuardrails() iter.Seq[*Guardrail] { return maps.Values(s.guardrails) }

// SortGuardrails orders guardrails by the path of their node, and then by name.
func (s *State) SortGuardrails(all []*Guardrail) []*Guardrail {
	slices.SortFunc(all, func(a, b *Guardrail) int {
		return cmp.Or(cmp.Compare(s.Path(a.Node), s.Path(b.Node)), cmp.Compare(a.Name, b.Name))
	})
	return all
}
