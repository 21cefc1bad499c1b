package native

import (
	"net/http"
	"strconv"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

func presentScopes(_ *admin.View, scopes []*catalog.Scope) []api.Scope {
	out := make([]api.Scope, len(scopes))
	for i, s := range scopes {
		out[i] = api.Scope{ID: s.ID, Label: s.Name, Class: s.Class, Description: s.Description, Protected: true}
	}
	return out
}

func presentPolicy(v *admin.View, p *access.Policy) api.Policy {
	var scopes []*catalog.Scope
	for id := range p.Scopes.IDs() {
		if scope := v.State().ScopeByID(id); scope != nil {
			scopes = append(scopes, scope)
		}
	}
	return api.Policy{
		ID:           p.ID,
		Name:         p.Name,
		Description:  p.Description,
		Organization: p.Organization,
		Protected:    p.Protected(),
		Scopes:       presentScopes(v, scopes),
		CreatedAt:    p.CreatedAt,
		UpdatedAt:    p.UpdatedAt,
	}
}

// scopeName reads the {scope} parameter, which is an id or a name.
func scopeName(c *route.Call, tx *admin.Tx) string {
	if id, err := strconv.Atoi(c.Path("scope")); err == nil && tx.State().ScopeByID(catalog.ScopeID(id)) != nil {
		return tx.State().ScopeByID(catalog.ScopeID(id)).Name
	}
	return c.Path("scope")
}

// policyRoutes serves one policy under a path: Formance's, which names an organization, or ours,
// where {org} is empty.
func policyRoutes(path string) []route.Route {
	return []route.Route{
		route.Get(path, "Read a policy", readPolicy, presentPolicy),
		route.Write("PUT "+path, "Change a custom policy", http.StatusOK, updatePolicy, presentPolicy),
		route.Remove(path, "Delete a custom policy", deletePolicy).Taking("force"),
		route.Act("PUT "+path+"/scopes/{scope}", "Make sure that a policy has a scope", http.StatusNoContent, ensureScope),
		route.Remove(path+"/scopes/{scope}", "Take a scope out of a policy", removeScope),
	}
}

func catalogRoutes() []route.Route {
	return append(append(policyRoutes("/policies/{policy}"), policyRoutes("/organizations/{org}/policies/{policy}")...),
		route.Get("/scopes", "List all scopes", listScopes, presentScopes),
		route.List("/policies", "List the built-in and product policies", listProtectedPolicies, presentPolicy),
		route.List("/organizations/{org}/policies", "List the policies that an organization can use", listPolicies, presentPolicy),
		route.Write("POST /organizations/{org}/policies", "Create a custom policy", http.StatusCreated, createPolicy, presentPolicy),
		route.Act("POST /policies/{policy}/scopes", "Add a scope that a policy lacks", http.StatusNoContent, addScope),
	)
}

func setScope(c *route.Call, tx *admin.Tx, listed bool) error {
	return route.Only(tx.SetPolicyScope(c.Path("policy"), c.ID("org"), scopeName(c, tx), listed, admin.Either))
}

func readPolicy(c *route.Call, v *admin.View) (*access.Policy, error) {
	return v.Policy(c.Path("policy"), c.ID("org"))
}

func updatePolicy(c *route.Call, tx *admin.Tx, in admin.PolicyInput) (*access.Policy, error) {
	return tx.UpdatePolicy(c.Path("policy"), c.ID("org"), in)
}

func deletePolicy(c *route.Call, tx *admin.Tx) error {
	return tx.DeletePolicy(c.Path("policy"), c.ID("org"), c.Flag("force"))
}

func ensureScope(c *route.Call, tx *admin.Tx, _ api.None) error {
	return setScope(c, tx, true)
}

func removeScope(c *route.Call, tx *admin.Tx) error {
	return setScope(c, tx, false)
}

func listScopes(_ *route.Call, v *admin.View) ([]*catalog.Scope, error) {
	return v.State().Scopes(), nil
}

func listProtectedPolicies(_ *route.Call, v *admin.View) ([]*access.Policy, error) {
	return v.State().ProtectedPolicies(), nil
}

func listPolicies(c *route.Call, v *admin.View) ([]*access.Policy, error) {
	return v.Policies(c.Path("org"))
}

func createPolicy(c *route.Call, tx *admin.Tx, in admin.PolicyInput) (*access.Policy, error) {
	return tx.CreatePolicy(c.Path("org"), in)
}

func addScope(c *route.Call, tx *admin.Tx, in api.ScopeInput) error {
	return route.Only(tx.SetPolicyScope(c.Path("policy"), "", in.Scope, true, admin.Absent))
}
