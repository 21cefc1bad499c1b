package admin

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// This file adds to a "no" what the asker may have meant. It searches, so only a view made Helpful does it.

// Helpful makes the view's answers point to near names. It suits one question by a person, not a batch by a service.
func (v *View) Helpful() *View {
	v.helpful = true
	return v
}

func suggest(candidates []string) string {
	if len(candidates) == 0 {
		return ""
	}
	return fmt.Sprintf(" (did you mean %q?)", slices.Min(candidates))
}

// nearPath offers a known node with a slip in one name of its path, or with the right name in another place.
func (v *View) nearPath(ref string) string {
	names, err := access.ParsePath(ref)
	if !v.helpful || err != nil {
		return ""
	}
	last := names[len(names)-1]
	var slips, elsewhere []string
	for n := range v.state.Root().Subtree() {
		if !phrase.NearMiss(access.FoldName(last), access.FoldName(n.Name)) || !v.knows(n) {
			continue
		}
		if slices.EqualFunc(names, strings.Split(n.Path(), "/"), isNear) {
			slips = append(slips, n.Path())
		} else if strings.EqualFold(last, n.Name) {
			elsewhere = append(elsewhere, n.Path())
		}
	}
	return cmp.Or(suggest(slips), suggest(elsewhere))
}

func isNear(a, b string) bool { return phrase.NearMiss(access.FoldName(a), access.FoldName(b)) }

// outsiderNote says that an address is of no member at a node, which a bare denial would hide. It is "" for a member.
func (v *View) outsiderNote(subjectRef string, who *access.Principal, n *access.TreeNode) string {
	if !v.helpful {
		return ""
	}
	address, notAddress := access.ParseAddress(subjectRef)
	if notAddress != nil || n.Org() == nil || who != nil && v.state.HasGrant(who.Reinstated(), n) {
		return ""
	}
	var near []string
	for org := n.Org(); org != nil; org = org.Above().Org() {
		if who.Membership(org) != nil {
			return ""
		}
		near = append(near, v.membersNear(address, org)...)
	}
	return fmt.Sprintf("%s is not a member of %s%s.%s", address, v.name(n.Org()), suggest(near), v.invitationNote(who, n))
}

// strangerNote is outsiderNote for all the organizations whose members the caller may read.
func (v *View) strangerNote(subjectRef string) string {
	address, notAddress := access.ParseAddress(subjectRef)
	if !v.helpful || notAddress != nil {
		return ""
	}
	who := v.state.FindSubject(address)
	var near []string
	invited := ""
	for org := range v.state.Root().Subtree() {
		if org.Kind != access.KindOrganization || !v.can(bindingWays(read, org, true)...) {
			continue
		}
		if who.Membership(org) != nil {
			return ""
		}
		near = append(near, v.membersNear(address, org)...)
		invited = cmp.Or(invited, v.invitationNote(who, org))
	}
	return fmt.Sprintf("%s is a member of no organization whose members you may read%s.%s", address, suggest(near), invited)
}

func (v *View) membersNear(address string, org *access.TreeNode) (near []string) {
	if !v.can(bindingWays(read, org, true)...) {
		return nil
	}
	for b := range org.Anchored() {
		if other := v.state.Principal(b.Subject).Name; b.Member && phrase.NearAddress(address, other) {
			near = append(near, other)
		}
	}
	return near
}

func (v *View) invitationNote(who *access.Principal, n *access.TreeNode) string {
	if who == nil {
		return ""
	}
	for i := range v.state.InvitationsInvolving(who.ID) {
		org := v.state.TreeNode(i.Organization)
		isTheirs := i.User == who.ID && i.Open(v.now) && n.Within(org)
		if isTheirs && (who == v.caller || v.can(invitationReadWays(org)...)) {
			return fmt.Sprintf(" The invitation %s to them is open until %s, and they have yet to accept it.", i.ID, i.ExpiresAt)
		}
	}
	return ""
}

// smallestGiver names the built-in policy with the fewest scopes whose holder could make the refused write.
func (j *judge) smallestGiver() string {
	fits := func(p *catalog.BuiltinPolicy) bool {
		open := func(w way) bool { return p.Scopes.CoversAll(w.scopes) }
		for _, ways := range j.required {
			if !slices.ContainsFunc(ways, open) {
				return false
			}
		}
		return p.Scopes.CoversAll(slices.Collect(maps.Keys(j.given)))
	}
	return catalog.SmallestPolicy(fits).Name
}
