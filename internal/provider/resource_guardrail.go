package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
)

type guardrailModel struct {
	identified
	NodeID         types.String `tfsdk:"node_id"`
	Name           types.String `tfsdk:"name"`
	Scope          types.String `tfsdk:"scope"`
	Only           types.List   `tfsdk:"only"`
	Never          types.List   `tfsdk:"never"`
	AtMost         types.Int64  `tfsdk:"at_most"`
	AtLeast        types.Int64  `tfsdk:"at_least"`
	NeverTogether  types.List   `tfsdk:"never_together"`
	ExceptApproved types.Bool   `tfsdk:"except_approved"`
	Enforce        types.Bool   `tfsdk:"enforce"`
}

func (m guardrailModel) toAPI() admin.GuardrailInput {
	rule := access.GuardrailRule{
		Scope:          m.Scope.ValueString(),
		Never:          textsOf(m.Never),
		AtMost:         countOf(m.AtMost),
		AtLeast:        countOf(m.AtLeast),
		ExceptApproved: m.ExceptApproved.ValueBool(),
	}
	if !m.Only.IsNull() {
		rule.Only = new(textsOf(m.Only))
	}
	if !m.NeverTogether.IsNull() {
		rule.NeverTogether = textsOf(m.NeverTogether)
	}
	return admin.GuardrailInput{
		Node:          idOf(m.NodeID),
		Name:          m.Name.ValueString(),
		GuardrailRule: rule,
		Enforce:       m.Enforce.ValueBoolPointer(),
	}
}

func (m *guardrailModel) fromAPI(g access.Guardrail) {
	m.NodeID = text(g.Node)
	m.Name = text(g.Name)
	m.AtMost = countValue(g.AtMost)
	m.AtLeast = countValue(g.AtLeast)
	m.Enforce = types.BoolValue(g.Enforce)
	m.ExceptApproved = types.BoolValue(g.ExceptApproved)
	keep(&m.Scope, g.Scope, scopeForm)
	keepOptionalList(&m.Only, guardrail.Allowed(g.GuardrailRule), g.Only != nil, access.FoldAddress)
	keepOptionalList(&m.Never, g.Never, len(g.Never) > 0 || !m.Never.IsNull(), access.FoldAddress)
	keepOptionalList(&m.NeverTogether, g.NeverTogether, g.NeverTogether != nil, scopeForm)
}

func countOf(v types.Int64) *int {
	if v.IsNull() {
		return nil
	}
	return new(int(v.ValueInt64()))
}

func countValue(count *int) types.Int64 {
	if count == nil {
		return types.Int64Null()
	}
	return types.Int64Value(int64(*count))
}

func keepOptionalList(field *types.List, found []string, isSet bool, form func(string) string) {
	if isSet {
		keepList(field, found, form)
	} else {
		*field = types.ListNull(types.StringType)
	}
}

func (m guardrailModel) validate() error {
	ruling := slices.Concat([]attr.Value{m.Scope, m.Only, m.Never, m.AtMost, m.AtLeast, m.NeverTogether}, m.NeverTogether.Elements())
	if slices.ContainsFunc(ruling, attr.Value.IsUnknown) {
		return nil
	}
	rule := m.toAPI().GuardrailRule
	for _, name := range rule.ScopeNames() {
		if catalog.Builtin.ScopeNamed(name) == nil {
			continue
		}
		if _, err := guardrail.ScopeOf(catalog.Builtin, name); err != nil {
			return err
		}
	}
	return guardrail.Check(rule)
}

func guardrailAttributes() attributes {
	const entries = " Entries are addresses, patterns such as `*@example.com`, and ids of groups and service accounts."
	list := func(description string, each rule) schema.Attribute {
		return schema.ListAttribute{
			Optional:            true,
			ElementType:         types.StringType,
			MarkdownDescription: description,
			Validators:          []validator.List{each},
		}
	}
	entryRule := strict("subject", admin.CheckGuardrailEntry)
	return attributes{
		"node_id": required("The id of the node that it covers, with all below it, or `system`.", nodeRule()),
		"name":    nameAttribute("the node's guardrails"),
		"scope":   omissible("The scope that `only`, `never`, `at_most` and `at_least` are about.", scopeRule),
		"only":    list("Nobody else may hold the scope. An empty list allows nobody."+entries, entryRule),
		"never":   list("None of these may hold the scope."+entries, entryRule),
		"at_most": schema.Int64Attribute{Optional: true, MarkdownDescription: "The most users and service accounts that may hold the scope."},
		"at_least": schema.Int64Attribute{
			Optional:            true,
			MarkdownDescription: "The fewest that should hold the scope. It is reported, and never stops a removal.",
		},
		"never_together": list("Scopes of which nobody may hold all on one node. It stands alone, without `scope`.", scopeRule),
		"except_approved": toggle("Whether to leave out what an entitlement with approvers offers or gives. " +
			"Otherwise, whoever is eligible counts as a holder."),
		"enforce": schema.BoolAttribute{
			Optional:            true,
			Computed:            true,
			Default:             booldefault.StaticBool(true),
			MarkdownDescription: "Whether the server refuses a write that adds a violation. With `false` it only reports. Defaults to `true`.",
		},
	}
}

func guardrailResource() managed {
	return &definition[guardrailModel]{
		name: "guardrail",
		description: "A rule about who may hold what on a node and all below it. The server refuses any write that adds a violation, " +
			"whoever makes it and by whichever route. It can be made while it is broken, and then stops only what makes it worse.",
		attributes: guardrailAttributes(),
		fixed:      []string{"node_id"},
		spellings: map[string]equivalence{
			"scope":          byForm(scopeForm),
			"only":           asSet(access.FoldAddress),
			"never":          asSet(access.FoldAddress),
			"never_together": asSet(scopeForm),
		},
		locate:    byID(prefixed("grd_")),
		validate:  guardrailModel.validate,
		standsFor: func(m guardrailModel) []thing { return []thing{thingOf("guardrail", m.NodeID, m.Name)} },
		create: func(ctx context.Context, s *session, m *guardrailModel) error {
			g, err := s.CreateGuardrail(ctx, m.toAPI())
			m.ID = text(g.ID)
			return err
		},
		read: func(ctx context.Context, s *session, m *guardrailModel) error {
			g, err := s.Guardrail(ctx, m.id())
			m.fromAPI(g)
			return err
		},
		update: func(ctx context.Context, s *session, m *guardrailModel, _ guardrailModel) error {
			return s.UpdateGuardrail(ctx, m.id(), m.toAPI())
		},
		remove: func(ctx context.Context, s *session, m guardrailModel) error { return s.DeleteGuardrail(ctx, m.id()) },
		list: func(ctx context.Context, s *session, node access.ID) ([]listing, error) {
			all, err := s.Guardrails(ctx, node)
			return each(all, func(g access.Guardrail) listing { return listing{g.ID, g.Name} }), err
		},
	}
}
