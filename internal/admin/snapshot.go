package admin

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// Snapshot copies what the caller may read. Whoever may ask who has access on a node gets all
// that decides it, as the answers to those questions would show the same.
func (v *View) Snapshot() *access.Snapshot {
	s, x := v.state, v.state.NewExcerpt()
	for _, p := range s.ProtectedPolicies() {
		x.AddPolicy(p.ID)
	}
	x.AddAccessOf(v.caller)
	asked, involved, tags := map[gift]bool{}, map[*access.TreeNode]bool{}, map[string]bool{}
	for n := range s.Root().Subtree() {
		if home := n.Home(); !involved[home] && v.knows(n) {
			involved[home] = true
			x.AddNode(home)
			x.AddDefaults(home.Node)
			for _, tag := range home.Tags {
				tags[tag] = true
			}
		}
		if !v.sees(n) {
			continue
		}
		x.AddNode(n)
		for anchor := n; anchor != nil && (anchor != n || v.can(askWays(n)...)); anchor = anchor.Above() {
			for t := range anchor.TermsInUse() {
				if t.Reaches(anchor, n) {
					asked[gift{Terms: t, anchor: anchor}] = true
				}
			}
		}
	}
	gaps, open := map[access.Gap]bool{}, map[*access.Principal]bool{}
	for _, record := range x.Records.Nodes {
		n := s.TreeNode(record.ID)
		v.copyOwned(x, n, gaps, open)
		for child := range n.Children() {
			if !x.Has(child.Key()) {
				gaps[access.Gap{Node: n.ID, Of: access.GapChildren}] = true
			}
		}
	}
	for _, record := range x.Records.Nodes {
		v.copyBindings(x, s.TreeNode(record.ID), asked, open, func(t access.Terms) {
			if !tags[t.Tag] {
				t.Tag = ""
			}
			gaps[access.Gap{Node: record.ID, Of: access.GapBindings, Reach: t.Reach, Tag: t.Tag}] = true
		})
	}
	for group := range open {
		for member := range group.Members() {
			x.AddPlace(group, member)
		}
	}
	for _, u := range x.Records.Subjects {
		if u.Kind == access.Group && !open[s.Principal(u.ID)] {
			gaps[access.Gap{Node: u.ID, Of: access.GapMembers}] = true
		}
	}
	snapshot := &access.Snapshot{Caller: v.caller.ID, Now: v.now, Records: x.Records}
	snapshot.Records.Counters = []*access.Counter{s.Counter()}
	for i, record := range snapshot.Records.Nodes {
		// Of a node that is there only to hold others, the caller gets what its path already tells.
		if n := s.TreeNode(record.ID); !involved[n.Home()] {
			snapshot.Records.Nodes[i] = &access.Node{ID: n.ID, Kind: n.Kind, Parent: n.Parent, Name: n.Name}
		} else if !v.canRead(n) {
			bare := *record
			bare.Labels = access.Labels{}
			snapshot.Records.Nodes[i] = &bare
		}
	}
	for gap := range gaps {
		snapshot.Gaps = append(snapshot.Gaps, gap)
	}
	return snapshot
}

func (v *View) copyBindings(x *access.Excerpt, n *access.TreeNode, asked map[gift]bool, open map[*access.Principal]bool, hide func(access.Terms)) {
	readable := v.can(bindingWays(read, n, false)...)
	for t := range n.TermsInUse() {
		explained := asked[gift{Terms: t, anchor: n}]
		if readable || explained {
			x.AddPolicy(t.Policy)
		}
		for b := range n.BoundWith(t) {
			u := v.state.Principal(b.Subject)
			if (readable || explained) && !x.HasAccessOf(b.Subject) {
				x.AddSubject(u)
				x.Records.Add(b)
			}
			if explained && u.Kind == access.Group {
				open[u] = true
			}
			if b.ID != access.OperatorBinding && (!readable && !explained && !x.HasAccessOf(b.Subject) || u.Kind == access.Group && !open[u]) {
				hide(t)
			}
		}
	}
}

func (v *View) copyOwned(x *access.Excerpt, n *access.TreeNode, gaps map[access.Gap]bool, open map[*access.Principal]bool) {
	whole := v.canRead(n)
	for record := range n.Belongings() {
		readable := true
		switch r := record.(type) {
		case *access.Policy:
			if readable = v.can(policyReadWays(n)...); readable {
				x.Add(r)
			}
		case *access.Invitation:
			if readable = v.can(invitationReadWays(n)...); readable {
				x.Add(r)
				x.AddSubject(v.state.Principal(r.User))
				x.AddPolicy(r.Policy)
				for _, policy := range r.Stacks {
					x.AddPolicy(policy)
				}
			}
		case *access.Subject:
			u := v.state.Principal(r.ID)
			if readable = v.can(subjectReadWays(r.Kind, n)...); readable {
				x.AddSubject(u)
				open[u] = true
				for c := range u.Credentials() {
					x.Add(c.Redacted())
				}
			}
		}
		whole = whole && readable
	}
	if !whole {
		gaps[access.Gap{Node: n.ID, Of: access.GapRecords}] = true
	}
}
