package admin

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Foresight is what a write would do, as far as its caller may read it.
type Foresight struct {
	// Before and After hold those whom the write affects, and Changes makes the one of the other.
	Before, After *access.State
	Changes       []access.Change
	// Partial is whether the caller may not read all that bears on the effect.
	Partial bool
	// Crowded is whether more are affected than the states hold.
	Crowded bool
	// Refusal is that of a guardrail, and Breaks what the write adds to guardrails that do not stop it.
	Refusal error
	Breaks  []string
}

// mostForeseen is for how many people the effect of one write is worked out.
const mostForeseen = 500

// Foresee ends a write as Changes does. A guardrail's refusal is part of the foresight, and any other is returned.
func (tx *Tx) Foresee() (*Foresight, error) {
	_, err := tx.Changes()
	if err != nil && refuse.CodeOf(err) != refuse.Guardrail {
		return nil, err
	}
	sight := &Foresight{Refusal: err}
	for _, v := range tx.violations {
		if top := tx.state.TreeNode(v.Guardrail.Node); !v.Stops && tx.can(guardrailReadWays(top)...) {
			_, breach := tx.tell(v)
			sight.Breaks = append(sight.Breaks, v.Guardrail.Name+" on "+tx.name(top)+": "+breach)
		}
	}
	s := &seer{Tx: tx, focus: newFocus(), Foresight: sight}
	s.survey()
	s.copy()
	return sight, nil
}

type seer struct {
	*Tx
	*focus
	*Foresight
	people int
}

func (s *seer) affect(id access.ID) {
	u := s.state.Principal(id)
	if u == nil || s.subjects[u] {
		return
	}
	if s.people++; s.people > mostForeseen {
		s.Crowded = true
		return
	}
	s.addSubject(s.View, u)
}

// affectAll stops once there are too many, as a group may hold everyone.
func (s *seer) affectAll(id access.ID) {
	s.affect(id)
	if u := s.state.Principal(id); u != nil {
		for _, member := range access.Take(u.Members(), mostForeseen) {
			s.affect(member.ID)
		}
	}
}

func (s *seer) affectBound(n *access.TreeNode, fits func(access.Terms) bool) {
	s.at(n.ID)
	for t := range access.Keep(n.TermsInUse(), fits) {
		for _, b := range access.Take(n.BoundWith(t), mostForeseen+1) {
			s.affectAll(b.Subject)
		}
	}
}

func (s *seer) at(id access.ID) {
	if n := s.state.TreeNode(id); n != nil {
		s.addPlace(n)
		s.Partial = s.Partial || !s.can(askWays(n)...)
	}
}

func (s *seer) survey() {
	for _, c := range s.changes {
		switch r := c.Record().(type) {
		case *access.Binding:
			s.at(r.Node)
			s.affectAll(r.Subject)
		case *access.GroupMember:
			s.at(s.state.Principal(r.Group).Organization)
			s.addSubject(s.View, s.state.Principal(r.Group))
			s.affect(r.Subject)
			s.addPlacesOf(s.View, s.state.Principal(r.Group))
		case *access.Suspension:
			s.at(r.Organization)
			s.affect(r.User)
		case *access.Invitation:
			s.addLine(s.state.TreeNode(r.Organization))
		case *access.Node:
			s.surveyDefaults(s.state.TreeNode(r.ID), r)
		case *access.Policy:
			s.surveyPolicy(r.ID)
		}
	}
	s.Partial = s.Partial && !s.isOnlyOwn()
}

// isOnlyOwn reports whether the write affects nobody but the caller, who may know all that they hold.
func (s *seer) isOnlyOwn() bool { return s.people == 1 && s.subjects[s.caller] }

func (s *seer) surveyDefaults(org *access.TreeNode, after *access.Node) {
	if org == nil {
		return
	}
	s.affectBound(org, func(access.Terms) bool { return true })
	for n := range org.Subtree() {
		if n.Kind == access.KindStack && n.Org() == org && after.DefaultStackPolicy != 0 {
			s.addLine(n)
		}
	}
}

func (s *seer) surveyPolicy(id catalog.PolicyID) {
	p := s.state.PolicyByID(id)
	if p == nil {
		return
	}
	s.addLine(s.state.Domain(p))
	for _, use := range uses(s.state, p) {
		isDefault := use.anchor.DefaultPolicy == id || use.anchor.DefaultStackPolicy == id
		s.affectBound(use.anchor, func(t access.Terms) bool { return isDefault || t.Policy == id })
		for _, e := range use.anchor.Entitlements() {
			for _, eligible := range e.Eligible {
				s.affectAll(eligible)
			}
		}
	}
}

func (s *seer) copy() {
	c := s.newCopier(s.focus)
	c.copyAll()
	for _, change := range s.changes {
		c.copyReferences(change)
	}
	c.redact()
	s.Before = c.Records.Load().SetTime(s.now)
	s.After = c.Records.Load().SetTime(s.now)
	for _, change := range s.changes {
		if change, shown := s.shown(change); shown {
			s.Foresight.Changes = append(s.Foresight.Changes, change)
		}
	}
	s.After.Apply(access.DeltaOf(s.Foresight.Changes))
}

// copyReferences adds the names of what the write itself gives, as whoever gives or takes it knows them.
func (c *copier) copyReferences(change access.Change) {
	name := func(id access.ID) {
		if u := c.state.Principal(id); u != nil {
			c.AddSubject(u)
			c.AddNode(c.state.TreeNode(u.Organization))
		}
	}
	offer := func(node access.ID, policy catalog.PolicyID) {
		c.AddNode(c.state.TreeNode(node))
		c.namePolicy(policy)
	}
	switch r := change.After.(type) {
	case *access.Binding:
		name(r.Subject)
		offer(r.Node, r.Policy)
		if n := c.state.TreeNode(r.Node); r.Member && change.Before == nil && n != nil && n.Kind == access.KindOrganization {
			c.revealDefaults(n, true)
		}
	case *access.GroupMember:
		name(r.Group)
		name(r.Subject)
	case *access.Suspension:
		name(r.User)
		c.AddNode(c.state.TreeNode(r.Organization))
	case *access.Node:
		offer(r.ID, r.DefaultPolicy)
		offer(r.ID, r.DefaultStackPolicy)
	case *access.Policy:
		offer(r.Organization, r.ID)
	case *access.Invitation:
		if r.Status == access.Pending {
			name(r.User)
			offer(r.Organization, r.Policy)
			for stack, policy := range r.Stacks {
				offer(stack, policy)
			}
		}
	}
	if r, isRequest := change.Before.(*access.Request); isRequest && r.Status == access.RequestActive && c.MayReadRequest(r) {
		name(r.SubjectID)
		offer(r.NodeID, r.PolicyID)
		c.Records.Add(r.Grant())
	}
}

// shown reports whether the caller may see a change, and gives it as it applies to what they see.
func (s *seer) shown(c access.Change) (access.Change, bool) {
	in := s.Before
	var known bool
	switch r := c.Record().(type) {
	case *access.Binding:
		known = in.Binding(r.ID) != nil
	case *access.GroupMember:
		known = in.Principal(r.Group) != nil && in.Principal(r.Group).HasMember(in.Principal(r.Subject))
	case *access.Suspension:
		known = slices.ContainsFunc(
			slices.Collect(in.Principal(r.User).Suspensions()),
			func(own *access.Suspension) bool { return *own == *r },
		)
	case *access.Node, *access.Subject:
		known = true
	case *access.Policy:
		known = in.PolicyByID(r.ID) != nil
	case *access.Request:
		return c, s.MayReadRequest(r)
	case *access.Invitation:
		return c, c.Before == nil
	default:
		return c, false
	}
	if !known && c.Before != nil {
		s.Partial = true
		c.Before = nil
	}
	return c, c.Before != nil || c.After != nil
}
