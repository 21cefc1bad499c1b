package admin

import (
	"cmp"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

const bindingPrefix = "bnd_"

// BindingInput is a binding as a caller writes it. An update cannot change its node or subject.
type BindingInput struct {
	Node    access.ID    `json:"nodeId,omitempty"`
	Subject string       `json:"subject,omitempty"`
	Policy  string       `json:"policy"`
	Reach   access.Reach `json:"reach,omitempty"`
	Tag     string       `json:"tag,omitempty"`
	// An update that leaves ExpiresAt out keeps the expiry, as its writer may not know of it. Permanent drops it.
	ExpiresAt access.Time `json:"expiresAt,omitzero"`
	Permanent bool        `json:"permanent,omitempty"`
}

// Bind makes a binding.
func (tx *Tx) Bind(in BindingInput) (*access.Binding, error) {
	n, err := tx.node(string(in.Node))
	if err != nil {
		return nil, err
	}
	if err := tx.require("add a binding on", bindingWays(add, n, false)...); err != nil {
		return nil, err
	}
	u, err := tx.grantee(in.Subject, n)
	if err != nil {
		return nil, err
	}
	b, err := tx.withTerms(access.Binding{ID: access.NewID(bindingPrefix), Subject: u.ID, Node: n.ID}, u, n, in)
	if err == nil {
		tx.create(b)
	}
	return b, err
}

func (tx *Tx) withTerms(b access.Binding, u *access.Principal, n *access.TreeNode, in BindingInput) (*access.Binding, error) {
	p, err := tx.bindable(in.Policy, n)
	if err != nil {
		return nil, err
	}
	b.Policy = p.ID
	b.Reach = cmp.Or(in.Reach, access.DefaultReach(p.ID, n.Kind))
	b.Tag = in.Tag
	if in.Permanent && in.ExpiresAt != 0 {
		return nil, refuse.Input("expires_at", "a binding cannot both expire and be permanent; leave one out")
	}
	if in.Permanent || in.ExpiresAt != 0 {
		b.ExpiresAt = in.ExpiresAt
	}
	b.Declared = b.Declared || tx.byTerraform()
	for other := range u.BindingsOn(n) {
		if other.ID != b.ID && isAlike(other, &b) {
			return nil, refuse.Duplicate(
				tx.idIf(string(other.ID), bindingWays(read, n, false)...),
				"%s has that binding on %s already",
				tx.label(u),
				tx.name(n),
			)
		}
	}
	return &b, access.CheckReach(b.Reach, b.Tag, n.Kind)
}

// isAlike reports whether two bindings of one subject on one node are the same thing.
func isAlike(a, b *access.Binding) bool {
	if a.Member || b.Member {
		return a.Member == b.Member
	}
	return a.Terms() == b.Terms() && a.ExpiresAt == b.ExpiresAt && !a.IsByRequest()
}

func (tx *Tx) plainBinding(do verb, id access.ID) (*access.Binding, *access.TreeNode, error) {
	b, n, err := tx.binding(id)
	if err == nil {
		err = tx.require(string(do)+" a binding on", bindingWays(do, n, false)...)
	}
	switch {
	case err != nil:
		return nil, nil, err
	case id == access.OperatorBinding:
		return nil, nil, errOperator
	case b.IsByRequest():
		return nil, nil, refuse.Input("", "a request gives %s; end it with `membership requests end %s`", id, b.RequestID())
	case b.Member:
		return nil, nil, refuse.Input("", "%s is a membership; manage it as a member of %s", id, tx.name(n))
	}
	return b, n, nil
}

// Rebind changes a binding's policy, reach, tag and expiry in one step.
func (tx *Tx) Rebind(id access.ID, in BindingInput) (*access.Binding, error) {
	if r := tx.taken(access.Bindings, string(id)); r != nil && !r.Binding.Member {
		return tx.rebindTaken(r, in)
	}
	old, n, err := tx.plainBinding(change, id)
	if err != nil {
		return nil, err
	}
	b, err := tx.withTerms(*old, tx.state.Principal(old.Subject), n, in)
	if err == nil && *b != *old {
		tx.replace(old, b)
	}
	return b, err
}

// Unbind removes a binding.
func (tx *Tx) Unbind(id access.ID) error {
	if tx.strike(tx.state.Remnant(access.Key{Table: access.Bindings, ID: string(id)}), unbinding) {
		return nil
	}
	b, _, err := tx.plainBinding(remove, id)
	if err == nil {
		tx.delete(b)
	}
	return err
}

// describe names a binding as far as the caller may read it.
func (v *View) describe(b *access.Binding) string {
	n := v.state.TreeNode(b.Node)
	if !v.can(bindingWays(read, n, b.Member)...) {
		return "a binding on " + v.name(n)
	}
	return v.label(v.state.Principal(b.Subject)) + " (" + v.policyLabel(v.state.PolicyByID(b.Policy), n) + " on " + v.name(n) + ")"
}

// Bindings lists the readable bindings that are anchored on a node, by id.
// It leaves out memberships, and those that requests give.
func (v *View) Bindings(ref string) ([]*access.Binding, error) {
	n, err := v.listable(ref)
	if err != nil {
		return nil, err
	}
	var all []*access.Binding
	everyone := v.can(bindingWays(read, n, false)...)
	for b := range n.Anchored() {
		if !b.Member && !b.IsByRequest() && (everyone || b.Subject == v.caller.ID) {
			all = append(all, b)
		}
	}
	slices.SortFunc(all, func(a, b *access.Binding) int { return cmp.Compare(a.ID, b.ID) })
	return all, nil
}

func (v *View) binding(id access.ID) (*access.Binding, *access.TreeNode, error) {
	b := v.state.Binding(id)
	if b == nil {
		return nil, nil, refuse.With(refuse.NotFound, "there is no binding %q; check the id", id)
	}
	v.target = v.state.TreeNode(b.Node)
	return b, v.target, nil
}

// Binding reads a binding.
func (v *View) Binding(id access.ID) (*access.Binding, error) {
	b, n, err := v.binding(id)
	if err == nil && b.Subject != v.caller.ID {
		err = v.require("read the bindings of", bindingWays(read, n, b.Member)...)
	}
	if err != nil {
		return nil, err
	}
	return b, nil
}

// rebindTaken is the update of a binding that this apply took along with something else.
func (tx *Tx) rebindTaken(r *access.Remnant, in BindingInput) (*access.Binding, error) {
	n, u, err := tx.canHold(r.Binding)
	if err != nil {
		return nil, err
	}
	tx.target = n
	if err := tx.require("add a binding on", bindingWays(add, n, false)...); err != nil {
		return nil, err
	}
	b, err := tx.withTerms(*r.Binding, u, n, in)
	return b, tx.settle(r, b, err)
}
