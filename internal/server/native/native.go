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
	// Issuers is those whose tokens pipelines may sign in with. It is nil in a rehearsal that does not know them.
	Issuers []string
}

// Routes lists the routes.
func (s Server) Routes() []route.Route {
	return slices.Concat(s.RecordRoutes(), s.logRoutes(), s.requestRoutes(), []route.Route{s.snapshotRoute(), s.tokenRoute()})
}

// RecordRoutes lists the routes that need nothing but the request's ledger, and so also serve a rehearsal.
func (s Server) RecordRoutes() []route.Route {
	return slices.Concat(
		nodeRoutes(), grantRoutes(), subjectRoutes(), s.credentialRoutes(), catalogRoutes(), productRoutes(),
		guardrailRoutes(), entitlementRoutes(), directoryRoutes(),
		suspensionRoutes(), questionRoutes(),
	)
}
