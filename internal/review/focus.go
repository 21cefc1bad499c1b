package review

import (
	"cmp"
	"context"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/tfplan"
)

// touch names the attributes of a type of resource that say whose access it changes, and where.
type touch struct{ subjects, wholeGroups, nodes []string }

// narrowTypes is those that change nothing but the bindings and group places of the subjects that they name.
var narrowTypes = map[string]touch{
	"membership_organization_user":  {subjects: []string{"email"}, nodes: []string{"organization_id"}},
	"membership_stack_user":         {subjects: []string{"email"}, nodes: []string{"stack_id"}},
	"membership_environment_member": {subjects: []string{"email"}, nodes: []string{"environment_id"}},
	"membership_binding":            {wholeGroups: []string{"subject"}, nodes: []string{"node_id"}},
	"membership_group_member":       {subjects: []string{"subject", "group_id"}},
	"membership_group":              {subjects: []string{"members"}, wholeGroups: []string{"id"}, nodes: []string{"organization_id"}},
}

const mostNamed = 150 // so that they fit a URL

// focusOf says what a plan touches. It reports false if that is not known, or is much.
func focusOf(plan *tfplan.Plan) (f client.Focus, narrow bool) {
	for _, i := range plan.Instances {
		if steps, known := i.Steps(); !ours(i.ResourceChange) || known && len(steps) == 0 {
			continue
		}
		t, narrow := narrowTypes[i.Type]
		for _, values := range []cty.Value{i.Before(), i.After()} {
			narrow = narrow && gather(&f.Subjects, values, t.subjects) && gather(&f.WholeGroups, values, t.wholeGroups) &&
				gather(&f.Nodes, values, t.nodes)
		}
		if !narrow || len(f.Subjects)+len(f.WholeGroups)+len(f.Nodes) > mostNamed {
			return f, false
		}
	}
	return f, len(plan.Deferred) == 0
}

// gather adds the texts in some attributes, and reports whether they are all known.
func gather(texts *[]string, values cty.Value, attributes []string) bool {
	for _, name := range attributes {
		if values.IsNull() || !values.Type().IsObjectType() || !values.Type().HasAttribute(name) {
			return values.IsNull()
		}
		value := values.GetAttr(name)
		if !value.IsWhollyKnown() {
			return false
		}
		items := []cty.Value{value}
		if !value.IsNull() && value.CanIterateElements() {
			items = value.AsValueSlice()
		}
		for _, item := range items {
			if !item.IsNull() && item.Type() == cty.String && len(*texts) <= mostNamed && !slices.Contains(*texts, item.AsString()) {
				*texts = append(*texts, item.AsString())
			}
		}
	}
	return true
}

// Fetch reads a snapshot. With a focus it need hold only what bears on that.
type Fetch func(context.Context, *client.Focus) (*access.Snapshot, error)

// Live reviews on what a server holds, and fetches only what the plan touches where that is enough. A refusal or an
// unknown is looked at again on all of it, so that none can come of something that was left out.
func Live(ctx context.Context, fetch Fetch, in Input) (*Review, error) {
	attempt := func(focus *client.Focus) (out *Review, err error) {
		if in.Snapshot, err = fetch(ctx, focus); err != nil {
			return nil, err
		}
		return Run(ctx, in)
	}
	if in.Plan == nil || len(in.Guardrails) > 0 || len(in.Plan.Sensitive()) > 0 { // a focus goes into a URL, which proxies log
		return attempt(nil)
	}
	focus, narrow := focusOf(in.Plan)
	if !narrow {
		return attempt(nil)
	}
	focus.Subjects = append(focus.Subjects, cmp.Or(in.As, string(access.Operator)))
	out, err := attempt(&focus)
	isSettled := err == nil && len(out.Refusals)+len(out.MayFail)+len(out.Unknowns) == 0
	if isSettled || in.Snapshot == nil {
		return out, err
	}
	return attempt(nil)
}
