package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// listing is one result of `terraform query`.
type listing struct {
	id   access.ID
	name string
}

func (d *definition[M]) lister() list.ListResource {
	if d.list == nil {
		return nil
	}
	return &lifecycle[M]{definition: d}
}

func (l *lifecycle[M]) ListResourceConfigSchema(
	_ context.Context,
	_ list.ListResourceSchemaRequest,
	resp *list.ListResourceSchemaResponse,
) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Lists the readable `" + l.typeName() + "` resources of a node, to import them.",
		Attributes: map[string]schema.Attribute{
			"node": schema.StringAttribute{Required: true, MarkdownDescription: "The id or path of the node to look in."},
		},
	}
}

func (l *lifecycle[M]) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	var ref types.String
	var found []listing
	diags := req.Config.GetAttribute(ctx, path.Root("node"), &ref)
	if diags.HasError() || !l.run("list", &diags, func() error {
		node, err := l.session.Locate(ctx, ref.ValueString())
		if err == nil {
			found, err = l.list(ctx, l.session, node)
		}
		return err
	}) {
		stream.Results = list.ListResultsStreamDiagnostics(diags)
		return
	}
	if req.Limit > 0 {
		found = found[:min(int64(len(found)), req.Limit)]
	}
	stream.Results = func(push func(list.ListResult) bool) {
		for _, item := range found {
			result := req.NewListResult(ctx)
			result.DisplayName = item.name
			result.Diagnostics = identify(ctx, result.Identity, item.id)
			if req.IncludeResource {
				l.fill(ctx, &result, item.id, &result.Diagnostics)
			}
			if !push(result) {
				return
			}
		}
	}
}

func (l *lifecycle[M]) fill(ctx context.Context, result *list.ListResult, id access.ID, diags *diag.Diagnostics) {
	diags.Append(result.Resource.SetAttribute(ctx, path.Root("id"), string(id))...)
	if m, ok := load[M](ctx, result.Resource, diags); ok && l.run("read", diags, func() error { return l.read(ctx, l.session, &m) }) {
		diags.Append(result.Resource.Set(ctx, &m)...)
	}
}
