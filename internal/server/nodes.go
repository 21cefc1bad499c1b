package server

import (
	"cmp"
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func presentNode(v *access.View, n *access.Node) api.Node {
	return api.Node{Node: *n, Path: v.State().Path(n.ID), Organization: v.State().OrganizationOf(n.ID)}
}

func presentDefaults(v *access.View, n *access.Node) (d api.Defaults) {
	if n.DefaultPolicy != 0 {
		d.Policy = v.State().PolicyRef(n.DefaultPolicy)
	}
	if n.DefaultStackPolicy != 0 {
		d.StackPolicy = v.State().PolicyRef(n.DefaultStackPolicy)
	}
	return d
}

func readNode(c *call, v *access.View) (*access.Node, error) { return v.Node(c.path("node")) }

// readOrganization reads the node of the {org} parameter, which must be an organization.
func readOrganization(c *call, v *access.View) (*access.Node, error) {
	n, err := v.Node(c.path("org"))
	if err == nil {
		err = v.Under(n.ID, n.ID, access.KindOrganization)
	}
	return n, err
}

func nodeRoutes() []route {
	return []route{
		list("/nodes", "List the nodes below one", func(c *call, v *access.View) ([]*access.Node, error) {
			return v.Nodes(cmp.Or(c.query.Get("under"), string(access.System)), access.Kind(c.query.Get("kind")))
		}, presentNode).taking("under", "kind"),
		get("/locate", "Turn a path into an id", func(c *call, v *access.View) (api.Located, error) {
			id, err := v.Locate(c.query.Get("node"))
			return api.Located{ID: id}, err
		}, service.AsIs).taking("node"),
		get("/nodes/{node}", "Read a node", readNode, presentNode),
		write("POST /nodes", "Create a node", http.StatusCreated, func(_ *call, tx *access.Tx, in api.NodeInput) (*access.Node, error) {
			return tx.CreateNode(in.Kind, in.NodePatch)
		}, presentNode),
		write("PATCH /nodes/{node}", "Rename, move or configure a node", http.StatusOK, func(c *call, tx *access.Tx, in access.NodePatch) (*access.Node, error) {
			return tx.UpdateNode(c.path("node"), in)
		}, presentNode),
		remove("/nodes/{node}", "Delete a node", func(c *call, tx *access.Tx) error { return tx.DeleteNode(c.path("node"), c.flag("force")) }).taking("force"),
		get("/organizations/{org}/defaults", "Read an organization's defaults", readOrganization, presentDefaults),
		write("POST /organizations/{org}/defaults", "Set defaults where there are none", http.StatusCreated, func(c *call, tx *access.Tx, in api.Defaults) (*access.Node, error) {
			return tx.CreateDefaults(c.path("org"), in.Policy, in.StackPolicy)
		}, presentDefaults),
		write("PUT /organizations/{org}/defaults", "Replace an organization's defaults", http.StatusOK, func(c *call, tx *access.Tx, in api.Defaults) (*access.Node, error) {
			return tx.UpdateNode(c.path("org"), access.NodePatch{DefaultPolicy: &in.Policy, DefaultStackPolicy: &in.StackPolicy})
		}, presentDefaults),
	}
}
