package access

import (
	"cmp"
	"fmt"
)

// MemberInput sets one user's membership of an organization, stack or environment.
type MemberInput struct {
	User   string `json:"user"`             // an address or an id
	Policy string `json:"policy,omitempty"` // if empty: NoAccess for a new member, no change for another
	// Declared says that a single-member Terraform resource is writing.
	Declared bool `json:"declared,omitempty"`
}

// Presence is what a write expects to find.
type Presence int

// The expectations of a write.
const (
	Either Presence = iota
	Absent
	Present
)

// SetMember adds a member or changes their policy, in one step.
func (tx *Tx) SetMember(ref string, in MemberInput, expect Presence) (*Binding, error) {
	n, err := tx.node(ref, memberKinds...)
	if err != nil {
		return nil, err
	}
	var old *Binding
	if u := tx.state.findSubject(in.User); u != nil {
		old = u.membership(n)
	}
	do := change
	if expect == Absent || expect == Either && old == nil {
		do = add
	}
	if err := tx.requireMember(do, n); err != nil {
		if expect == Either && !tx.can(bindingWays(read, n, true)...) {
			// Which right was missing would tell a stranger who is a member.
			return nil, cmp.Or(tx.requireMember(add, n), err)
		}
		return nil, err
	}
	u, err := tx.user(in.User)
	switch {
	case err != nil:
		return nil, err
	case in.Declared && n.Manager != "":
		return nil, Refuse(Conflict, "a membership_members resource manages all members of %s; add %s to its map instead", tx.name(n), in.User)
	case old != nil && expect == Absent:
		return nil, exists(fmt.Sprintf("%s/%s", n.ID, u.Name), "%s is already a member of %s", u.Name, tx.name(n))
	case old == nil && expect == Present:
		return nil, Refuse(NotFound, "%s is not a member of %s; plan again to add them", in.User, tx.name(n))
	case old != nil && in.Policy == "":
		return old, nil
	}
	return tx.putMember(n, u, cmp.Or(in.Policy, NoAccess.String()), in.Declared)
}

func (tx *Tx) requireMember(do verb, n *node) error {
	return tx.require(string(do)+" a member of", bindingWays(do, n, true)...)
}

func (tx *Tx) primaryPolicy(ref string, n *node) (*Policy, error) {
	p, err := tx.bindable(ref, n)
	if err == nil && n.FixedPrimaryPolicy && !p.Protected() {
		return nil, invalid("policy", "%s has fixed_primary_policy, so a member's policy must be built in; add %q with a binding instead", tx.name(n), p.Name)
	}
	return p, err
}

func (tx *Tx) putMember(n *node, u *subject, policyRef string, declared bool) (*Binding, error) {
	p, err := tx.primaryPolicy(policyRef, n)
	if err != nil {
		return nil, err
	}
	if n.Kind != KindOrganization && !tx.admits(n, u) {
		return nil, tx.notAMember(u.Name, n)
	}
	return tx.writeMember(n, u, p.ID, declared), nil
}

func (tx *Tx) writeMember(n *node, u *subject, policy PolicyID, declared bool) *Binding {
	b := &Binding{Subject: u.ID, Node: n.ID, Policy: policy, Reach: DefaultReach(policy, n.Kind), Member: true, Declared: declared}
	old := u.membership(n)
	if n == tx.made && u == tx.caller { // the creator's membership may be among this write's changes
		for _, c := range tx.changes {
			if made, ok := c.After.(*Binding); ok && made.Member && made.Subject == u.ID {
				b.ID = made.ID
			}
		}
	}
	if old == nil {
		b.ID = cmp.Or(b.ID, NewID(bindingPrefix))
		tx.create(b)
		return b
	}
	if b.ID, b.Declared = old.ID, declared || old.Declared; old.Policy == policy {
		return old
	}
	tx.replace(old, b)
	return b
}

// RemoveMember removes a membership and all that depended on it.
func (tx *Tx) RemoveMember(ref, user string) error {
	n, err := tx.node(ref, memberKinds...)
	if err != nil {
		return err
	}
	if err := tx.requireMember(remove, n); err != nil {
		return err
	}
	u := tx.state.findSubject(user)
	if u != nil && u.membership(n) != nil {
		tx.dropMember(u.membership(n))
		return nil
	}
	if inherited := tx.state.explained(u, nil, n); len(inherited) > 0 {
		return Refuse(NotFound, "%s is not a member of %s, and nothing set here can take away what they hold by %s. Remove that instead",
			user, tx.name(n), withBindingIDs(inherited))
	}
	return Refuse(NotFound, "%q is not a member of %s", user, tx.name(n))
}

func withBindingIDs(grants []Grant) string {
	names := make([]string, len(grants))
	for i, g := range grants {
		if names[i] = g.String(); g.Source == FromBinding {
			names[i] += " (binding " + string(g.BindingID) + ")"
		}
	}
	return listed(names)
}

func (tx *Tx) dropMember(membership *Binding) {
	tx.delete(membership)
	s := tx.state
	org, u := s.nodes[membership.Node], s.subject(membership.Subject)
	if org.Kind != KindOrganization {
		return
	}
	for _, h := range u.held {
		if n := s.nodes[h.binding.Node]; n.within(org) && !tx.admits(n, u) {
			tx.delete(h.binding)
		}
	}
	for _, group := range u.groups {
		if n := s.nodes[group.Organization]; n.within(org) && !tx.admits(n, u) {
			tx.delete(&GroupMember{group.ID, u.ID})
		}
	}
}
