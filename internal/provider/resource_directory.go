package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
)

type directoryModel struct {
	identified
	OrganizationID types.String `tfsdk:"organization_id"`
	Name           types.String `tfsdk:"name"`
	Policy         types.String `tfsdk:"policy"`
	Token          types.String `tfsdk:"token_wo"`
	Version        types.Int64  `tfsdk:"token_wo_version"`
	URL            types.String `tfsdk:"url"`
}

// takeInput also drops the token, which must stay out of state.
func (m *directoryModel) takeInput() api.DirectoryInput {
	token := m.Token.ValueString()
	m.Token = types.StringNull()
	return api.DirectoryInput{
		Token: token,
		DirectoryInput: admin.DirectoryInput{
			Organization: idOf(m.OrganizationID),
			Name:         m.Name.ValueString(),
			Policy:       m.Policy.ValueString(),
			TokenVersion: m.Version.ValueInt64(),
		},
	}
}

func adviseOnDirectory(_ *session, prior, plan *directoryModel, diags *diag.Diagnostics) {
	if prior != nil && plan == nil {
		diags.AddWarning("Leavers will no longer be deactivated",
			"The members, groups and suspensions of this directory stay, and the identity provider can no longer change them. "+
				"To rename the resource and keep the directory, use a moved block.")
	}
}

func directoryResource() managed {
	token := required(
		"The bearer token that the identity provider sends, of 32 to 512 characters. It stays out of plans and state, "+
			"and the server keeps only a hash.",
		strict("token", auth.CheckSecret),
	)
	token.WriteOnly = true
	token.Sensitive = true

	return &definition[directoryModel]{
		name: "directory",
		description: "Lets an identity provider such as Okta or Entra ID add and remove an organization's people and groups over SCIM. " +
			"Needs Terraform 1.11 or later.",
		attributes: attributes{
			"organization_id": required("The id of the organization.", nodeRule(access.KindOrganization)),
			"name":            required("The name under which its changes are logged.", nameRule),
			"policy":          defaulted("What the members whom it adds from now on get. "+policyHelp, "NoAccess", policyRule),
			"token_wo":        token,
			"token_wo_version": schema.Int64Attribute{
				Required:            true,
				MarkdownDescription: "Change it to replace the token, in one step, with the current `token_wo`.",
			},
			"url": stable("The SCIM base URL to give the identity provider."),
		},
		fixed:         []string{"organization_id"},
		immaterial:    []string{"token_wo_version"},
		spellings:     map[string]equivalence{"policy": samePolicy},
		locate:        byID(prefixed(access.DirectoryPrefix)),
		advise:        adviseOnDirectory,
		standInSecret: func(m *directoryModel) { m.Token = text(auth.NewSecret()) },
		writeOnly:     func(plan *directoryModel, config directoryModel) { plan.Token = config.Token },
		create: func(ctx context.Context, s *session, m *directoryModel) error {
			d, err := s.CreateDirectory(ctx, m.takeInput())
			m.ID = text(d.ID)
			m.URL = text(d.URL)
			return err
		},
		read: func(ctx context.Context, s *session, m *directoryModel) error {
			d, err := s.Directory(ctx, m.id())
			m.OrganizationID = text(d.Organization)
			m.Name = text(d.Name)
			m.Version = types.Int64Value(d.Version)
			m.URL = text(d.URL)
			s.keepPolicy(ctx, &m.Policy, d.PolicyRef)
			return err
		},
		update: func(ctx context.Context, s *session, m *directoryModel, prior directoryModel) error {
			in := m.takeInput()
			if m.Version.Equal(prior.Version) {
				in.Token = ""
			}
			return s.UpdateDirectory(ctx, m.id(), in)
		},
		remove: func(ctx context.Context, s *session, m directoryModel) error { return s.DeleteDirectory(ctx, m.id()) },
		list: func(ctx context.Context, s *session, node access.ID) ([]listing, error) {
			all, err := s.Directories(ctx, node)
			return each(all, func(d access.Directory) listing { return listing{d.ID, d.Name} }), err
		},
	}
}
