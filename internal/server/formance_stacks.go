package server

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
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
	Modules        []none            `json:"modules"`
}

type stackUser struct {
	Stack  access.ID       `json:"stackId"`
	User   access.ID       `json:"userId"`
	Email  string          `json:"email"`
	Policy access.PolicyID `json:"policyId"`
}

func stackOf(v *access.View, n *access.Node, deletedAt access.Time) stack {
	state, status := "ACTIVE", "READY"
	if deletedAt != 0 {
		state, status = "DELETED", "DELETED"
	} else if n.Labels.DisabledAt != 0 {
		state, status = "DISABLED", "DISABLED"
	}
	changed := cmp.Or(deletedAt, n.UpdatedAt)
	return stack{ID: n.ID, Organization: v.State().OrganizationOf(n.Parent), Name: n.Name, Metadata: n.Labels.Metadata, Version: n.Labels.Version,
		Region: n.Labels.Region, State: state, Status: status, ExpectedStatus: status, CreatedAt: n.CreatedAt, UpdatedAt: changed, StateAt: changed,
		StatusAt: changed, ExpectedAt: changed, DisabledAt: n.Labels.DisabledAt, DeletedAt: deletedAt, Synchronised: true, Modules: []none{}}
}

func presentStack(v *access.View, n *access.Node) stack { return stackOf(v, n, 0) }

func listStacks(c *call, v *access.View) ([]stack, error) {
	nodes, err := v.Nodes(c.path("org"), access.KindStack)
	deleted, deletedErr := v.DeletedStacks(c.id("org"))
	stacks := []stack{}
	for _, n := range nodes {
		if v.State().OrganizationOf(n.ID) == c.id("org") {
			stacks = append(stacks, stackOf(v, n, 0))
		}
	}
	for _, d := range deleted {
		if c.flag("all") || c.flag("deleted") {
			stacks = append(stacks, stackOf(v, &d.Stack, d.DeletedAt))
		}
	}
	slices.SortFunc(stacks, func(a, b stack) int { return cmp.Compare(a.ID, b.ID) })
	return stacks, cmp.Or(err, deletedErr)
}

func presentStackUser(v *access.View, b *access.Binding) stackUser {
	return stackUser{b.Node, b.Subject, v.State().SubjectRef(b.Subject), b.Policy}
}

// ofStack runs a read once it is sure that {stack} is {org}'s.
func ofStack[T any](read func(*call, *access.View) (T, error)) func(*call, *access.View) (T, error) {
	return func(c *call, v *access.View) (found T, err error) {
		if err := v.Under(c.id("org"), c.id("stack"), access.KindStack); err != nil {
			return found, err
		}
		return read(c, v)
	}
}

// toStack does the same for a write.
func toStack[In, T any](do func(*call, *access.Tx, In) (T, error)) func(*call, *access.Tx, In) (T, error) {
	return func(c *call, tx *access.Tx, in In) (T, error) {
		return ofStack(func(*call, *access.View) (T, error) { return do(c, tx, in) })(c, tx.View)
	}
}

func actOnStack[In any](pattern, summary string, status int, do func(*call, *access.Tx, In) error) route {
	return write(pattern, summary, status, toStack(func(c *call, tx *access.Tx, in In) (none, error) { return none{}, do(c, tx, in) }), service.AsIs)
}

func formanceStackRoutes() []route {
	const all, one = "/organizations/{org}/stacks", "/organizations/{org}/stacks/{stack}"
	return []route{
		get(all, "List an organization's stacks", listStacks, service.AsIs).taking("all", "deleted"),
		write("POST "+all, "Create a stack", http.StatusAccepted, func(c *call, tx *access.Tx, in stackInput) (*access.Node, error) {
			n, err := tx.CreateNode(access.KindStack, access.NodePatch{Parent: new(c.id("org")), Name: new(cmp.Or(in.Name, string(access.NewID("stack-")))),
				Label: func(l *access.Labels) { l.Metadata, l.Version, l.Region = in.Metadata, in.Version, in.Region }})
			return n, cmp.Or(inOrganization(c, tx.View), err)
		}, presentStack),
		get(one, "Read a stack", ofStack(func(c *call, v *access.View) (*access.Node, error) { return v.Node(c.path("stack")) }), presentStack),
		write("PUT "+one, "Change a stack's name and metadata", http.StatusOK, toStack(func(c *call, tx *access.Tx, in stackInput) (*access.Node, error) {
			return tx.UpdateNode(c.path("stack"), access.NodePatch{Name: &in.Name, Label: func(l *access.Labels) { l.Metadata = in.Metadata }})
		}), presentStack),
		actOnStack("DELETE "+one, "Delete a stack; with force, beyond restoring", http.StatusNoContent, func(c *call, tx *access.Tx, _ none) error {
			return tx.DeleteStack(c.id("stack"), c.flag("force"))
		}).taking("force"),
		actOnStack("PUT "+one+"/enable", "Label a stack as enabled", http.StatusAccepted, func(c *call, tx *access.Tx, _ none) error { return only(tx.EnableStack(c.id("stack"))) }),
		actOnStack("PUT "+one+"/disable", "Label a stack as disabled", http.StatusAccepted, func(c *call, tx *access.Tx, _ none) error { return only(tx.DisableStack(c.id("stack"))) }),
		actOnStack("PUT "+one+"/upgrade", "Set a stack's version", http.StatusAccepted, func(c *call, tx *access.Tx, in stackVersion) error {
			return only(tx.UpgradeStack(c.id("stack"), in.Version))
		}),
		write("PUT "+one+"/restore", "Restore a deleted stack, without its users", http.StatusAccepted, toStack(func(c *call, tx *access.Tx, _ none) (*access.Node, error) {
			return tx.RestoreStack(c.id("stack"))
		}), presentStack),

		list(one+"/users", "List a stack's users", ofStack(func(c *call, v *access.View) ([]*access.Binding, error) { return v.Bindings(c.path("stack"), true) }), presentStackUser),
		get(one+"/users/{user}", "Read a stack user", ofStack(func(c *call, v *access.View) (*access.Binding, error) {
			return v.Member(c.path("stack"), c.path("user"))
		}), presentStackUser),
		actOnStack("PUT "+one+"/users/{user}", "Add a stack user or change their policy", http.StatusNoContent, func(c *call, tx *access.Tx, in assignment) error {
			return assign(tx, c.id("stack"), access.KindStack, c.path("user"), in)
		}),
		actOnStack("DELETE "+one+"/users/{user}", "Remove a stack user", http.StatusNoContent, func(c *call, tx *access.Tx, _ none) error {
			return tx.RemoveMember(c.path("stack"), c.path("user"))
		}),
	}
}
