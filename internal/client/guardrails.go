package client

import (
	"context"
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
)

// Guardrail reads a guardrail.
func (c *Client) Guardrail(ctx context.Context, id access.ID) (access.Guardrail, error) {
	return get[access.Guardrail](ctx, c, at("/guardrails/{}", id))
}

// Guardrails lists the guardrails on a node and below it.
func (c *Client) Guardrails(ctx context.Context, node access.ID) ([]access.Guardrail, error) {
	return all[access.Guardrail](ctx, c, at("/nodes/{}/guardrails", node))
}

// Verdicts lists the guardrails that bear on a node, with whether each holds.
func (c *Client) Verdicts(ctx context.Context, node access.ID) ([]admin.Standing, error) {
	return all[admin.Standing](ctx, c, at("/nodes/{}/verdicts", node))
}

// CreateGuardrail creates a guardrail.
func (c *Client) CreateGuardrail(ctx context.Context, in admin.GuardrailInput) (access.Guardrail, error) {
	return send[access.Guardrail](ctx, c, http.MethodPost, "/guardrails", in)
}

// UpdateGuardrail changes a guardrail.
func (c *Client) UpdateGuardrail(ctx context.Context, id access.ID, in admin.GuardrailInput) error {
	return act(ctx, c, http.MethodPut, at("/guardrails/{}", id), in)
}

// DeleteGuardrail deletes a guardrail.
func (c *Client) DeleteGuardrail(ctx context.Context, id access.ID) error {
	return remove(ctx, c, at("/guardrails/{}", id))
}
