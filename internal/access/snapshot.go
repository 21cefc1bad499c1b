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
	// Limits is what the server lets a tenant have; a zero stands for the default.
	Limits Usage `json:"limits,omitzero"`
	// Issuers is those whose tokens pipelines may sign in with, for a caller who may add a federated identity.
	Issuers []string `json:"issuers,omitzero"`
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
	GapBindings   GapKind = "bindings" // or the members of a group that they bind
	GapChildren   GapKind = "children"
	GapMembers    GapKind = "members" // of the group whose id stands in place of a node's
	GapScopes     GapKind = "scopes"  // of the policy whose id stands in place of a node's
	GapGuardrails GapKind = "guardrails"
	GapRecords    GapKind = "records" // the node's settings, or its policies, subjects or invitations
)

// Hidden returns a node at or below top whose holders the snapshot does not fully show in s, a state
// that was loaded from it and may have been changed since. It returns "" if there is none.
func (snapshot *Snapshot) Hidden(s *State, top ID) ID {
	if len(snapshot.Gaps) == 0 {
		return ""
	}
	carried := map[string]bool{}
	gaps := map[ID][]Gap{}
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
		newTag := slices.ContainsFunc(n.Home().Tags, func(tag string) bool { return !carried[tag] })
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

// Load builds the state that the snapshot shows, at its time.
func (snapshot *Snapshot) Load() *State { return snapshot.Records.Load().SetTime(snapshot.Now) }
