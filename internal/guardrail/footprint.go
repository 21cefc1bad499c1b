package guardrail

import (
	"cmp"
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// footprint is what a write touches. It is a visitor, so no type of record can pass the guardrails unasked.
type footprint struct {
	state *access.State
	now   access.Time

	// givers is the nodes to which the records belong by which the write gives anything. It is empty if it only takes away.
	givers map[*access.TreeNode]bool
	// offered is the scopes that the write may give. With unbounded, it may give any.
	offered   catalog.ScopeSet
	unbounded bool

	subjects map[access.ID]bool
	policies []*access.Policy   // whose scopes change
	defaults []*access.TreeNode // whose defaults change
	reshaped []reshaping
	changed  map[access.ID]bool // the guardrails that the write itself makes, changes or deletes
	made     map[access.ID]*access.Node
	homes    map[access.ID]access.ID // the organization of each group that the write makes
}

// reshaping is a node that is made, moved or tagged.
type reshaping struct {
	record   *access.Node
	was      *access.TreeNode // nil for a new node
	newAbove *access.TreeNode
}

func footprintOf(s *access.State, changes []access.Change, now access.Time) *footprint {
	f := &footprint{
		state:    s,
		now:      now,
		givers:   map[*access.TreeNode]bool{},
		subjects: map[access.ID]bool{},
		changed:  map[access.ID]bool{},
		made:     map[access.ID]*access.Node{},
		homes:    map[access.ID]access.ID{},
	}
	for _, c := range changes {
		c.Visit(f)
	}
	return f
}

// place returns a node, or for one that the write makes the nearest above it that exists.
func (f *footprint) place(id access.ID) *access.TreeNode {
	for f.made[id] != nil {
		id = f.made[id].Parent
	}
	return f.state.TreeNode(id)
}

func (f *footprint) gives(owner access.ID) { f.givers[f.place(owner)] = true }

func (f *footprint) offers(policies ...catalog.PolicyID) {
	for _, id := range policies {
		if p := f.state.PolicyByID(id); p != nil {
			f.offered = f.offered.Union(p.Scopes)
		}
	}
}

// adds reports whether a policy has a scope that an earlier one, which may be none, lacks.
func (f *footprint) adds(policy, earlier catalog.PolicyID) bool {
	is := f.state.PolicyByID(policy)
	was := f.state.PolicyByID(earlier)
	if is == nil || was == nil {
		return is != nil
	}
	return len(f.state.Uncovered(is.Scopes, was.Scopes)) > 0
}

func (f *footprint) VisitBinding(old, b *access.Binding) {
	f.subjects[cmp.Or(b, old).Subject] = true
	if b == nil {
		if old.Member { // an open invitation may now give what it did not
			f.unbounded = f.unbounded || f.isInvited(old.Subject)
		}
		return
	}
	noWider := old != nil && (old.Reach == b.Reach && old.Tag == b.Tag ||
		b.Reach == access.Self && (old.Reach == access.SelfAndDescendants || old.Reach == access.All))
	noMore := noWider && !f.adds(b.Policy, old.Policy) && !b.ExpiresAt.Outlasts(old.ExpiresAt)
	if noMore || old != nil && b.Policy == catalog.NoAccess || f.state.HasEnded(b) {
		return
	}
	f.gives(b.Node)
	f.offers(b.Policy)
	if n := cmp.Or(f.made[b.Node], f.place(b.Node).Node); b.Member {
		f.offers(n.DefaultPolicy, n.DefaultStackPolicy)
		f.offersOnJoining(b.Subject)
	}
}

// offersOnJoining notes the entitlements that list a user, who may ask for them once they are a member.
func (f *footprint) offersOnJoining(user access.ID) {
	for e := range f.state.EntitlementsListing(user) {
		f.offers(e.Policy)
	}
}

func (f *footprint) VisitEntitlement(old, e *access.Entitlement) {
	for _, form := range []*access.Entitlement{old, e} {
		if form == nil {
			continue
		}
		for _, id := range form.Eligible {
			f.subjects[id] = true
		}
	}
	if e != nil && e.Widens(old) {
		f.gives(e.Node)
		f.offers(e.Policy)
	}
}

func (f *footprint) isInvited(user access.ID) bool {
	for i := range f.state.InvitationsInvolving(user) {
		if i.User == user && i.Open(f.now) {
			return true
		}
	}
	return false
}

// VisitGroupMember counts any scope as offered: the group may be in a guardrail's list.
func (f *footprint) VisitGroupMember(old, place *access.GroupMember) {
	f.subjects[cmp.Or(place, old).Subject] = true
	f.unbounded = true
	if place == nil {
		return
	}
	if group := f.state.Principal(place.Group); group != nil {
		f.gives(group.Organization)
	} else {
		f.gives(f.homes[place.Group])
	}
}

func (f *footprint) VisitSubject(old, u *access.Subject) {
	if old == nil && u.Kind == access.Group {
		f.homes[u.ID] = u.Organization
	}
}

func (f *footprint) VisitInvitation(old, i *access.Invitation) {
	f.subjects[cmp.Or(i, old).User] = true
	if i == nil || !i.Open(f.now) {
		return
	}
	org := f.place(i.Organization)
	f.gives(org.ID)
	f.offersOnJoining(i.User)
	f.offers(append(slices.Collect(maps.Values(i.Stacks)), i.Policy, org.DefaultPolicy, org.DefaultStackPolicy)...)
}

func (f *footprint) VisitPolicy(old, p *access.Policy) {
	if old == nil || p == nil || slices.Equal(old.Scopes, p.Scopes) { // a new one is held by nobody, and a deleted one is revoked
		return
	}
	f.policies = append(f.policies, old)
	if len(f.state.Uncovered(p.Scopes, old.Scopes)) > 0 {
		f.gives(cmp.Or(p.Organization, access.System))
		f.offered = f.offered.Union(p.Scopes)
	}
}

// VisitProduct follows a scope that changes class, and so goes to the holders of another wildcard.
func (f *footprint) VisitProduct(_, product *access.Product) {
	if product == nil {
		return
	}
	for _, scope := range product.Scopes {
		old := f.state.ScopeByID(scope.ID)
		if old == nil || old.Class == scope.Class {
			continue
		}
		f.gives(access.System)
		f.offered = f.offered.Union(catalog.NewScopeSet(scope.ID))
		for p := range f.state.AllPolicies() {
			if p.Scopes.Covers(scope) != p.Scopes.Covers(old) {
				f.policies = append(f.policies, p)
			}
		}
	}
}

func (f *footprint) VisitNode(old, n *access.Node) {
	switch {
	case n == nil:
	case old == nil:
		f.made[n.ID] = n
		f.visitNewNode(n)
	default:
		f.visitChangedNode(old, n)
	}
}

// visitNewNode passes over a node that can only inherit.
func (f *footprint) visitNewNode(n *access.Node) {
	above := f.place(n.Parent)
	switch {
	case n.Kind == access.KindOrganization || n.Kind == access.KindStack && isOffered(above.Org(), n.ID):
		f.unbounded = true
	case n.Kind == access.KindStack && above.Org().DefaultStackPolicy != 0:
		f.offers(above.Org().DefaultStackPolicy)
	default:
		return
	}
	f.gives(n.Parent)
	f.reshaped = append(f.reshaped, reshaping{record: n, newAbove: above})
}

// isOffered reports whether an invitation to an organization names a stack, as one may that is restored.
func isOffered(org *access.TreeNode, stack access.ID) bool {
	for record := range org.Belongings() {
		if i, isInvitation := record.(*access.Invitation); isInvitation && i.Stacks[stack] != 0 {
			return true
		}
	}
	return false
}

func (f *footprint) visitChangedNode(old, n *access.Node) {
	was := f.state.TreeNode(n.ID)
	if old.DefaultPolicy != n.DefaultPolicy || old.DefaultStackPolicy != n.DefaultStackPolicy {
		f.defaults = append(f.defaults, was)
	}
	if f.adds(n.DefaultPolicy, old.DefaultPolicy) || f.adds(n.DefaultStackPolicy, old.DefaultStackPolicy) {
		f.gives(n.ID)
		f.offers(n.DefaultPolicy, n.DefaultStackPolicy)
	}
	moves := old.Parent != n.Parent
	if moves || !slices.Equal(old.Tags, n.Tags) {
		f.reshaped = append(f.reshaped, reshaping{record: n, was: was, newAbove: f.place(n.Parent)})
	}
	if gainsTag := slices.ContainsFunc(n.Tags, func(tag string) bool { return !slices.Contains(old.Tags, tag) }); moves || gainsTag {
		f.gives(n.ID)
		f.unbounded = true
	}
	if moves {
		f.gives(n.Parent)
	}
}

func (f *footprint) VisitGuardrail(old, g *access.Guardrail) { f.changed[cmp.Or(g, old).ID] = true }

// A credential lets someone act as an account, which is judged as a holder in its own right.
func (*footprint) VisitCredential(_, _ *access.Credential)     {}
func (*footprint) VisitCounter(_, _ *access.Counter)           {}
func (*footprint) VisitDeletedStack(_, _ *access.DeletedStack) {}
func (*footprint) VisitRemnant(_, _ *access.Remnant)           {}

func (*footprint) VisitItem(_, _ *access.Item)       {}
func (*footprint) VisitSession(_, _ *access.Session) {}

// What a suspension withholds counts as held throughout.
func (*footprint) VisitSuspension(_, _ *access.Suspension) {}

// A request gives its policy by a binding, which is judged.
func (*footprint) VisitRequest(_, _ *access.Request) {}

// A directory gives access only by the bindings and group places that it writes.
func (*footprint) VisitDirectory(_, _ *access.Directory)           {}
func (*footprint) VisitDirectoryUser(_, _ *access.DirectoryUser)   {}
func (*footprint) VisitDirectoryGroup(_, _ *access.DirectoryGroup) {}
