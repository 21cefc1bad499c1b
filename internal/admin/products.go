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

// PutProduct registers a product or replaces its definition. Scopes and policies that stay keep their ids.
func (tx *Tx) PutProduct(in ProductInput, expect Presence) (*access.Product, error) {
	if err := cmp.Or(tx.require("register products on", on(tx.state.Root(), manageSystem)), in.Check()); err != nil {
		return nil, err
	}
	if err := in.checkDescribed(); err != nil {
		return nil, err
	}
	old, err := tx.Product(in.Name)
	if old == nil && expect == Present {
		return nil, err
	}
	if old != nil && expect == Absent {
		return nil, refuse.Duplicate(in.Name, "the product %s is registered already", in.Name)
	}
	product := &access.Product{Name: in.Name, Scopes: []*catalog.Scope{}}
	usable := catalog.NewRegistry()
	for _, name := range slices.Sorted(maps.Keys(in.Scopes)) {
		scope := &catalog.Scope{Name: name, Class: in.Scopes[name], Description: cmp.Or(in.Descriptions[name], plainDescription(in.Name))}
		if known := tx.state.ScopeNamed(name); known != nil {
			scope.ID = known.ID
		} else {
			counter := tx.count()
			counter.Scope++
			scope.ID = counter.Scope
		}
		product.Scopes = append(product.Scopes, scope)
		usable.Register(scope)
	}
	for _, name := range slices.Sorted(maps.Keys(in.Policies)) {
		scopes, err := usable.ScopeSet(in.Policies[name])
		if err != nil {
			return nil, refuse.Input("policies", "%s may hold only this product's scopes and built-in ones: %s", name, err)
		}
		tx.putProductPolicy(
			&access.Policy{
				Name:        name,
				Description: in.Descriptions[name],
				Product:     in.Name,
				Scopes:      scopes,
				CreatedAt:   tx.now,
				UpdatedAt:   tx.now,
			},
		)
	}
	if old == nil {
		tx.create(product)
		return product, nil
	}
	tx.replace(old, product)
	return product, tx.retire(old, in)
}

func (tx *Tx) putProductPolicy(p *access.Policy) {
	switch old := tx.state.PolicyNamed(p.Name); {
	case old == nil:
		counter := tx.count()
		counter.Policy++
		p.ID = counter.Policy
		tx.create(p)
	case !slices.Equal(old.Scopes, p.Scopes) || old.Description != p.Description:
		p.ID = old.ID
		p.CreatedAt = old.CreatedAt
		tx.replace(old, p)
	}
}

// retire removes the product's policies that are not kept, and refuses if anything that goes is in use.
func (tx *Tx) retire(old *access.Product, kept ProductInput) error {
	var users []string
	for _, p := range tx.state.ProductPolicies(old.Name) {
		if _, stays := kept.Policies[p.Name]; !stays {
			users = append(users, tx.revoke(p)...)
		}
	}
	for _, scope := range old.Scopes {
		for p := range tx.state.AllPolicies() {
			if kept.Scopes[scope.Name] == "" && !p.Protected() && p.Scopes.Lists(scope.ID) {
				users = append(users, "policy "+p.ID.String()+" ("+scope.Name+")")
			}
		}
	}
	for g := range tx.state.AllGuardrails() {
		for _, name := range g.ScopeNames() {
			if catalog.ProductOf(name) == old.Name && kept.Scopes[name] == "" {
				users = append(users, "a guardrail on "+tx.name(tx.state.TreeNode(g.Node))+" ("+name+")")
			}
		}
	}
	if len(users) > 0 {
		return refuse.With(
			refuse.InUse,
			"scopes or policies that %s would lose are in use by %s. Remove those first",
			old.Name,
			phrase.List(users),
		)
	}
	return nil
}

// DeleteProduct removes a product that nothing uses.
func (tx *Tx) DeleteProduct(name string) error {
	if err := tx.require("remove products from", on(tx.state.Root(), manageSystem)); err != nil {
		return err
	}
	old, err := tx.Product(name)
	if err != nil {
		return err
	}
	tx.delete(old)
	return tx.retire(old, ProductInput{})
}

// ProductInput is a product as a caller writes it. Every name is written in full.
type ProductInput struct {
	Name     string                   `json:"name"`
	Scopes   map[string]catalog.Class `json:"scopes"`
	Policies map[string][]string      `json:"policies"`
	// Descriptions says what a scope allows, or what a policy is for, by its name.
	Descriptions map[string]string `json:"descriptions,omitempty"`
}

// Check checks the form of a product's names and classes.
func (in ProductInput) Check() error {
	if strings.Contains(in.Name, ".") || len(in.Name) > access.MaxTagLength || !catalog.HasProductForm(in.Name+".x") {
		return refuse.Input(
			"name",
			"%q cannot name a product; use up to %d lower-case letters, digits and hyphens, and none of %q",
			in.Name,
			access.MaxTagLength,
			catalog.ReservedProducts,
		)
	}
	if len(in.Scopes)+len(in.Policies) > access.MaxProductItems {
		return refuse.Input("scopes", "the limit is %d scopes and policies in one product; split it", access.MaxProductItems)
	}
	inFull := func(field, name string) error {
		if !catalog.HasProductForm(name) || catalog.ProductOf(name) != in.Name || len(name) > access.MaxNameLength {
			return refuse.Input(
				field,
				"%q is not a name of this product; write it in full, as %s.reader, in up to %d characters",
				name,
				in.Name,
				access.MaxNameLength,
			)
		}
		return nil
	}
	var err error
	for name, class := range in.Scopes {
		err = cmp.Or(err, inFull("scopes", name))
		if !slices.Contains(catalog.Classes, class) {
			return refuse.Input("scopes", "%q is not a class; give %s one of %q", class, name, catalog.Classes)
		}
	}
	for name := range in.Policies {
		err = cmp.Or(err, inFull("policies", name))
	}
	for name, description := range in.Descriptions {
		err = cmp.Or(err, inFull("descriptions", name), access.CheckLabel("descriptions", description, access.MaxTextLength))
	}
	return err
}

func (in ProductInput) checkDescribed() error {
	for name := range in.Descriptions {
		if _, isPolicy := in.Policies[name]; !isPolicy && in.Scopes[name] == "" {
			return refuse.Input("descriptions", "%q is neither a scope nor a policy of this product; correct the name, or remove it", name)
		}
	}
	return nil
}

// plainDescription is that of a product's scope that has been given none.
func plainDescription(product string) string { return "A scope of " + product + "." }

// Product reads a product. Products are part of the catalog, which is open to all who are signed in.
func (v *View) Product(name string) (*access.Product, error) {
	if p := v.state.Product(name); p != nil {
		return p, nil
	}
	return nil, refuse.With(refuse.NotFound, "there is no product %q; check the name", name)
}

// Definition returns a product as it would be written.
func Definition(s *access.State, p *access.Product) ProductInput {
	in := ProductInput{Name: p.Name, Scopes: map[string]catalog.Class{}, Policies: map[string][]string{}}
	in.Descriptions = map[string]string{}
	for _, scope := range p.Scopes {
		in.Scopes[scope.Name] = scope.Class
		if scope.Description != plainDescription(p.Name) {
			in.Descriptions[scope.Name] = scope.Description
		}
	}
	for _, policy := range s.ProductPolicies(p.Name) {
		in.Policies[policy.Name] = s.Names(policy.Scopes)
		if policy.Description != "" {
			in.Descriptions[policy.Name] = policy.Description
		}
	}
	return in
}
