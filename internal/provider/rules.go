package provider

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// rule checks a string, or each string of a collection, with the model's own code.
type rule struct {
	noun  string
	check func(string) (warning string, err error)
}

func strict(noun string, check func(string) error) rule {
	return rule{noun, func(s string) (string, error) { return "", check(s) }}
}

var (
	nameRule    = strict("name", access.CheckName)
	tagRule     = strict("tag", access.CheckTag)
	subjectRule = strict("subject", func(s string) error {
		if _, err := access.ParseAddress(s); err != nil && access.SubjectKindOf(access.ID(s)) == "" {
			return fmt.Errorf("%q names no subject; use an e-mail address, or the id of a user, group or service account", s)
		}
		return nil
	})
	addressRule  = strict("e-mail address", func(s string) error { _, err := access.ParseAddress(s); return err })
	timeRule     = strict("time", func(s string) error { return new(access.Time).UnmarshalText([]byte(s)) })
	customPolicy = strict("policy id", func(s string) error {
		if _, ok := catalog.ParsePolicyID(s); !ok {
			return fmt.Errorf("%q is not the id of a custom policy; use membership_policy.NAME.id", s)
		}
		return nil
	})
	scopeRule = rule{"scope", func(s string) (string, error) {
		if current, deprecated := catalog.ScopeAliases[s]; deprecated {
			return fmt.Sprintf("%s is deprecated. It stands for %s; write that instead.", s, current), nil
		}
		_, err := catalog.Builtin.Scope(s)
		return unlessProduct(s, err)
	}}
	policyRule = rule{"policy", func(s string) (string, error) {
		if _, isID := catalog.ParsePolicyID(s); isID {
			return "", nil
		}
		_, err := catalog.FindPolicy(s)
		return unlessProduct(s, err)
	}}
)

// unlessProduct lets a name in product form pass. The plan warns if the server does not know it.
func unlessProduct(name string, err error) (string, error) {
	if catalog.HasProductForm(name) {
		return "", nil
	}
	return "", err
}

func durationRule(most time.Duration) rule {
	return strict("duration", func(s string) error {
		if d, err := time.ParseDuration(s); err != nil || d < time.Second || d > most {
			return fmt.Errorf("%q is not a duration from 1s to %s; write one such as \"90m\" or \"12h\"", s, most)
		}
		return nil
	})
}

func nodeRule(kinds ...access.Kind) rule {
	return strict("node id", func(s string) error {
		if kind := access.KindOf(access.ID(s)); kind == "" {
			return fmt.Errorf(
				"%q is not a node's id; use the id attribute of a resource, or look a path up with the membership_node data source",
				s,
			)
		} else if len(kinds) > 0 && !slices.Contains(kinds, kind) {
			return fmt.Errorf("%s is the id of a node of kind %s; use one of kind %q", s, kind, kinds)
		}
		return nil
	})
}

func subjectIDRule(kind access.SubjectKind) rule {
	return strict("id", func(s string) error {
		if access.SubjectKindOf(access.ID(s)) != kind {
			return fmt.Errorf("%q is not the id of a %s; use membership_%[2]s.NAME.id", s, kind)
		}
		return nil
	})
}

func (r rule) Description(context.Context) string             { return "must be a valid " + r.noun }
func (r rule) MarkdownDescription(ctx context.Context) string { return r.Description(ctx) }

func (r rule) apply(at func() path.Path, value attr.Value, diags *diag.Diagnostics) {
	if !known(value) {
		return
	}
	if warning, err := r.check(textOf(value)); err != nil {
		diags.AddAttributeError(at(), "Invalid "+r.noun, sentence(err.Error()))
	} else if warning != "" {
		diags.AddAttributeWarning(at(), "Deprecated "+r.noun, warning)
	}
}

func (r rule) element(at func() path.Path, value attr.Value, diags *diag.Diagnostics) {
	if value.IsNull() {
		diags.AddAttributeError(at(), "Invalid "+r.noun, "An element is null; remove it.")
	}
	r.apply(at, value, diags)
}

func (r rule) ValidateString(_ context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	r.apply(req.Path.Copy, req.ConfigValue, &resp.Diagnostics)
}

func (r rule) ValidateList(_ context.Context, req validator.ListRequest, resp *validator.ListResponse) {
	for i, value := range req.ConfigValue.Elements() {
		r.element(func() path.Path { return req.Path.AtListIndex(i) }, value, &resp.Diagnostics)
	}
}

func (r rule) ValidateSet(_ context.Context, req validator.SetRequest, resp *validator.SetResponse) {
	for _, value := range req.ConfigValue.Elements() {
		r.element(req.Path.Copy, value, &resp.Diagnostics)
	}
}

const mostErrorsShown = 10

func (r rule) ValidateMap(_ context.Context, req validator.MapRequest, resp *validator.MapResponse) {
	for key, value := range req.ConfigValue.Elements() {
		if len(resp.Diagnostics) < mostErrorsShown {
			r.element(func() path.Path { return req.Path.AtMapKey(key) }, value, &resp.Diagnostics)
		}
	}
}
