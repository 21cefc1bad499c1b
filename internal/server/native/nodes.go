package native

import (
	"cmp"
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// presentNode also serves a repeated write, whose caller may have been removed since.
func presentNode(v *admin.View, n *access.Node) api.Node {
	out := api.Node{Node: *n, Path: v.PathOf(n)}
	if out.Path != "" {
		out.Organization = v.State().OrganizationOf(n.Parent)
	}
	if n.Kind == access.KindOrganization {
		out.Organization = n.ID
	}
	return out
}

func presentDefaults(v *admin.View, n *access.Node) (d api.Defaults) {
	if n.DefaultPolicy != 0 {
		d.Policy = v.State().PolicyRef(n.DefaultPolicy)
	}
	if n.DefaultStackPolicy != 0 {
		d.StackPolicy = v.State().PolicyRef(n.DefaultStackPolicy)
	}
	return d
}

func readNode(c *route.Call, v *admin.View) (*access.Node, error) { return v.Node(c.Path("node")) }

// ReadOrganization reads the node of the {org} parameter, which must be an organization.
func ReadOrganization(c *route.Call, v *admin.View) (*access.Node, error) {
	n, err := v.Node(c.Path("org"))
	if err == nil {
		err = v.Under(n.ID, n.ID, access.KindOrganization)
	}
	return n, err
}

func nodeRoutes() []route.Route {
	return []route.Route{
		route.List("/nodes", "List the nodes below one", listNodes, presentNode).Taking("under", "kind"),
		route.Get("/locate", "Turn a path into an id", locate, service.AsIs).Taking("node"),
		route.Get("/nodes/{node}", "Read a node", readNode, presentNode),
		route.Write("POST /nodes", "Create a node", http.StatusCreated, createNode, presentNode),
		route.Write("PATCH /nodes/{node}", "Rename, move or configure a node", http.StatusOK, updateNode, presentNode),
		route.Remove("/nodes/{node}", "Delete a node", deleteNode).Taking("force"),
		route.Get("/organizations/{org}/defaults", "Read an organization's defaults", ReadOrganization, presentDefaults),
		route.Write(
			"POST /organizations/{org}/defaults",
			"Set defaults where there are none",
			http.StatusCreated,
			createDefaults,
			presentDefaults,
		),
		route.Write(
			"PUT /organizations/{org}/defaults",
			"Replace an organization's defaults",
			http.StatusOK,
			replaceDefaults,
			presentDefaults,
		),
	}
}

func listNodes(c *route.Call, v *admin.View) ([]*access.Node, error) {
	return v.Nodes(cmp.Or(c.Query.Get("under"), string(access.System)), access.Kind(c.Query.Get("kind")))
}

func locate(c *route.Call, v *admin.View) (api.Located, error) {
	id, err := v.Helpful().Locate(c.Query.Get("node"))
	return api.Located{ID: id}, err
}

func createNode(_ *route.Call, tx *admin.Tx, in api.NodeInput) (*access.Node, error) {
	return tx.CreateNode(in.Kind, in.NodePatch)
}

func updateNode(c *route.Call, tx *admin.Tx, in admin.NodePatch) (*access.Node, error) {
	return tx.UpdateNode(c.Path("node"), in)
}

func deleteNode(c *route.Call, tx *admin.Tx) error {
	return tx.DeleteNode(c.Path("node"), c.Flag("force"))
}

func createDefaults(c *route.Call, tx *admin.Tx, in api.Defaults) (*access.Node, error) {
	return tx.CreateDefaults(c.Path("org"), in.Policy, in.StackPolicy)
}

func replaceDefaults(c *route.Call, tx *admin.Tx, in api.Defaults) (*access.Node, error) {
	return tx.UpdateNode(c.Path("org"), admin.NodePatch{DefaultPolicy: &in.Policy, DefaultStackPolicy: &in.StackPolicy})
}
