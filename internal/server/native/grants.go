package native

import (
	"net/http"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func presentBinding(v *admin.View, b *access.Binding) api.Binding {
	return api.Binding{
		Binding:    *b,
		SubjectRef: v.State().SubjectRef(b.Subject),
		PolicyRef:  v.State().PolicyRef(b.Policy),
		Suspended:  isWithheld(v, b),
		Expired:    v.State().HasEnded(b),
	}
}

func readRoster(c *route.Call, v *admin.View) (api.Roster, error) {
	n, members, err := v.Roster(c.Path("node"))
	if err != nil {
		return api.Roster{}, err
	}
	roster := api.Roster{Manager: n.Manager, Members: make(map[string]string, len(members))}
	withIDs := c.Flag("userIds")
	if withIDs {
		roster.UserIDs = make(map[string]string, len(members))
	}
	for _, b := range members {
		address := v.State().SubjectRef(b.Subject)
		roster.Members[address] = v.State().PolicyRef(b.Policy)
		if isWithheld(v, b) {
			roster.Suspended = append(roster.Suspended, address)
		}
		if withIDs {
			roster.UserIDs[address] = string(b.Subject)
		}
	}
	slices.Sort(roster.Suspended)
	return roster, nil
}

func grantRoutes() []route.Route {
	return []route.Route{
		route.Get("/nodes/{node}/members", "Read all members of a node", readRoster, service.AsIs).Taking("userIds"),
		route.Act("PUT /nodes/{node}/members", "Replace all members of a node", http.StatusNoContent, setRoster).Bulk(mayWriteRoster),
		route.Write("POST /nodes/{node}/members", "Add a member", http.StatusCreated, addMember, presentBinding),
		route.Get("/nodes/{node}/members/{user}", "Read a member", readMember, presentBinding),
		route.Write("PUT /nodes/{node}/members/{user}", "Change a member's policy", http.StatusOK, updateMember, presentBinding),
		route.Remove("/nodes/{node}/members/{user}", "Remove a member", removeMember),

		route.Remove("/nodes/{node}/manager", "End the claim of a membership_members resource", releaseRoster),
		route.Write(
			"POST /receipt/restore",
			"Put back what the removals under the request's receipt took along",
			http.StatusOK,
			restore,
			service.AsIs,
		),
		route.List("/nodes/{node}/bindings", "List the bindings on a node, memberships excepted", listBindings, presentBinding),
		route.Write("POST /bindings", "Create a binding", http.StatusCreated, createBinding, presentBinding),
		route.Get("/bindings/{binding}", "Read a binding", readBinding, presentBinding),
		route.Write("PUT /bindings/{binding}", "Change a binding", http.StatusOK, updateBinding, presentBinding),
		// A server that does not know expiries would ignore the field. It refuses these two routes.
		route.Write("POST /expiring-bindings", "Create a binding that expires", http.StatusCreated, createExpiring, presentBinding),
		route.Write(
			"PUT /expiring-bindings/{binding}",
			"Change a binding to one that expires",
			http.StatusOK,
			updateExpiring,
			presentBinding,
		),
		route.Remove("/bindings/{binding}", "Delete a binding", deleteBinding),
	}
}

func setRoster(c *route.Call, tx *admin.Tx, in admin.RosterInput) error {
	return route.Only(tx.SetRoster(c.Path("node"), in))
}

func addMember(c *route.Call, tx *admin.Tx, in admin.MemberInput) (*access.Binding, error) {
	return tx.SetMember(c.Path("node"), in, admin.Absent)
}

func readMember(c *route.Call, v *admin.View) (*access.Binding, error) {
	member, err := v.Member(c.Path("node"), c.Path("user"))
	return member.Binding, err
}

func updateMember(c *route.Call, tx *admin.Tx, in admin.MemberInput) (*access.Binding, error) {
	in.User = c.Path("user")
	return tx.SetMember(c.Path("node"), in, admin.Present)
}

func removeMember(c *route.Call, tx *admin.Tx) error {
	return tx.RemoveMember(c.Path("node"), c.Path("user"))
}

func listBindings(c *route.Call, v *admin.View) ([]*access.Binding, error) {
	return v.Bindings(c.Path("node"))
}

func createBinding(_ *route.Call, tx *admin.Tx, in admin.BindingInput) (*access.Binding, error) {
	return tx.Bind(in)
}

func readBinding(c *route.Call, v *admin.View) (*access.Binding, error) {
	return v.Binding(c.ID("binding"))
}

func updateBinding(c *route.Call, tx *admin.Tx, in admin.BindingInput) (*access.Binding, error) {
	return tx.Rebind(c.ID("binding"), in)
}

var errNoExpiry = refuse.Input("expires_at", "this route needs expiresAt; for a binding with no end, use /bindings")

func createExpiring(c *route.Call, tx *admin.Tx, in admin.BindingInput) (*access.Binding, error) {
	if in.ExpiresAt == 0 {
		return nil, errNoExpiry
	}
	return createBinding(c, tx, in)
}

func updateExpiring(c *route.Call, tx *admin.Tx, in admin.BindingInput) (*access.Binding, error) {
	if in.ExpiresAt == 0 {
		return nil, errNoExpiry
	}
	return updateBinding(c, tx, in)
}

func deleteBinding(c *route.Call, tx *admin.Tx) error {
	return tx.Unbind(c.ID("binding"))
}

func mayWriteRoster(c *route.Call, v *admin.View) error { return v.MayWriteRoster(c.Path("node")) }

func releaseRoster(c *route.Call, tx *admin.Tx) error { return tx.ReleaseRoster(c.Path("node")) }

func restore(c *route.Call, tx *admin.Tx, _ api.None) (admin.Restoration, error) {
	if c.Request.Header.Get(api.ReceiptHeader) == "" {
		return admin.Restoration{}, refuse.With(refuse.Invalid, "send the header %s, with the value that the removals had", api.ReceiptHeader)
	}
	return tx.Restore(), nil
}
