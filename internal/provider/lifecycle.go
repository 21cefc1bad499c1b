package provider

import (
	"context"
	"errors"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// identified is the part that every model has. The id alone is enough to read the rest.
type identified struct {
	ID types.String `tfsdk:"id"`
}

func (m identified) id() access.ID { return access.ID(m.ID.ValueString()) }

type model interface{ id() access.ID }

// definition is what differs between resources. The functions edit the model that they are given.
type definition[M model] struct {
	name, description string
	attributes        map[string]schema.Attribute
	fixed             []string               // attributes whose change replaces the resource
	spellings         map[string]equivalence // attributes that can say one thing in several ways

	create func(context.Context, *session, *M) error
	read   func(context.Context, *session, *M) error
	update func(ctx context.Context, s *session, m *M, prior M) error // nil if every argument is fixed
	remove func(context.Context, *session, M) error
	locate func(ctx context.Context, s *session, importID string) (id string, err error)

	// The rest are optional.
	validate   func(M) error
	complete   func(plan *M, config M) // fills in what the plan can know
	writeOnly  func(m *M, config M)    // copies in the arguments that no plan holds
	previewKey func(context.Context, *session, M) string
	list       func(ctx context.Context, s *session, node access.ID) ([]listing, error)
}

// errGone is how a read says that its thing is gone though the server answered.
var errGone = errors.New("it does not exist")

func gone(err error) bool { return errors.Is(err, errGone) || client.CodeOf(err) == refuse.NotFound }

// lifecycle runs a definition as a Terraform resource.
type lifecycle[M model] struct {
	*definition[M]
	session *session // nil while the provider's configuration is unknown
}

func (d *definition[M]) resource() resource.Resource { return &lifecycle[M]{definition: d} }

func (l *lifecycle[M]) typeName() string { return typeName + "_" + l.name }

func (l *lifecycle[M]) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = l.typeName()
}

func (l *lifecycle[M]) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	attributes := maps.Clone(l.attributes)
	attributes["id"] = stable("The id, which also serves to import it.")
	for _, name := range l.fixed {
		attributes[name] = noteReplacement(attributes[name])
	}
	resp.Schema = schema.Schema{MarkdownDescription: l.description, Attributes: attributes}
}

func (l *lifecycle[M]) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema = identityschema.Schema{Attributes: map[string]identityschema.Attribute{
		"id": identityschema.StringAttribute{RequiredForImport: true, Description: "The resource's id."}}}
}

func (l *lifecycle[M]) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	l.session, _ = req.ProviderData.(*session)
}

// source is a configuration, a plan or a state.
type source interface {
	Get(context.Context, any) diag.Diagnostics
}

func load[M any](ctx context.Context, from source, diags *diag.Diagnostics) (m M, ok bool) {
	diags.Append(from.Get(ctx, &m)...)
	return m, !diags.HasError()
}

// run reports whether an operation succeeded, and turns its error into a diagnostic if not.
func (l *lifecycle[M]) run(verb string, diags *diag.Diagnostics, operation func() error) bool {
	err := errUnconfigured
	if l.session != nil {
		err = operation()
	}
	if err != nil {
		diags.Append(diagnose(verb, l.typeName(), l.attributes, err))
	}
	return err == nil
}

func identify(ctx context.Context, identity *tfsdk.ResourceIdentity, id access.ID) diag.Diagnostics {
	if identity == nil {
		return nil
	}
	return identity.SetAttribute(ctx, path.Root("id"), string(id))
}

func save[M model](ctx context.Context, m M, state *tfsdk.State, identity *tfsdk.ResourceIdentity) diag.Diagnostics {
	return append(state.Set(ctx, &m), identify(ctx, identity, m.id())...)
}

func (l *lifecycle[M]) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	if l.validate == nil {
		return
	}
	if m, ok := load[M](ctx, req.Config, &resp.Diagnostics); ok {
		if err := l.validate(m); err != nil {
			resp.Diagnostics.Append(diagnose("plan", l.typeName(), l.attributes, err))
		}
	}
}

func (l *lifecycle[M]) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	m, ok := load[M](ctx, req.Plan, &resp.Diagnostics)
	if ok && l.writeOnly != nil {
		var config M
		config, ok = load[M](ctx, req.Config, &resp.Diagnostics)
		l.writeOnly(&m, config)
	}
	if ok && l.run("create", &resp.Diagnostics, func() error { return l.create(ctx, l.session, &m) }) {
		resp.Diagnostics.Append(save(ctx, m, &resp.State, resp.Identity)...)
	}
}

func (l *lifecycle[M]) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	m, ok := load[M](ctx, req.State, &resp.Diagnostics)
	resp.Diagnostics.Append(identify(ctx, resp.Identity, m.id())...)
	if !ok || l.session == nil {
		return
	}
	if err := l.read(ctx, l.session, &m); gone(err) {
		resp.State.RemoveResource(ctx)
	} else if l.run("read", &resp.Diagnostics, func() error { return err }) {
		resp.Diagnostics.Append(save(ctx, m, &resp.State, resp.Identity)...)
	}
}

func (l *lifecycle[M]) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	prior, _ := load[M](ctx, req.State, &resp.Diagnostics)
	m, ok := load[M](ctx, req.Plan, &resp.Diagnostics)
	if ok && (l.update == nil || l.run("update", &resp.Diagnostics, func() error { return l.update(ctx, l.session, &m, prior) })) {
		resp.Diagnostics.Append(save(ctx, m, &resp.State, resp.Identity)...)
	}
}

func (l *lifecycle[M]) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	if m, ok := load[M](ctx, req.State, &resp.Diagnostics); ok {
		l.run("delete", &resp.Diagnostics, func() error {
			if err := l.remove(ctx, l.session, m); !gone(err) {
				return err
			}
			return nil
		})
	}
}

func (l *lifecycle[M]) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	id := req.ID
	if id == "" && req.Identity != nil {
		resp.Diagnostics.Append(req.Identity.GetAttribute(ctx, path.Root("id"), &id)...)
	}
	if l.run("import", &resp.Diagnostics, func() (err error) { id, err = l.locate(ctx, l.session, id); return err }) {
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("id"), id)...)
		resp.Diagnostics.Append(identify(ctx, resp.Identity, access.ID(id))...)
	}
}
