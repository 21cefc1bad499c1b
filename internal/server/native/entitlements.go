package native

import (
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func entitlementRoutes() []route.Route {
	const one = "/entitlements/{entitlement}"
	return []route.Route{
		route.List("/nodes/{node}/entitlements", "List the entitlements on a node", listEntitlements, presentEntitlement),
		route.Get("/me/entitlements", "List what the caller may ask for", listObtainable, service.AsIs),
		route.Write("POST /entitlements", "Create an entitlement", http.StatusCreated, createEntitlement, presentEntitlement),
		route.Get(one, "Read an entitlement", readEntitlement, presentEntitlement),
		route.Write("PUT "+one, "Change an entitlement", http.StatusOK, updateEntitlement, presentEntitlement),
		route.Remove(one, "Delete an entitlement, and end its requests", deleteEntitlement),
	}
}

func presentEntitlement(v *admin.View, e *access.Entitlement) api.Entitlement {
	out := api.Entitlement{ID: e.ID, EntitlementInput: admin.EntitlementDefinition(v.State(), e), Addresses: map[access.ID]string{}}
	for _, id := range e.Listed() {
		if access.SubjectKindOf(id) == access.User {
			out.Addresses[id] = v.State().SubjectRef(id)
		}
	}
	return out
}

func listEntitlements(c *route.Call, v *admin.View) ([]*access.Entitlement, error) {
	return v.Entitlements(c.Path("node"))
}

func listObtainable(_ *route.Call, v *admin.View) ([]access.Prospect, error) {
	return v.Obtainable(), nil
}

func createEntitlement(_ *route.Call, tx *admin.Tx, in admin.EntitlementInput) (*access.Entitlement, error) {
	return tx.CreateEntitlement(in)
}

func readEntitlement(c *route.Call, v *admin.View) (*access.Entitlement, error) {
	return v.Entitlement(c.ID("entitlement"))
}

func updateEntitlement(c *route.Call, tx *admin.Tx, in admin.EntitlementInput) (*access.Entitlement, error) {
	return tx.UpdateEntitlement(c.ID("entitlement"), in)
}

func deleteEntitlement(c *route.Call, tx *admin.Tx) error {
	return tx.DeleteEntitlement(c.ID("entitlement"))
}
