package admin

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// RosterInput replaces all members of a node at once.
type RosterInput struct {
	Members map[string]string `json:"members"` // address to policy
	// Expected is the members as the writer last saw them. It is nil on the writer's first write.
	Expected map[string]string `json:"expected,omitzero"`
	// Manager identifies the writer. A node has one, until a write with Release gives it up.
	Manager          string `json:"manager"`
	Release          bool   `json:"release,omitempty"`
	AllowSelfRemoval bool   `json:"allowSelfRemoval,omitempty"`
}

// FoldRoster checks a map's addresses and folds them.
func FoldRoster(members map[string]string) (map[string]string, error) {
	if len(members) > access.MaxMembers {
		return nil, refuse.Input("members", "there are %d members and the limit for one request is %d", len(members), access.MaxMembers)
	}
	folded := make(map[string]string, len(members))
	for address, policy := range members {
		key, err := access.ParseAddress(address)
		if err != nil {
			return nil, refuse.Input("members", "%s", err)
		}
		if _, twice := folded[key]; twice {
			return nil, refuse.Input("members", "%s is listed twice, in different letter case; keep one", key)
		}
		folded[key] = policy
	}
	return folded, nil
}

// SetRoster makes a node's members exactly those given. With Release, a caller who has not allowed
// their own removal stays.
func (tx *Tx) SetRoster(ref string, in RosterInput) (*access.Node, error) {
	record, current, err := tx.Roster(ref)
	if err != nil {
		return nil, err
	}
	n := tx.state.TreeNode(record.ID)
	if owners := n.Directories(); len(owners) > 0 {
		return nil, refuse.With(refuse.Conflict, "%s adds and removes the members of %s, so membership_members cannot own them; "+
			"use membership_organization_user for those whom it lacks", tx.DirectoryLabel(owners[0].ID), tx.name(n))
	}
	wanted, err := FoldRoster(in.Members)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(
		access.CheckLabel("manager", in.Manager, access.MaxNameLength),
		tx.checkUncontested(n, current, wanted, in),
	); err != nil {
		return nil, err
	}
	done := map[verb]bool{remove: tx.strikeUnlisted(n, wanted)}
	for _, b := range current {
		switch _, stays := wanted[tx.state.Principal(b.Subject).Name]; {
		case stays:
		case b.Subject != tx.caller.ID || in.AllowSelfRemoval:
			done[remove] = true
			tx.dropMember(b)
		case !in.Release:
			return nil, refuse.Input(
				"members",
				"this would remove your own membership of %s; add %s to the map, or set allow_self_removal = true",
				tx.name(n),
				tx.caller.Name,
			)
		}
	}
	for _, address := range slices.Sorted(maps.Keys(wanted)) {
		u, err := tx.userAt(address)
		if err != nil {
			return nil, err
		}
		old := u.Membership(n)
		b, err := tx.putMember(n, u, wanted[address], false)
		if err != nil {
			refusal := &refuse.Error{Code: refuse.Invalid, Field: "members", Message: refuse.Sprintf("for %s: %s", address, err)}
			if cause, ok := errors.AsType[*refuse.Error](err); ok {
				refusal.Outsider = cause.Outsider
			}
			return nil, refusal
		}
		done[add] = done[add] || old == nil
		done[change] = done[change] || old != nil && b != old
	}
	claimed := *n.Node
	claimed.Manager = in.Manager
	if in.Release {
		claimed.Manager = ""
	}
	if claimed.Manager != n.Manager {
		tx.replace(n.Node, &claimed)
		done[add] = done[add] || !done[change] && !done[remove] // a reader may not claim a node
	}
	for _, do := range []verb{add, change, remove} {
		if done[do] && err == nil {
			err = tx.requireMember(do, n)
		}
	}
	return &claimed, err
}

// checkUncontested refuses a roster whose writer would overwrite what they have not seen or do not own.
func (tx *Tx) checkUncontested(n *access.TreeNode, current []*access.Binding, wanted map[string]string, in RosterInput) error {
	first := in.Expected == nil
	if n.Manager != "" && n.Manager != in.Manager {
		if first {
			return refuse.Duplicate(
				string(n.ID),
				"another membership_members resource manages the members of %s. %s",
				tx.name(n),
				releaseAdvice(n),
			)
		}
		return refuse.With(refuse.Conflict, "another membership_members resource manages the members of %s; keep only one", tx.name(n))
	}
	expected, err := FoldRoster(in.Expected)
	if err != nil {
		return err
	}
	is := func(ref string, id catalog.PolicyID) bool { return ref == tx.state.PolicyRef(id) || ref == id.String() }
	var surprises, declared []string
	for _, b := range current {
		address := tx.state.Principal(b.Subject).Name
		policy, named := wanted[address]
		altered := tx.taken(access.Bindings, string(b.ID)) != nil // by this apply's deletion of its policy
		foreseen := altered || is(expected[address], b.Policy) || is(policy, b.Policy)
		if first && !named || !first && !foreseen {
			surprises = append(surprises, address)
		}
		if b.Declared {
			declared = append(declared, address)
		}
		delete(expected, address)
	}
	for address := range expected { // gone since the plan, which matters only if the write would bring them back
		if _, named := wanted[address]; named && tx.takenMembership(n, tx.state.FindSubject(address)) == nil {
			surprises = append(surprises, address)
		}
	}
	switch {
	case first && len(surprises) > 0:
		return refuse.Duplicate(
			string(n.ID),
			"%s has members that the map leaves out: %s. Add them to the map, or import first to see them removed in a plan",
			tx.name(n),
			phrase.List(surprises),
		)
	case first && len(declared) > 0:
		return refuse.Duplicate(
			string(n.ID),
			"another resource manages these members of %s: %s. Take it out of the configuration first",
			tx.name(n),
			phrase.List(declared),
		)
	case len(surprises) > 0:
		return refuse.With(
			refuse.Conflict,
			"the members of %s changed since the plan: %s. Nothing was written; plan again",
			tx.name(n),
			phrase.List(surprises),
		)
	}
	return nil
}

// Roster reads all memberships of a node, in no order, or none: a part would look like drift.
func (v *View) Roster(ref string) (*access.Node, []*access.Binding, error) {
	n, err := v.node(ref, memberKinds...)
	if err != nil {
		return nil, nil, err
	}
	if err := v.require("list the members of", bindingWays(read, n, true)...); err != nil {
		return nil, nil, err
	}
	return n.Node, n.Memberships(), nil
}

// strikeUnlisted strikes off the memberships of n that could come back and that a roster leaves out.
func (tx *Tx) strikeUnlisted(n *access.TreeNode, wanted map[string]string) (struck bool) {
	for r := range tx.state.RemnantsOf(n.ID) {
		if _, listed := wanted[tx.state.Label(r.Binding.Subject)]; r.Binding.Member && !listed {
			tx.delete(r)
			struck = true
		}
	}
	return struck
}

func releaseAdvice(n *access.TreeNode) string {
	return fmt.Sprintf("If that resource is gone, end its claim with `membership members release %s`", n.ID)
}

// ReleaseRoster ends the claim of a membership_members resource that is gone. The members stay.
func (tx *Tx) ReleaseRoster(ref string) error {
	n, err := tx.node(ref, memberKinds...)
	if err != nil {
		return err
	}
	if err := tx.requireMember(change, n); err != nil || n.Manager == "" {
		return err
	}
	released := *n.Node
	released.Manager = ""
	tx.replace(n.Node, &released)
	return nil
}
