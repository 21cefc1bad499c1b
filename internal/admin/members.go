package admin

import (
	"cmp"
	"fmt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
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
func (tx *Tx) SetMember(ref string, in MemberInput, expect Presence) (*access.Binding, error) {
	n, err := tx.node(ref, memberKinds...)
	if err != nil {
		return nil, err
	}
	known := tx.state.FindSubject(in.User)
	old := known.Membership(n)
	if old == nil && expect == Present && tx.takenMembership(n, known) != nil {
		expect = Absent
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
		return nil, refuse.With(
			refuse.Conflict,
			"a membership_members resource manages all members of %s; add %s to its map instead. %s",
			tx.name(n),
			in.User,
			releaseAdvice(n),
		)
	case old != nil && expect == Absent:
		return nil, refuse.Duplicate(fmt.Sprintf("%s/%s", n.ID, u.Name), "%s is already a member of %s", u.Name, tx.name(n))
	case old == nil && expect == Present:
		return nil, refuse.With(refuse.NotFound, "%s is not a member of %s; plan again to add them", in.User, tx.name(n))
	case old != nil && in.Policy == "":
		return old, nil
	}
	return tx.putMember(n, u, cmp.Or(in.Policy, catalog.NoAccess.String()), in.Declared)
}

func (tx *Tx) requireMember(do verb, n *access.TreeNode) error {
	return tx.require(string(do)+" a member of", bindingWays(do, n, true)...)
}

func (tx *Tx) primaryPolicy(ref string, n *access.TreeNode) (*access.Policy, error) {
	p, err := tx.bindable(ref, n)
	if err == nil && n.FixedPrimaryPolicy && !p.Protected() {
		return nil, refuse.Input(
			"policy",
			"%s has fixed_primary_policy, so a member's policy must be built in; add %q with a binding instead",
			tx.name(n),
			p.Name,
		)
	}
	return p, err
}

func (tx *Tx) putMember(n *access.TreeNode, u *access.Principal, policyRef string, declared bool) (*access.Binding, error) {
	p, err := tx.primaryPolicy(policyRef, n)
	if err != nil {
		return nil, err
	}
	if n.Kind != access.KindOrganization && !tx.admits(n, u) {
		return nil, tx.notAMember(u.Name, n)
	}
	return tx.writeMember(n, u, p.ID, declared), nil
}

func (tx *Tx) writeMember(n *access.TreeNode, u *access.Principal, policy catalog.PolicyID, declared bool) *access.Binding {
	b := &access.Binding{
		Subject:  u.ID,
		Node:     n.ID,
		Policy:   policy,
		Reach:    access.DefaultReach(policy, n.Kind),
		Member:   true,
		Declared: declared,
	}
	old := u.Membership(n)
	if n == tx.made && u == tx.caller { // the creator's membership may be among this write's changes
		for _, c := range tx.changes {
			if made, ok := c.After.(*access.Binding); ok && made.Member && made.Subject == u.ID {
				b.ID = made.ID
			}
		}
	}
	if old == nil {
		if r := tx.takenMembership(n, u); r != nil {
			b.ID = r.Binding.ID
			b.Declared = declared || r.Binding.Declared
			tx.delete(r)
		}
		b.ID = cmp.Or(b.ID, access.NewID(bindingPrefix))
		tx.create(b)
		return b
	}
	b.ID = old.ID
	b.Declared = declared || old.Declared
	if old.Policy == policy {
		return old
	}
	if policy == catalog.NoAccess { // accepting would undo this
		tx.cancelInvitations(u, n, false)
	}
	tx.replace(old, b)
	return b
}

// RemoveMember removes a membership and all that depended on it.
func (tx *Tx) RemoveMember(ref, user string) error {
	if tx.strikeMemberOfTaken(access.ID(ref), tx.state.FindSubject(user)) {
		return nil
	}
	n, err := tx.node(ref, memberKinds...)
	if err != nil {
		return err
	}
	if err := tx.requireMember(remove, n); err != nil {
		return err
	}
	u := tx.state.FindSubject(user)
	if u != nil && u.Membership(n) != nil {
		tx.dropMember(u.Membership(n))
		return nil
	}
	if u != nil && tx.strikeUser(u, n) {
		return nil
	}
	if inherited := tx.state.Explain(u, nil, n); len(inherited) > 0 && (u == tx.caller || tx.can(askWays(n)...)) {
		return refuse.With(
			refuse.NotFound,
			"%s is not a member of %s, and nothing set here can take away what they hold by %s. Remove that instead",
			user,
			tx.name(n),
			withBindingIDs(inherited),
		)
	}
	return refuse.With(refuse.NotFound, "%q is not a member of %s", user, tx.name(n))
}

func withBindingIDs(grants []access.Grant) string {
	names := make([]string, len(grants))
	for i, g := range grants {
		names[i] = g.String()
		if g.Source == access.FromBinding {
			names[i] += " (binding " + string(g.BindingID) + ")"
		}
	}
	return phrase.List(names)
}

// strikeMemberOfTaken removes a member of a node that is gone but could come back.
func (tx *Tx) strikeMemberOfTaken(node access.ID, u *access.Principal) bool {
	if u == nil || tx.state.TreeNode(node) != nil {
		return false
	}
	for r := range tx.state.RemnantsOf(u.ID) {
		if r.Binding != nil && r.Binding.Member && r.Binding.Node == node {
			return tx.strike(r, unbinding)
		}
	}
	return false
}

func (tx *Tx) dropMember(membership *access.Binding) {
	tx.delete(membership)
	s := tx.state
	org := s.TreeNode(membership.Node)
	u := s.Principal(membership.Subject)
	tx.strikeUser(u, org)
	tx.cancelInvitations(u, org, true)
	if org.Kind != access.KindOrganization {
		return
	}
	for b := range u.Bindings() {
		makesMember := b.Member && access.KindOf(b.Node) == access.KindOrganization
		if n := s.TreeNode(b.Node); !makesMember && n.Within(org) && !tx.admits(n, u) {
			tx.takeAlong(b, n)
		}
	}
	for group := range u.Groups() {
		if n := s.TreeNode(group.Organization); n.Within(org) && !tx.admits(n, u) {
			tx.takeAlong(group.PlaceOf(u), n)
		}
	}
}

var memberKinds = []access.Kind{access.KindOrganization, access.KindStack, access.KindEnvironment}

// Member reads a user's membership of a node.
func (v *View) Member(ref, user string) (access.Bound, error) {
	n, err := v.node(ref, memberKinds...)
	if err != nil {
		return access.Bound{}, err
	}
	u := v.state.FindSubject(user)
	if u != v.caller || u.Membership(n) == nil {
		if err := v.require("read the members of", bindingWays(read, n, true)...); err != nil {
			return access.Bound{}, err
		}
	}
	if u == nil || u.Membership(n) == nil {
		return access.Bound{}, refuse.With(refuse.NotFound, "%q is not a member of %s", user, v.name(n))
	}
	return access.Bound{Who: u, Binding: u.Membership(n)}, nil
}
