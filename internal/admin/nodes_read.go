package admin

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// Node reads a node by id or path.
func (v *View) Node(ref string) (*access.Node, error) {
	n, err := v.node(ref)
	switch {
	case err != nil:
		return nil, err
	case v.canRead(n):
		return n.Node, nil
	case string(n.ID) != ref:
		return nil, v.noSuchNode(ref)
	}
	return nil, v.require("read", on(n, nodeRights[n.Kind].read))
}

// Locate turns a path into an id for a caller who has a grant there, even one that cannot read the node.
func (v *View) Locate(ref string) (access.ID, error) {
	n, err := v.node(ref)
	if err != nil {
		return "", err
	}
	return n.ID, nil
}

// Nodes lists the readable nodes below one, of one kind or of any.
func (v *View) Nodes(ref string, kind access.Kind) ([]*access.Node, error) {
	top, err := v.listable(ref)
	if err != nil {
		return nil, err
	}
	if kind.Prefix() == "" && kind != "" && kind != access.KindSystem {
		return nil, unknownKind(kind)
	}
	v.condense()
	return slices.DeleteFunc(v.state.Subtree(top.ID)[1:], func(n *access.Node) bool {
		return kind != "" && n.Kind != kind || !v.canRead(v.state.TreeNode(n.ID))
	}), nil
}
