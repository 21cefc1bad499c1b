package admin

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// A snapshot holds some records only because others refer to them. This file cuts each down to what a route would show.

// firstImaginedPolicy is where a snapshot's own policy ids go on. The real counter tells how many policies other tenants have made.
const firstImaginedPolicy = 2_000_000_000

func (c *copier) redact() {
	carried := map[string]bool{}
	for i, n := range c.Records.Nodes {
		c.Records.Nodes[i] = c.redactNode(c.state.TreeNode(n.ID))
		for _, tag := range c.Records.Nodes[i].Tags {
			carried[tag] = true
		}
	}
	for gap := range c.gaps {
		if gap.Tag != "" && !carried[gap.Tag] {
			delete(c.gaps, gap)
			gap.Tag = ""
			c.gaps[gap] = true
		}
	}
	for i, p := range c.Records.Policies {
		c.Records.Policies[i] = c.redactPolicy(p)
	}
	for i, u := range c.Records.Subjects {
		c.Records.Subjects[i] = c.redactSubject(u)
	}
	c.Records.Counters = []*access.Counter{{Policy: firstImaginedPolicy, Scope: c.state.Counter().Scope}}
}

func (c *copier) redactNode(n *access.TreeNode) *access.Node {
	if c.canRead(n) {
		return n.Node
	}
	bare := &access.Node{ID: n.ID, Kind: n.Kind, Parent: n.Parent, Name: n.Name}
	if c.can(bindingWays(read, n, true)...) {
		bare.Manager = n.Manager
	}
	if n.Kind != access.KindOrganization {
		return bare
	}
	shown := c.settingsOf(n)
	bare.Tags = slices.DeleteFunc(slices.Clone(n.Tags), func(tag string) bool { return !shown.tags[tag] })
	if shown.defaultPolicy {
		bare.DefaultPolicy = n.DefaultPolicy
	}
	if shown.stackPolicy {
		bare.DefaultStackPolicy = n.DefaultStackPolicy
	}
	if !shown.defaultPolicy || !c.asksAnywhereIn(n) {
		c.gaps[access.Gap{Node: n.ID, Of: access.GapBindings, Reach: access.Self}] = true
	}
	return bare
}

func (c *copier) asksAnywhereIn(org *access.TreeNode) bool {
	return c.mayAskWhere(func(n *access.TreeNode) bool { return n.Org() == org }, org)
}

func (c *copier) showsPolicy(id catalog.PolicyID) bool {
	p := c.state.PolicyByID(id)
	return p.Protected() || c.policiesOf[p.Organization] || c.named[p.Key()]
}

func (c *copier) redactPolicy(p *access.Policy) *access.Policy {
	switch {
	case p.Protected() || c.policiesOf[p.Organization]:
		return p
	case c.named[p.Key()]:
		return &access.Policy{ID: p.ID, Name: p.Name, Organization: p.Organization, Scopes: p.Scopes}
	}
	c.gaps[access.Gap{Node: access.ID(p.ID.String()), Of: access.GapScopes}] = true
	return &access.Policy{ID: p.ID, Name: p.ID.String(), Organization: p.Organization}
}

func (c *copier) redactSubject(u *access.Subject) *access.Subject {
	bare := &access.Subject{ID: u.ID, Kind: u.Kind, Name: u.Name, Organization: u.Organization}
	switch {
	case u.Kind == access.User: // a user spans tenants, so when and by whom it was first added is nobody's business
	case c.whole[u.Key()]:
		return u
	case !c.named[u.Key()]:
		bare.Name = string(u.ID)
	}
	return bare
}
