package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

type productModel struct {
	identified
	Name         types.String `tfsdk:"name"`
	Scopes       types.Map    `tfsdk:"scopes"`
	Policies     types.Map    `tfsdk:"policies"`
	Descriptions types.Map    `tfsdk:"descriptions"`
}

var scopeListType = types.ListType{ElemType: types.StringType}

func scopeListsOf(v attr.Value) map[string][]string {
	lists := map[string][]string{}
	m, _ := v.(types.Map)
	for name, scopes := range m.Elements() {
		lists[name] = textsOf(scopes)
	}
	return lists
}

func sameScopeLists(a, b map[string][]string) bool {
	return maps.EqualFunc(a, b, func(x, y []string) bool { return sameSet(x, y, scopeForm) })
}

func (m productModel) toAPI() admin.ProductInput {
	return admin.ProductInput{
		Name:         m.Name.ValueString(),
		Scopes:       retyped[string, catalog.Class](textMapOf(m.Scopes)),
		Policies:     scopeListsOf(m.Policies),
		Descriptions: textMapOf(m.Descriptions),
	}
}

func productResource() managed {
	return &definition[productModel]{
		name:        "product",
		description: "A product registered on `system`, which adds scopes and protected policies for every organization.",
		attributes: attributes{
			"name": required("Lower-case letters, digits and hyphens, such as `postgres-flex`."),
			"scopes": schema.MapAttribute{
				Required:    true,
				ElementType: types.StringType,
				MarkdownDescription: "Each scope's full name, such as `postgres-flex.instance.get`, and its class: " +
					"`read`, `write`, `admin` or `platform`.",
			},
			"descriptions": schema.MapAttribute{
				Optional:            true,
				ElementType:         types.StringType,
				MarkdownDescription: "What each scope allows and each policy is for, by its full name.",
			},
			"policies": schema.MapAttribute{
				Required:            true,
				ElementType:         scopeListType,
				Validators:          []validator.Map{mapvalidator.ValueListsAre(scopeRule)},
				MarkdownDescription: "Each policy's full name, such as `postgres-flex.reader`, and its scopes: the product's own, or built-in ones.",
			},
		},
		fixed:      []string{"name"},
		immaterial: []string{"descriptions"},
		spellings: map[string]equivalence{"policies": func(_ comparison, a, b attr.Value) bool {
			return sameScopeLists(scopeListsOf(a), scopeListsOf(b))
		}},
		standsFor: func(m productModel) []thing { return []thing{thingOf("product", m.Name)} },
		locate:    byID(nameRule),
		validate: func(m productModel) error {
			in := m.toAPI()
			maps.DeleteFunc(in.Scopes, func(name string, _ catalog.Class) bool { return m.Scopes.Elements()[name].IsUnknown() })
			maps.DeleteFunc(in.Descriptions, func(name, _ string) bool { return m.Descriptions.Elements()[name].IsUnknown() })
			if !known(m.Name) {
				return nil
			}
			return in.Check()
		},
		create: func(ctx context.Context, s *session, m *productModel) error {
			m.ID = m.Name
			_, err := s.CreateProduct(ctx, m.toAPI())
			return err
		},
		read: func(ctx context.Context, s *session, m *productModel) error {
			p, err := s.Product(ctx, m.ID.ValueString())
			m.Name = m.ID
			m.Scopes = mapOf(p.Scopes)
			if len(p.Descriptions) > 0 || !m.Descriptions.IsNull() {
				m.Descriptions = mapOf(p.Descriptions)
			}
			if m.Policies.IsNull() || !sameScopeLists(scopeListsOf(m.Policies), p.Policies) {
				lists := map[string]attr.Value{}
				for name, scopes := range p.Policies {
					lists[name] = listOf(scopes)
				}
				m.Policies = types.MapValueMust(scopeListType, lists)
			}
			return err
		},
		update: func(ctx context.Context, s *session, m *productModel, _ productModel) error {
			_, err := s.UpdateProduct(ctx, m.toAPI())
			return err
		},
		remove: func(ctx context.Context, s *session, m productModel) error {
			return s.DeleteProduct(ctx, m.ID.ValueString())
		},
	}
}
