package provider

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// ModifyPlan drops differences of spelling, decides on replacement, and asks the server how the change would fare.
func (l *lifecycle[M]) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	creating, destroying, diags := req.State.Raw.IsNull(), req.Plan.Raw.IsNull(), &resp.Diagnostics
	if l.complete == nil && req.Plan.Raw.Equal(req.State.Raw) {
		return
	}
	var prior *M
	if !creating {
		loaded, ok := load[M](ctx, req.State, diags)
		if prior = &loaded; !ok {
			return
		}
	}
	if destroying {
		l.preview(ctx, "delete", "", diags, func(s *session) error { return l.remove(ctx, s, *prior) })
		return
	}
	m, ok := load[M](ctx, req.Plan, diags)
	if ok && l.complete != nil {
		config, _ := load[M](ctx, req.Config, diags)
		l.complete(&m, config)
		diags.Append(resp.Plan.Set(ctx, &m)...)
	}
	if ok && l.writeOnly != nil { // for the dry run alone
		config, _ := load[M](ctx, req.Config, diags)
		l.writeOnly(&m, config)
	}
	if diags.HasError() || !creating && !l.differs(ctx, req.State, resp) {
		return
	}
	if l.session == nil {
		return
	}
	l.warnOfUnregistered(ctx, resp.Plan, diags)
	key := ""
	if l.previewKey != nil {
		key = l.previewKey(ctx, l.session, m)
	}
	switch {
	case len(resp.RequiresReplace) > 0: // Terraform plans the creation in a second call
		l.preview(ctx, "replace", "", diags, func(s *session) error { return l.remove(ctx, s, *prior) })
	case !req.Config.Raw.IsFullyKnown():
	case creating:
		l.preview(ctx, "create", key, diags, func(s *session) error { return l.create(ctx, s, &m) })
	case l.update != nil:
		l.preview(ctx, "update", key, diags, func(s *session) error { return l.update(ctx, s, &m, *prior) })
	}
}

// differs reports whether the plan changes anything. Terraform lets a provider plan the prior
// value of an argument in place of an equivalent one, which is how a new spelling makes no diff.
func (l *lifecycle[M]) differs(ctx context.Context, state tfsdk.State, resp *resource.ModifyPlanResponse) (differs bool) {
	var before, after map[string]tftypes.Value
	if state.Raw.As(&before) != nil || resp.Plan.Raw.As(&after) != nil {
		return true
	}
	for name, attribute := range l.attributes {
		if !attribute.IsRequired() && !attribute.IsOptional() || attribute.IsWriteOnly() || before[name].Equal(after[name]) {
			continue
		}
		if same := l.spellings[name]; same != nil && !before[name].IsNull() && !after[name].IsNull() && after[name].IsFullyKnown() {
			var was, is attr.Value
			resp.Diagnostics.Append(state.GetAttribute(ctx, path.Root(name), &was)...)
			resp.Diagnostics.Append(resp.Plan.GetAttribute(ctx, path.Root(name), &is)...)
			if !resp.Diagnostics.HasError() && same(comparison{ctx, l.session, state}, was, is) {
				resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root(name), was)...)
				continue
			}
		}
		if differs = true; slices.Contains(l.fixed, name) {
			resp.RequiresReplace = append(resp.RequiresReplace, path.Root(name))
		}
	}
	if !differs {
		resp.Plan.Raw = state.Raw
	}
	return differs
}

// preview makes a write as a dry run and warns of what it shows. These are never errors: another
// part of the same apply may set things right first. Writes with one key share one request.
func (l *lifecycle[M]) preview(ctx context.Context, verb, key string, diags *diag.Diagnostics, write func(*session) error) {
	if l.session == nil || ctx.Err() != nil {
		return
	}
	ask := func() (preview admin.Preview, err error) {
		err = write(&session{l.session.DryRun(&preview), l.session.memory})
		return preview, err
	}
	var preview admin.Preview
	var err error
	if key != "" {
		preview, err = l.session.previews.get(0, verb+" "+key, ask)
	} else {
		preview, err = ask()
	}
	switch code := client.CodeOf(err); {
	case code == refuse.Forbidden:
		diags.AddWarning(fmt.Sprintf("You may not %s this %s", verb, l.typeName()),
			sentence(err.Error())+"\n\nThe apply will fail here, unless an earlier part of it gives you the right.")
	case code == refuse.InUse && l.name == "policy":
		diags.AddWarning("This policy is still held", sentence(err.Error())+
			"\n\nThe apply will fail here, unless it removes those holders first. To replace a policy that is held, give the new one "+
			"another name and add:\n\n  lifecycle {\n    create_before_destroy = true\n  }")
	}
	if len(preview.Loses) > 0 {
		diags.AddWarning("You would lose access of your own", "This change takes from you: "+strings.Join(preview.Loses, "; ")+
			".\n\nLater steps of the apply, and later plans, may then be refused. Make sure that someone else can undo it.")
	}
	if len(preview.Keeps) > 0 {
		diags.AddWarning("Some access outlasts the membership", "These bindings are on environments that allow external members, so they stay: "+
			phrase.List(preview.Keeps)+".\n\nRemove them too if the access should end.")
	}
	for _, remains := range preview.Remains {
		diags.AddWarning("This removal takes no access away", remains+".\n\nAccess only adds up, so remove that too if the access should end.")
	}
}
