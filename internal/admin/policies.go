package admin

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// PolicyInput is a custom policy as a caller writes it. Nil scopes stay as they are.
type PolicyInput struct {
	Name        string   `json:"name"`
	Description string   `json:"description,omitempty"`
	Scopes      []string `json:"scopes,omitzero"`
	// Expected is the scopes as the writer last saw them, if they must not have changed since.
	Expected []string `json:"expected,omitzero"`
	// OwnsList says that the Terraform resource which is writing owns all the scopes.
	OwnsList bool `json:"ownsList,omitempty"`
}

// CreatePolicy makes a custom policy.
func (tx *Tx) CreatePolicy(orgRef string, in PolicyInput) (*access.Policy, error) {
	org, err := tx.node(orgRef, access.KindOrganization)
	if err != nil {
		return nil, err
	}
	if err := tx.require("create a policy in", on(org, policyRights.create)); err != nil {
		return nil, err
	}
	counter := tx.count()
	counter.Policy++
	p, err := tx.edited(access.Policy{ID: counter.Policy, Organization: org.ID, CreatedAt: tx.now}, org, in)
	if err == nil {
		tx.create(p)
	}
	return p, err
}

func (tx *Tx) edited(p access.Policy, org *access.TreeNode, in PolicyInput) (*access.Policy, error) {
	err := cmp.Or(access.CheckName(in.Name), checkText("description", in.Description))
	if err == nil && in.Scopes != nil {
		p.Scopes, err = tx.state.ScopeSet(in.Scopes)
	}
	for _, other := range access.Owned[*access.Policy](org) {
		if err == nil && other.ID != p.ID && strings.EqualFold(other.Name, in.Name) {
			err = refuse.Duplicate(tx.idIf(other.ID.String(), policyReadWays(org)...), "%s has a policy named %q already", tx.name(org), in.Name)
		}
	}
	if tx.byTerraform() {
		p.Declared = true
		p.ListDeclared = in.OwnsList
	}
	p.Name = in.Name
	p.Description = in.Description
	p.UpdatedAt = tx.now
	return &p, err
}

// customPolicy resolves a policy to change. With via set, it must be bindable in that organization.
func (tx *Tx) customPolicy(do verb, ref string, via access.ID) (*access.Policy, *access.TreeNode, error) {
	p, org, err := tx.policy(ref, via)
	switch {
	case err != nil:
		return nil, nil, err
	case p.Protected():
		return nil, nil, refuse.Input("", "%s is a protected policy and cannot be changed or deleted; make a custom policy instead", p.Name)
	}
	return p, org, tx.require(string(do)+" a policy of", on(org, policyRights.to(do)))
}

// UpdatePolicy changes a custom policy.
func (tx *Tx) UpdatePolicy(ref string, via access.ID, in PolicyInput) (*access.Policy, error) {
	old, org, err := tx.customPolicy(change, ref, via)
	if err != nil {
		return nil, err
	}
	p, err := tx.edited(*old, org, in)
	if err != nil {
		return nil, err
	}
	tx.replace(old, p)
	return p, tx.checkScopesUnchanged(old, p, in.Expected)
}

// checkScopesUnchanged refuses a list of scopes whose writer would undo a change that they have not seen.
func (tx *Tx) checkScopesUnchanged(current, wanted *access.Policy, expectedNames []string) error {
	if expectedNames == nil {
		return nil
	}
	expected, err := tx.state.ScopeSet(
		slices.DeleteFunc(slices.Clone(expectedNames), func(name string) bool { return tx.state.ScopeNamed(name) == nil }),
	)
	removedMeanwhile := expected.Minus(current.Scopes)
	broughtBack := removedMeanwhile.Minus(removedMeanwhile.Minus(wanted.Scopes))
	takenAway := current.Scopes.Minus(expected).Minus(wanted.Scopes)
	if surprises := broughtBack.Union(takenAway); len(surprises) > 0 {
		return refuse.With(refuse.Conflict, "the scopes of the policy %q changed since the plan: %s. Nothing was written; plan again",
			wanted.Name, phrase.List(tx.state.Names(surprises)))
	}
	return err
}

// SetPolicyScope adds one scope to a custom policy, or takes it out.
func (tx *Tx) SetPolicyScope(ref string, via access.ID, scopeName string, listed bool, expect Presence) (*access.Policy, error) {
	if tx.taken(access.Policies, ref) != nil {
		return nil, errNotYet
	}
	old, _, err := tx.customPolicy(change, ref, via)
	if err != nil {
		return nil, err
	}
	scope, err := tx.state.Scope(scopeName)
	switch {
	case err != nil:
		return nil, err
	case old.Scopes.Lists(scope.ID) && expect == Absent:
		return nil, refuse.Duplicate(old.ID.String()+"/"+scope.Name, "the policy %s has %s already", old.ID, scope.Name)
	case old.Scopes.Lists(scope.ID) == listed:
		return old, nil
	}
	p := *old
	p.Scopes = old.Scopes.Minus(catalog.NewScopeSet(scope.ID))
	p.UpdatedAt = tx.now
	if listed {
		p.Scopes = old.Scopes.Union(catalog.NewScopeSet(scope.ID))
	}
	if tx.byTerraform() && listed {
		p.DeclaredScopes = old.DeclaredScopes.Union(catalog.NewScopeSet(scope.ID))
	} else if tx.byTerraform() {
		p.DeclaredScopes = old.DeclaredScopes.Minus(catalog.NewScopeSet(scope.ID))
	}
	tx.replace(old, &p)
	return &p, nil
}

// DeletePolicy deletes a custom policy. With force it revokes the policy from its holders;
// a member of an organization then stays, with NoAccess.
func (tx *Tx) DeletePolicy(ref string, via access.ID, force bool) error {
	if tx.strikeByID(access.Policies, ref, policyRights.remove) {
		return nil
	}
	p, org, err := tx.customPolicy(remove, ref, via)
	if err != nil {
		return err
	}
	if holders := tx.revoke(p); len(holders) > 0 && !force {
		name := ref
		if tx.can(policyReadWays(org)...) {
			name = p.Name
		}
		return refuse.With(
			refuse.InUse,
			"the policy %q is held by %s. Give them another policy first (create_before_destroy does that when replacing it), "+
				"or revoke it with force_destroy = true",
			name,
			phrase.List(holders),
		)
	}
	return nil
}

// revoke deletes a policy with every use of it, and names those uses.
func (tx *Tx) revoke(p *access.Policy) (holders []string) {
	tx.delete(p)
	for _, use := range uses(tx.state, p) {
		n := use.anchor
		for b := range n.BoundWith(use.Terms) {
			holders = append(holders, tx.describe(b))
			if b.Member && n.Kind == access.KindOrganization {
				tx.writeMember(n, tx.state.Principal(b.Subject), catalog.NoAccess, false)
				if r := tx.keep(b, n); r != nil {
					r.Altered = true
				}
			} else {
				tx.takeAlong(b, n)
			}
		}
		for _, e := range n.Entitlements() {
			if e.Policy == p.ID {
				holders = append(holders, "an entitlement on "+tx.name(n))
				tx.takeAlong(e, n)
			}
		}
		for _, d := range n.Directories() {
			if d.Policy == p.ID {
				holders = append(holders, tx.DirectoryLabel(d.ID))
				bare := *d
				bare.Policy = catalog.NoAccess
				tx.replace(d, &bare)
			}
		}
		cleared := *pending(tx, n.Node)
		for _, field := range []*catalog.PolicyID{&cleared.DefaultPolicy, &cleared.DefaultStackPolicy} {
			if *field == p.ID {
				*field = 0
				holders = append(holders, "the defaults of "+tx.name(n))
				tx.replace(n.Node, &cleared)
			}
		}
	}
	for _, i := range tx.state.AllInvitations() {
		if i.Open(tx.now) && (i.Policy == p.ID || slices.Contains(slices.Collect(maps.Values(i.Stacks)), p.ID)) {
			holders = append(holders, "an invitation to "+tx.name(tx.state.TreeNode(i.Organization)))
			tx.delete(i)
		}
	}
	return holders
}

func policyReadWays(org *access.TreeNode) []way {
	return []way{on(org, policyRights.read), on(org, policyRights.list), on(org, roleGet), on(org, roleList)}
}

// policy resolves a policy's id or protected name. With org set, it must be bindable there.
func (v *View) policy(ref string, org access.ID) (*access.Policy, *access.TreeNode, error) {
	p, err := v.state.Policy(ref)
	if err == nil && org != "" && !p.BindableOn(v.state.TreeNode(org)) {
		err = catalog.NoPolicyHere(p.ID)
	}
	if err != nil {
		return nil, nil, refuse.With(refuse.NotFound, "%s", err)
	}
	if !p.Protected() {
		v.target = v.state.TreeNode(p.Organization)
	}
	return p, v.target, nil
}

// Policy reads a policy. Protected ones are the same for everyone, and open to all who are signed in.
func (v *View) Policy(ref string, org access.ID) (*access.Policy, error) {
	p, owner, err := v.policy(ref, org)
	if err == nil && !p.Protected() && (org == "" || !v.can(policyReadWays(v.state.TreeNode(org))...)) {
		err = v.require("read the policies of", policyReadWays(owner)...)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// Policies lists the readable policies that can be bound on a node, by id.
func (v *View) Policies(ref string) ([]*access.Policy, error) {
	n, err := v.listable(ref)
	if err != nil {
		return nil, err
	}
	all := v.state.ProtectedPolicies()
	if v.can(policyReadWays(n)...) {
		for org := n.Org(); org != nil; org = org.Above().Org() {
			all = append(all, access.Owned[*access.Policy](org)...)
		}
	}
	slices.SortFunc(all, func(a, b *access.Policy) int { return cmp.Compare(a.ID, b.ID) })
	return all, nil
}

// policyLabel names a policy that is used on n, by id to a caller who may not learn its name.
func (v *View) policyLabel(p *access.Policy, n *access.TreeNode) string {
	if p.Protected() || v.can(policyReadWays(n.Home())...) || v.can(askWays(n)...) {
		return p.Label()
	}
	return "policy " + p.ID.String()
}
