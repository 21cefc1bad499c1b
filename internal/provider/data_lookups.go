package provider

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

func nodeData() datasource.DataSource {
	type node struct {
		nodeModel
		Node           string       `tfsdk:"node"`
		Kind           types.String `tfsdk:"kind"`
		OrganizationID types.String `tfsdk:"organization_id"`
		Tags           types.List   `tfsdk:"tags"`
	}
	return &lookup[node]{
		name:        "node",
		description: "Looks a node up by id or path.",
		attributes: dataAttributes{
			"node":            nodeArgument,
			"id":              result("Its id."),
			"name":            result("Its name."),
			"path":            result("Its path."),
			"kind":            result("`system`, `organization`, `folder`, `project`, `stack` or `environment`."),
			"parent_id":       result("Its parent's id."),
			"organization_id": result("The id of the nearest organization at or above it."),
			"tags":            resultList("An organization's tags."),
		},
		read: func(ctx context.Context, s *session, m *node) error {
			id, err := s.Locate(ctx, m.Node)
			if err != nil {
				return err
			}
			n, err := s.Node(ctx, id)
			m.fromAPI(n)
			m.Kind = text(n.Kind)
			m.OrganizationID = optional(n.Organization)
			m.Tags = listOf(n.Tags)
			return err
		},
	}
}

type policyFacts struct {
	ID             types.String `tfsdk:"id"`
	Name           types.String `tfsdk:"name"`
	OrganizationID types.String `tfsdk:"organization_id"`
	Description    types.String `tfsdk:"description"`
	Protected      types.Bool   `tfsdk:"protected"`
	Scopes         types.List   `tfsdk:"scopes"`
}

func factsOf(p api.Policy) policyFacts {
	return policyFacts{
		text(p.ID.String()),
		text(p.Name),
		optional(p.Organization),
		text(p.Description),
		types.BoolValue(p.Protected),
		listOf(p.ScopeNames()),
	}
}

func policyResults() dataAttributes {
	return dataAttributes{
		"id":              result("Its id."),
		"name":            result("Its name."),
		"organization_id": result("The id of the organization that owns a custom policy."),
		"description":     result("What it is for."),
		"protected":       resultFlag("Whether it is built in or a product's."),
		"scopes":          resultList("Its scopes and wildcards."),
	}
}

func organizationFilter(description string) schema.StringAttribute {
	return schema.StringAttribute{
		Optional:            true,
		MarkdownDescription: description,
		Validators:          []validator.String{nodeRule(access.KindOrganization)},
	}
}

func policyData() datasource.DataSource {
	all := policyResults()
	all["id"] = schema.StringAttribute{
		Optional:            true,
		Computed:            true,
		MarkdownDescription: "Its id. Set this or `name`.",
		Validators:          []validator.String{stringvalidator.ExactlyOneOf(path.MatchRoot("name"))},
	}
	all["name"] = schema.StringAttribute{
		Optional:            true,
		Computed:            true,
		MarkdownDescription: "Its name. A custom policy's needs `organization_id`.",
	}
	all["organization_id"] = organizationFilter(
		"The organization in which to look the name up. Its own policy wins over another of the same name.",
	)
	return &lookup[policyFacts]{
		name:        "policy",
		description: "Looks a policy up by id or name.",
		attributes:  all,
		read: func(ctx context.Context, s *session, m *policyFacts) error {
			org := m.OrganizationID
			p, err := s.findPolicy(ctx, idOf(org), m.ID.ValueString(), m.Name.ValueString())
			*m = factsOf(p)
			m.OrganizationID = org
			return err
		},
	}
}

func (s *session) findPolicy(ctx context.Context, org access.ID, id, name string) (api.Policy, error) {
	if org == "" || id != "" {
		return s.Policy(ctx, cmp.Or(id, name))
	}
	all, err := s.Policies(ctx, org)
	names := each(all, func(p api.Policy) string { return p.Name })
	all = slices.DeleteFunc(all, func(p api.Policy) bool { return p.Name != name })
	switch own := slices.IndexFunc(all, func(p api.Policy) bool { return p.Organization == org }); {
	case err != nil:
		return api.Policy{}, err
	case own >= 0 || len(all) == 1:
		return all[max(own, 0)], nil
	case len(all) > 1:
		return api.Policy{}, fmt.Errorf("several policies are named %q here; set organization_id to the owner's, or use id", name)
	}
	return api.Policy{}, fmt.Errorf(
		"there is no policy named %q that you can read here%s; check the name and your access",
		name,
		phrase.DidYouMean(name, slices.Values(names)),
	)
}

func policiesData() datasource.DataSource {
	type policies struct {
		OrganizationID types.String  `tfsdk:"organization_id"`
		Policies       []policyFacts `tfsdk:"policies"`
	}
	return &lookup[policies]{
		name:        "policies",
		description: "Lists policies.",
		attributes: dataAttributes{
			"policies": resultObjects("The policies, by id.", policyResults()),
			"organization_id": organizationFilter(
				"Set it to list the custom policies that this organization can use, besides the protected ones.",
			),
		},
		read: func(ctx context.Context, s *session, m *policies) error {
			all, err := s.Policies(ctx, cmp.Or(idOf(m.OrganizationID), access.System))
			m.Policies = each(all, factsOf)
			return err
		},
	}
}

func scopesData() datasource.DataSource {
	type scope struct {
		ID          int64  `tfsdk:"id"`
		Name        string `tfsdk:"name"`
		Class       string `tfsdk:"class"`
		Description string `tfsdk:"description"`
	}
	type scopes struct {
		Scopes []scope  `tfsdk:"scopes"`
		Names  []string `tfsdk:"names"`
	}
	return &lookup[scopes]{
		name:        "scopes",
		description: "Lists the server's scopes: built-in ones, wildcards, and those of products.",
		attributes: dataAttributes{
			"names": resultList("Their names."),
			"scopes": resultObjects("The scopes, by id.", dataAttributes{
				"id":          schema.Int64Attribute{Computed: true, MarkdownDescription: "Its id."},
				"name":        result("Its name."),
				"class":       result("`read`, `write`, `admin` or `platform`."),
				"description": result("What it allows."),
			}),
		},
		read: func(ctx context.Context, s *session, m *scopes) error {
			all, err := s.Scopes(ctx)
			m.Scopes = each(all, func(s api.Scope) scope { return scope{int64(s.ID), s.Label, string(s.Class), s.Description} })
			m.Names = each(all, func(s api.Scope) string { return s.Label })
			return err
		},
	}
}

func callerData() datasource.DataSource {
	type caller struct {
		identified
		Kind           types.String `tfsdk:"kind"`
		Name           types.String `tfsdk:"name"`
		Email          types.String `tfsdk:"email"`
		OrganizationID types.String `tfsdk:"organization_id"`
	}
	return &lookup[caller]{
		name:        "caller",
		description: "Who the provider is signed in as.",
		attributes: dataAttributes{
			"id":              result("The subject's id."),
			"kind":            result("`user` or `service_account`."),
			"email":           result("A user's address."),
			"name":            result("An address, `operator`, or `service_account:PATH/NAME`."),
			"organization_id": result("The id of a service account's organization."),
		},
		read: func(ctx context.Context, s *session, m *caller) error {
			me, err := s.Me(ctx)
			*m = caller{identified{text(me.ID)}, text(me.Kind), text(me.Name), optional(me.Email), optional(me.Organization)}
			return err
		},
	}
}
