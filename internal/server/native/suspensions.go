package native

import (
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func suspensionRoutes() []route.Route {
	const one = "/nodes/{node}/suspensions/{user}"
	return []route.Route{
		route.List("/nodes/{node}/suspensions", "List the suspensions in an organization", listSuspensions, presentSuspension),
		route.Write("PUT "+one, "Suspend a user in an organization and below", http.StatusOK, suspend, service.AsIs),
		route.Remove(one, "Lift a suspension", resume),
		route.Write("POST "+one+"/offboarding", "Suspend a user, and remove all that they have there", http.StatusOK, offboard, service.AsIs),
	}
}

func listSuspensions(c *route.Call, v *admin.View) ([]*access.Suspension, error) {
	return v.Suspensions(c.Path("node"))
}

func presentSuspension(v *admin.View, s *access.Suspension) api.Suspension {
	return api.Suspension{Suspension: *s, Email: v.State().Label(s.User)}
}

func suspend(c *route.Call, tx *admin.Tx, _ api.None) (admin.Departure, error) {
	return tx.Suspend(c.Path("node"), c.Path("user"))
}

func resume(c *route.Call, tx *admin.Tx) error { return tx.Resume(c.Path("node"), c.Path("user")) }

func offboard(c *route.Call, tx *admin.Tx, _ api.None) (admin.Departure, error) {
	return tx.Offboard(c.Path("node"), c.Path("user"))
}

// isWithheld reports whether a suspension keeps a binding or a group place from giving anything.
func isWithheld(v *admin.View, record access.Record) bool {
	u, _ := v.State().Withholds(record)
	return u != nil
}
