package provider

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	ctyjson "github.com/zclconf/go-cty/cty/json"
	"github.com/zclconf/go-cty/cty/msgpack"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
)

// Rehearsal runs the writes of one apply without Terraform, by the very code that the apply runs.
type Rehearsal struct{ session *session }

// Rehearse starts an apply through a client, which review points at a copy in memory.
func Rehearse(c *client.Client) *Rehearsal { return &Rehearsal{newSession(c)} }

// Step is one write. Prior is null for a create, and Planned for a delete.
type Step struct {
	Type           string
	Prior, Planned cty.Value
}

// ErrOtherRelease means that a resource has a type or an attribute that this release does not know.
var ErrOtherRelease = errors.New("it is from another release; review with the one that made the plan")

func definitionOf(resourceType string) (managed, error) {
	for _, d := range definitions {
		if d.typeName() == resourceType {
			return d, nil
		}
	}
	return nil, ErrOtherRelease
}

// Try makes one attempt at a step, and returns the state that it leaves. An error with a state
// that is not null means that the write was made, but what hung on it could not be put back.
func (r *Rehearsal) Try(ctx context.Context, step Step) (cty.Value, error) {
	d, err := definitionOf(step.Type)
	if err != nil {
		return cty.NullVal(cty.DynamicPseudoType), err
	}
	return d.rehearse(ctx, r.session, step)
}

// MayYetPass reports whether the apply would wait for its other writes and then try a refused step again.
func (r *Rehearsal) MayYetPass(err error) bool { return r.session.apply.mayYetPass(err) }

// GiveUp notes a step that has failed for good.
func (r *Rehearsal) GiveUp(ctx context.Context, step Step) {
	if d, err := definitionOf(step.Type); err == nil && !step.Planned.IsNull() {
		r.session.apply.note(&r.session.apply.asked, d.thingsOf(ctx, step.Planned))
	}
}

// shape is a resource's schema with its type in the two systems of values.
type shape struct {
	schema schema.Schema
	wire   tftypes.Type
	cty    cty.Type
}

func (d *definition[M]) shape(ctx context.Context) (*shape, error) {
	if known := d.knownShape.Load(); known != nil {
		return known, nil
	}
	var response resource.SchemaResponse
	d.resource().Schema(ctx, resource.SchemaRequest{}, &response)
	made := &shape{schema: response.Schema, wire: response.Schema.Type().TerraformType(ctx)}
	encoded, err := json.Marshal(made.wire)
	if err != nil {
		return nil, err
	}
	if made.cty, err = ctyjson.UnmarshalType(encoded); err != nil {
		return nil, err
	}
	d.knownShape.Store(made)
	return made, nil
}

// decode reads a plan's values into a model. It returns nil for null.
func (d *definition[M]) decode(ctx context.Context, values cty.Value) (*M, error) {
	s, err := d.shape(ctx)
	if err != nil || values.IsNull() {
		return nil, err
	}
	attributes := values.AsValueMap()
	for name, value := range attributes {
		if !s.cty.HasAttribute(name) && !value.IsNull() {
			return nil, fmt.Errorf("it has the attribute %s, so %w", name, ErrOtherRelease)
		}
	}
	for name := range s.cty.AttributeTypes() {
		if _, there := attributes[name]; !there { // the plan is from an earlier release
			attributes[name] = cty.NullVal(cty.DynamicPseudoType)
		}
	}
	typed, err := convert.Convert(cty.ObjectVal(attributes), s.cty)
	if err != nil {
		return nil, err
	}
	packed, err := msgpack.Marshal(typed, s.cty)
	if err != nil {
		return nil, err
	}
	raw, err := tfprotov6.DynamicValue{MsgPack: packed}.Unmarshal(s.wire)
	if err != nil {
		return nil, err
	}
	var m M
	return &m, firstProblem(tfsdk.State{Schema: s.schema, Raw: raw}.Get(ctx, &m))
}

func (d *definition[M]) encode(ctx context.Context, m *M) (cty.Value, error) {
	s, err := d.shape(ctx)
	if err != nil {
		return cty.NilVal, err
	}
	state := tfsdk.State{Schema: s.schema}
	if err := firstProblem(state.Set(ctx, m)); err != nil {
		return cty.NilVal, err
	}
	packed, err := tfprotov6.NewDynamicValue(s.wire, state.Raw)
	if err != nil {
		return cty.NilVal, err
	}
	return msgpack.Unmarshal(packed.MsgPack, s.cty)
}

func firstProblem(diags diag.Diagnostics) error {
	if problems := diags.Errors(); len(problems) > 0 {
		return errors.New(problems[0].Detail())
	}
	return nil
}

func (d *definition[M]) extentOf(ctx context.Context, values cty.Value) Extent {
	m, err := d.decode(ctx, values)
	if err != nil || m == nil || d.extent == nil {
		return Extent{}
	}
	return d.extent(*m)
}

func (d *definition[M]) thingsOf(ctx context.Context, values cty.Value) []thing {
	m, err := d.decode(ctx, values)
	if err != nil || m == nil {
		return nil
	}
	return d.things(*m)
}

func (d *definition[M]) rehearse(ctx context.Context, s *session, step Step) (cty.Value, error) {
	none := cty.NullVal(cty.DynamicPseudoType)
	l := &lifecycle[M]{definition: d, session: s}
	prior, priorErr := d.decode(ctx, step.Prior)
	m, err := d.decode(ctx, step.Planned)
	if err := cmp.Or(priorErr, err); err != nil {
		return none, err
	}
	if m == nil {
		return none, l.tryDelete(ctx, *prior)
	}
	if d.standInSecret != nil {
		d.standInSecret(m)
	}
	if d.validate != nil {
		if err := d.validate(*m); err != nil {
			return none, err
		}
	}
	if err := l.tryPut(ctx, m, prior); err != nil {
		return none, err
	}
	state, err := d.encode(ctx, m)
	if err != nil {
		return none, err
	}
	_, err = s.restore(ctx)
	return state, err
}
