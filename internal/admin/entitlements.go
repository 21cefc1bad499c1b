package admin

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// The limits of an entitlement.
const (
	MaxRequestDuration = 90 * 24 * time.Hour
	MaxListed          = 1000 // in each of its lists
)

// EntitlementInput is an entitlement as a caller writes it. An update cannot change its node.
type EntitlementInput struct {
	Node        access.ID `json:"nodeId,omitempty"`
	Name        string    `json:"name"`
	Description string    `json:"description,omitempty"`
	Policy      string    `json:"policy"`
	// The lists take addresses and subjects' ids.
	Eligible    []string       `json:"eligible"`
	Approvers   []string       `json:"approvers,omitempty"`
	MaxDuration access.Seconds `json:"maxDuration"`
}

func (v *View) entitlement(do verb, id access.ID) (*access.Entitlement, *access.TreeNode, error) {
	e := v.state.Entitlement(id)
	if e == nil {
		return nil, nil, refuse.With(refuse.NotFound, "there is no entitlement %q; check the id", id)
	}
	n := v.state.TreeNode(e.Node)
	v.target = n
	return e, n, v.requireEntitlement(do, n)
}

func (v *View) requireEntitlement(do verb, n *access.TreeNode) error {
	return v.require(string(do)+" an entitlement on", bindingWays(do, n, false)...)
}

// Entitlement reads an entitlement.
func (v *View) Entitlement(id access.ID) (*access.Entitlement, error) {
	e, _, err := v.entitlement(read, id)
	return e, err
}

// Entitlements lists the entitlements on a node, or none to a caller who may not read its bindings.
func (v *View) Entitlements(ref string) ([]*access.Entitlement, error) {
	n, err := v.listable(ref)
	if err != nil || !v.can(bindingWays(read, n, false)...) {
		return nil, err
	}
	return n.Entitlements(), nil
}

// Obtainable lists what the caller may ask for.
func (v *View) Obtainable() []access.Prospect {
	return append([]access.Prospect{}, v.state.Prospects(v.caller, nil, nil)...)
}

// CreateEntitlement makes an entitlement.
func (tx *Tx) CreateEntitlement(in EntitlementInput) (*access.Entitlement, error) {
	n, err := tx.node(string(in.Node))
	if err != nil {
		return nil, err
	}
	if err := tx.requireEntitlement(add, n); err != nil {
		return nil, err
	}
	e, err := tx.editEntitlement(access.Entitlement{ID: access.NewID("ent_"), Node: n.ID}, n, in)
	if err == nil {
		tx.create(e)
	}
	return e, err
}

// UpdateEntitlement changes an entitlement. A change of policy ends its requests, which asked for another.
func (tx *Tx) UpdateEntitlement(id access.ID, in EntitlementInput) (*access.Entitlement, error) {
	if r := tx.taken(access.Entitlements, string(id)); r != nil {
		return tx.putEntitlementBack(r, in)
	}
	old, n, err := tx.entitlement(change, id)
	if err != nil {
		return nil, err
	}
	e, err := tx.editEntitlement(*old, n, in)
	if err == nil {
		tx.replace(old, e)
	}
	return e, err
}

// DeleteEntitlement deletes an entitlement, and so ends its requests.
func (tx *Tx) DeleteEntitlement(id access.ID) error {
	if tx.strike(tx.state.Remnant(access.Key{Table: access.Entitlements, ID: string(id)}), unbinding) {
		return nil
	}
	e, _, err := tx.entitlement(remove, id)
	if err == nil {
		tx.delete(e)
	}
	return err
}

func (in EntitlementInput) check() error {
	if most := access.SecondsOf(MaxRequestDuration); in.MaxDuration < 1 || in.MaxDuration > most {
		return refuse.Input("max_duration", "max_duration must be from 1s to the limit of %s; for longer, use a binding", most)
	}
	if max(len(in.Eligible), len(in.Approvers)) > MaxListed {
		return refuse.Input("eligible", "a list has over %d entries; use a group", MaxListed)
	}
	return cmp.Or(access.CheckName(in.Name), checkText("description", in.Description))
}

func (tx *Tx) editEntitlement(e access.Entitlement, n *access.TreeNode, in EntitlementInput) (*access.Entitlement, error) {
	if err := in.check(); err != nil {
		return nil, err
	}
	for _, other := range n.Entitlements() {
		if other.ID != e.ID && strings.EqualFold(other.Name, in.Name) {
			id := tx.idIf(string(other.ID), bindingWays(read, n, false)...)
			return nil, refuse.Duplicate(id, "%s has an entitlement named %q already", tx.name(n), in.Name)
		}
	}
	p, err := tx.bindable(in.Policy, n)
	if err != nil {
		return nil, err
	}
	if e.Eligible, err = tx.listed("eligible", n, in.Eligible, e.Eligible); err != nil {
		return nil, err
	}
	if e.Approvers, err = tx.listed("approvers", n, in.Approvers, e.Approvers); err != nil {
		return nil, err
	}
	e.Name = in.Name
	e.Description = in.Description
	e.Policy = p.ID
	e.MaxDuration = in.MaxDuration
	e.Declared = e.Declared || tx.byTerraform()
	return &e, nil
}

// listed resolves one of an entitlement's lists. A user need not be a member yet, and a deleted subject that
// was on the list may stay, so that it stops no update.
func (tx *Tx) listed(field string, n *access.TreeNode, refs []string, was []access.ID) ([]access.ID, error) {
	ids := []access.ID{}
	for _, ref := range refs {
		if id := access.ID(ref); tx.state.Principal(id) == nil && slices.Contains(was, id) {
			ids = append(ids, id)
			continue
		}
		u := tx.state.FindSubject(ref)
		var err error
		if _, notAddress := access.ParseAddress(ref); notAddress == nil {
			u, err = tx.userAt(ref)
		} else if u == nil || u.Kind != access.User {
			u, err = tx.grantee(ref, n)
		}
		if err != nil {
			return nil, refuse.Input(field, "%s", err)
		}
		ids = append(ids, u.ID)
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

// EntitlementDefinition returns an entitlement as it would be written.
func EntitlementDefinition(s *access.State, e *access.Entitlement) EntitlementInput {
	refs := func(ids []access.ID) []string {
		all := make([]string, len(ids))
		for i, id := range ids {
			all[i] = s.SubjectRef(id)
		}
		slices.Sort(all)
		return all
	}
	return EntitlementInput{
		Node:        e.Node,
		Name:        e.Name,
		Description: e.Description,
		Policy:      s.PolicyRef(e.Policy),
		Eligible:    refs(e.Eligible),
		Approvers:   refs(e.Approvers),
		MaxDuration: e.MaxDuration,
	}
}

func (tx *Tx) restoreEntitlement(r *access.Remnant) error {
	if tx.state.PolicyByID(r.Entitlement.Policy) == nil {
		return errNotYet
	}
	_, err := tx.putEntitlementBack(r, EntitlementDefinition(tx.state, r.Entitlement))
	return err
}

// putEntitlementBack writes an entitlement that this apply took along with something else.
func (tx *Tx) putEntitlementBack(r *access.Remnant, in EntitlementInput) (*access.Entitlement, error) {
	n := tx.state.TreeNode(r.Entitlement.Node)
	if n == nil {
		return nil, errNotYet
	}
	tx.target = n
	if err := tx.requireEntitlement(add, n); err != nil {
		return nil, err
	}
	e, err := tx.editEntitlement(*r.Entitlement, n, in)
	return e, tx.settle(r, e, err)
}
