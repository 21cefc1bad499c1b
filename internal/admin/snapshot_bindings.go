package admin

import (
	"iter"
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

func (c *copier) copyBindings(n *access.TreeNode) {
	readable := c.can(bindingWays(read, n, false)...)
	for t := range n.TermsInUse() {
		explained := c.asked[gift{Terms: t, anchor: n}]
		if explained {
			c.namePolicy(t.Policy)
		} else if readable {
			c.AddPolicy(t.Policy)
		}
		hidden := false
		for b := range c.boundWith(n, t, readable || explained) {
			u := b.Who
			own := c.HasAccessOf(u.ID)
			if c.focus == nil && !own && (readable || explained) {
				c.AddSubject(u)
				c.Records.Add(b.Binding)
			}
			if explained && u.Kind != access.User {
				c.named[u.Key()] = true
				c.open[u] = true
			}
			shown := own || readable || explained
			closedGroup := u.Kind == access.Group && !c.open[u]
			hidden = hidden || b.ID != access.OperatorBinding && (!shown || closedGroup)
		}
		if hidden || readable && !c.showsPolicy(t.Policy) {
			c.gaps[access.Gap{Node: n.ID, Of: access.GapBindings, Reach: t.Reach, Tag: t.Tag}] = true
		}
	}
}

// boundWith yields the bindings to look at. With a focus, they are only those that decide whether any are hidden.
func (c *copier) boundWith(n *access.TreeNode, t access.Terms, shown bool) iter.Seq[access.Bound] {
	all := n.BoundFrom(t, access.Position{})
	switch {
	case c.focus == nil:
		return all
	case shown:
		return access.While(all, func(b access.Bound) bool { return b.Who.Kind != access.User })
	}
	isOthers := func(b access.Bound) bool { return b.ID != access.OperatorBinding && !c.HasAccessOf(b.Subject) }
	return slices.Values(slices.AppendSeq(access.Take(access.Keep(all, isOthers), 1), n.GroupsBoundWith(t)))
}

func (c *copier) copyFocusedBindings() {
	if c.focus == nil {
		return
	}
	for u := range c.focus.subjects {
		for b := range u.Bindings() {
			n := c.state.TreeNode(b.Node)
			shown := c.asked[gift{Terms: b.Terms(), anchor: n}] || c.can(bindingWays(read, n, false)...)
			if shown && c.Has(n.Key()) && !c.HasAccessOf(u.ID) {
				c.AddSubject(u)
				c.Records.Add(b)
			}
		}
	}
}

func (c *copier) membersOf(group *access.Principal) iter.Seq[*access.Principal] {
	if c.focus == nil {
		return group.Members()
	}
	if !c.focus.subjects[group] {
		return slices.Values([]*access.Principal{})
	}
	return access.Keep(maps.Keys(c.focus.subjects), group.HasMember)
}

func (c *copier) suspensionsIn(org *access.TreeNode) (all []*access.Suspension) {
	if c.focus == nil {
		return access.Owned[*access.Suspension](org)
	}
	for u := range c.focus.subjects {
		all = slices.AppendSeq(all, access.Keep(u.Suspensions(), func(s *access.Suspension) bool { return s.Organization == org.ID }))
	}
	return all
}

func (c *copier) copyPlaces() {
	for group := range c.open {
		for member := range c.membersOf(group) {
			c.AddPlace(group, member)
			if member.Kind != access.User && c.named[group.Key()] {
				c.named[member.Key()] = true
			}
		}
	}
	for _, u := range c.Records.Subjects {
		if u.Kind == access.Group && !c.open[c.state.Principal(u.ID)] {
			c.gaps[access.Gap{Node: u.ID, Of: access.GapMembers}] = true
		}
	}
}

// copySuspensions adds those that the caller may list, and those that bear on answers that they may ask for.
func (c *copier) copySuspensions() {
	for _, record := range c.Records.Nodes {
		org := c.state.TreeNode(record.ID)
		if org.Kind != access.KindOrganization || org.Usage()[access.TallySuspensions] == 0 {
			continue
		}
		readable := c.can(bindingWays(read, org, true)...)
		asks := c.mayAskWhere(anywhere, org)
		for _, suspension := range c.suspensionsIn(org) {
			if readable || asks && c.HasSubject(c.state.Principal(suspension.User)) {
				c.AddSuspension(suspension)
			}
		}
	}
}
