package access

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// policySlot is the place of a Policy record, so that bindings follow a changed policy.
type policySlot struct {
	scopes catalog.ScopeSet // the record's, one pointer nearer for the evaluator
	*Policy
	anchors ordered[*TreeNode] // on which it is bound, by id
}

// Policy finds a built-in or product policy by name, or any policy by id.
func (s *State) Policy(ref string) (*Policy, error) {
	slot := s.protected[ref]
	if id, isID := catalog.ParsePolicyID(ref); isID {
		slot = s.policies[id]
	}
	if slot == nil {
		return nil, catalog.NoSuchPolicy(ref, maps.Keys(s.protected))
	}
	return slot.Policy, nil
}

// PolicyByID returns a policy, or nil.
func (s *State) PolicyByID(id catalog.PolicyID) *Policy {
	if slot := s.policies[id]; slot != nil {
		return slot.Policy
	}
	return nil
}

// PolicyNamed returns the built-in or product policy of a name, or nil.
func (s *State) PolicyNamed(name string) *Policy {
	if slot := s.protected[name]; slot != nil {
		return slot.Policy
	}
	return nil
}

// PolicyRef returns what HCL calls a policy: the name of a protected one, otherwise its id.
func (s *State) PolicyRef(id catalog.PolicyID) string {
	if slot := s.policies[id]; slot != nil && slot.Protected() {
		return slot.Name
	}
	return id.String()
}

// AllPolicies yields every policy, in no order.
func (s *State) AllPolicies() iter.Seq[*Policy] {
	return func(yield func(*Policy) bool) {
		for _, slot := range s.policies {
			if !yield(slot.Policy) {
				return
			}
		}
	}
}

// ProtectedPolicies lists the built-in and product policies by id.
func (s *State) ProtectedPolicies() []*Policy {
	var all []*Policy
	for _, slot := range s.protected {
		all = append(all, slot.Policy)
	}
	slices.SortFunc(all, func(a, b *Policy) int { return cmp.Compare(a.ID, b.ID) })
	return all
}

// ProductPolicies lists the policies of one product by id.
func (s *State) ProductPolicies(name string) []*Policy {
	return slices.DeleteFunc(s.ProtectedPolicies(), func(p *Policy) bool { return p.Product != name })
}

// Domain returns the top of the subtree in which a policy can be bound.
func (s *State) Domain(p *Policy) *TreeNode {
	if p.Protected() {
		return s.system
	}
	return s.nodes[p.Organization]
}

// BindableOn reports whether the policy can be bound on a node.
func (p *Policy) BindableOn(n *TreeNode) bool {
	return n != nil && (p.Protected() || n.StandsIn(p.Organization))
}
