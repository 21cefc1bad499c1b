package formance

import (
	"cmp"
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/native"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

type organizationInput struct {
	Name             string         `json:"name"`
	Domain           *string        `json:"domain,omitempty"`
	DefaultPolicy    nullablePolicy `json:"defaultPolicyID,omitzero"`
	DefaultRole      string         `json:"defaultOrganizationAccess,omitempty"`
	DefaultStackRole string         `json:"defaultStackAccess,omitempty"`
	Owner            string         `json:"ownerID,omitempty"`
}

type organization struct {
	ID            access.ID         `json:"id"`
	Name          string            `json:"name"`
	Domain        string            `json:"domain,omitempty"`
	DefaultPolicy *catalog.PolicyID `json:"defaultPolicyID"`
	Owner         access.ID         `json:"ownerId"`
	CreatedAt     access.Time       `json:"createdAt"`
	UpdatedAt     access.Time       `json:"updatedAt"`
	// The legacy roles are there if one stands for the policy.
	DefaultRole      string `json:"defaultOrganizationAccess,omitempty"`
	DefaultStackRole string `json:"defaultStackAccess,omitempty"`
	// These come with expand=true.
	Stacks    *int   `json:"totalStacks,omitempty"`
	Users     *int   `json:"totalUsers,omitempty"`
	OwnerUser *owner `json:"owner,omitempty"`
}

type owner struct {
	ID    access.ID `json:"id"`
	Email string    `json:"email"`
}

type organizationUser struct {
	ID     access.ID        `json:"id"`
	Email  string           `json:"email"`
	Policy catalog.PolicyID `json:"policyId"`
	Role   string           `json:"role,omitempty"`
}

// patch changes nothing of which the input is silent.
func (in organizationInput) patch(current access.Node) (admin.NodePatch, error) {
	patch := admin.NodePatch{Name: new(cmp.Or(in.Name, current.Name))}
	if in.Domain != nil {
		patch.Label = func(l *access.Labels) { l.Domain = *in.Domain }
	}
	policy, err := choosePolicy(in.DefaultPolicy.id, in.DefaultRole, access.KindOrganization, current.DefaultPolicy)
	stackPolicy, stackErr := choosePolicy(nil, in.DefaultStackRole, access.KindStack, current.DefaultStackPolicy)
	patch.DefaultPolicy = policy
	patch.DefaultStackPolicy = stackPolicy
	return patch, cmp.Or(err, stackErr)
}

func presentOrganization(_ *admin.View, n *access.Node) organization {
	out := organization{
		ID:               n.ID,
		Name:             n.Name,
		Domain:           n.Labels.Domain,
		Owner:            n.Labels.Owner,
		CreatedAt:        n.CreatedAt,
		UpdatedAt:        n.UpdatedAt,
		DefaultRole:      catalog.LegacyRole(string(access.KindOrganization), n.DefaultPolicy),
		DefaultStackRole: catalog.LegacyRole(string(access.KindStack), n.DefaultStackPolicy),
	}
	if n.DefaultPolicy != 0 {
		out.DefaultPolicy = &n.DefaultPolicy
	}
	return out
}

func presentExpanded(v *admin.View, n *access.Node) organization {
	out := presentOrganization(v, n)
	totals := v.Totals(n.ID)
	out.Stacks = totals.Stacks
	out.Users = totals.Users
	if totals.Owner != nil {
		out.OwnerUser = &owner{ID: totals.Owner.ID, Email: totals.Owner.Name}
	}
	return out
}

// expandable serves a route in one of two forms, by the parameter expand.
func expandable(build func(route.Presenter[*access.Node, organization]) route.Route) route.Route {
	plain := build(presentOrganization)
	expanded := build(presentExpanded)
	either := plain.Taking("expand")
	either.Serve = func(c *route.Call) error {
		if c.Flag("expand") {
			return expanded.Serve(c)
		}
		return plain.Serve(c)
	}
	return either
}

func createOrganization(_ *route.Call, tx *admin.Tx, in organizationInput) (*access.Node, error) {
	patch, err := in.patch(access.Node{})
	if err != nil {
		return nil, err
	}
	n, err := tx.CreateNode(access.KindOrganization, patch)
	if err != nil || in.Owner == "" {
		return n, err
	}
	membership, err := tx.SetMember(
		string(n.ID),
		admin.MemberInput{User: in.Owner, Policy: catalog.OrganizationOwner.String()},
		admin.Either,
	)
	if err == nil {
		n.Labels.Owner = membership.Subject // the record is still this write's own
	}
	return n, err
}

func presentUser(_ *admin.View, b access.Bound) organizationUser {
	return organizationUser{
		b.Subject,
		b.Who.Ref(),
		b.Policy,
		catalog.LegacyRole(string(access.KindOrganization), b.Policy),
	}
}

func assign(tx *admin.Tx, node access.ID, level access.Kind, user string, in assignment) error {
	current := cmp.Or(tx.State().Membership(node, user), &access.Binding{})
	policy, err := in.policy(level, current.Policy)
	return cmp.Or(route.Only(tx.SetMember(string(node), admin.MemberInput{User: user, Policy: policy}, admin.Either)), err)
}

// inOrganization checks that {org} is the id of an organization. A Tx only plans, so a write may
// run beside this check: it is dropped whole if either fails.
func inOrganization(c *route.Call, v *admin.View) error {
	return v.Under(c.ID("org"), c.ID("org"), access.KindOrganization)
}

func organizationRoutes() []route.Route {
	const org, user = "/organizations/{org}", "/organizations/{org}/users/{user}"
	listAll := func(present route.Presenter[*access.Node, organization]) route.Route {
		return route.List("/organizations", "List the readable organizations", listOrganizations, present)
	}
	readOne := func(present route.Presenter[*access.Node, organization]) route.Route {
		return route.Get(org, "Read an organization", native.ReadOrganization, present)
	}
	return []route.Route{
		expandable(listAll),
		route.List("/organizations/expanded", "List the readable organizations, with their totals", listOrganizations, presentExpanded),
		route.Write("POST /organizations", "Create a top-level organization", http.StatusCreated, createOrganization, presentOrganization),
		expandable(readOne),
		route.Write("PUT "+org, "Change an organization", http.StatusOK, updateOrganization, presentOrganization),
		route.Remove(org, "Delete an organization", deleteOrganization).Taking("force"),
		route.Members(org+"/users", "List an organization's members", organizationNamed, presentUser),
		route.Get(user, "Read a member", readUser, presentUser),
		route.Act("PUT "+user, "Add a member or change their policy", http.StatusNoContent, putUser),
		route.Remove(user, "Remove a member", removeUser),
	}
}

func updateOrganization(c *route.Call, tx *admin.Tx, in organizationInput) (*access.Node, error) {
	if err := inOrganization(c, tx.View); err != nil {
		return nil, err
	}
	patch, err := in.patch(*tx.State().Node(c.Path("org")))
	n, refusal := tx.UpdateNode(c.Path("org"), patch)
	return n, cmp.Or(refusal, err) // a stranger must not learn the current default from which error comes
}

func deleteOrganization(c *route.Call, tx *admin.Tx) error {
	return cmp.Or(inOrganization(c, tx.View), tx.DeleteNode(c.Path("org"), c.Flag("force")))
}

func organizationNamed(c *route.Call, v *admin.View) (string, error) {
	return c.Path("org"), inOrganization(c, v)
}

func readUser(c *route.Call, v *admin.View) (access.Bound, error) {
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
