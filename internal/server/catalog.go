package server

import (
	"net/http"
	"strconv"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

func presentScopes(_ *access.View, scopes []*access.Scope) []api.Scope {
	out := make([]api.Scope, len(scopes))
	for i, s := range scopes {
		out[i] = api.Scope{ID: s.ID, Label: s.Name, Class: s.Class, Description: s.Description, Protected: true}
	}
	return out
}

func presentPolicy(v *access.View, p *access.Policy) api.Policy {
	var scopes []*access.Scope
	for id := range p.Scopes.IDs() {
		if scope := v.State().ScopeByID(id); scope != nil {
			scopes = append(scopes, scope)
		}
	}
	return api.Policy{ID: p.ID, Name: p.Name, Description: p.Description, Organization: p.Organization, Protected: p.Protected(),
		Scopes: presentScopes(v, scopes), CreatedAt: p.CreatedAt, UpdatedAt: p.UpdatedAt}
}

func presentProduct(v *access.View, p *access.Product) access.ProductInput {
	return v.State().Definition(p)
}

// scopeName reads the {scope} parameter, which is an id or a name.
func scopeName(c *call, tx *access.Tx) string {
	if id, err := strconv.Atoi(c.path("scope")); err == nil && tx.State().ScopeByID(access.ScopeID(id)) != nil {
		return tx.State().ScopeByID(access.ScopeID(id)).Name
	}
	return c.path("scope")
}

// policyRoutes serves one policy under a path: Formance's, which names an organization, or ours,
// where {org} is empty.
func policyRoutes(path string) []route {
	setScope := func(c *call, tx *access.Tx, listed bool) error {
		return only(tx.SetPolicyScope(c.path("policy"), c.id("org"), scopeName(c, tx), listed, access.Either))
	}
	return []route{
		get(path, "Read a policy", func(c *call, v *access.View) (*access.Policy, error) { return v.Policy(c.path("policy"), c.id("org")) }, presentPolicy),
		write("PUT "+path, "Change a custom policy", http.StatusOK, func(c *call, tx *access.Tx, in access.PolicyInput) (*access.Policy, error) {
			return tx.UpdatePolicy(c.path("policy"), c.id("org"), in)
		}, presentPolicy),
		remove(path, "Delete a custom policy", func(c *call, tx *access.Tx) error {
			return tx.DeletePolicy(c.path("policy"), c.id("org"), c.flag("force"))
		}).taking("force"),
		act("PUT "+path+"/scopes/{scope}", "Make sure that a policy has a scope", http.StatusNoContent, func(c *call, tx *access.Tx, _ none) error { return setScope(c, tx, true) }),
		remove(path+"/scopes/{scope}", "Take a scope out of a policy", func(c *call, tx *access.Tx) error { return setScope(c, tx, false) }),
	}
}

func catalogRoutes() []route {
	putProduct := func(expect access.Presence) func(*call, *access.Tx, access.ProductInput) (*access.Product, error) {
		return func(c *call, tx *access.Tx, in access.ProductInput) (*access.Product, error) {
			if expect == access.Present {
				in.Name = c.path("product")
			}
			return tx.PutProduct(in, expect)
		}
	}
	return append(append(policyRoutes("/policies/{policy}"), policyRoutes("/organizations/{org}/policies/{policy}")...),
		get("/scopes", "List all scopes", func(_ *call, v *access.View) ([]*access.Scope, error) { return v.State().Scopes(), nil }, presentScopes),
		list("/policies", "List the built-in and product policies", func(_ *call, v *access.View) ([]*access.Policy, error) {
			return v.State().ProtectedPolicies(), nil
		}, presentPolicy),
		list("/organizations/{org}/policies", "List the policies that an organization can use", func(c *call, v *access.View) ([]*access.Policy, error) {
			return v.Policies(c.path("org"))
		}, presentPolicy),
		write("POST /organizations/{org}/policies", "Create a custom policy", http.StatusCreated, func(c *call, tx *access.Tx, in access.PolicyInput) (*access.Policy, error) {
			return tx.CreatePolicy(c.path("org"), in)
		}, presentPolicy),
		act("POST /policies/{policy}/scopes", "Add a scope that a policy lacks", http.StatusNoContent, func(c *call, tx *access.Tx, in api.ScopeInput) error {
			return only(tx.SetPolicyScope(c.path("policy"), "", in.Scope, true, access.Absent))
		}),
		list("/products", "List the products", func(_ *call, v *access.View) ([]*access.Product, error) { return v.State().Products(), nil }, presentProduct),
		write("POST /products", "Register a product", http.StatusCreated, putProduct(access.Absent), presentProduct),
		get("/products/{product}", "Read a product", func(c *call, v *access.View) (*access.Product, error) { return v.Product(c.path("product")) }, presentProduct),
		write("PUT /products/{product}", "Replace a product's definition", http.StatusOK, putProduct(access.Present), presentProduct),
		remove("/products/{product}", "Remove a product", func(c *call, tx *access.Tx) error { return tx.DeleteProduct(c.path("product")) }),
	)
}
