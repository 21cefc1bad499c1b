package admin

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// Workplace is an organization in which the caller has a grant, with its stacks that they may see.
type Workplace struct {
	Organization *access.TreeNode
	Stacks       []Stack
}

// Stack is a stack with those of stack:Read and stack:Write that the caller holds on it.
type Stack struct {
	*access.TreeNode
	Scopes []string
}

// MaxWorkplaceStacks bounds the stacks of all workplaces together, as they go into a token.
const MaxWorkplaceStacks = 1000

// Workplaces lists the caller's organizations, in the order of the tree.
func (v *View) Workplaces() (all []*Workplace) {
	byOrganization := map[*access.TreeNode]*Workplace{}
	stacks := 0
	v.condense()
	for _, record := range v.state.Subtree(access.System)[1:] {
		n := v.state.TreeNode(record.ID)
		if !v.knows(n) {
			continue
		}
		place := byOrganization[n.Org()]
		if place == nil {
			place = &Workplace{Organization: n.Org()}
			byOrganization[n.Org()] = place
			all = append(all, place)
		}
		if n.Kind == access.KindStack && v.sees(n) && stacks < MaxWorkplaceStacks {
			stacks++
			lacking := v.state.Uncovered(stackServices, v.held(n))
			place.Stacks = append(place.Stacks, Stack{TreeNode: n, Scopes: v.state.Names(stackServices.Minus(lacking))})
		}
	}
	return all
}

// WorksIn reports whether the caller has a grant in an organization or below.
func (v *View) WorksIn(org access.ID) bool {
	n := v.state.TreeNode(org)
	return n != nil && v.hasBusinessIn(n)
}

// Totals is what an organization has. Each part is nil for a caller who may not list it.
type Totals struct {
	Stacks, Users *int
	Owner         *access.Subject
}

// Totals counts an organization's own stacks and members.
func (v *View) Totals(id access.ID) (totals Totals) {
	org := v.state.TreeNode(id)
	if v.can(on(org, nodeRights[access.KindStack].list)) {
		totals.Stacks = new(0)
		for n := range org.Subtree() {
			if n.Kind == access.KindStack && n.Org() == org {
				*totals.Stacks++
			}
		}
	}
	if v.can(bindingWays(list, org, true)...) {
		totals.Users = new(len(org.Memberships()))
		if owner := v.state.Principal(org.Labels.Owner); owner.Membership(org) != nil {
			totals.Owner = owner.Subject
		}
	}
	return totals
}
