package formance

import (
	"cmp"
	"encoding/json"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// assignment is a policy by id, by legacy role, or by both if a client sends back what it has read.
type assignment struct {
	Policy catalog.PolicyID `json:"policyId,omitempty"`
	Role   string           `json:"role,omitempty"`
}

// policy returns the policy's id as text, or "" if the assignment names none.
func (a assignment) policy(level access.Kind, current catalog.PolicyID) (string, error) {
	var byID *catalog.PolicyID
	if a.Policy != 0 {
		byID = &a.Policy
	}
	ref, err := choosePolicy(byID, a.Role, level, current)
	return *cmp.Or(ref, new("")), err
}

// choosePolicy takes whichever of an id and a role is given. Where both are and they differ, it takes the one that was
// changed. It returns nil if neither is given, and "" for an id of zero.
func choosePolicy(byID *catalog.PolicyID, role string, level access.Kind, current catalog.PolicyID) (*string, error) {
	chosen := byID
	if role != "" {
		byRole, err := catalog.LegacyPolicy(string(level), role)
		switch {
		case err != nil:
			return nil, err
		case byID == nil || *byID == current || *byID == byRole || *byID == 0 && byRole != current:
			chosen = &byRole
		case byRole != current:
			return nil, refuse.With(refuse.Invalid, "a policy id and a legacy role are both given, and they differ; send one")
		}
	}
	switch {
	case chosen == nil:
		return nil, nil
	case *chosen == 0:
		return new(""), nil
	}
	return new(chosen.String()), nil
}

// nullablePolicy tells a null, which clears a default, from an absent field, which changes nothing.
type nullablePolicy struct{ id *catalog.PolicyID }

func (p *nullablePolicy) UnmarshalJSON(data []byte) error {
	p.id = new(catalog.PolicyID)
	return json.Unmarshal(data, p.id)
}
