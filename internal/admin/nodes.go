package admin

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// NodePatch is the settings of a node. What is nil stays as it is; an empty policy clears a default.
type NodePatch struct {
	Name                 *string    `json:"name,omitempty"`
	Parent               *access.ID `json:"parentId,omitempty"`
	Tags                 *[]string  `json:"tags,omitempty"`
	FixedPrimaryPolicy   *bool      `json:"fixedPrimaryPolicy,omitempty"`
	AllowExternalMembers *bool      `json:"allowExternalMembers,omitempty"`
	DefaultPolicy        *string    `json:"defaultPolicy,omitempty"`
	DefaultStackPolicy   *string    `json:"defaultStackPolicy,omitempty"`
	// Label edits what only Formance's routes set.
	Label func(*access.Labels) `json:"-"`
}

func assign[T any](field, value *T) {
	if value != nil {
		*field = *value
	}
}

func unknownKind(kind access.Kind) error {
	return refuse.Input("kind", "%q is not a kind of node; use organization, folder, project, stack or environment", kind)
}

// patched returns n as the patch would leave it under parent.
func (tx *Tx) patched(record access.Node, parent *access.TreeNode, p NodePatch) (*access.TreeNode, error) {
	record.Parent = parent.ID
	assign(&record.Name, p.Name)
	assign(&record.Tags, p.Tags)
	assign(&record.FixedPrimaryPolicy, p.FixedPrimaryPolicy)
	assign(&record.AllowExternalMembers, p.AllowExternalMembers)
	record.Declared = record.Declared || tx.byTerraform() && p.Name != nil
	if p.Label != nil {
		p.Label(&record.Labels)
	}
	n := access.Imagine(parent, &record)
	defaults := map[*catalog.PolicyID]*string{
		&record.DefaultPolicy:      p.DefaultPolicy,
		&record.DefaultStackPolicy: p.DefaultStackPolicy,
	}
	for field, ref := range defaults {
		if ref != nil && *ref == "" {
			*field = 0
		} else if ref != nil {
			policy, err := tx.bindable(*ref, n)
			if err != nil {
				return nil, err
			}
			*field = policy.ID
		}
	}
	if tx.byTerraform() && p.DefaultPolicy != nil {
		record.DefaultsDeclared = record.DefaultPolicy != 0 || record.DefaultStackPolicy != 0
	}
	var err error
	if record.Tags, err = cleanTags(record.Tags); err != nil {
		return nil, err
	}
	return n, tx.checkNode(n)
}

func hasOrganizationSettings(n *access.TreeNode) bool {
	return len(n.Tags) > 0 || n.DefaultPolicy != 0 || n.DefaultStackPolicy != 0
}

func (tx *Tx) checkNode(n *access.TreeNode) error {
	l := n.Labels
	if err := cmp.Or(access.CheckName(n.Name), checkText("domain", l.Domain), checkText("region", l.Region),
		checkText("version", l.Version), checkMap("metadata", l.Metadata)); err != nil {
		return err
	}
	switch sibling := n.Above().Child(n.Name); {
	case !slices.Contains(access.ParentKinds(n.Kind), n.Above().Kind):
		return refuse.Input(
			"parent_id",
			"%s cannot stand under %s; choose a parent of kind %q",
			n.Kind.WithArticle(),
			n.Above().Kind.WithArticle(),
			access.ParentKinds(n.Kind),
		)
	case n.Above().Kind == access.KindSystem && access.KindOf(access.ID(access.FoldName(n.Name))) != "":
		return refuse.Input("name", "%q would read as an id wherever a path is expected; choose another name", n.Name)
	case n.Kind != access.KindOrganization && (n.FixedPrimaryPolicy || hasOrganizationSettings(n)):
		return refuse.Input("", "only an organization has tags, defaults or a fixed primary policy; remove them")
	case n.Kind != access.KindEnvironment && n.AllowExternalMembers:
		return refuse.Input("", "only an environment can allow external members; remove the setting")
	case n.Depth() > access.MaxDepth:
		return tooDeep()
	case sibling == nil || sibling.ID == n.ID:
		return nil
	case sibling.Kind == n.Kind && tx.state.TreeNode(n.ID) == nil:
		return refuse.Duplicate(n.Path(), "%s exists already", n.Path())
	}
	return &refuse.Error{Code: refuse.Conflict, Field: "name", Message: "another node has the path " + n.Path() + "; choose another name"}
}

func tooDeep() error {
	return refuse.Input("parent_id", "the limit on tree depth is %d levels; choose a parent higher up", access.MaxDepth)
}

// CreateNode makes a node, under system if the patch names no parent.
func (tx *Tx) CreateNode(kind access.Kind, p NodePatch) (*access.Node, error) {
	if kind.Prefix() == "" {
		return nil, unknownKind(kind)
	}
	parentID := access.System
	assign(&parentID, p.Parent)
	parent, err := tx.node(string(parentID))
	if err != nil {
		return nil, err
	}
	if err := tx.require("create "+kind.WithArticle()+" in", createWay(kind, parent)); err != nil {
		return nil, err
	}
	record := access.Node{ID: access.NewID(kind.Prefix()), Kind: kind, CreatedAt: tx.now, UpdatedAt: tx.now}
	if kind == access.KindOrganization {
		record.Labels.Owner = tx.caller.ID
	}
	n, err := tx.patched(record, parent, p)
	if err != nil {
		return nil, err
	}
	tx.create(n.Node)
	// The caller's rights on the new node are those without its tags, or a tag could vouch for itself.
	untagged := *n.Node
	untagged.Tags = nil
	tx.made = access.Imagine(parent, &untagged)
	if err := tx.bindCreator(n); err != nil {
		return nil, err
	}
	if hasOrganizationSettings(n) {
		err = tx.require("set the tags or defaults of", on(tx.made, nodeRights[kind].update))
	}
	return n.Node, err
}

func (tx *Tx) changeable(ref string, allowed ...access.Kind) (*access.TreeNode, error) {
	n, err := tx.node(ref, allowed...)
	if err == nil && n.Kind == access.KindSystem {
		return nil, refuse.Input("", "system cannot be changed or deleted; name an organization")
	}
	return n, err
}

// UpdateNode renames, moves or configures a node. A move also needs the right to create in the new parent.
func (tx *Tx) UpdateNode(ref string, p NodePatch) (*access.Node, error) {
	if r := tx.taken(access.Nodes, ref); r != nil && tx.state.TreeNode(r.Node.ID) == nil {
		return tx.moveBack(r, p)
	}
	n, err := tx.changeable(ref)
	if err != nil {
		return nil, err
	}
	if err := tx.require("change", on(n, nodeRights[n.Kind].update)); err != nil {
		return nil, err
	}
	parent := n.Above()
	if p.Parent != nil && *p.Parent != parent.ID {
		if parent, err = tx.node(string(*p.Parent)); err != nil {
			return nil, err
		}
		if err := tx.require("move "+n.Kind.WithArticle()+" into", createWay(n.Kind, parent)); err != nil {
			return nil, err
		}
		if err := tx.requireToLeave(n, parent); err != nil {
			return nil, err
		}
		if parent.Within(n) {
			return nil, refuse.Input("parent_id", "%s cannot move into itself or below itself; choose a parent outside it", tx.name(n))
		}
	}
	then, err := tx.patched(*n.Node, parent, p)
	if err != nil {
		return nil, err
	}
	if waiting := tx.state.Remnant(n.Key()); waiting != nil && (p.DefaultPolicy != nil || p.DefaultStackPolicy != nil) {
		tx.delete(waiting)
	}
	if reflect.DeepEqual(n.Node, then.Node) {
		return n.Node, nil
	}
	if err := tx.checkStillSound(n, then); err != nil {
		return nil, err
	}
	then.UpdatedAt = tx.now
	tx.replace(n.Node, then.Node)
	return then.Node, nil
}

// CreateDefaults sets the defaults of an organization that has none.
func (tx *Tx) CreateDefaults(ref, policy, stackPolicy string) (*access.Node, error) {
	n, err := tx.node(ref, access.KindOrganization)
	if err != nil {
		return nil, err
	}
	updated, err := tx.UpdateNode(ref, NodePatch{DefaultPolicy: &policy, DefaultStackPolicy: &stackPolicy})
	if err == nil && cmp.Or(n.DefaultPolicy, n.DefaultStackPolicy) != 0 {
		return nil, refuse.Duplicate(string(n.ID), "%s has defaults already", tx.name(n))
	}
	return updated, err
}
