package formance

import (
	"cmp"
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/native"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

type organizationInput struct {
	Name             string            `json:"name"`
	Domain           *string           `json:"domain,omitempty"`
	DefaultPolicy    *catalog.PolicyID `json:"defaultPolicyID,omitempty"`
	DefaultRole      string            `json:"defaultOrganizationAccess,omitempty"`
	DefaultStackRole string            `json:"defaultStackAccess,omitempty"`
	Owner            string            `json:"ownerID,omitempty"`
}

type organization struct {
	ID            access.ID         `json:"id"`
	Name          string            `json:"name"`
	Domain        string            `json:"domain,omitempty"`
	DefaultPolicy *catalog.PolicyID `json:"defaultPolicyID"`
	Owner         access.ID         `json:"ownerId"`
	CreatedAt     access.Time       `json:"createdAt"`
	UpdatedAt     access.Time       `json:"updatedAt"`
}

// assignment is a policy by id, or a legacy role.
type assignment struct {
	Policy catalog.PolicyID `json:"policyId,omitempty"`
	Role   string           `json:"role,omitempty"`
}

type organizationUser struct {
	ID     access.ID        `json:"id"`
	Email  string           `json:"email"`
	Policy catalog.PolicyID `json:"policyId"`
}

// policy returns the policy's id as text, or "" if the assignment names none.
func (a assignment) policy(level access.Kind) (string, error) {
	switch {
	case a.Policy != 0 && a.Role != "":
		return "", refuse.With(refuse.Invalid, "a policy id and a legacy role are both given; send one")
	case a.Policy != 0:
		return a.Policy.String(), nil
	case a.Role == "":
		return "", nil
	}
	id, err := catalog.LegacyPolicy(string(level), a.Role)
	return id.String(), err
}

// patch clears the default policy when none is named: Formance's PUT requires the field, null or not.
func (in organizationInput) patch() (admin.NodePatch, error) {
	patch := admin.NodePatch{Name: &in.Name}
	if in.Domain != nil {
		patch.Label = func(l *access.Labels) { l.Domain = *in.Domain }
	}
	policy, err := assignment{*cmp.Or(in.DefaultPolicy, new(catalog.PolicyID)), in.DefaultRole}.policy(access.KindOrganization)
	stackPolicy, stackErr := assignment{Role: in.DefaultStackRole}.policy(access.KindStack)
	patch.DefaultPolicy = &policy
	if stackPolicy != "" {
		patch.DefaultStackPolicy = &stackPolicy
	}
	return patch, cmp.Or(err, stackErr)
}

func presentOrganization(_ *admin.View, n *access.Node) organization {
	out := organization{n.ID, n.Name, n.Labels.Domain, nil, n.Labels.Owner, n.CreatedAt, n.UpdatedAt}
	if n.DefaultPolicy != 0 {
		out.DefaultPolicy = &n.DefaultPolicy
	}
	return out
}

func createOrganization(_ *route.Call, tx *admin.Tx, in organizationInput) (*access.Node, error) {
	patch, err := in.patch()
	if err != nil {
		return nil, err
	}
	n, err := tx.CreateNode(access.KindOrganization, patch)
	if err != nil || in.Owner == "" {
		return n, err
	}
	owner, err := tx.SetMember(string(n.ID), admin.MemberInput{User: in.Owner, Policy: catalog.OrganizationOwner.String()}, admin.Either)
	if err == nil {
		n.Labels.Owner = owner.Subject // the record is still this write's own
	}
	return n, err
}

func presentUser(v *admin.View, b *access.Binding) organizationUser {
	return organizationUser{b.Subject, v.State().SubjectRef(b.Subject), b.Policy}
}

func assign(tx *admin.Tx, node access.ID, level access.Kind, user string, in assignment) error {
	policy, err := in.policy(level)
	if err != nil {
		return err
	}
	return route.Only(tx.SetMember(string(node), admin.MemberInput{User: user, Policy: policy}, admin.Either))
}

// inOrganization checks that {org} is the id of an organization. A Tx only plans, so a write may
// run beside this check: it is dropped whole if either fails.
func inOrganization(c *route.Call, v *admin.View) error {
	return v.Under(c.ID("org"), c.ID("org"), access.KindOrganization)
}

func organizationRoutes() []route.Route {
	const org, user = "/organizations/{org}", "/organizations/{org}/users/{user}"
	return []route.Route{
		route.List("/organizations", "List the readable organizations", listOrganizations, presentOrganization),
		route.List("/organizations/expanded", "List the readable organizations", listOrganizations, presentOrganization),
		route.Write("POST /organizations", "Create a top-level organization", http.StatusCreated, createOrganization, presentOrganization),
		route.Get(org, "Read an organization", native.ReadOrganization, presentOrganization),
		route.Write("PUT "+org, "Change an organization", http.StatusOK, updateOrganization, presentOrganization),
		route.Remove(org, "Delete an organization", deleteOrganization).Taking("force"),
		route.List(org+"/users", "List an organization's members", listUsers, presentUser),
		route.Get(user, "Read a member", readUser, presentUser),
		route.Act("PUT "+user, "Add a member or change their policy", http.StatusNoContent, putUser),
		route.Remove(user, "Remove a member", removeUser),
	}
}

func updateOrganization(c *route.Call, tx *admin.Tx, in organizationInput) (*access.Node, error) {
	patch, err := in.patch()
	if err = cmp.Or(inOrganization(c, tx.View), err); err != nil {
		return nil, err
	}
	return tx.UpdateNode(c.Path("org"), patch)
}

func deleteOrganization(c *route.Call, tx *admin.Tx) error {
	return cmp.Or(inOrganization(c, tx.View), tx.DeleteNode(c.Path("org"), c.Flag("force")))
}

func listUsers(c *route.Call, v *admin.View) ([]*access.Binding, error) {
	members, err := v.Bindings(c.Path("org"), true)
	return members, cmp.Or(inOrganization(c, v), err)
}

func readUser(c *route.Call, v *admin.View) (*access.Binding, error) {
	member, err := v.Member(c.Path("org"), c.Path("user"))
	return member, cmp.Or(inOrganization(c, v), err)
}

func putUser(c *route.Call, tx *admin.Tx, in assignment) error {
	return cmp.Or(inOrganization(c, tx.View), assign(tx, c.ID("org"), access.KindOrganization, c.Path("user"), in))
}

func removeUser(c *route.Call, tx *admin.Tx) error {
	return cmp.Or(inOrganization(c, tx.View), tx.RemoveMember(c.Path("org"), c.Path("user")))
}

func listOrganizations(_ *route.Call, v *admin.View) ([]*access.Node, error) {
	return v.Nodes(string(access.System), access.KindOrganization)
}
