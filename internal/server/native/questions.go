package native

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func presentCaller(v *admin.View, u *access.Subject) api.Caller {
	out := api.Caller{ID: u.ID, Kind: u.Kind, Name: v.State().Label(u.ID), Organization: u.Organization}
	if u.Kind == access.User {
		out.Email = u.Name
	}
	return out
}

func questionRoutes() []route.Route {
	return []route.Route{
		route.Get("/me", "Say who the token stands for", readCaller, presentCaller),
		route.Get("/check", "Ask whether a subject holds a scope on a node, and why", check, service.AsIs).
			Taking("subject", "scope", "node").
			Quietly(),
		route.Get("/who", "Ask who holds a scope on a node, groups expanded", who, service.AsIs).Taking("scope", "node", "suspended"),
		route.Get("/access", "Ask what a subject holds, on a node or anywhere", accessOf, service.AsIs).Taking("subject", "node"),
	}
}

func readCaller(_ *route.Call, v *admin.View) (*access.Subject, error) {
	return v.Caller(), nil
}

func check(c *route.Call, v *admin.View) (access.Decision, error) {
	return v.Helpful().Check(c.Query.Get("subject"), c.Query.Get("scope"), c.Query.Get("node"))
}

func who(c *route.Call, v *admin.View) ([]access.Holder, error) {
	ask := v.Helpful().Who
	if c.Flag("suspended") {
		ask = v.WhoOrSuspended
	}
	holders, err := ask(c.Query.Get("scope"), c.Query.Get("node"))
	return slices.DeleteFunc(holders, func(h access.Holder) bool { return h.Kind == access.Group }), err
}

func accessOf(c *route.Call, v *admin.View) (admin.Permissions, error) {
	return v.Helpful().Access(c.Query.Get("subject"), c.Query.Get("node"))
}
