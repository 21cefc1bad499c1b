package native

import (
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func guardrailRoutes() []route.Route {
	const one = "/guardrails/{guardrail}"
	return []route.Route{
		route.List("/nodes/{node}/guardrails", "List the guardrails on a node and below it", listGuardrails, service.AsIs),
		route.List(
			"/nodes/{node}/verdicts",
			"List the guardrails that bear on a node, with whether each holds",
			listBearing,
			(*admin.View).Standing,
		),
		route.Write("POST /guardrails", "Create a guardrail", http.StatusCreated, createGuardrail, service.AsIs),
		route.Get(one, "Read a guardrail", readGuardrail, service.AsIs),
		route.Write("PUT "+one, "Change a guardrail", http.StatusOK, updateGuardrail, service.AsIs),
		route.Remove(one, "Delete a guardrail", deleteGuardrail),
	}
}

func listGuardrails(c *route.Call, v *admin.View) ([]*access.Guardrail, error) {
	return v.Guardrails(c.Path("node"), false)
}

func listBearing(c *route.Call, v *admin.View) ([]*access.Guardrail, error) {
	return v.Guardrails(c.Path("node"), true)
}

func createGuardrail(_ *route.Call, tx *admin.Tx, in admin.GuardrailInput) (*access.Guardrail, error) {
	return tx.CreateGuardrail(in)
}

func readGuardrail(c *route.Call, v *admin.View) (*access.Guardrail, error) {
	return v.Guardrail(c.ID("guardrail"))
}

func updateGuardrail(c *route.Call, tx *admin.Tx, in admin.GuardrailInput) (*access.Guardrail, error) {
	return tx.UpdateGuardrail(c.ID("guardrail"), in)
}

func deleteGuardrail(c *route.Call, tx *admin.Tx) error { return tx.DeleteGuardrail(c.ID("guardrail")) }
