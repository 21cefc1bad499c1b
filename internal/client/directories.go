package client

import (
	"context"
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// Directory reads a directory.
func (c *Client) Directory(ctx context.Context, id access.ID) (api.Directory, error) {
	return get[api.Directory](ctx, c, at("/directories/{}", id))
}

// Directories lists an organization's directories.
func (c *Client) Directories(ctx context.Context, org access.ID) ([]access.Directory, error) {
	return all[access.Directory](ctx, c, at("/nodes/{}/directories", org))
}

// CreateDirectory creates a directory.
func (c *Client) CreateDirectory(ctx context.Context, in api.DirectoryInput) (api.Directory, error) {
	return send[api.Directory](ctx, c, http.MethodPost, "/directories", in)
}

// UpdateDirectory changes a directory, and its token if one is given.
func (c *Client) UpdateDirectory(ctx context.Context, id access.ID, in api.DirectoryInput) error {
	return act(ctx, c, http.MethodPut, at("/directories/{}", id), in)
}

// DeleteDirectory deletes a directory.
func (c *Client) DeleteDirectory(ctx context.Context, id access.ID) error {
	return remove(ctx, c, at("/directories/{}", id))
}
