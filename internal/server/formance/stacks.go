package formance

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

type stackInput struct {
	Name     string            `json:"name"`
	Metadata map[string]string `json:"metadata,omitempty"`
	Version  string            `json:"version,omitempty"`
	Region   string            `json:"regionID,omitempty"`
}

type stackVersion struct {
	Version string `json:"version,omitempty"`
}

// stack has every field that Formance's schema requires. No workload runs behind it, so those
// that describe one are empty.
type stack struct {
	ID             access.ID         `json:"id"`
	Organization   access.ID         `json:"organizationId"`
	Name           string            `json:"name"`
	Metadata       map[string]string `json:"metadata,omitempty"`
	Version        string            `json:"version"`
	Region         string            `json:"regionID"`
	State          string            `json:"state"`
	Status         string            `json:"status"`
	ExpectedStatus string            `json:"expectedStatus"`
	CreatedAt      access.Time       `json:"createdAt"`
	UpdatedAt      access.Time       `json:"updatedAt"`
	StateAt        access.Time       `json:"lastStateUpdate"`
	StatusAt       access.Time       `json:"lastStatusUpdate"`
	ExpectedAt     access.Time       `json:"lastExpectedStatusUpdate"`
	DisabledAt     access.Time       `json:"disabledAt,omitzero"`
	DeletedAt      access.Time       `json:"deletedAt,omitzero"`
	URI            string            `json:"uri"`
	Reachable      bool              `json:"reachable"`
	Stargate       bool              `json:"stargateEnabled"`
	Synchronised   bool              `json:"synchronised"`
	Modules        []module          `json:"modules"`
}

type stackUser struct {
	Stack  access.ID        `json:"stackId"`
	User   access.ID        `json:"userId"`
	Email  string           `json:"email"`
	Policy catalog.PolicyID `json:"policyId"`
	Role   string           `json:"role,omitempty"`
}

func stackOf(v *admin.View, n *access.Node, deletedAt access.Time) stack {
	state := "ACTIVE"
	status := "READY"
	if deletedAt != 0 {
		state = "DELETED"
		status = "DELETED"
	} else if n.Labels.DisabledAt != 0 {
		state = "DISABLED"
		status = "DISABLED"
	}
	modules := []module{}
	for _, m := range v.ModulesOf(n.ID) {
		modules = append(modules, presentModule(v, m))
	}
	changed := cmp.Or(deletedAt, n.UpdatedAt)
	return stack{
		ID:             n.ID,
		Organization:   v.State().OrganizationOf(n.Parent),
		Name:           n.Name,
		Metadata:       n.Labels.Metadata,
		Version:        n.Labels.Version,
		Region:         n.Labels.Region,
		State:          state,
		Status:         status,
		ExpectedStatus: status,
		CreatedAt:      n.CreatedAt,
		UpdatedAt:      changed,
		StateAt:        changed,
		StatusAt:       changed,
		ExpectedAt:     changed,
		DisabledAt:     n.Labels.DisabledAt,
		DeletedAt:      deletedAt,
		Synchronised:   true,
		Modules:        modules,
	}
}

func presentStack(v *admin.View, n *access.Node) stack { return stackOf(v, n, 0) }

func listStacks(c *route.Call, v *admin.View) ([]stack, error) {
	nodes, err := v.Nodes(c.Path("org"), access.KindStack)
	deleted, deletedErr := v.DeletedStacks(c.ID("org"))
	stacks := []stack{}
	for _, n := range nodes {
		if v.State().OrganizationOf(n.ID) == c.ID("org") {
			stacks = append(stacks, stackOf(v, n, 0))
		}
	}
	for _, d := range deleted {
		if c.Flag("all") || c.Flag("deleted") {
			stacks = append(stacks, stackOf(v, &d.Stack, d.DeletedAt))
		}
	}
	slices.SortFunc(stacks, func(a, b stack) int { return cmp.Compare(a.ID, b.ID) })
	return stacks, cmp.Or(err, deletedErr)
}

func presentStackUser(_ *admin.View, b access.Bound) stackUser {
	return stackUser{b.Node, b.Subject, b.Who.Ref(), b.Policy, catalog.LegacyRole(string(access.KindStack), b.Policy)}
}

// ofStack runs a read once it is sure that {stack} is {org}'s.
func ofStack[T any](read func(*route.Call, *admin.View) (T, error)) func(*route.Call, *admin.View) (T, error) {
	return func(c *route.Call, v *admin.View) (found T, err error) {
		if err := v.Under(c.ID("org"), c.ID("stack"), access.KindStack); err != nil {
			return found, err
		}
		return read(c, v)
	}
}

// toStack does the same for a write.
func toStack[In, T any](do func(*route.Call, *admin.Tx, In) (T, error)) func(*route.Call, *admin.Tx, In) (T, error) {
	return func(c *route.Call, tx *admin.Tx, in In) (T, error) {
		return ofStack(func(*route.Call, *admin.View) (T, error) { return do(c, tx, in) })(c, tx.View)
	}
}

func actOnStack[In any](pattern, summary string, status int, do func(*route.Call, *admin.Tx, In) error) route.Route {
	return route.Write(
		pattern,
		summary,
		status,
		toStack(func(c *route.Call, tx *admin.Tx, in In) (api.None, error) { return api.None{}, do(c, tx, in) }),
		service.AsIs,
	)
}

func stackRoutes() []route.Route {
	const all, one = "/organizations/{org}/stacks", "/organizations/{org}/stacks/{stack}"
	return []route.Route{
		route.Get(all, "List an organization's stacks", listStacks, service.AsIs).Taking("all", "deleted"),
		route.Write("POST "+all, "Create a stack", http.StatusAccepted, createStack, presentStack),
		route.Get(one, "Read a stack, even a deleted one that can be restored", ofStack(readStack), presentDeletable),
		route.Write("PUT "+one, "Change a stack's name and metadata", http.StatusOK, toStack(updateStack), presentStack),
		actOnStack("DELETE "+one, "Delete a stack; with force, beyond restoring", http.StatusNoContent, deleteStack).Taking("force"),
		actOnStack("PUT "+one+"/enable", "Label a stack as enabled", http.StatusAccepted, enableStack),
		actOnStack("PUT "+one+"/disable", "Label a stack as disabled", http.StatusAccepted, disableStack),
		actOnStack("PUT "+one+"/upgrade", "Set a stack's version", http.StatusAccepted, upgradeStack),
		route.Write(
			"PUT "+one+"/restore",
			"Restore a deleted stack, without its users",
			http.StatusAccepted,
			toStack(restoreStack),
			presentStack,
		),

		route.Members(one+"/users", "List a stack's users", ofStack(stackNamed), presentStackUser),
		route.Get(one+"/users/{user}", "Read a stack user", ofStack(readStackUser), presentStackUser),
		actOnStack("PUT "+one+"/users/{user}", "Add a stack user or change their policy", http.StatusNoContent, putStackUser),
		actOnStack("DELETE "+one+"/users/{user}", "Remove a stack user", http.StatusNoContent, removeStackUser),
	}
}

func createStack(c *route.Call, tx *admin.Tx, in stackInput) (*access.Node, error) {
	n, err := tx.CreateNode(access.KindStack, admin.NodePatch{
		Parent: new(c.ID("org")),
		Name:   new(cmp.Or(in.Name, string(access.NewID("stack-")))),
		Label: func(l *access.Labels) {
			l.Metadata = in.Metadata
			l.Version = in.Version
			l.Region = in.Region
		},
	})
	return n, cmp.Or(inOrganization(c, tx.View), err)
}

func readStack(c *route.Call, v *admin.View) (*access.DeletedStack, error) {
	return v.StackOrDeleted(c.ID("stack"))
}

func presentDeletable(v *admin.View, d *access.DeletedStack) stack {
	return stackOf(v, &d.Stack, d.DeletedAt)
}

func updateStack(c *route.Call, tx *admin.Tx, in stackInput) (*access.Node, error) {
	var patch admin.NodePatch
	if in.Name != "" {
		patch.Name = &in.Name
	}
	if in.Metadata != nil {
		patch.Label = func(l *access.Labels) { l.Metadata = in.Metadata }
	}
	return tx.UpdateNode(c.Path("stack"), patch)
}

func deleteStack(c *route.Call, tx *admin.Tx, _ api.None) error {
	return tx.DeleteStack(c.ID("stack"), c.Flag("force"))
}

func enableStack(c *route.Call, tx *admin.Tx, _ api.None) error {
	return route.Only(tx.EnableStack(c.ID("stack")))
}

func disableStack(c *route.Call, tx *admin.Tx, _ api.None) error {
	return route.Only(tx.DisableStack(c.ID("stack")))
}

func upgradeStack(c *route.Call, tx *admin.Tx, in stackVersion) error {
	return route.Only(tx.UpgradeStack(c.ID("stack"), in.Version))
}

func restoreStack(c *route.Call, tx *admin.Tx, _ api.None) (*access.Node, error) {
	return tx.RestoreStack(c.ID("stack"))
}

func stackNamed(c *route.Call, _ *admin.View) (string, error) { return c.Path("stack"), nil }

func readStackUser(c *route.Call, v *admin.View) (access.Bound, error) {
	return v.Member(c.Path("stack"), c.Path("user"))
}

func putStackUser(c *route.Call, tx *admin.Tx, in assignment) error {
	return assign(tx, c.ID("stack"), access.KindStack, c.Path("user"), in)
}

func removeStackUser(c *route.Call, tx *admin.Tx, _ api.None) error {
	return tx.RemoveMember(c.Path("stack"), c.Path("user"))
}
