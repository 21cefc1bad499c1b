// Package native serves our own routes, which the provider and the command line use.
package native

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// Server is what a few routes need besides the request's ledger.
type Server struct {
	// Service has the signing keys and the audit log.
	Service *service.Service
	// Trusts reports whether pipelines may sign in with the tokens of an issuer.
	Trusts func(issuer string) bool
}

// Routes lists the routes.
func (s Server) Routes() []route.Route {
	return slices.Concat(
		nodeRoutes(), grantRoutes(), subjectRoutes(), s.credentialRoutes(), catalogRoutes(), productRoutes(),
		questionRoutes(), s.logRoutes(),
	)
}
