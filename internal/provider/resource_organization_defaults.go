package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

type defaultsModel struct {
	identified
	OrganizationID types.String `tfsdk:"organization_id"`
	Policy         types.String `tfsdk:"policy"`
	StackPolicy    types.String `tfsdk:"stack_policy"`
}

func (m defaultsModel) toAPI() api.Defaults {
	return api.Defaults{Policy: m.Policy.ValueString(), StackPolicy: m.StackPolicy.ValueString()}
}

func defaultsResource() managed {
	return &definition[defaultsModel]{
		name:        "organization_defaults",
		description: "The floor that an organization gives each of its own member users. Destroying it clears both defaults.",
		attributes: attributes{
			"organization_id": required("The organization's id.", nodeRule(access.KindOrganization)),
			"policy":          omissible("Held on the organization. "+policyHelp, policyRule),
			"stack_policy":    omissible("Held on each of its stacks. "+policyHelp, policyRule),
		},
		fixed:     []string{"organization_id"},
		spellings: map[string]equivalence{"policy": samePolicy, "stack_policy": samePolicy},
		idless:    true,
		standsFor: func(m defaultsModel) []thing { return []thing{thingOf("defaults", m.OrganizationID)} },
		locate:    byNode(access.KindOrganization),
		create: func(ctx context.Context, s *session, m *defaultsModel) error {
			m.ID = m.OrganizationID
			_, err := s.CreateDefaults(ctx, m.id(), m.toAPI())
			return err
		},
		read: func(ctx context.Context, s *session, m *defaultsModel) error {
			found, err := s.Defaults(ctx, m.id())
			m.OrganizationID = m.ID
			s.keepPolicy(ctx, &m.Policy, found.Policy)
			s.keepPolicy(ctx, &m.StackPolicy, found.StackPolicy)
			return err
		},
		update: func(ctx context.Context, s *session, m *defaultsModel, _ defaultsModel) error {
			_, err := s.SetDefaults(ctx, m.id(), m.toAPI())
			return err
		},
		remove: func(ctx context.Context, s *session, m defaultsModel) error {
			_, err := s.SetDefaults(ctx, m.id(), api.Defaults{})
			return err
		},
	}
}
