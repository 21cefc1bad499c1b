package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

type federatedIdentityModel struct {
	identified
	ServiceAccountID types.String `tfsdk:"service_account_id"`
	Issuer           types.String `tfsdk:"issuer"`
	Audience         types.String `tfsdk:"audience"`
	Claims           types.Map    `tfsdk:"claims"`
}

func federatedIdentityResource() managed {
	return &definition[federatedIdentityModel]{
		name:        "federated_identity",
		description: "Lets a pipeline trade its own OIDC token for a service account's token, with no stored secret.",
		attributes: attributes{
			"service_account_id": required("The service account's id.", subjectIDRule(access.ServiceAccount)),
			"issuer":             required("The token's `iss`. The server must have been started with it as a `--trusted-issuer`."),
			"audience":           required("A value that the token's `aud` must hold."),
			"claims": schema.MapAttribute{
				Required:            true,
				ElementType:         types.StringType,
				MarkdownDescription: "Claims that the token must have, with exactly these values. One must be `sub`.",
			},
		},
		fixed: []string{"service_account_id", "issuer", "audience", "claims"},
		standsFor: func(m federatedIdentityModel) []thing {
			return []thing{thingOf("identity", m.ServiceAccountID, m.Issuer, m.Audience, text(m.Claims.String()))}
		},
		locate: byID(prefixed("fed_")),
		validate: func(m federatedIdentityModel) error {
			for value := range maps.Values(m.Claims.Elements()) {
				if value.IsUnknown() {
					return nil
				}
			}
			if !known(m.Claims) {
				return nil
			}
			return admin.CheckClaims(textMapOf(m.Claims))
		},
		create: func(ctx context.Context, s *session, m *federatedIdentityModel) error {
			c, err := s.AddCredential(ctx, idOf(m.ServiceAccountID), api.CredentialInput{
				Kind:     access.FederatedIdentity,
				Issuer:   m.Issuer.ValueString(),
				Audience: m.Audience.ValueString(),
				Claims:   textMapOf(m.Claims),
			})
			m.ID = text(c.ID)
			return err
		},
		read: func(ctx context.Context, s *session, m *federatedIdentityModel) error {
			c, err := s.Credential(ctx, m.id())
			m.ServiceAccountID = text(c.Account)
			m.Issuer = text(c.Issuer)
			m.Audience = text(c.Audience)
			m.Claims = mapOf(c.Claims)
			return err
		},
		remove: func(ctx context.Context, s *session, m federatedIdentityModel) error {
			return s.DeleteCredential(ctx, m.id())
		},
	}
}
