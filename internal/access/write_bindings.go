package access

import "cmp"

const bindingPrefix = "bnd_"

// BindingInput is a binding as a caller writes it. An update reads the policy, reach and tag alone.
type BindingInput struct {
	Node    ID     `json:"nodeId,omitempty"`
	Subject string `json:"subject,omitempty"`
	Policy  string `json:"policy"`
	Reach   Reach  `json:"reach,omitempty"`
	Tag     string `json:"tag,omitempty"`
}

// Bind makes a binding.
func (tx *Tx) Bind(in BindingInput) (*Binding, error) {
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
	b, err := tx.withTerms(Binding{ID: NewID(bindingPrefix), Subject: u.ID, Node: n.ID}, u, n, in)
	if err == nil {
		tx.create(b)
	}
	return b, err
}

func (tx *Tx) withTerms(b Binding, u *subject, n *node, in BindingInput) (*Binding, error) {
	p, err := tx.bindable(in.Policy, n)
	if err != nil {
		return nil, err
	}
	b.Policy, b.Reach, b.Tag = p.ID, cmp.Or(in.Reach, DefaultReach(p.ID, n.Kind)), in.Tag
	for _, h := range u.boundOn(n) {
		if !h.member && h.binding.ID != b.ID && h.binding.terms() == b.terms() {
			return nil, exists(string(h.binding.ID), "%s has that binding on %s already", tx.state.Label(u.ID), tx.name(n))
		}
	}
	return &b, CheckReach(b.Reach, b.Tag, n.Kind)
}

func (tx *Tx) plainBinding(do verb, id ID) (*Binding, *node, error) {
	b, n, err := tx.binding(id)
	if err == nil {
		err = tx.require(string(do)+" a binding on", bindingWays(do, n, false)...)
	}
	switch {
	case err != nil:
		return nil, nil, err
	case id == operatorBinding:
		return nil, nil, errOperator
	case b.Member:
		return nil, nil, invalid("", "%s is a membership; manage it as a member of %s", id, tx.name(n))
	}
	return b, n, nil
}

// Rebind changes a binding's policy, reach and tag in one step.
func (tx *Tx) Rebind(id ID, in BindingInput) (*Binding, error) {
	old, n, err := tx.plainBinding(change, id)
	if err != nil {
		return nil, err
	}
	b, err := tx.withTerms(*old, tx.state.subject(old.Subject), n, in)
	if err == nil && *b != *old {
		tx.replace(old, b)
	}
	return b, err
}

// Unbind removes a binding.
func (tx *Tx) Unbind(id ID) error {
	b, _, err := tx.plainBinding(remove, id)
	if err == nil {
		tx.delete(b)
	}
	return err
}
