package access

// Tally is a sort of thing that a tenant can make more of.
type Tally int

// The tallies.
const (
	TallyNodes Tally = iota
	TallyDeletedStacks
	TallyAddresses
	TallyBindings
	TallyGroups
	TallyGroupMembers
	TallyServiceAccounts
	TallyCredentials
	TallyPolicies
	TallyInvitations
	TallyRemnants
	TallyGuardrails
	TallySuspensions
	TallyItems
	TallyEntitlements
	TallyDirectories
	TallyDirectoryUsers
	Tallies // how many there are
)

// Usage counts what a node and all below it hold.
type Usage [Tallies]int32

// Usage returns what the node and all below it hold.
func (n *TreeNode) Usage() Usage { return n.usage }

// Tenant returns the top-level organization that the node is in, or system.
func (n *TreeNode) Tenant() *TreeNode {
	for n.parent != nil && n.parent.parent != nil {
		n = n.parent
	}
	return n
}

// count adds to one tally of a node and of all above it. The node may be nil.
func (n *TreeNode) count(tally Tally, more int32) {
	for ; n != nil; n = n.parent {
		n.usage[tally] += more
	}
}

// countAll adds, or with -1 subtracts, the usage of a subtree that arrives or leaves.
func (n *TreeNode) countAll(usage Usage, sign int32) {
	for tally, amount := range usage {
		n.count(Tally(tally), sign*amount)
	}
}

// TallyOf says what a record counts as, and on which node or subject. It returns no owner if it does not count.
func TallyOf(record Record) (tally Tally, owner ID) {
	switch r := record.(type) {
	case *Node:
		return TallyNodes, r.Parent
	case *DeletedStack:
		return TallyDeletedStacks, r.Stack.Parent
	case *Binding:
		return TallyBindings, r.Node
	case *GroupMember:
		return TallyGroupMembers, r.Group
	case *Credential:
		return TallyCredentials, r.Account
	case *Policy:
		return TallyPolicies, r.Organization
	case *Invitation:
		return TallyInvitations, r.Organization
	case *Remnant:
		return TallyRemnants, r.Tenant
	case *Guardrail:
		return TallyGuardrails, r.Node
	case *Suspension:
		return TallySuspensions, r.Organization
	case *Entitlement:
		return TallyEntitlements, r.Node
	case *Directory:
		return TallyDirectories, r.Organization
	case *DirectoryUser:
		return TallyDirectoryUsers, r.Directory
	case *Item:
		return TallyItems, r.Node
	case *Subject:
		switch r.Kind {
		case User:
			return TallyAddresses, r.IntroducedBy
		case Group:
			return TallyGroups, r.Organization
		}
		return TallyServiceAccounts, r.Organization
	}
	return 0, ""
}

// OwnerNode returns the node with an id, or the organization of the subject or directory with that id, or nil.
func (s *State) OwnerNode(owner ID) *TreeNode {
	if n := s.nodes[owner]; n != nil {
		return n
	}
	if u := s.subjects[owner]; u != nil {
		return s.nodes[u.Organization]
	}
	if roll := s.rolls[owner]; roll != nil {
		return s.nodes[roll.Organization]
	}
	return nil
}

// count notes a record that comes or goes.
func (s *State) count(record Record, more int32) {
	tally, owner := TallyOf(record)
	s.OwnerNode(owner).count(tally, more)
}
