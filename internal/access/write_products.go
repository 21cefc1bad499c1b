package access

import (
	"maps"
	"slices"
	"strings"
)

// ProductInput is a product as a caller writes it. Every name is written in full.
type ProductInput struct {
	Name     string              `json:"name"`
	Scopes   map[string]Class    `json:"scopes"`
	Policies map[string][]string `json:"policies"`
}

// reservedProducts begin built-in names and aliases.
var reservedProducts = []string{"iam", "organization", "folder", "project"}

func productOf(name string) string {
	product, _, _ := strings.Cut(name, ".")
	return product
}

// Check checks the form of a product's names and classes.
func (in ProductInput) Check() error {
	if strings.Contains(in.Name, ".") || len(in.Name) > MaxTagLength || !HasProductForm(in.Name+".x") {
		return invalid("name", "%q cannot name a product; use up to %d lower-case letters, digits and hyphens, and none of %q", in.Name, MaxTagLength, reservedProducts)
	}
	if len(in.Scopes)+len(in.Policies) > MaxProductItems {
		return invalid("scopes", "the limit is %d scopes and policies in one product; split it", MaxProductItems)
	}
	inFull := func(field, name string) error {
		if !HasProductForm(name) || productOf(name) != in.Name || len(name) > MaxNameLength {
			return invalid(field, "%q is not a name of this product; write it in full, as %s.reader, in up to %d characters", name, in.Name, MaxNameLength)
		}
		return nil
	}
	var err error
	for name, class := range in.Scopes {
		if err = firstError(err, inFull("scopes", name)); !slices.Contains(Classes, class) {
			return invalid("scopes", "%q is not a class; give %s one of %q", class, name, Classes)
		}
	}
	for name := range in.Policies {
		err = firstError(err, inFull("policies", name))
	}
	return err
}

// PutProduct registers a product or replaces its definition. Scopes and policies that stay keep their ids.
func (tx *Tx) PutProduct(in ProductInput, expect Presence) (*Product, error) {
	if err := firstError(tx.require("register products on", on(tx.state.system, manageSystem)), in.Check()); err != nil {
		return nil, err
	}
	old, err := tx.Product(in.Name)
	if old == nil && expect == Present {
		return nil, err
	}
	if old != nil && expect == Absent {
		return nil, exists(in.Name, "the product %s is registered already", in.Name)
	}
	product, catalog := &Product{Name: in.Name, Scopes: []*Scope{}}, newCatalog()
	for _, name := range slices.Sorted(maps.Keys(in.Scopes)) {
		scope := &Scope{Name: name, Class: in.Scopes[name], Description: "A scope of " + in.Name + "."}
		if known := tx.state.scopes[name]; known != nil {
			scope.ID = known.ID
		} else {
			counter := tx.count()
			counter.Scope++
			scope.ID = counter.Scope
		}
		product.Scopes = append(product.Scopes, scope)
		catalog.putScope(scope)
	}
	for _, name := range slices.Sorted(maps.Keys(in.Policies)) {
		scopes, err := catalog.ScopeSet(in.Policies[name])
		if err != nil {
			return nil, invalid("policies", "%s may hold only this product's scopes and built-in ones: %s", name, err)
		}
		tx.putProductPolicy(&Policy{Name: name, Product: in.Name, Scopes: scopes, CreatedAt: tx.now, UpdatedAt: tx.now})
	}
	if old == nil {
		tx.create(product)
		return product, nil
	}
	tx.replace(old, product)
	return product, tx.retire(old, in)
}

func (tx *Tx) putProductPolicy(p *Policy) {
	switch old := tx.state.protected[p.Name]; {
	case old == nil:
		counter := tx.count()
		counter.Policy++
		p.ID = counter.Policy
		tx.create(p)
	case !slices.Equal(old.Scopes, p.Scopes):
		p.ID, p.CreatedAt = old.ID, old.CreatedAt
		tx.replace(old.Policy, p)
	}
}

// retire removes the product's policies that are not kept, and refuses if anything that goes is in use.
func (tx *Tx) retire(old *Product, kept ProductInput) error {
	var users []string
	for _, p := range tx.state.productPolicies(old.Name) {
		if _, stays := kept.Policies[p.Name]; !stays {
			users = append(users, tx.revoke(p)...)
		}
	}
	for _, scope := range old.Scopes {
		for _, p := range tx.state.policies {
			if kept.Scopes[scope.Name] == "" && !p.Protected() && p.scopes.Lists(scope.ID) {
				users = append(users, "policy "+p.ID.String()+" ("+scope.Name+")")
			}
		}
	}
	if len(users) > 0 {
		return Refuse(InUse, "scopes or policies that %s would lose are in use by %s. Remove those first", old.Name, listed(users))
	}
	return nil
}

// DeleteProduct removes a product that nothing uses.
func (tx *Tx) DeleteProduct(name string) error {
	if err := tx.require("remove products from", on(tx.state.system, manageSystem)); err != nil {
		return err
	}
	old, err := tx.Product(name)
	if err != nil {
		return err
	}
	tx.delete(old)
	return tx.retire(old, ProductInput{})
}
