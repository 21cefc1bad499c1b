package admin

import (
	"iter"
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// Snapshot copies what the caller may read. Whoever may ask who has access on a node gets all
// that decides it, as the answers to those questions would show the same.
func (v *View) Snapshot() *access.Snapshot { return v.newCopier(nil).snapshot() }

func (v *View) newCopier(f *focus) *copier {
	v.condense()
	return &copier{
		View:       v,
		Excerpt:    v.state.NewExcerpt(),
		focus:      f,
		askable:    map[*access.TreeNode]bool{},
		asked:      map[gift]bool{},
		settings:   map[*access.TreeNode]*revealed{},
		open:       map[*access.Principal]bool{},
		named:      map[access.Key]bool{},
		whole:      map[access.Key]bool{},
		policiesOf: map[access.ID]bool{},
		gaps:       map[access.Gap]bool{},
	}
}

func (c *copier) snapshot() *access.Snapshot {
	c.copyAll()
	c.redact()
	return &access.Snapshot{
		Caller:  c.caller.ID,
		Now:     c.now,
		Records: c.Records,
		Gaps:    slices.Collect(maps.Keys(c.gaps)),
		Limits:  access.Usage(c.limits),
	}
}

func (c *copier) copyAll() {
	for _, p := range c.state.ProtectedPolicies() {
		c.AddPolicy(p.ID)
	}
	c.copyOwnAccess()
	nodes := c.state.Root().Subtree()
	if c.focus != nil {
		c.focus.addSubject(c.View, c.caller)
		nodes = c.focus.parentsFirst()
	}
	for n := range nodes {
		c.copyNode(n)
	}
	for _, record := range c.Records.Nodes {
		c.copyBelongings(c.state.TreeNode(record.ID))
	}
	for _, record := range c.Records.Nodes {
		c.copyBindings(c.state.TreeNode(record.ID))
	}
	c.copyFocusedBindings()
	c.copyRequests()
	c.copyPlaces()
	c.copySuspensions()
	c.copyOwners()
}

// copier builds a snapshot.
type copier struct {
	*View
	*access.Excerpt
	focus      *focus // nil for all
	askable    map[*access.TreeNode]bool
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

func (c *copier) revealOwnTags(org *access.TreeNode) {
	if len(org.Tags) == 0 {
		return
	}
	for _, g := range c.state.Explain(c.caller, nil, org) {
		c.settingsOf(org).tags[g.Tag] = true
	}
}

func (c *copier) copyNode(n *access.TreeNode) {
	if n.Kind == access.KindOrganization && c.knows(n) {
		c.AddNode(n)
		c.revealOwnTags(n)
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
	c.askable[n] = true
	c.revealDefaults(n.Home(), n.Kind != access.KindEnvironment)
	for anchor := range n.Line() {
		for t := range termsOffered(anchor) {
			if t.Reaches(anchor, n) {
				c.asked[gift{Terms: t, anchor: anchor}] = true
				c.settingsOf(n.Home()).tags[t.Tag] = true
			}
		}
		if n.Kind != access.KindOrganization && c.askable[n.Above()] { // all else reaches it as it does its parent
			break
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
	for record := range c.belongingsOf(n) {
		whole = c.copyBelonging(n, record) && whole
	}
	if !whole {
		c.gaps[access.Gap{Node: n.ID, Of: access.GapRecords}] = true
	}
	children := n.Children()
	if c.focus != nil && c.askable[n] { // what it contains can be asked about too, and is left out as it bears on nothing
		children = n.SubOrganizations()
	}
	for child := range children {
		if !c.Has(child.Key()) && (c.focus == nil || !c.askable[n] || !c.can(askWays(child)...)) {
			c.gaps[access.Gap{Node: n.ID, Of: access.GapChildren}] = true
			return
		}
	}
}

// belongingsOf leaves out, of the two sorts that can be as many as the members, those that are outside the focus.
func (c *copier) belongingsOf(n *access.TreeNode) iter.Seq[access.Record] {
	if c.focus == nil {
		return n.Belongings(access.Suspensions)
	}
	records := slices.Collect(n.Belongings(access.Suspensions, access.Invitations))
	if n.Kind != access.KindOrganization {
		return slices.Values(records)
	}
	for u := range c.focus.subjects {
		for i := range c.state.InvitationsInvolving(u.ID) {
			if i.Organization == n.ID && i.User == u.ID {
				records = append(records, i)
			}
		}
	}
	return slices.Values(records)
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
