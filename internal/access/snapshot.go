package access

import (
	"slices"
)

// Snapshot is all that one caller may read, with a list of what is missing from it.
type Snapshot struct {
	Caller  ID      `json:"callerId"`
	Now     Time    `json:"now"`
	Records Records `json:"records"`
	Gaps    []Gap   `json:"gaps,omitempty"`
}

// Gap is something at a node that the caller may not read.
type Gap struct {
	Node ID      `json:"nodeId"`
	Of   GapKind `json:"of"`
	// With GapBindings: what they reach. A tag that no visible organization carries is left out.
	Reach Reach  `json:"reach,omitempty"`
	Tag   string `json:"tag,omitempty"`
}

// GapKind says what a gap hides.
type GapKind string

// The kinds of gap.
const (
	GapBindings GapKind = "bindings" // or the members of a group that they bind
	GapChildren GapKind = "children"
	GapMembers  GapKind = "members" // of the group whose id stands in place of a node's
	GapRecords  GapKind = "records" // the node's settings, or its policies, subjects or invitations
)

// Load builds a state from records.
func (r *Records) Load() *State {
	s := newState(len(r.Subjects), len(r.Bindings))
	s.Apply(&Delta{Put: *r})
	return s
}

// Snapshot copies what the caller may read. Whoever may ask who has access on a node gets all
// that decides it, as the answers to those questions would show the same.
func (v *View) Snapshot() *Snapshot {
	s, x := v.state, newExcerpt(v.state)
	for _, p := range s.ProtectedPolicies() {
		x.addPolicy(p.ID)
	}
	x.addAccessOf(v.caller)
	asked, involved, tags := map[gift]bool{}, map[*node]bool{}, map[string]bool{}
	for n := range s.system.subtree() {
		if home := n.home(); !involved[home] && v.knows(n) {
			involved[home] = true
			x.addNode(home)
			x.addDefaults(home.Node)
			for _, tag := range home.Tags {
				tags[tag] = true
			}
		}
		if !v.sees(n) {
			continue
		}
		x.addNode(n)
		for anchor := n; anchor != nil && (anchor != n || v.can(askWays(n)...)); anchor = anchor.parent {
			for t := range anchor.bindings {
				if reaches(t.reach, t.tag, anchor, n) {
					asked[gift{terms: t, anchor: anchor}] = true
				}
			}
		}
	}
	gaps, open := map[Gap]bool{}, map[*subject]bool{}
	for _, record := range x.records.Nodes {
		n := s.nodes[record.ID]
		v.copyOwned(x, n, gaps, open)
		for _, child := range n.children {
			if !x.has(child.Key()) {
				gaps[Gap{Node: n.ID, Of: GapChildren}] = true
			}
		}
	}
	for _, record := range x.records.Nodes {
		v.copyBindings(x, s.nodes[record.ID], asked, open, func(t terms) {
			if !tags[t.tag] {
				t.tag = ""
			}
			gaps[Gap{record.ID, GapBindings, t.reach, t.tag}] = true
		})
	}
	for group := range open {
		for member := range group.members {
			x.addPlace(group, member)
		}
	}
	for _, u := range x.records.Subjects {
		if u.Kind == Group && !open[s.subject(u.ID)] {
			gaps[Gap{Node: u.ID, Of: GapMembers}] = true
		}
	}
	snapshot := &Snapshot{Caller: v.caller.ID, Now: v.now, Records: x.records}
	snapshot.Records.Counters = []*Counter{s.counter}
	for i, record := range snapshot.Records.Nodes {
		// Of a node that is there only to hold others, the caller gets what its path already tells.
		if n := s.nodes[record.ID]; !involved[n.home()] {
			snapshot.Records.Nodes[i] = &Node{ID: n.ID, Kind: n.Kind, Parent: n.Parent, Name: n.Name}
		} else if !v.canRead(n) {
			bare := *record
			bare.Labels = Labels{}
			snapshot.Records.Nodes[i] = &bare
		}
	}
	for gap := range gaps {
		snapshot.Gaps = append(snapshot.Gaps, gap)
	}
	return snapshot
}

func (v *View) copyBindings(x *excerpt, n *node, asked map[gift]bool, open map[*subject]bool, hide func(terms)) {
	readable := v.can(bindingWays(read, n, false)...)
	for t, alike := range n.bindings {
		explained := asked[gift{terms: t, anchor: n}]
		if readable || explained {
			x.addPolicy(t.policy)
		}
		for _, b := range alike {
			u := v.state.subject(b.Subject)
			if (readable || explained) && !x.own[b] {
				x.addSubject(u)
				x.records.Add(b)
			}
			if explained && u.Kind == Group {
				open[u] = true
			}
			if b.ID != operatorBinding && (!readable && !explained && !x.own[b] || u.Kind == Group && !open[u]) {
				hide(t)
			}
		}
	}
}

func (v *View) copyOwned(x *excerpt, n *node, gaps map[Gap]bool, open map[*subject]bool) {
	whole := v.canRead(n)
	for _, record := range n.owned {
		readable := true
		switch r := record.(type) {
		case *Policy:
			if readable = v.can(policyReadWays(n)...); readable {
				x.add(r)
			}
		case *Invitation:
			if readable = v.can(invitationReadWays(n)...); readable {
				x.add(r)
				x.addSubject(v.state.subject(r.User))
				x.addPolicy(r.Policy)
				for _, policy := range r.Stacks {
					x.addPolicy(policy)
				}
			}
		case *Subject:
			u := v.state.subject(r.ID)
			if readable = v.can(subjectReadWays(r.Kind, n)...); readable {
				x.addSubject(u)
				open[u] = true
				for _, c := range u.credentials {
					x.add(c.Redacted())
				}
			}
		}
		whole = whole && readable
	}
	if !whole {
		gaps[Gap{Node: n.ID, Of: GapRecords}] = true
	}
}

// Hidden returns a node at or below top whose holders the snapshot does not fully show in s, a state
// that was loaded from it and may have been changed since. It returns "" if there is none.
func (snapshot *Snapshot) Hidden(s *State, top ID) ID {
	if len(snapshot.Gaps) == 0 {
		return ""
	}
	carried, gaps := map[string]bool{}, map[ID][]Gap{}
	for _, n := range snapshot.Records.Nodes {
		for _, tag := range n.Tags {
			carried[tag] = true
		}
	}
	for _, gap := range snapshot.Gaps {
		gaps[gap.Node] = append(gaps[gap.Node], gap)
	}
	for _, record := range s.Subtree(top) {
		n := s.nodes[record.ID]
		newTag := slices.ContainsFunc(n.home().Tags, func(tag string) bool { return !carried[tag] })
		for anchor := n; anchor != nil; anchor = anchor.parent {
			if slices.ContainsFunc(gaps[anchor.ID], func(gap Gap) bool {
				return gap.Of == GapChildren && anchor == n ||
					gap.Of == GapBindings && (reaches(gap.Reach, gap.Tag, anchor, n) || gap.Reach == Tagged && gap.Tag == "" && newTag)
			}) {
				return n.ID
			}
		}
	}
	return ""
}

// ShowsMembers reports whether the snapshot is sure to hold all members of a group.
func (snapshot *Snapshot) ShowsMembers(group *Subject) bool {
	return !slices.Contains(snapshot.Gaps, Gap{Node: group.ID, Of: GapMembers})
}
