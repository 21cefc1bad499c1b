package access

import (
	"slices"
)

// Replay loads the excerpt twice, and makes on the second state those of a write's changes that bear on the
// subjects whose access it holds. So a write can be judged by its outcome, and the real state is never touched.
func (x *Excerpt) Replay(changes []Change) (before, after *State) {
	relevant := x.Prepare(changes)
	now := x.state.Now()
	after = x.Records.Load().SetTime(now)
	after.Apply(DeltaOf(relevant))
	return x.Records.Load().SetTime(now), after
}

// Prepare adds what the changes that bear on the excerpt refer to, and returns those changes.
func (x *Excerpt) Prepare(changes []Change) []Change {
	for _, c := range changes {
		if user, isSubject := c.After.(*Subject); isSubject && c.Before == nil {
			x.whole[user.ID] = true
		}
	}
	for _, c := range changes {
		if place, isPlace := c.After.(*GroupMember); isPlace && x.whole[place.Subject] && x.state.subjects[place.Group] != nil {
			x.AddAccessOf(x.state.subjects[place.Group])
			x.AddProspectsOf(x.state.subjects[place.Group])
		}
	}
	relevant := slices.DeleteFunc(slices.Clone(changes), func(c Change) bool { return !x.prepareFor(c) })
	for _, n := range x.Records.Nodes {
		x.AddDefaults(n)
	}
	return relevant
}

// prepareFor reports whether a change bears on the excerpt, and if so adds what it refers to.
func (x *Excerpt) prepareFor(c Change) bool {
	switch r := c.Record().(type) {
	case *Node:
		x.AddNode(x.state.nodes[r.ID])
		x.AddNode(x.state.nodes[r.Parent])
		x.AddDefaults(r)
	case *Policy:
		x.AddPolicy(r.ID)
	case *Product:
	case *Subject:
		return x.whole[r.ID]
	case *GroupMember:
		return x.whole[r.Subject] && x.whole[r.Group]
	case *Binding:
		if !x.whole[r.Subject] {
			return false
		}
		x.AddNode(x.state.nodes[r.Node])
		x.AddPolicy(r.Policy)
	case *Suspension:
		if !x.whole[r.User] {
			return false
		}
		x.AddNode(x.state.nodes[r.Organization])
	case *Invitation:
		if !x.whole[r.User] {
			return false
		}
		x.addOffersOf(r)
	case *Entitlement:
		x.AddNode(x.state.nodes[r.Node])
		x.AddPolicy(r.Policy)
		x.addApproversOf(r)
	case *Request:
		return x.whole[r.SubjectID]
	default:
		return false
	}
	return true
}

// AddInvitationsTo adds the open invitations to a user.
func (x *Excerpt) AddInvitationsTo(user ID, now Time) {
	for i := range x.state.InvitationsInvolving(user) {
		if i.User == user && i.Open(now) {
			x.Add(i)
			x.addOffersOf(i)
		}
	}
}

func (x *Excerpt) addOffersOf(i *Invitation) {
	x.AddNode(x.state.nodes[i.Organization])
	x.AddPolicy(i.Policy)
	for stack, policy := range i.Stacks {
		x.AddNode(x.state.nodes[stack])
		x.AddPolicy(policy)
	}
}
