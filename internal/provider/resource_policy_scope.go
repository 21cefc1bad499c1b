package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

type policyScopeModel struct {
	identified
	PolicyID types.String `tfsdk:"policy_id"`
	Scope    types.String `tfsdk:"scope"`
}

func policyScopeResource() managed {
	return &definition[policyScopeModel]{
		name:        "policy_scope",
		description: "One scope of a custom policy that does not set `scopes` itself.",
		attributes: attributes{
			"policy_id": required("The custom policy's id.", customPolicy),
			"scope":     required("The scope's name, or a wildcard such as `*:Read`.", scopeRule),
		},
		fixed:     []string{"policy_id", "scope"},
		spellings: map[string]equivalence{"scope": byForm(scopeForm)},
		standsFor: policyScopeModel.standsFor,
		idless:    true,
		advise: func(s *session, prior, plan *policyScopeModel, diags *diag.Diagnostics) {
			if plan == nil {
				policyScopes.refuseIfListed(s, prior.standsFor(), diags)
			} else {
				policyScopes.warnOfRival(s, plan.PolicyID, plan.standsFor(), diags)
			}
		},
		takeOver: func(_ context.Context, _ *session, m *policyScopeModel) error {
			m.identify()
			return nil
		},
		locate: byPair("POLICY/SCOPE, such as 1000/stack:Read", byID(customPolicy), scopeRule, scopeForm),
		create: func(ctx context.Context, s *session, m *policyScopeModel) error {
			m.identify()
			return s.AddScope(ctx, m.PolicyID.ValueString(), m.Scope.ValueString())
		},
		read: func(ctx context.Context, s *session, m *policyScopeModel) error {
			policy, scope := halves(m.id())
			p, err := s.Policy(ctx, string(policy))
			if err == nil && !slices.Contains(p.ScopeNames(), scope) {
				return errGone
			}
			m.PolicyID = text(policy)
			keep(&m.Scope, scope, scopeForm)
			return err
		},
		remove: func(ctx context.Context, s *session, m policyScopeModel) error {
			return s.RemoveScope(ctx, m.PolicyID.ValueString(), m.Scope.ValueString())
		},
	}
}

func (m policyScopeModel) standsFor() []thing {
	return []thing{policyScopes.item(m.PolicyID, m.Scope)}
}

func (m *policyScopeModel) identify() {
	m.ID = text(m.PolicyID.ValueString() + "/" + scopeForm(m.Scope.ValueString()))
}
