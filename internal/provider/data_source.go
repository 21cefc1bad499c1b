package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

type dataAttributes = map[string]schema.Attribute

// lookup is a data source.
type lookup[M any] struct {
	name, description string
	attributes        dataAttributes
	read              func(context.Context, *session, *M) error
	session           *session
}

func (l *lookup[M]) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = typeName + "_" + l.name
}

func (l *lookup[M]) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: l.description, Attributes: l.attributes}
}

func (l *lookup[M]) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	l.session, _ = req.ProviderData.(*session)
}

func (l *lookup[M]) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	m, ok := load[M](ctx, req.Config, &resp.Diagnostics)
	if !ok {
		return
	}
	err := errUnconfigured // an empty answer could pass for a denial
	if l.session != nil {
		err = l.read(ctx, l.session, &m)
	}
	if err != nil {
		resp.Diagnostics.Append(diagnose("read", "data."+typeName+"_"+l.name, l.attributes, err))
		return
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, &m)...)
}

func argument(description string, rules ...validator.String) schema.Attribute {
	return schema.StringAttribute{Required: true, MarkdownDescription: description, Validators: rules}
}

func result(description string) schema.Attribute {
	return schema.StringAttribute{Computed: true, MarkdownDescription: description}
}

func resultFlag(description string) schema.Attribute {
	return schema.BoolAttribute{Computed: true, MarkdownDescription: description}
}

func resultList(description string) schema.Attribute {
	return schema.ListAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: description}
}

func resultObjects(description string, fields dataAttributes) schema.Attribute {
	return schema.ListNestedAttribute{
		Computed:            true,
		MarkdownDescription: description,
		NestedObject:        schema.NestedAttributeObject{Attributes: fields},
	}
}

// each converts a slice. The result is never nil, which would be a null list.
func each[T, U any](items []T, convert func(T) U) []U {
	all := make([]U, len(items))
	for i, item := range items {
		all[i] = convert(item)
	}
	return all
}
