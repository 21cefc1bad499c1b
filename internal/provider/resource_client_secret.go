package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
)

type clientSecretModel struct {
	identified
	ServiceAccountID types.String `tfsdk:"service_account_id"`
	Secret           types.String `tfsdk:"secret_wo"`
	Version          types.Int64  `tfsdk:"secret_wo_version"`
	ExpiresAt        types.String `tfsdk:"expires_at"`
}

func clientSecretResource() managed {
	secret := required(
		"The secret, of 32 to 512 characters. It stays out of plans and state, and the server keeps only a hash.",
		strict("secret", auth.CheckSecret),
	)
	secret.WriteOnly = true
	secret.Sensitive = true
	return &definition[clientSecretModel]{
		name: "client_secret",
		description: "A secret with which a service account signs in. " +
			"An account may have two, so that they can overlap during a rotation. Needs Terraform 1.11 or later.",
		attributes: attributes{
			"service_account_id": required("The service account's id.", subjectIDRule(access.ServiceAccount)),
			"secret_wo":          secret,
			"secret_wo_version": schema.Int64Attribute{
				Required: true,
				MarkdownDescription: "Change it to replace the secret, in one step, with the current `secret_wo`, " +
					"whose own changes Terraform cannot see. The tokens of the old secret end.",
			},
			"expires_at": omissible(
				"When the secret and its tokens stop working, such as `2030-01-31T12:00:00Z`. Changing it also writes the current `secret_wo`.",
				timeRule,
			),
		},
		fixed:         []string{"service_account_id"},
		immaterial:    []string{"secret_wo_version", "expires_at"},
		standInSecret: func(m *clientSecretModel) { m.Secret = text(auth.NewSecret()) },
		spellings:     map[string]equivalence{"expires_at": byForm(timeForm)},
		locate:        byID(prefixed("sec_")),
		writeOnly: func(plan *clientSecretModel, config clientSecretModel) {
			plan.Secret = config.Secret
		},
		create: func(ctx context.Context, s *session, m *clientSecretModel) error {
			in, err := m.toAPI()
			if err != nil {
				return err
			}
			c, err := s.AddCredential(ctx, idOf(m.ServiceAccountID), in)
			m.ID = text(c.ID)
			m.Secret = types.StringNull()
			return err
		},
		read: func(ctx context.Context, s *session, m *clientSecretModel) error {
			c, err := s.Credential(ctx, m.id())
			m.ServiceAccountID = text(c.Account)
			m.Version = types.Int64Value(c.Version)
			if c.ExpiresAt != 0 {
				keep(&m.ExpiresAt, c.ExpiresAt.String(), timeForm)
			}
			return err
		},
		update: rotateSecret,
		remove: func(ctx context.Context, s *session, m clientSecretModel) error {
			return s.DeleteCredential(ctx, m.id())
		},
	}
}

func (m clientSecretModel) toAPI() (api.CredentialInput, error) {
	in := api.CredentialInput{Kind: access.Secret, Secret: m.Secret.ValueString(), Version: m.Version.ValueInt64()}
	if !known(m.ExpiresAt) {
		return in, nil
	}
	err := in.ExpiresAt.UnmarshalText([]byte(m.ExpiresAt.ValueString()))
	return in, err
}

// rotateSecret is one write, so that a pipeline can replace the secret that it signs in with.
func rotateSecret(ctx context.Context, s *session, m *clientSecretModel, _ clientSecretModel) error {
	in, err := m.toAPI()
	if err != nil {
		return err
	}
	m.Secret = types.StringNull()
	s.ExpectSecret(idOf(m.ServiceAccountID), in.Secret)
	return s.RotateSecret(ctx, m.id(), in)
}
