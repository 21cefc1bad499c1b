package client

import (
	"context"
	"iter"
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// Entitlement reads an entitlement.
func (c *Client) Entitlement(ctx context.Context, id access.ID) (api.Entitlement, error) {
	return get[api.Entitlement](ctx, c, at("/entitlements/{}", id))
}

// Entitlements lists the entitlements on a node.
func (c *Client) Entitlements(ctx context.Context, node access.ID) ([]api.Entitlement, error) {
	return all[api.Entitlement](ctx, c, at("/nodes/{}/entitlements", node))
}

// CreateEntitlement creates an entitlement.
func (c *Client) CreateEntitlement(ctx context.Context, in admin.EntitlementInput) (api.Entitlement, error) {
	return send[api.Entitlement](ctx, c, http.MethodPost, "/entitlements", in)
}

// UpdateEntitlement changes an entitlement.
func (c *Client) UpdateEntitlement(ctx context.Context, id access.ID, in admin.EntitlementInput) error {
	return act(ctx, c, http.MethodPut, at("/entitlements/{}", id), in)
}

// DeleteEntitlement deletes an entitlement.
func (c *Client) DeleteEntitlement(ctx context.Context, id access.ID) error {
	return remove(ctx, c, at("/entitlements/{}", id))
}

// Obtainable lists what the caller may ask for.
func (c *Client) Obtainable(ctx context.Context) ([]access.Prospect, error) {
	return get[[]access.Prospect](ctx, c, "/me/entitlements")
}

// Ask makes a request.
func (c *Client) Ask(ctx context.Context, in admin.RequestInput) (access.Request, error) {
	return send[access.Request](ctx, c, http.MethodPost, "/requests", in)
}

// Request reads a request, open or finished.
func (c *Client) Request(ctx context.Context, id access.ID) (access.Request, error) {
	return get[access.Request](ctx, c, at("/requests/{}", id))
}

// OpenRequests lists the pending and active requests that the caller may read.
func (c *Client) OpenRequests(ctx context.Context) ([]access.Request, error) {
	return all[access.Request](ctx, c, "/open-requests")
}

// Requests yields the requests that the caller may read, newest first.
func (c *Client) Requests(ctx context.Context) iter.Seq2[access.Request, error] {
	return func(yield func(access.Request, error) bool) {
		for cursor := ""; ; {
			target := with("/requests?pageSize=500", "cursor", cursor)
			page, err := parse[api.Page[access.Request]](c.exchange(ctx, http.MethodGet, target, nil))
			if err != nil {
				yield(access.Request{}, err)
				return
			}
			for _, r := range page.Data {
				if !yield(r, nil) {
					return
				}
			}
			if cursor = page.Next; cursor == "" {
				return
			}
		}
	}
}

// Approve approves a request.
func (c *Client) Approve(ctx context.Context, id access.ID, in admin.Answer) (access.Request, error) {
	return send[access.Request](ctx, c, http.MethodPost, at("/requests/{}/approval", id), in)
}

// Deny denies a request.
func (c *Client) Deny(ctx context.Context, id access.ID, in admin.Answer) (access.Request, error) {
	return send[access.Request](ctx, c, http.MethodPost, at("/requests/{}/denial", id), in)
}

// End withdraws or ends a request.
func (c *Client) End(ctx context.Context, id access.ID, in admin.Answer) (access.Request, error) {
	return send[access.Request](ctx, c, http.MethodPost, at("/requests/{}/ending", id), in)
}
