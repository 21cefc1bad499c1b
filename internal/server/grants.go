package server

import (
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func presentBinding(v *access.View, b *access.Binding) api.Binding {
	return api.Binding{Binding: *b, SubjectRef: v.State().SubjectRef(b.Subject), PolicyRef: v.State().PolicyRef(b.Policy)}
}

func readRoster(c *call, v *access.View) (api.Roster, error) {
	n, members, err := v.Roster(c.path("node"))
	if err != nil {
		return api.Roster{}, err
	}
	roster := api.Roster{Manager: n.Manager, Members: make(map[string]string, len(members)), UserIDs: map[string]string{}}
	withIDs := c.flag("userIds")
	for _, b := range members {
		address := v.State().SubjectRef(b.Subject)
		if roster.Members[address] = v.State().PolicyRef(b.Policy); withIDs {
			roster.UserIDs[address] = string(b.Subject)
		}
	}
	return roster, nil
}

func grantRoutes() []route {
	return []route{
		get("/nodes/{node}/members", "Read all members of a node", readRoster, service.AsIs).taking("userIds"),
		act("PUT /nodes/{node}/members", "Replace all members of a node", http.StatusNoContent, func(c *call, tx *access.Tx, in access.RosterInput) error {
			return only(tx.SetRoster(c.path("node"), in))
		}).bulk(),
		write("POST /nodes/{node}/members", "Add a member", http.StatusCreated, func(c *call, tx *access.Tx, in access.MemberInput) (*access.Binding, error) {
			return tx.SetMember(c.path("node"), in, access.Absent)
		}, presentBinding),
		get("/nodes/{node}/members/{user}", "Read a member", func(c *call, v *access.View) (*access.Binding, error) {
			return v.Member(c.path("node"), c.path("user"))
		}, presentBinding),
		write("PUT /nodes/{node}/members/{user}", "Change a member's policy", http.StatusOK, func(c *call, tx *access.Tx, in access.MemberInput) (*access.Binding, error) {
			in.User = c.path("user")
			return tx.SetMember(c.path("node"), in, access.Present)
		}, presentBinding),
		remove("/nodes/{node}/members/{user}", "Remove a member", func(c *call, tx *access.Tx) error { return tx.RemoveMember(c.path("node"), c.path("user")) }),

		list("/nodes/{node}/bindings", "List the bindings on a node, memberships excepted", func(c *call, v *access.View) ([]*access.Binding, error) {
			return v.Bindings(c.path("node"), false)
		}, presentBinding),
		write("POST /bindings", "Create a binding", http.StatusCreated, func(_ *call, tx *access.Tx, in access.BindingInput) (*access.Binding, error) {
			return tx.Bind(in)
		}, presentBinding),
		get("/bindings/{binding}", "Read a binding", func(c *call, v *access.View) (*access.Binding, error) { return v.Binding(c.id("binding")) }, presentBinding),
		write("PUT /bindings/{binding}", "Change a binding's policy, reach and tag", http.StatusOK, func(c *call, tx *access.Tx, in access.BindingInput) (*access.Binding, error) {
			return tx.Rebind(c.id("binding"), in)
		}, presentBinding),
		remove("/bindings/{binding}", "Delete a binding", func(c *call, tx *access.Tx) error { return tx.Unbind(c.id("binding")) }),
	}
}
