package client

import (
	"context"
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// Suspend suspends a user in an organization and below.
func (c *Client) Suspend(ctx context.Context, org access.ID, user string) (admin.Departure, error) {
	return send[admin.Departure](ctx, c, http.MethodPut, at("/nodes/{}/suspensions/{}", string(org), user), api.None{})
}

// Resume lifts a suspension.
func (c *Client) Resume(ctx context.Context, org access.ID, user string) error {
	return remove(ctx, c, at("/nodes/{}/suspensions/{}", string(org), user))
}

// Offboard suspends a user, and removes all that they have in an organization and below.
func (c *Client) Offboard(ctx context.Context, org access.ID, user string) (admin.Departure, error) {
	return send[admin.Departure](ctx, c, http.MethodPost, at("/nodes/{}/suspensions/{}/offboarding", string(org), user), api.None{})
}

// Suspensions lists the suspensions in an organization.
func (c *Client) Suspensions(ctx context.Context, org access.ID) ([]api.Suspension, error) {
	return all[api.Suspension](ctx, c, at("/nodes/{}/suspensions", org))
}

// WhoOrSuspended is Who with those whom a suspension keeps from holding the scope.
func (c *Client) WhoOrSuspended(ctx context.Context, scope, node string) ([]access.Holder, error) {
	return get[[]access.Holder](ctx, c, with(with("/who?suspended=true", "scope", scope), "node", node))
}
