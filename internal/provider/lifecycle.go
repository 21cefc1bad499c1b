package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// lifecycle runs a definition as a Terraform resource.
type lifecycle[M model] struct {
	*definition[M]
	session *session // nil while the provider's configuration is unknown
}

func (d *definition[M]) resource() resource.Resource { return &lifecycle[M]{definition: d} }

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
	if l.validate == nil && l.observe == nil {
		return
	}
	m, ok := load[M](ctx, req.Config, &resp.Diagnostics)
	if ok && l.observe != nil && l.session != nil {
		l.observe(l.session, m)
	}
	if ok && l.validate != nil {
		if err := l.validate(m); err != nil {
			resp.Diagnostics.Append(diagnose("plan", l.typeName(), l.attributes, err))
		}
	}
}

func (l *lifecycle[M]) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	if m, ok := l.planned(ctx, req.Plan, req.Config, &resp.Diagnostics); ok && l.put(ctx, "create", &m, nil, &resp.Diagnostics) {
		resp.Diagnostics.Append(save(ctx, m, &resp.State, resp.Identity)...)
		l.putBack(ctx, &resp.Diagnostics)
	}
}

// planned loads a plan together with the arguments that no plan holds.
func (l *lifecycle[M]) planned(ctx context.Context, plan, config source, diags *diag.Diagnostics) (M, bool) {
	m, ok := load[M](ctx, plan, diags)
	if ok && l.writeOnly != nil {
		var written M
		written, ok = load[M](ctx, config, diags)
		l.writeOnly(&m, written)
	}
	return m, ok
}

func (l *lifecycle[M]) put(ctx context.Context, verb string, m, prior *M, diags *diag.Diagnostics) bool {
	return l.run(verb, diags, func() error {
		err := l.session.patiently(ctx, func() error { return l.tryPut(ctx, m, prior) })
		if err != nil {
			l.giveUp(*m)
		}
		return err
	})
}

// putBack follows each create and update, which may be what something taken along was waiting for.
func (l *lifecycle[M]) putBack(ctx context.Context, diags *diag.Diagnostics) {
	var incomplete []string
	l.run("finish", diags, func() error {
		return l.session.writing.during(func() (err error) {
			incomplete, err = l.session.restore(ctx)
			return err
		})
	})
	if len(incomplete) > 0 {
		diags.AddWarning("Credentials and invitations do not come back", "An earlier step of this apply took "+phrase.List(incomplete)+
			" along. They are back, but without their secrets, federated identities and invitations. Apply again to make those anew.")
	}
}

func (l *lifecycle[M]) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	m, ok := load[M](ctx, req.State, &resp.Diagnostics)
	resp.Diagnostics.Append(identify(ctx, resp.Identity, m.id())...)
	if !ok || l.session == nil {
		return
	}
	if l.takeOver != nil {
		l.session.singlesSeen.Store(true)
	}
	var suspended []string
	ctx = context.WithValue(ctx, suspensionsKey{}, &suspended)
	if err := l.session.plan.activity.during(func() error { return l.read(ctx, l.session, &m) }); gone(err) {
		resp.State.RemoveResource(ctx)
	} else if l.run("read", &resp.Diagnostics, func() error { return err }) {
		warnOfSuspended(suspended, &resp.Diagnostics)
		resp.Diagnostics.Append(save(ctx, m, &resp.State, resp.Identity)...)
	}
}

func (l *lifecycle[M]) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	prior, _ := load[M](ctx, req.State, &resp.Diagnostics)
	if m, ok := l.planned(ctx, req.Plan, req.Config, &resp.Diagnostics); ok && l.put(ctx, "update", &m, &prior, &resp.Diagnostics) {
		resp.Diagnostics.Append(save(ctx, m, &resp.State, resp.Identity)...)
		l.putBack(ctx, &resp.Diagnostics)
	}
}

func (l *lifecycle[M]) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	if m, ok := load[M](ctx, req.State, &resp.Diagnostics); ok {
		l.run("delete", &resp.Diagnostics, func() error {
			return l.session.patiently(ctx, func() error { return l.tryDelete(ctx, m) })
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
