package admin

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// This file decides who and what can be bound where.

// grantee resolves a subject that is to get access on n, and checks that it can.
func (tx *Tx) grantee(ref string, n *access.TreeNode) (*access.Principal, error) {
	if err := CheckSubjectRef(ref); err != nil {
		return nil, err
	}
	u := tx.state.FindSubject(ref)
	if _, notAddress := access.ParseAddress(ref); u == nil && notAddress == nil {
		u, _ = tx.userAt(ref)
	}
	switch {
	case u == nil || u.Kind != access.User && !tx.admits(n, u):
		return nil, refuse.Input(
			"subject",
			"there is no subject %q here; a group or service account can be used in its organization and below",
			ref,
		)
	case u.ID == access.Operator:
		return nil, errOperator
	case !tx.admits(n, u):
		return nil, tx.notAMember(ref, n)
	}
	return u, nil
}

var errOperator = refuse.Input("", "the built-in operator account cannot be changed; make a service account of your own")

func (tx *Tx) notAMember(user string, n *access.TreeNode) error {
	remedy := "add them with membership_organization_user first, and refer to that resource or depend on it"
	if n.Kind == access.KindEnvironment {
		remedy += "; or set allow_external_members on the environment"
	}
	message := refuse.Sprintf("%s is not a member of the organization of %s or of one above; %s", user, tx.name(n), remedy)
	return &refuse.Error{Code: refuse.Invalid, Field: "email", Message: message, Outsider: user}
}

// admits reports whether a subject can be bound on n once this write's removals have happened.
func (tx *Tx) admits(n *access.TreeNode, u *access.Principal) bool {
	if u.Kind != access.User {
		return n.StandsIn(u.Organization)
	}
	if n.Kind == access.KindSystem || n.AllowExternalMembers {
		return true
	}
	for org := n.Org(); org != nil; org = org.Above().Org() {
		if membership := u.Membership(tx.state.Actual(org)); membership != nil && !tx.deleted(membership) {
			return true
		}
	}
	return false
}

// bindable resolves a policy that is to be bound on n.
func (tx *Tx) bindable(ref string, n *access.TreeNode) (*access.Policy, error) {
	p, err := tx.state.Policy(ref)
	if err == nil && !p.BindableOn(n) {
		return nil, catalog.NoPolicyHere(p.ID)
	}
	return p, err
}
