package formance

import (
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

type regionInput struct {
	Name string `json:"name"`
}

// region has every field that Formance's schemas require. No agent runs in it, so those that describe one are empty.
type region struct {
	ID           string      `json:"id"`
	Name         string      `json:"name"`
	Organization access.ID   `json:"organizationID,omitempty"`
	Creator      access.ID   `json:"creatorID"`
	CreatedAt    access.Time `json:"createdAt"`
	Public       bool        `json:"public"`
	Active       bool        `json:"active"`
	BaseURL      string      `json:"baseUrl"`
	Capabilities api.None    `json:"capabilities"`
	Agent        string      `json:"agentID"`
	Outdated     bool        `json:"outdated"`
}

type regionVersion struct {
	Name     string   `json:"name"`
	Region   string   `json:"regionID"`
	Versions api.None `json:"versions"`
}

type featuresInput struct {
	Features []string `json:"features"`
}

type feature struct {
	Name         string      `json:"name"`
	Organization access.ID   `json:"organizationID"`
	CreatedAt    access.Time `json:"createdAt"`
}

type module struct {
	Name     string      `json:"name"`
	State    string      `json:"state"`
	Status   string      `json:"status"`
	StateAt  access.Time `json:"lastStateUpdate"`
	StatusAt access.Time `json:"lastStatusUpdate"`
}

func presentRegion(_ *admin.View, r *access.Item) region {
	out := region{ID: r.ID, Name: r.Name, Creator: r.CreatedBy, CreatedAt: r.CreatedAt, Active: true, Public: r == admin.DefaultRegion}
	if !out.Public {
		out.Organization = r.Node
	}
	return out
}

// presentVersions gives each region one version, as a stack's is only a label.
func presentVersions(_ *admin.View, r *access.Item) []regionVersion {
	return []regionVersion{{Name: "default", Region: r.ID}}
}

func presentFeature(_ *admin.View, f *access.Item) feature {
	return feature{Name: f.Name, Organization: f.Node, CreatedAt: f.CreatedAt}
}

func presentModule(_ *admin.View, m *access.Item) module {
	return module{Name: m.Name, State: "ENABLED", Status: "READY", StateAt: m.CreatedAt, StatusAt: m.CreatedAt}
}

// ofOrganization serves an organization's items of one kind. The kind also names the parameter of the path.
type ofOrganization access.ItemKind

func (k ofOrganization) list(c *route.Call, v *admin.View) ([]*access.Item, error) {
	return v.Items(access.ItemKind(k), c.ID("org"))
}

func (k ofOrganization) read(c *route.Call, v *admin.View) (*access.Item, error) {
	return v.Item(access.ItemKind(k), c.ID("org"), c.Path(string(k)))
}

func (k ofOrganization) remove(c *route.Call, tx *admin.Tx) error {
	return tx.RemoveItem(access.ItemKind(k), c.ID("org"), c.Path(string(k)))
}

func itemRoutes() []route.Route {
	const (
		regions  = ofOrganization(access.Region)
		features = ofOrganization(access.Feature)
		org      = "/organizations/{org}"
		modules  = org + "/stacks/{stack}/modules"
	)
	return []route.Route{
		route.List(org+"/regions", "List an organization's regions", regions.list, presentRegion),
		route.Write("POST "+org+"/regions", "Record a region", http.StatusCreated, createRegion, presentRegion),
		route.Get(org+"/regions/{region}", "Read a region", regions.read, presentRegion),
		route.Write("PUT "+org+"/regions/{region}", "Rename a region", http.StatusOK, renameRegion, presentRegion),
		route.Remove(org+"/regions/{region}", "Delete a region", regions.remove),
		route.Get(org+"/regions/{region}/versions", "List a region's versions", regions.read, presentVersions),
		route.List(org+"/features", "List an organization's features", features.list, presentFeature),
		route.Act("POST "+org+"/features", "Record features", http.StatusNoContent, addFeatures),
		route.Get(org+"/features/{feature}", "Read a feature", features.read, presentFeature),
		route.Remove(org+"/features/{feature}", "Delete a feature", features.remove),
		route.List(modules, "List a stack's modules", ofStack(listModules), presentModule),
		actOnStack("POST "+modules, "Record a module as enabled", http.StatusAccepted, enableModule).Taking("name"),
		actOnStack("DELETE "+modules, "Record a module as disabled", http.StatusAccepted, disableModule).Taking("name"),
	}
}

func createRegion(c *route.Call, tx *admin.Tx, in regionInput) (*access.Item, error) {
	return tx.AddItems(access.Region, c.ID("org"), in.Name)
}

func renameRegion(c *route.Call, tx *admin.Tx, in regionInput) (*access.Item, error) {
	return tx.RenameRegion(c.ID("org"), c.Path("region"), in.Name)
}

func addFeatures(c *route.Call, tx *admin.Tx, in featuresInput) error {
	return route.Only(tx.AddItems(access.Feature, c.ID("org"), in.Features...))
}

func listModules(c *route.Call, v *admin.View) ([]*access.Item, error) {
	return v.Items(access.Module, c.ID("stack"))
}

func enableModule(c *route.Call, tx *admin.Tx, _ api.None) error {
	return route.Only(tx.AddItems(access.Module, c.ID("stack"), c.Query.Get("name")))
}

func disableModule(c *route.Call, tx *admin.Tx, _ api.None) error {
	return tx.RemoveItem(access.Module, c.ID("stack"), c.Query.Get("name"))
}
