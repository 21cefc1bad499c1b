// Command nothing is the baseline provider: the real provider's schemas on the same framework, with no server and no work.
package main

import (
	"context"
	"log"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/garbage"
	actual "github.com/terraform-provider-membership/terraform-provider-membership/internal/provider"
)

type idle struct{ provider.Provider }

func (idle) Configure(context.Context, provider.ConfigureRequest, *provider.ConfigureResponse) {}

func (p idle) Resources(ctx context.Context) (all []func() resource.Resource) {
	for _, build := range p.Provider.Resources(ctx) {
		all = append(all, func() resource.Resource { return inert{build()} })
	}
	return all
}

type inert struct{ resource.Resource }

// Schema drops the validators, which are work of ours.
func (r inert) Schema(ctx context.Context, req resource.SchemaRequest, resp *resource.SchemaResponse) {
	r.Resource.Schema(ctx, req, resp)
	for name, attribute := range resp.Schema.Attributes {
		switch a := attribute.(type) {
		case schema.StringAttribute:
			a.Validators = nil
			resp.Schema.Attributes[name] = a
		case schema.MapAttribute:
			a.Validators = nil
			resp.Schema.Attributes[name] = a
		}
	}
}

func (inert) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	resp.State.Raw = req.Plan.Raw
	for name, attribute := range req.Plan.Schema.GetAttributes() {
		if attribute.IsComputed() && !attribute.IsOptional() {
			resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root(name), "x")...)
		}
	}
}

func (inert) Read(context.Context, resource.ReadRequest, *resource.ReadResponse)       {}
func (inert) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}

func main() {
	garbage.Pace(garbage.Double) // as ours does
	if err := providerserver.Serve(
		context.Background(),
		func() provider.Provider { return idle{actual.New("0")} },
		providerserver.ServeOpts{Address: api.ProviderAddress},
	); err != nil {
		log.Fatal(err)
	}
}
