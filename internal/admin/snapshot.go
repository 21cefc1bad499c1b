package admin

import (
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// Snapshot copies what the caller may read. Whoever may ask who has access on a node gets all
// that decides it, as the answers to those questions would show the same.
func (v *View) Snapshot() *access.Snapshot {
	c := &copier{
		View:       v,
		Excerpt:    v.state.NewExcerpt(),
		asked:      map[gift]bool{},
		settings:   map[*access.TreeNode]*revealed{},
		open:       map[*access.Principal]bool{},
		named:      map[access.Key]bool{},
		whole:      map[access.Key]bool{},
		policiesOf: map[access.ID]bool{},
		gaps:       map[access.Gap]bool{},
	}
	for _, p := range v.state.ProtectedPolicies() {
		c.AddPolicy(p.ID)
	}
	c.copyOwnAccess()
	for n := range v.state.Root().Subtree() {
		c.copyNode(n)
	}
	for _, record := range c.Records.Nodes {
		c.copyBelongings(v.state.TreeNode(record.ID))
	}
	for _, record := range c.Records.Nodes {
		c.copyBindings(v.state.TreeNode(record.ID))
	}
	c.copyRequests()
	c.copyPlaces()
	c.copySuspensions()
	c.copyOwners()
	c.redact()
	return &access.Snapshot{
		Caller:  v.caller.ID,
		Now:     v.now,
		Records: c.Records,
		Gaps:    slices.Collect(maps.Keys(c.gaps)),
		Limits:  access.Usage(v.limits),
	}
}

// copier builds a snapshot.
type copier struct {
	*View
	*access.Excerpt
	asked      map[gift]bool // the bindings that an answer to the caller would name
	settings   map[*access.TreeNode]*revealed
	open       map[*access.Principal]bool // the groups whose members the caller may learn
	named      map[access.Key]bool        // the policies, groups and accounts that an answer would name
	whole      map[access.Key]bool        // the groups and accounts that the caller may read
	policiesOf map[access.ID]bool         // the organizations whose policies the caller may read, there or from below
	gaps       map[access.Gap]bool
}

// revealed is what answers to the caller show of an organization's settings.
type revealed struct {
	defaultPolicy, stackPolicy bool
	tags                       map[string]bool
}

func (c *copier) settingsOf(org *access.TreeNode) *revealed {
	if c.settings[org] == nil {
		c.settings[org] = &revealed{tags: map[string]bool{}}
	}
	return c.settings[org]
}

func (c *copier) namePolicy(id catalog.PolicyID) {
	c.AddPolicy(id)
	c.named[access.Key{Table: access.Policies, ID: id.String()}] = true
}

func (c *copier) copyOwnAccess() {
	c.AddAccessOf(c.caller)
	c.whole[c.caller.Key()] = true
	for holder := range c.caller.AndGroups() {
		for b := range holder.Bindings() {
			c.named[holder.Key()] = true
			c.namePolicy(b.Policy)
			if n := c.state.TreeNode(b.Node); b.Member && n.Kind == access.KindOrganization {
				c.revealDefaults(n, true)
			}
		}
	}
}

func (c *copier) revealDefaults(org *access.TreeNode, ofStacksToo bool) {
	shown := c.settingsOf(org)
	shown.defaultPolicy = true
	c.namePolicy(org.DefaultPolicy)
	if ofStacksToo {
		shown.stackPolicy = true
		c.namePolicy(org.DefaultStackPolicy)
	}
}

func (c *copier) copyNode(n *access.TreeNode) {
	if n.Kind == access.KindOrganization && c.knows(n) {
		c.AddNode(n)
		for _, g := range c.state.Explain(c.caller, nil, n) {
			c.settingsOf(n).tags[g.Tag] = true
		}
	}
	if !c.sees(n) {
		return
	}
	c.AddNode(n)
	if c.canRead(n) {
		c.AddDefaults(n.Node)
	}
	if !c.can(askWays(n)...) {
		return
	}
	c.revealDefaults(n.Home(), n.Kind != access.KindEnvironment)
	for anchor := range n.Line() {
		for t := range termsOffered(anchor) {
			if t.Reaches(anchor, n) {
				c.asked[gift{Terms: t, anchor: anchor}] = true
				c.settingsOf(n.Home()).tags[t.Tag] = true
			}
		}
	}
}

func (c *copier) copyBelongings(n *access.TreeNode) {
	if n.Kind == access.KindOrganization && c.can(policyReadWays(n)...) {
		for above := range n.Line() {
			c.policiesOf[above.ID] = true
		}
	}
	whole := c.canRead(n)
	for record := range n.Belongings() {
		whole = c.copyBelonging(n, record) && whole
	}
	if !whole {
		c.gaps[access.Gap{Node: n.ID, Of: access.GapRecords}] = true
	}
	for child := range n.Children() {
		if !c.Has(child.Key()) {
			c.gaps[access.Gap{Node: n.ID, Of: access.GapChildren}] = true
		}
	}
}

// copyBelonging reports false for a record that the caller may not read.
func (c *copier) copyBelonging(n *access.TreeNode, record access.Record) bool {
	switch r := record.(type) {
	case *access.Policy:
		if !c.can(policyReadWays(n)...) {
			return false
		}
		c.Add(r)
	case *access.Guardrail:
		if !c.can(guardrailReadWays(n)...) {
			c.gaps[access.Gap{Node: n.ID, Of: access.GapGuardrails}] = true
			return false
		}
		c.Add(r)
	case *access.Directory:
		return c.copyDirectory(n, r)
	case *access.Entitlement:
		return c.copyEntitlement(n, r)
	case *access.Invitation:
		if !c.can(invitationReadWays(n)...) {
			return false
		}
		c.Add(r)
		c.AddSubject(c.state.Principal(r.User))
		c.AddPolicy(r.Policy)
		for _, policy := range r.Stacks {
			c.AddPolicy(policy)
		}
	case *access.Subject:
		if !c.can(subjectReadWays(r.Kind, n)...) {
			return false
		}
		u := c.state.Principal(r.ID)
		c.AddSubject(u)
		c.open[u] = true
		for credential := range u.Credentials() {
			c.Add(credential.Redacted())
		}
	}
	c.whole[record.Key()] = true
	return true
}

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
		for b := range n.BoundWith(t) {
			u := c.state.Principal(b.Subject)
			own := c.HasAccessOf(u.ID)
			if !own && (readable || explained) {
				c.AddSubject(u)
				c.Records.Add(b)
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

func (c *copier) copyPlaces() {
	for group := range c.open {
		for member := range group.Members() {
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
		for _, suspension := range access.Owned[*access.Suspension](org) {
			if readable || asks && c.HasSubject(c.state.Principal(suspension.User)) {
				c.AddSuspension(suspension)
			}
		}
	}
}
