package access

import (
	"iter"
	"slices"
	"strings"
)

// Suspension withholds from a user every grant that is anchored in an organization or below. It removes none of them.
type Suspension struct {
	Organization ID `json:"organizationId"`
	User         ID `json:"userId"`
	// Source is the directory that made it, or empty if people did. Each source has its own.
	Source    ID   `json:"directoryId,omitempty"`
	CreatedAt Time `json:"createdAt,omitzero"`
}

// Key identifies the record.
func (r *Suspension) Key() Key {
	return Key{Suspensions, strings.TrimSuffix(string(r.Organization+"/"+r.User+"/"+r.Source), "/")}
}

func (r *Suspension) putIn(s *State) {
	r.removeFrom(s)
	u := s.Principal(r.User)
	if u.suspensions == nil {
		u.suspensions = map[ID][]*Suspension{}
	}
	u.suspensions[r.Organization] = append(u.suspensions[r.Organization], r)
	s.own(r.Organization, r)
}

func (r *Suspension) removeFrom(s *State) {
	u := s.Principal(r.User)
	others := slices.DeleteFunc(u.suspensions[r.Organization], func(other *Suspension) bool { return other.Source == r.Source })
	if len(others) > 0 {
		u.suspensions[r.Organization] = others
	} else {
		delete(u.suspensions, r.Organization)
	}
	if len(u.suspensions) == 0 {
		u.suspensions = nil
	}
	s.disown(r.Organization, r)
}

// Suspension returns the user's suspension by one source in exactly this organization, or nil.
func (u *Principal) Suspension(org, source ID) *Suspension {
	for _, s := range u.suspensions[org] {
		if s.Source == source {
			return s
		}
	}
	return nil
}

// Suspensions yields all of the user's suspensions, in no order. The user may be nil.
func (u *Principal) Suspensions() iter.Seq[*Suspension] {
	var all []*Suspension
	if u != nil {
		for _, bySource := range u.suspensions {
			all = append(all, bySource...)
		}
	}
	return slices.Values(all)
}

// SuspendedOver returns the nearest organization at or above a node in which the user is suspended, or nil.
// The user may be nil.
func (u *Principal) SuspendedOver(n *TreeNode) *TreeNode {
	if u == nil || u.suspensions == nil {
		return nil
	}
	for n != nil && u.suspensions[n.ID] == nil {
		n = n.parent
	}
	return n
}

// Reinstated returns the subject as it would be with no suspension, to ask the evaluator what is withheld.
func (u *Principal) Reinstated() *Principal {
	if u.suspensions == nil {
		return u
	}
	reinstated := *u
	reinstated.suspensions = nil
	return &reinstated
}

// Withheld returns the grants that a user would have, wherever they are anchored, but for a suspension.
func (s *State) Withheld(who *Principal) []Grant {
	if who == nil || who.suspensions == nil {
		return nil
	}
	inForce := func(g Grant) bool { return who.SuspendedOver(s.nodes[g.NodeID]) == nil }
	return slices.DeleteFunc(s.allGrants(who), inForce)
}

// Withholds returns the user of a binding or a group place, and the organization whose suspension keeps it from
// giving anything. For any other record it returns nil.
func (s *State) Withholds(record Record) (*Principal, *TreeNode) {
	var subject, owner ID
	switch r := record.(type) {
	case *Binding:
		subject = r.Subject
		owner = r.Node
	case *GroupMember:
		subject = r.Subject
		owner = r.Group
	}
	u := s.Principal(subject)
	if org := u.SuspendedOver(s.OwnerNode(owner)); org != nil {
		return u, org
	}
	return nil, nil
}

// aboveSuspensions returns the nearest node at or above n that is under none of the user's suspensions.
func (u *Principal) aboveSuspensions(n *TreeNode) *TreeNode {
	for org := u.SuspendedOver(n); org != nil; org = u.SuspendedOver(n) {
		n = org.parent
	}
	return n
}
