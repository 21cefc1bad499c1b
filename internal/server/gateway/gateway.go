// Package gateway answers a reverse proxy that asks whether to let a request through.
package gateway

import (
	"net/http"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// SubjectHeader names the caller to the service behind the proxy.
const SubjectHeader = "X-Membership-Subject"

// Routes lists the routes.
func Routes() []route.Route {
	return []route.Route{{
		Pattern: "GET /access/v1/forward",
		Summary: "Say whether the token's subject may make a proxied request",
		Query:   []string{"node", "scope"},
		Status:  http.StatusOK,
		Quiet:   true,
		Serve:   forward,
	}}
}

// scopeOf asks for stack:Write unless it is sure that the request only reads.
func scopeOf(c *route.Call) string {
	if c.Query.Has("scope") {
		return c.Query.Get("scope")
	}
	switch strings.Join(c.Request.Header.Values("X-Forwarded-Method"), ",") {
	case http.MethodGet, http.MethodHead, http.MethodOptions:
		return "stack:Read"
	}
	return "stack:Write"
}

// forward turns every failure of the question into a 403, as a proxy takes other statuses for its own fault.
func forward(c *route.Call) error {
	if len(c.Query["node"]) != 1 || len(c.Query["scope"]) > 1 {
		return refuse.With(refuse.Forbidden, "the proxy must ask with one node, and at most one scope, as in ?node=acme/prod")
	}
	subject, err := route.Glance(c, func(c *route.Call, v *admin.View) (string, error) {
		if err := v.MayPass(scopeOf(c), c.Query.Get("node")); err != nil {
			return "", refuse.With(refuse.Forbidden, "%s", err)
		}
		return v.State().Label(v.Caller().ID), nil
	})
	if err != nil {
		return err
	}
	c.Writer.Header().Set(SubjectHeader, subject)
	c.Writer.WriteHeader(http.StatusOK)
	return nil
}
