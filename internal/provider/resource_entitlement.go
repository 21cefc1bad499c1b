package provider

import (
	"cmp"
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

type entitlementModel struct {
	identified
	NodeID      types.String `tfsdk:"node_id"`
	Name        types.String `tfsdk:"name"`
	Description types.String `tfsdk:"description"`
	Policy      types.String `tfsdk:"policy"`
	Eligible    types.List   `tfsdk:"eligible"`
	Approvers   types.List   `tfsdk:"approvers"`
	MaxDuration types.String `tfsdk:"max_duration"`
}

func (m entitlementModel) toAPI() admin.EntitlementInput {
	longest, _ := time.ParseDuration(m.MaxDuration.ValueString()) // validated
	return admin.EntitlementInput{
		Node:        idOf(m.NodeID),
		Name:        m.Name.ValueString(),
		Description: m.Description.ValueString(),
		Policy:      m.Policy.ValueString(),
		Eligible:    textsOf(m.Eligible),
		Approvers:   textsOf(m.Approvers),
		MaxDuration: access.SecondsOf(longest),
	}
}

func readEntitlement(ctx context.Context, s *session, m *entitlementModel) error {
	e, err := s.Entitlement(ctx, m.id())
	form := func(ref string) string { return cmp.Or(e.Addresses[access.ID(ref)], access.FoldAddress(ref)) }
	m.NodeID = text(e.Node)
	m.Name = text(e.Name)
	m.Description = text(e.Description)
	s.keepPolicy(ctx, &m.Policy, e.Policy)
	keep(&m.MaxDuration, e.MaxDuration.String(), durationForm)
	keepList(&m.Eligible, e.Eligible, form)
	keepOptionalList(&m.Approvers, e.Approvers, len(e.Approvers) > 0 || !m.Approvers.IsNull(), form)
	return err
}

func adviseOnApprovers(_ *session, _, plan *entitlementModel, diags *diag.Diagnostics) {
	if plan != nil && known(plan.Approvers) && len(plan.Approvers.Elements()) == 0 {
		diags.AddAttributeWarning(path.Root("approvers"), "This entitlement needs no approval",
			"The list of approvers is empty, so asking is enough. If that is meant, leave approvers out.")
	}
}

func entitlementResource() managed {
	const entries = " Entries are addresses and ids of users, groups and service accounts. A user counts only while they are a member."
	return &definition[entitlementModel]{
		name: "entitlement",
		description: "Says who may ask for a policy on a node, for how long at most, and who approves. " +
			"What a request gives is no part of any resource, so no plan shows it. " +
			"Whoever writes an entitlement must hold its policy for good; its approvers need not.",
		attributes: attributes{
			"node_id":      required("The id of the node on which the policy is given, with its default reach.", nodeRule()),
			"name":         nameAttribute("the node's entitlements"),
			"description":  defaulted("What it is for. Those who are eligible see it.", ""),
			"policy":       required(policyHelp+" Changing it ends the open requests.", policyRule),
			"max_duration": required("The longest that can be asked for, such as `4h`, up to `2160h`.", durationRule(admin.MaxRequestDuration)),
			"eligible": schema.ListAttribute{
				Required:            true,
				ElementType:         types.StringType,
				Validators:          []validator.List{subjectRule},
				MarkdownDescription: "Who may ask." + entries,
			},
			"approvers": schema.ListAttribute{
				Optional:            true,
				ElementType:         types.StringType,
				Validators:          []validator.List{subjectRule},
				MarkdownDescription: "Who may approve; one of them is enough. With none, asking is enough." + entries,
			},
		},
		fixed:      []string{"node_id"},
		immaterial: []string{"description"},
		spellings: map[string]equivalence{
			"policy":       samePolicy,
			"max_duration": byForm(durationForm),
			"eligible":     asSet(access.FoldAddress),
			"approvers":    asSet(access.FoldAddress),
		},
		locate:    byID(prefixed("ent_")),
		advise:    adviseOnApprovers,
		standsFor: func(m entitlementModel) []thing { return []thing{thingOf("entitlement", m.NodeID, m.Name)} },
		extent:    func(m entitlementModel) Extent { return Extent{Node: idOf(m.NodeID), Policy: m.Policy.ValueString()} },
		create: func(ctx context.Context, s *session, m *entitlementModel) error {
			e, err := s.CreateEntitlement(ctx, m.toAPI())
			m.ID = text(e.ID)
			return err
		},
		read: readEntitlement,
		update: func(ctx context.Context, s *session, m *entitlementModel, _ entitlementModel) error {
			return s.UpdateEntitlement(ctx, m.id(), m.toAPI())
		},
		remove: func(ctx context.Context, s *session, m entitlementModel) error {
			return s.DeleteEntitlement(ctx, m.id())
		},
		list: func(ctx context.Context, s *session, node access.ID) ([]listing, error) {
			all, err := s.Entitlements(ctx, node)
			return each(all, func(e api.Entitlement) listing { return listing{e.ID, e.Name} }), err
		},
	}
}
