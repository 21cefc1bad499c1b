// Package provider is the Terraform provider. Each resource is a definition run by one lifecycle.
package provider

import (
	"context"
	"os"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/ephemeral"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-log/tflog"
	"github.com/zclconf/go-cty/cty"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/garbage"
)

const typeName = "membership"

type membership struct{ version string }

// New returns the provider.
func New(version string) provider.Provider { return membership{version} }

// Serve runs the provider for Terraform.
func Serve(ctx context.Context, version string) error {
	if !logsWanted(os.Environ()) {
		// By default the plugin SDK formats a trace of each call, which Terraform then parses and throws away.
		if err := os.Setenv("TF_LOG_SDK", "off"); err != nil {
			return err
		}
	}
	garbage.Pace(garbage.Double)
	return providerserver.Serve(
		ctx,
		func() provider.Provider { return New(version) },
		providerserver.ServeOpts{Address: api.ProviderAddress},
	)
}

// logsWanted reports whether TF_LOG or any of its narrower forms is set.
func logsWanted(environment []string) bool {
	return slices.ContainsFunc(environment, func(setting string) bool {
		name, value, _ := strings.Cut(setting, "=")
		return strings.HasPrefix(name, "TF_LOG") && value != ""
	})
}

func (p membership) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName = typeName
	resp.Version = p.version
}

type providerModel struct {
	Endpoint      types.String `tfsdk:"endpoint"`
	CAFile        types.String `tfsdk:"ca_file"`
	Token         types.String `tfsdk:"token"`
	ClientID      types.String `tfsdk:"client_id"`
	ClientSecret  types.String `tfsdk:"client_secret"`
	OIDCToken     types.String `tfsdk:"oidc_token"`
	OIDCTokenFile types.String `tfsdk:"oidc_token_file"`
}

func (membership) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	setting := func(description, variable string, sensitive bool) schema.Attribute {
		return schema.StringAttribute{
			Optional:            true,
			Sensitive:           sensitive,
			MarkdownDescription: description + " Or set `MEMBERSHIP_" + variable + "`.",
		}
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: "Manages organizations, policies and members on a membership server.",
		Attributes: map[string]schema.Attribute{
			"endpoint": setting("The server's root URL. Defaults to `"+client.DefaultEndpoint+"`.", "ENDPOINT", false),
			"ca_file":  setting("A PEM file with the only authorities to trust for the server's certificate.", "CA_FILE", false),
			"token": setting(
				"A token from the `token` command. With no way to sign in set, a pipeline's own token or the saved `login` is used.",
				"TOKEN",
				true,
			),
			"client_id": setting(
				"A service account's client id. Required with `client_secret`, advised with an OIDC token.",
				"CLIENT_ID",
				false,
			),
			"client_secret":   setting("The service account's secret.", "CLIENT_SECRET", true),
			"oidc_token":      setting("A pipeline's OIDC token, to trade through a federated identity.", "OIDC_TOKEN", true),
			"oidc_token_file": setting("A file that holds the OIDC token. It is read at each sign-in.", "OIDC_TOKEN_FILE", false),
		},
	}
}

func (membership) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	if !req.Config.Raw.IsFullyKnown() {
		// With no session, resources keep their state. Falling back on the environment could
		// refresh against another server.
		if req.ClientCapabilities.DeferralAllowed {
			resp.Deferred = &provider.Deferred{Reason: provider.DeferredReasonProviderConfigUnknown}
		}
		return
	}
	var m providerModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &m)...)
	if resp.Diagnostics.HasError() {
		return
	}
	config := client.Config{
		Endpoint:      m.Endpoint.ValueString(),
		CAFile:        m.CAFile.ValueString(),
		Token:         m.Token.ValueString(),
		ClientID:      m.ClientID.ValueString(),
		ClientSecret:  m.ClientSecret.ValueString(),
		OIDCToken:     m.OIDCToken.ValueString(),
		OIDCTokenFile: m.OIDCTokenFile.ValueString(),
	}.WithEnvironment()
	config.Notify = func(message string) { tflog.Warn(ctx, message) }
	c, err := client.New(config)
	if err != nil {
		resp.Diagnostics.AddError("Cannot configure the membership provider", sentence(err.Error()))
		return
	}
	if warning := config.Warning(); warning != "" {
		resp.Diagnostics.AddWarning("Unencrypted connection", sentence(warning))
	}
	s := newSession(c)
	resp.ResourceData = s
	resp.DataSourceData = s
	resp.EphemeralResourceData = s
	resp.ListResourceData = s
}

// managed is a resource type, whatever its model.
type managed interface {
	resource() resource.Resource
	lister() list.ListResource // nil if the type cannot be listed
	typeName() string
	roleOf(attribute string) Role
	thingsOf(context.Context, cty.Value) []thing
	extentOf(context.Context, cty.Value) Extent
	rehearse(context.Context, *session, Step) (cty.Value, error)
}

var definitions = []managed{
	organizationResource(),
	plainNodeResource(access.KindFolder, "A folder, which holds folders, projects, stacks and environments."),
	plainNodeResource(access.KindProject, "A project, which holds stacks and environments."),
	plainNodeResource(access.KindStack, "A stack: a leaf of the tree, with users of its own."),
	environmentResource(),
	defaultsResource(),
	policyResource(),
	policyScopeResource(),
	productResource(),
	organizationUserResource(),
	stackUserResource(),
	environmentMemberResource(),
	membersResource(),
	bindingResource(),
	groupResource(),
	groupMemberResource(),
	serviceAccountResource(),
	clientSecretResource(),
	federatedIdentityResource(),
	invitationResource(),
	guardrailResource(),
	entitlementResource(),
	directoryResource(),
}

func (membership) Resources(context.Context) (all []func() resource.Resource) {
	for _, d := range definitions {
		all = append(all, d.resource)
	}
	return all
}

func (membership) ListResources(context.Context) (all []func() list.ListResource) {
	for _, d := range definitions {
		if d.lister() != nil {
			all = append(all, d.lister)
		}
	}
	return all
}

func (membership) DataSources(context.Context) []func() datasource.DataSource {
	return []func() datasource.DataSource{
		checkData,
		permissionsData,
		subjectsData,
		nodeData,
		policyData,
		policiesData,
		scopesData, callerData, membersData, groupData,
	}
}

func (membership) EphemeralResources(context.Context) []func() ephemeral.EphemeralResource {
	return []func() ephemeral.EphemeralResource{func() ephemeral.EphemeralResource { return &tokenResource{} }}
}

func (membership) Functions(context.Context) []func() function.Function {
	return functions
}

var functions = []func() function.Function{policyScopesFunction, effectiveScopesFunction, legacyPolicyFunction, rosterFunction}
