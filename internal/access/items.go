package access

import (
	"fmt"
)

// ItemKind is a sort of thing that Formance's clients keep on a node.
type ItemKind string

// The kinds of item.
const (
	Region  ItemKind = "region"
	Feature ItemKind = "feature"
	Module  ItemKind = "module"
)

// Item is an organization's region or feature, or a stack's module. It is a record only: nothing runs, and it gives no access.
type Item struct {
	Node      ID       `json:"nodeId"`
	Kind      ItemKind `json:"kind"`
	ID        string   `json:"id"` // random for a region, else the name
	Name      string   `json:"name"`
	CreatedBy ID       `json:"createdBy"`
	CreatedAt Time     `json:"createdAt"`
}

// Key identifies the record.
func (r *Item) Key() Key { return Key{Items, fmt.Sprintf("%s/%s/%s", r.Node, r.Kind, r.ID)} }

func (r *Item) putIn(s *State)      { s.own(r.Node, r) }
func (r *Item) removeFrom(s *State) { s.disown(r.Node, r) }

// Item returns one of the node's items, or nil.
func (n *TreeNode) Item(kind ItemKind, id string) *Item {
	item, _ := n.owned[Items][(&Item{Node: n.ID, Kind: kind, ID: id}).Key().ID].(*Item)
	return item
}
