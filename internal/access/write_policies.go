package access

import (
	"maps"
	"slices"
	"strings"
)

// PolicyInput is a custom policy as a caller writes it. Nil scopes stay as they are.
type PolicyInput struct {
	Name        string   `json:"name"`
	Description string   `json:"description,omitempty"`
	Scopes      []string `json:"scopes,omitzero"`
}

// CreatePolicy makes a custom policy.
func (tx *Tx) CreatePolicy(orgRef string, in PolicyInput) (*Policy, error) {
	org, err := tx.node(orgRef, KindOrganization)
	if err != nil {
		return nil, err
	}
	if err := tx.require("create a policy in", on(org, policyRights.create)); err != nil {
		return nil, err
	}
	counter := tx.count()
	counter.Policy++
	p, err := tx.edited(Policy{ID: counter.Policy, Organization: org.ID, CreatedAt: tx.now}, org, in)
	if err == nil {
		tx.create(p)
	}
	return p, err
}

func (tx *Tx) edited(p Policy, org *node, in PolicyInput) (*Policy, error) {
	err := firstError(CheckName(in.Name), checkText("description", in.Description))
	if err == nil && in.Scopes != nil {
		p.Scopes, err = tx.state.ScopeSet(in.Scopes)
	}
	for _, other := range owned[*Policy](org) {
		if err == nil && other.ID != p.ID && strings.EqualFold(other.Name, in.Name) {
			err = exists(other.ID.String(), "%s has a policy named %q already", tx.name(org), other.Name)
		}
	}
	p.Name, p.Description, p.UpdatedAt = in.Name, in.Description, tx.now
	return &p, err
}

// customPolicy resolves a policy to change. With via set, it must be bindable in that organization.
func (tx *Tx) customPolicy(do verb, ref string, via ID) (*Policy, *node, error) {
	p, org, err := tx.policy(ref, via)
	switch {
	case err != nil:
		return nil, nil, err
	case p.Protected():
		return nil, nil, invalid("", "%s is a protected policy and cannot be changed or deleted; make a custom policy instead", p.Name)
	}
	return p, org, tx.require(string(do)+" a policy of", on(org, policyRights.to(do)))
}

// UpdatePolicy changes a custom policy.
func (tx *Tx) UpdatePolicy(ref string, via ID, in PolicyInput) (*Policy, error) {
	old, org, err := tx.customPolicy(change, ref, via)
	if err != nil {
		return nil, err
	}
	p, err := tx.edited(*old, org, in)
	if err == nil {
		tx.replace(old, p)
	}
	return p, err
}

// SetPolicyScope adds one scope to a custom policy, or takes it out.
func (tx *Tx) SetPolicyScope(ref string, via ID, scopeName string, listed bool, expect Presence) (*Policy, error) {
	old, _, err := tx.customPolicy(change, ref, via)
	if err != nil {
		return nil, err
	}
	scope, err := tx.state.Scope(scopeName)
	switch {
	case err != nil:
		return nil, err
	case old.Scopes.Lists(scope.ID) && expect == Absent:
		return nil, exists(old.ID.String()+"/"+scope.Name, "the policy %q has %s already", old.Name, scope.Name)
	case old.Scopes.Lists(scope.ID) == listed:
		return old, nil
	}
	p := *old
	if p.Scopes, p.UpdatedAt = old.Scopes.Minus(NewScopeSet(scope.ID)), tx.now; listed {
		p.Scopes = old.Scopes.Union(NewScopeSet(scope.ID))
	}
	tx.replace(old, &p)
	return &p, nil
}

// DeletePolicy deletes a custom policy. With force it revokes the policy from its holders;
// a member of an organization then stays, with NoAccess.
func (tx *Tx) DeletePolicy(ref string, via ID, force bool) error {
	p, _, err := tx.customPolicy(remove, ref, via)
	if err != nil {
		return err
	}
	if holders := tx.revoke(p); len(holders) > 0 && !force {
		return Refuse(InUse, "the policy %q is held by %s. Give them another policy first (create_before_destroy does that when replacing it), "+
			"or revoke it with force_destroy = true", p.Name, listed(holders))
	}
	return nil
}

// revoke deletes a policy with every use of it, and names those uses.
func (tx *Tx) revoke(p *Policy) (holders []string) {
	tx.delete(p)
	for _, use := range tx.state.uses(p) {
		n := use.anchor
		for _, b := range n.bindings[use.terms] {
			holders = append(holders, tx.describe(b))
			if b.Member && n.Kind == KindOrganization {
				tx.writeMember(n, tx.state.subject(b.Subject), NoAccess, false)
			} else {
				tx.delete(b)
			}
		}
		cleared := *pending(tx, n.Node)
		for _, field := range []*PolicyID{&cleared.DefaultPolicy, &cleared.DefaultStackPolicy} {
			if *field == p.ID {
				*field, holders = 0, append(holders, "the defaults of "+tx.name(n))
				tx.replace(n.Node, &cleared)
			}
		}
	}
	for _, i := range tx.state.invitations {
		if i.Open(tx.now) && (i.Policy == p.ID || slices.Contains(slices.Collect(maps.Values(i.Stacks)), p.ID)) {
			holders = append(holders, "invitation "+string(i.ID))
			tx.delete(i)
		}
	}
	return holders
}
