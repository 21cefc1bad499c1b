package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

type policyModel struct {
	identified
	OrganizationID types.String `tfsdk:"organization_id"`
	Name           types.String `tfsdk:"name"`
	Description    types.String `tfsdk:"description"`
	Scopes         types.List   `tfsdk:"scopes"`
	ForceDestroy   types.Bool   `tfsdk:"force_destroy"`
	Authoritative  types.Bool   `tfsdk:"authoritative"`
}

func (m *policyModel) owner() owner {
	return owner{id: m.ID, name: thingOf("policy", m.OrganizationID, m.Name), items: &m.Scopes, authoritative: &m.Authoritative}
}

func (m policyModel) toAPI(scopes, expected []string) admin.PolicyInput {
	return admin.PolicyInput{
		Name:        m.Name.ValueString(),
		Description: m.Description.ValueString(),
		Scopes:      scopes,
		Expected:    expected,
		OwnsList:    m.Authoritative.ValueBool(),
	}
}

func policyResource() managed {
	return &definition[policyModel]{
		name:        "policy",
		description: "A custom policy: a named set of scopes that can be bound in its organization and below.",
		attributes: attributes{
			"organization_id": required("The id of the organization that owns it.", nodeRule(access.KindOrganization)),
			"name":            nameAttribute("the organization's policies"),
			"authoritative":   authoritativeAttribute("scopes"),
			"description":     defaulted("What it is for.", ""),
			"scopes": ownedWhenSet(
				"All of its scopes, in any order. Leave it out to add them with `membership_policy_scope`.",
				scopeRule,
			),
			"force_destroy": toggle(
				"Whether destroying it revokes it from those who still hold it. Members of an organization stay, with `NoAccess`.",
			),
		},
		fixed:      []string{"organization_id"},
		spellings:  map[string]equivalence{"scopes": asSet(scopeForm)},
		locate:     byID(customPolicy),
		immaterial: []string{"description", "force_destroy"},
		standsFor:  func(m policyModel) []thing { return policyScopes.standsFor(m.owner()) },
		observe:    func(s *session, config policyModel) { s.plan.noteWritten(config.owner().name, config.Scopes) },
		complete: func(ctx context.Context, s *session, plan *policyModel, config policyModel, prior *policyModel) {
			var before *owner
			if prior != nil {
				before = new(prior.owner())
			}
			policyScopes.plan(ctx, s, plan.owner(), config.owner(), before)
		},
		create: func(ctx context.Context, s *session, m *policyModel) error {
			p, err := s.CreatePolicy(ctx, idOf(m.OrganizationID), m.toAPI(textsOf(m.Scopes), nil))
			m.ID = text(p.ID.String())
			return err
		},
		read: func(ctx context.Context, s *session, m *policyModel) error {
			p, err := s.Policy(ctx, m.ID.ValueString())
			if p.Protected {
				return fmt.Errorf(
					"%s is a protected policy and cannot be managed; bind it by name, or read it with the membership_policy data source",
					p.Name,
				)
			}
			m.OrganizationID = text(p.Organization)
			m.Name = text(p.Name)
			m.Description = text(p.Description)
			m.ForceDestroy = types.BoolValue(m.ForceDestroy.ValueBool())
			keepList(&m.Scopes, p.ScopeNames(), scopeForm)
			return err
		},
		update: func(ctx context.Context, s *session, m *policyModel, prior policyModel) error {
			_, err := s.UpdatePolicy(ctx, m.ID.ValueString(), m.toAPI(policyScopes.edit(s, m.owner(), prior.owner())))
			return err
		},
		remove: func(ctx context.Context, s *session, m policyModel) error {
			return s.DeletePolicy(ctx, m.ID.ValueString(), m.ForceDestroy.ValueBool())
		},
		list: func(ctx context.Context, s *session, org access.ID) ([]listing, error) {
			all, err := s.Policies(ctx, org)
			all = slices.DeleteFunc(all, func(p api.Policy) bool { return p.Organization != org })
			return each(all, func(p api.Policy) listing { return listing{access.ID(p.ID.String()), p.Name} }), err
		},
	}
}
