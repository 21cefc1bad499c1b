package server

import (
	"cmp"
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// This file serves Formance's organizations and users.

type serverInfo struct {
	Version string `json:"version"`
}

type organizationInput struct {
	Name             string           `json:"name"`
	Domain           *string          `json:"domain,omitempty"`
	DefaultPolicy    *access.PolicyID `json:"defaultPolicyID,omitempty"`
	DefaultRole      string           `json:"defaultOrganizationAccess,omitempty"`
	DefaultStackRole string           `json:"defaultStackAccess,omitempty"`
	Owner            string           `json:"ownerID,omitempty"`
}

type organization struct {
	ID            access.ID        `json:"id"`
	Name          string           `json:"name"`
	Domain        string           `json:"domain,omitempty"`
	DefaultPolicy *access.PolicyID `json:"defaultPolicyID"`
	Owner         access.ID        `json:"ownerId"`
	CreatedAt     access.Time      `json:"createdAt"`
	UpdatedAt     access.Time      `json:"updatedAt"`
}

// assignment is a policy by id, or a legacy role.
type assignment struct {
	Policy access.PolicyID `json:"policyId,omitempty"`
	Role   string          `json:"role,omitempty"`
}

type organizationUser struct {
	ID     access.ID       `json:"id"`
	Email  string          `json:"email"`
	Policy access.PolicyID `json:"policyId"`
}

// policy returns the policy's id as text, or "" if the assignment names none.
func (a assignment) policy(level access.Kind) (string, error) {
	switch {
	case a.Policy != 0 && a.Role != "":
		return "", access.Refuse(access.Invalid, "a policy id and a legacy role are both given; send one")
	case a.Policy != 0:
		return a.Policy.String(), nil
	case a.Role == "":
		return "", nil
	}
	id, err := access.LegacyPolicy(level, a.Role)
	return id.String(), err
}

// patch clears the default policy when none is named: Formance's PUT requires the field, null or not.
func (in organizationInput) patch() (access.NodePatch, error) {
	patch := access.NodePatch{Name: &in.Name}
	if in.Domain != nil {
		patch.Label = func(l *access.Labels) { l.Domain = *in.Domain }
	}
	policy, err := assignment{*cmp.Or(in.DefaultPolicy, new(access.PolicyID)), in.DefaultRole}.policy(access.KindOrganization)
	stackPolicy, stackErr := assignment{Role: in.DefaultStackRole}.policy(access.KindStack)
	if patch.DefaultPolicy = &policy; stackPolicy != "" {
		patch.DefaultStackPolicy = &stackPolicy
	}
	return patch, cmp.Or(err, stackErr)
}

func presentOrganization(_ *access.View, n *access.Node) organization {
	out := organization{n.ID, n.Name, n.Labels.Domain, nil, n.Labels.Owner, n.CreatedAt, n.UpdatedAt}
	if n.DefaultPolicy != 0 {
		out.DefaultPolicy = &n.DefaultPolicy
	}
	return out
}

func createOrganization(_ *call, tx *access.Tx, in organizationInput) (*access.Node, error) {
	patch, err := in.patch()
	if err != nil {
		return nil, err
	}
	n, err := tx.CreateNode(access.KindOrganization, patch)
	if err != nil || in.Owner == "" {
		return n, err
	}
	owner, err := tx.SetMember(string(n.ID), access.MemberInput{User: in.Owner, Policy: access.OrganizationOwner.String()}, access.Either)
	if err == nil {
		n.Labels.Owner = owner.Subject // the record is still this write's own
	}
	return n, err
}

func presentUser(v *access.View, b *access.Binding) organizationUser {
	return organizationUser{b.Subject, v.State().SubjectRef(b.Subject), b.Policy}
}

func assign(tx *access.Tx, node access.ID, level access.Kind, user string, in assignment) error {
	policy, err := in.policy(level)
	if err != nil {
		return err
	}
	return only(tx.SetMember(string(node), access.MemberInput{User: user, Policy: policy}, access.Either))
}

// inOrganization checks that {org} is the id of an organization. A Tx only plans, so a write may
// run beside this check: it is dropped whole if either fails.
func inOrganization(c *call, v *access.View) error {
	return v.Under(c.id("org"), c.id("org"), access.KindOrganization)
}

func formanceRoutes() []route {
	const org = "/organizations/{org}"
	organizations := func(_ *call, v *access.View) ([]*access.Node, error) {
		return v.Nodes(string(access.System), access.KindOrganization)
	}
	return []route{
		plain(under("GET /_info"), "Read the server's version", func(c *call) (serverInfo, error) { return serverInfo{c.server.Version}, nil }),
		list("/organizations", "List the readable organizations", organizations, presentOrganization),
		list("/organizations/expanded", "List the readable organizations", organizations, presentOrganization),
		write("POST /organizations", "Create a top-level organization", http.StatusCreated, createOrganization, presentOrganization),
		get(org, "Read an organization", readOrganization, presentOrganization),
		write("PUT "+org, "Change an organization", http.StatusOK, func(c *call, tx *access.Tx, in organizationInput) (*access.Node, error) {
			patch, err := in.patch()
			if err = cmp.Or(inOrganization(c, tx.View), err); err != nil {
				return nil, err
			}
			return tx.UpdateNode(c.path("org"), patch)
		}, presentOrganization),
		remove(org, "Delete an organization", func(c *call, tx *access.Tx) error {
			return cmp.Or(inOrganization(c, tx.View), tx.DeleteNode(c.path("org"), c.flag("force")))
		}).taking("force"),

		list(org+"/users", "List an organization's members", func(c *call, v *access.View) ([]*access.Binding, error) {
			members, err := v.Bindings(c.path("org"), true)
			return members, cmp.Or(inOrganization(c, v), err)
		}, presentUser),
		get(org+"/users/{user}", "Read a member", func(c *call, v *access.View) (*access.Binding, error) {
			member, err := v.Member(c.path("org"), c.path("user"))
			return member, cmp.Or(inOrganization(c, v), err)
		}, presentUser),
		act("PUT "+org+"/users/{user}", "Add a member or change their policy", http.StatusNoContent, func(c *call, tx *access.Tx, in assignment) error {
			return cmp.Or(inOrganization(c, tx.View), assign(tx, c.id("org"), access.KindOrganization, c.path("user"), in))
		}),
		remove(org+"/users/{user}", "Remove a member", func(c *call, tx *access.Tx) error {
			return cmp.Or(inOrganization(c, tx.View), tx.RemoveMember(c.path("org"), c.path("user")))
		}),
	}
}
