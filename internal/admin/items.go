package admin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// itemRules is where a kind of item is kept, and the scopes that govern it.
type itemRules struct {
	rights
	on access.Kind
}

var items = map[access.ItemKind]itemRules{
	access.Region: {formanceRights("Regions", "Region"), access.KindOrganization},
	access.Module: {on: access.KindStack, rights: rights{
		list:   organizationScope("ListStackModules"),
		create: organizationScope("EnableStackModule"),
		remove: organizationScope("DisableStackModule"),
	}},
	// Formance has no scope for writing features.
	access.Feature: {on: access.KindOrganization, rights: rights{
		list:   organizationScope("ListFeatures"),
		read:   organizationScope("ReadFeature"),
		create: organizationScope("Update"),
		remove: organizationScope("Update"),
	}},
}

// DefaultRegion is in every organization, so that a client which needs a region finds one.
var DefaultRegion = &access.Item{Node: access.System, Kind: access.Region, ID: "default", Name: "default", CreatedBy: access.Operator}

func (v *View) itemsNode(do verb, kind access.ItemKind, id access.ID) (*access.TreeNode, error) {
	n, err := v.node(string(id), items[kind].on)
	if err != nil {
		return nil, err
	}
	return n, v.require(fmt.Sprintf("%s the %ss of", do, kind), on(n, items[kind].to(do)))
}

func itemsOf(n *access.TreeNode, kind access.ItemKind) []*access.Item {
	all := slices.DeleteFunc(access.Owned[*access.Item](n), func(item *access.Item) bool { return item.Kind != kind })
	if kind == access.Region {
		all = append(all, DefaultRegion)
	}
	return all
}

// Items lists a node's items of one kind.
func (v *View) Items(kind access.ItemKind, node access.ID) ([]*access.Item, error) {
	n, err := v.itemsNode(list, kind, node)
	if err != nil {
		return nil, err
	}
	return itemsOf(n, kind), nil
}

// ModulesOf lists a stack's modules, or none to a caller who may not list them.
func (v *View) ModulesOf(stack access.ID) []*access.Item {
	if n := v.state.TreeNode(stack); n != nil && v.can(on(n, items[access.Module].list)) {
		return itemsOf(n, access.Module)
	}
	return nil
}

func (v *View) item(do verb, kind access.ItemKind, node access.ID, id string) (*access.Item, error) {
	n, err := v.itemsNode(do, kind, node)
	isDefault := kind == access.Region && id == DefaultRegion.ID
	switch {
	case err != nil:
		return nil, err
	case isDefault && do == read:
		return DefaultRegion, nil
	case isDefault:
		return nil, refuse.Input("", "the default region cannot be changed or deleted; make a region of your own")
	case n.Item(kind, id) == nil:
		return nil, refuse.With(refuse.NotFound, "there is no %s %q in %s; list them to see which there are", kind, id, v.name(n))
	}
	return n.Item(kind, id), nil
}

// Item reads a region or a feature.
func (v *View) Item(kind access.ItemKind, node access.ID, id string) (*access.Item, error) {
	return v.item(read, kind, node, id)
}

// AddItems makes a region, or switches features or modules on. One that is on already stays as it is.
func (tx *Tx) AddItems(kind access.ItemKind, node access.ID, names ...string) (last *access.Item, err error) {
	n, err := tx.itemsNode(add, kind, node)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		last = &access.Item{Node: n.ID, Kind: kind, ID: name, Name: name, CreatedBy: tx.caller.ID, CreatedAt: tx.now}
		if kind == access.Region {
			last.ID = string(access.NewID("reg_"))
		}
		if err := tx.checkItem(last); err != nil {
			return nil, err
		}
		if n.Item(kind, last.ID) == nil {
			tx.create(last)
		}
	}
	return last, nil
}

func (tx *Tx) checkItem(item *access.Item) error {
	if item.Kind == access.Region {
		for _, other := range itemsOf(tx.state.TreeNode(item.Node), access.Region) {
			if other.ID != item.ID && strings.EqualFold(other.Name, item.Name) {
				return refuse.With(refuse.Conflict, "there is a region named %q already; choose another name", item.Name)
			}
		}
	}
	return access.CheckName(item.Name)
}

// RenameRegion changes a region's name.
func (tx *Tx) RenameRegion(org access.ID, id, name string) (*access.Item, error) {
	old, err := tx.item(change, access.Region, org, id)
	if err != nil {
		return nil, err
	}
	renamed := *old
	renamed.Name = name
	tx.replace(old, &renamed)
	return &renamed, tx.checkItem(&renamed)
}

// RemoveItem deletes a region, or switches a feature or a module off. A stack keeps the id of a deleted region, as any is accepted.
func (tx *Tx) RemoveItem(kind access.ItemKind, node access.ID, id string) error {
	item, err := tx.item(remove, kind, node, id)
	if err == nil {
		tx.delete(item)
	}
	return err
}
