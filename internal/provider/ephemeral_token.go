package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/ephemeral"
	"github.com/hashicorp/terraform-plugin-framework/ephemeral/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
)

type tokenResource struct{ session *session }

type tokenModel struct {
	ServiceAccountID types.String `tfsdk:"service_account_id"`
	TTL              types.String `tfsdk:"ttl"`
	Token            types.String `tfsdk:"token"`
	ExpiresAt        types.String `tfsdk:"expires_at"`
}

var tokenAttributes = map[string]schema.Attribute{
	"service_account_id": schema.StringAttribute{
		Required:            true,
		MarkdownDescription: "The service account's id.",
		Validators:          []validator.String{subjectIDRule(access.ServiceAccount)},
	},
	"ttl": schema.StringAttribute{
		Optional:            true,
		MarkdownDescription: "How long it lasts, up to `24h`. Defaults to `1h`.",
		Validators:          []validator.String{durationRule(auth.MaxTTL)},
	},
	"token":      schema.StringAttribute{Computed: true, Sensitive: true, MarkdownDescription: "The bearer token."},
	"expires_at": schema.StringAttribute{Computed: true, MarkdownDescription: "When it expires."},
}

func (*tokenResource) Metadata(_ context.Context, _ ephemeral.MetadataRequest, resp *ephemeral.MetadataResponse) {
	resp.TypeName = typeName + "_token"
}

func (*tokenResource) Schema(_ context.Context, _ ephemeral.SchemaRequest, resp *ephemeral.SchemaResponse) {
	resp.Schema = schema.Schema{
		Attributes: tokenAttributes,
		MarkdownDescription: "A token for a service account that stays out of plans and state. " +
			"The caller needs `organization:UpdateClient` and all that the account holds. Needs Terraform 1.10 or later.",
	}
}

func (t *tokenResource) Configure(_ context.Context, req ephemeral.ConfigureRequest, _ *ephemeral.ConfigureResponse) {
	t.session, _ = req.ProviderData.(*session)
}

func (t *tokenResource) Open(ctx context.Context, req ephemeral.OpenRequest, resp *ephemeral.OpenResponse) {
	m, ok := load[tokenModel](ctx, req.Config, &resp.Diagnostics)
	if !ok {
		return
	}
	m.Token = types.StringUnknown()
	m.ExpiresAt = types.StringUnknown() // until the provider is configured
	if t.session != nil {
		ttl, _ := time.ParseDuration(m.TTL.ValueString()) // zero, the server's default, if unset
		token, err := t.session.Token(ctx, idOf(m.ServiceAccountID), api.TokenInput{TTL: int64(ttl.Seconds())})
		if err != nil {
			resp.Diagnostics.Append(diagnose("open", typeName+"_token", tokenAttributes, err))
			return
		}
		m.Token = text(token.AccessToken)
		m.ExpiresAt = text((access.At(time.Now()) + access.Time(token.ExpiresIn)).String())
	}
	resp.Diagnostics.Append(resp.Result.Set(ctx, &m)...)
}
