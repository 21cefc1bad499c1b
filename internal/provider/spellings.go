package provider

import (
	"context"
	"maps"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// equivalence reports whether two known values of an attribute mean the same.
type equivalence func(c comparison, prior, planned attr.Value) bool

type comparison struct {
	ctx     context.Context
	session *session
	state   tfsdk.State
}

// byForm makes an equivalence of strings from their canonical form.
func byForm(form func(string) string) equivalence {
	return func(_ comparison, a, b attr.Value) bool { return form(textOf(a)) == form(textOf(b)) }
}

// asSet makes an equivalence of lists that ignores order and repeats.
func asSet(form func(string) string) equivalence {
	return func(_ comparison, a, b attr.Value) bool { return sameSet(textsOf(a), textsOf(b), form) }
}

func sameSet(a, b []string, form func(string) string) bool {
	set := func(items []string) map[string]bool {
		forms := map[string]bool{}
		for _, item := range items {
			forms[form(item)] = true
		}
		return forms
	}
	return maps.Equal(set(a), set(b))
}

func scopeForm(name string) string {
	if current, deprecated := catalog.ScopeAliases[name]; deprecated {
		return current
	}
	return name
}

func durationForm(text string) string {
	if d, err := time.ParseDuration(text); err == nil {
		return d.Truncate(time.Second).String()
	}
	return text
}

func timeForm(text string) string {
	var t access.Time
	if t.UnmarshalText([]byte(text)) == nil {
		return t.String()
	}
	return text
}

func samePolicy(c comparison, a, b attr.Value) bool {
	return c.session.samePolicy(c.ctx, textOf(a), textOf(b))
}

// sameSubject also accepts the id of the user whose address the state holds.
func sameSubject(c comparison, a, b attr.Value) bool {
	var id types.String
	return byForm(access.FoldAddress)(c, a, b) || !c.state.GetAttribute(c.ctx, path.Root("subject_id"), &id).HasError() && id.Equal(b)
}

// samePolicies compares maps from an address or an id to a policy.
func samePolicies(c comparison, a, b attr.Value) bool {
	prior := textMapOf(a)
	planned := textMapOf(b)
	return len(prior) == len(planned) && maps.Equal(c.session.respell(c.ctx, prior, planned), planned)
}

// respell returns the found map, written as in the other wherever they mean the same.
func (s *session) respell(ctx context.Context, found, written map[string]string) map[string]string {
	keys := make(map[string]string, len(written))
	for key := range written {
		keys[access.FoldAddress(key)] = key
	}
	spelt := make(map[string]string, len(found))
	for key, policy := range found {
		if own, ok := keys[access.FoldAddress(key)]; ok {
			key = own
			if s.samePolicy(ctx, written[own], policy) {
				policy = written[own]
			}
		}
		spelt[key] = policy
	}
	return spelt
}

// keep leaves what the user wrote in place if it means what the server has.
func keep(field *types.String, found string, form func(string) string) {
	if field.IsNull() || field.IsUnknown() || form(field.ValueString()) != form(found) {
		*field = optional(found)
	}
}

func (s *session) keepPolicy(ctx context.Context, field *types.String, found string) {
	if !s.samePolicy(ctx, field.ValueString(), found) {
		*field = optional(found)
	}
}

func keepSubject(field *types.String, found string, id access.ID) {
	if field.ValueString() != string(id) {
		keep(field, found, access.FoldAddress)
	}
}

func keepList(field *types.List, found []string, form func(string) string) {
	if field.IsNull() || !sameSet(textsOf(*field), found, form) {
		*field = listOf(found)
	}
}

func keepTime(field *types.String, found access.Time) {
	if found == 0 {
		*field = types.StringNull()
	} else {
		keep(field, found.String(), timeForm)
	}
}
