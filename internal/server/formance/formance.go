// Package formance serves the routes of Formance's membership API, with its bodies and status codes.
package formance

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// Routes lists the routes. The version is the server's.
func Routes(version string) []route.Route {
	info := func(*route.Call) (serverInfo, error) { return serverInfo{Version: version}, nil }
	return slices.Concat(
		[]route.Route{route.Plain(route.Under("GET /_info"), "Read the server's version", info)},
		organizationRoutes(), stackRoutes(), itemRoutes(),
		clientRoutes(), invitationRoutes(),
	)
}

type serverInfo struct {
	Version string `json:"version"`
}
