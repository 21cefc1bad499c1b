package console

import (
	"cmp"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

func (s *scene) policyFields(p *access.Policy) []field {
	chosen := p.Scopes
	if s.form.Has(reviewParameter) {
		known := slices.DeleteFunc(slices.Clone(s.form["scope"]), func(name string) bool { return s.state.ScopeNamed(name) == nil })
		chosen, _ = s.state.ScopeSet(known)
	}
	return []field{
		{Kind: textField, Name: "name", Label: "Name", Value: p.Name},
		{Kind: textField, Name: "description", Label: "What it is for", Value: p.Description, Optional: true},
		{Kind: checksField, Name: "scope", Label: "Scopes, by feature", Groups: s.scopeGroups(chosen)},
	}
}

func (v *visit) policyInput() admin.PolicyInput {
	return admin.PolicyInput{Name: v.get("name"), Description: v.get("description"), Scopes: append([]string{}, v.form["scope"]...)}
}

func describeCreatePolicy(s *scene) ([]field, error) {
	n, err := s.node()
	if err != nil {
		return nil, err
	}
	s.Title = "Make a policy in " + n.Path()
	return s.policyFields(&access.Policy{}), nil
}

func createPolicy(v *visit, tx *admin.Tx) ([]string, error) {
	p, err := tx.CreatePolicy(v.get("node"), v.policyInput())
	if err != nil {
		return nil, err
	}
	names := tx.State().Names(p.Scopes)
	return []string{
		"Nobody holds " + p.Name + " until it is given. It allows: " + cmp.Or(phrase.Abridge(names, 100), "nothing") + ".",
	}, nil
}

func describeEditPolicy(s *scene) ([]field, error) {
	p, err := s.view.Policy(s.get("policy"), "")
	if err != nil {
		return nil, err
	}
	s.Title = "Edit the policy " + p.Name
	return s.policyFields(p), nil
}

func editPolicy(v *visit, tx *admin.Tx) ([]string, error) {
	return silently(tx.UpdatePolicy(v.get("policy"), "", v.policyInput()))
}

func describeDeletePolicy(s *scene) ([]field, error) {
	p, err := s.view.Policy(s.get("policy"), "")
	if err == nil {
		s.Title = "Delete the policy " + p.Name
	}
	return nil, err
}

func deletePolicy(v *visit, tx *admin.Tx) ([]string, error) {
	return nil, tx.DeletePolicy(v.get("policy"), "", false)
}
