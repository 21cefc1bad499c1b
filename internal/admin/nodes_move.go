package admin

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// checkStillSound refuses a move or a setting that would leave something bound where it cannot be.
func (tx *Tx) checkStillSound(now, then *access.TreeNode) error {
	var stranded []string
	deepest := 0
	var visit func(now, then *access.TreeNode, deep bool)
	visit = func(now, then *access.TreeNode, deep bool) {
		deepest = max(deepest, then.Depth())
		stranded = append(stranded, tx.stranded(now, then)...)
		for child := range now.Children() {
			if deep {
				visit(child, access.Imagine(then, child.Node), true)
			}
		}
	}
	moved := now.Parent != then.Parent
	if moved || now.AllowExternalMembers != then.AllowExternalMembers || now.FixedPrimaryPolicy != then.FixedPrimaryPolicy {
		visit(now, then, moved)
	}
	if deepest > access.MaxDepth {
		return tooDeep()
	}
	if len(stranded) > 0 {
		return refuse.With(
			refuse.Conflict,
			"after this change to %s, these could no longer be held there: %s. Remove or change them first",
			tx.name(now),
			phrase.List(stranded),
		)
	}
	return nil
}

func (tx *Tx) stranded(now, then *access.TreeNode) (names []string) {
	s := tx.state
	for b := range now.Anchored() {
		if b.IsByRequest() { // it ends if its holder is no longer eligible
			continue
		}
		p := s.PolicyByID(b.Policy)
		if !tx.admits(then, s.Principal(b.Subject)) || !p.BindableOn(then) || b.Member && then.FixedPrimaryPolicy && !p.Protected() {
			names = append(names, tx.describe(b))
		}
	}
	for _, e := range now.Entitlements() {
		isForeign := func(id access.ID) bool {
			u := s.Principal(id)
			return u != nil && u.Kind != access.User && !tx.admits(then, u)
		}
		if !s.PolicyByID(e.Policy).BindableOn(then) || slices.ContainsFunc(e.Listed(), isForeign) {
			names = append(names, "an entitlement on "+tx.name(now))
		}
	}
	for _, d := range now.Directories() {
		if p := s.PolicyByID(d.Policy); !p.BindableOn(then) || then.FixedPrimaryPolicy && !p.Protected() {
			names = append(names, "the policy of "+tx.DirectoryLabel(d.ID))
		}
	}
	for _, g := range defaults(now, then.Node) {
		if g.Policy != 0 && !s.PolicyByID(g.Policy).BindableOn(then) {
			names = append(names, "a default of "+tx.name(now))
		}
	}
	for _, group := range access.Owned[*access.Subject](now) {
		for member := range s.Principal(group.ID).Members() {
			if !tx.admits(then, member) {
				names = append(names, "a member of a group of "+tx.name(now))
			}
		}
	}
	return names
}

// requireToLeave asks for the right to delete what a move takes out of an organization, which loses it just the same.
func (tx *Tx) requireToLeave(top, parent *access.TreeNode) error {
	if from := top.Above().Org(); from == nil || from == parent.Org() {
		return nil
	}
	tx.target = top
	tx.crosses = true
	for n := range top.Subtree() {
		if err := tx.require("move out of its organization", on(n, nodeRights[n.Kind].remove)); err != nil {
			return err
		}
	}
	return nil
}
