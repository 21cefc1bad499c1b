package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// warnOfUnregistered warns of names in product form that the server does not know. They are no
// error, as the same apply may register the product.
func (l *lifecycle[M]) warnOfUnregistered(ctx context.Context, plan tfsdk.Plan, diags *diag.Diagnostics) {
	for _, name := range []string{"scope", "scopes", "policy", "stack_policy", "stacks", "members", "never_together"} {
		var value attr.Value
		if l.attributes[name] == nil || l.name == "product" || l.name == "group" ||
			plan.GetAttribute(ctx, path.Root(name), &value).HasError() {
			continue
		}
		refs := append(textsOf(value), textOf(value))
		for _, ref := range textMapOf(value) {
			refs = append(refs, ref)
		}
		slices.Sort(refs)
		for _, ref := range slices.Compact(refs) {
			if !catalog.HasProductForm(ref) {
				continue
			}
			isScope := name == "scope" || name == "scopes" || name == "never_together"
			names, err := l.session.registered(ctx, isScope)
			if err == nil && !slices.Contains(names, ref) {
				diags.AddAttributeWarning(
					path.Root(name),
					"No product has this name yet",
					"No registered product has "+ref+phrase.DidYouMean(ref, slices.Values(names))+
						". The apply will fail here, unless it registers the product first; use depends_on to make sure.",
				)
			}
		}
	}
}

func (s *session) protected(ctx context.Context) ([]api.Policy, error) {
	return s.policies.get(s.Writes(), struct{}{}, func() ([]api.Policy, error) { return s.ProtectedPolicies(ctx) })
}

// registered lists the server's scope names, or its protected policies' names.
func (s *session) registered(ctx context.Context, ofScopes bool) ([]string, error) {
	if ofScopes {
		scopes, err := s.scopes.get(s.Writes(), struct{}{}, func() ([]api.Scope, error) { return s.Scopes(ctx) })
		return api.Policy{Scopes: scopes}.ScopeNames(), err
	}
	policies, err := s.protected(ctx)
	names := make([]string, len(policies))
	for i, p := range policies {
		names[i] = p.Name
	}
	return names, err
}
