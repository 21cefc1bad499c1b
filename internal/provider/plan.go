package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// ModifyPlan drops differences of spelling, decides on replacement, and asks the server how the change would fare.
func (l *lifecycle[M]) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	if l.complete == nil && l.takeOver == nil && req.Plan.Raw.Equal(req.State.Raw) {
		return
	}
	var prior *M
	if !req.State.Raw.IsNull() {
		loaded, ok := load[M](ctx, req.State, diags)
		if !ok {
			return
		}
		prior = &loaded
	}
	if req.Plan.Raw.IsNull() {
		l.planRemoval(ctx, "delete", *prior, diags)
		return
	}
	m, ok := l.planned(ctx, req.Plan, req.Config, diags)
	if ok && l.complete != nil {
		config, _ := load[M](ctx, req.Config, diags)
		l.complete(ctx, l.session, &m, config, prior)
		diags.Append(resp.Plan.Set(ctx, &m)...)
	}
	if diags.HasError() {
		return
	}
	changes := prior == nil || l.differs(ctx, req.State, *prior, resp)
	if l.session == nil {
		return
	}
	if l.advise != nil && (changes || l.takeOver != nil) {
		l.advise(l.session, prior, &m, diags)
	}
	if !changes {
		return
	}
	l.warnOfUnregistered(ctx, resp.Plan, diags)
	if len(resp.RequiresReplace) > 0 { // Terraform plans the creation in a second call
		l.planRemoval(ctx, "replace", *prior, diags)
		return
	}
	l.planPut(ctx, m, prior, req.Config.Raw.IsFullyKnown(), diags)
}

func (l *lifecycle[M]) planRemoval(ctx context.Context, verb string, prior M, diags *diag.Diagnostics) {
	if l.session == nil {
		return
	}
	l.warnOfRenaming(prior, true, diags)
	if l.advise != nil {
		l.advise(l.session, &prior, nil, diags)
	}
	preview, err := l.dryRun(ctx, "", func(s *session) error { return l.remove(ctx, s, prior) })
	l.warnOf(verb, preview, err, diags)
}

func (l *lifecycle[M]) planPut(ctx context.Context, m M, prior *M, allKnown bool, diags *diag.Diagnostics) {
	verb := "create"
	key := ""
	trial := m
	write := func(s *session) error { return l.create(ctx, s, &trial) }
	if prior == nil {
		l.warnOfRenaming(m, false, diags)
	} else {
		verb = "update"
		write = func(s *session) error { return l.update(ctx, s, &trial, *prior) }
		l.session.plan.note(&l.session.plan.freed, l.givenUp(*prior, m))
	}
	if !allKnown || prior != nil && l.update == nil {
		return
	}
	if l.previewKey != nil {
		key = l.previewKey(ctx, l.session, m)
	}
	if key != "" {
		key = verb + " " + key
	}
	preview, err := l.dryRun(ctx, key, write)
	if sharedAnswerFits := !preview.Guarded && client.CodeOf(err) != refuse.Guardrail; key != "" && !sharedAnswerFits {
		key = ""
		preview, err = l.dryRun(ctx, key, write)
	}
	l.warnOf(verb, preview, err, diags)
	if key == "" { // a shared answer is about another resource's address
		l.warnOfObstacle(ctx, m, err, diags)
	}
}

// givenUp returns the chief thing of a resource if an update makes it stand for another, as a new name does.
func (l *lifecycle[M]) givenUp(prior, m M) []thing {
	before := l.things(prior)
	after := l.things(m)
	if len(before) == 0 || slices.Contains(after, before[0]) {
		return nil
	}
	return before[:1]
}

// differs reports whether the plan changes anything. Terraform lets a provider plan the prior
// value of an argument in place of an equivalent one, which is how a new spelling makes no diff.
func (l *lifecycle[M]) differs(ctx context.Context, state tfsdk.State, prior M, resp *resource.ModifyPlanResponse) (differs bool) {
	var before, after map[string]tftypes.Value
	if state.Raw.As(&before) != nil || resp.Plan.Raw.As(&after) != nil {
		return true
	}
	for name, attribute := range l.attributes {
		decided := attribute.IsRequired() || attribute.IsOptional() || name == "authoritative"
		if !decided || attribute.IsWriteOnly() || before[name].Equal(after[name]) {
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
		differs = true
		exempt := l.inPlace != nil && slices.Contains(l.inPlace(prior), name)
		if slices.Contains(l.fixed, name) && !exempt {
			resp.RequiresReplace = append(resp.RequiresReplace, path.Root(name))
		}
	}
	if !differs {
		resp.Plan.Raw = state.Raw
	}
	return differs
}
