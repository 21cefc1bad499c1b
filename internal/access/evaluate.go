package access

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// This file is the whole rule: a subject holds a scope on a node if any binding that reaches the
// node gives it a policy containing the scope. Nothing is held by default and no binding subtracts.
// There are two limits: a binding may end, and a suspension withholds the grants that are anchored under it.

// grant is one way in which a subject holds a policy on a node.
type grant struct {
	policy  *policySlot
	binding *Binding   // for a default, the membership that it comes with
	holder  *Principal // the subject itself, or its group
	source  Source
}

// grants calls yield with every grant that who has on at, until yield returns false.
// It reports whether it got to the end.
func (s *State) grants(who *Principal, at *TreeNode, yield func(grant) bool) bool {
	now := s.now.Load()
	nearest := at // of the anchors whose grants are in force
	if who.suspensions != nil {
		nearest = who.aboveSuspensions(at)
	}
	for i := -1; i < len(who.groups); i++ { // the subject itself, then each of its groups
		holder := who
		if i >= 0 {
			holder = who.groups[i]
		}
		for anchor := nearest; anchor != nil; anchor = anchor.parent {
			for _, h := range holder.boundOn(anchor) {
				if now < h.ends && h.reaches(anchor, at) && !yield(grant{h.policy, h.binding, holder, FromBinding}) {
					return false
				}
			}
		}
	}
	org := at.org
	if org == nil || org.DefaultPolicy == 0 && org.DefaultStackPolicy == 0 {
		return true
	}
	membership := who.Membership(org)
	if membership == nil || nearest != at {
		return true
	}
	if org.DefaultPolicy != 0 && !yield(grant{s.policies[org.DefaultPolicy], membership, who, FromDefault}) {
		return false
	}
	if org.DefaultStackPolicy == 0 || at.Kind != KindStack {
		return true
	}
	return yield(grant{s.policies[org.DefaultStackPolicy], membership, who, FromStackDefault})
}

func (h held) reaches(anchor, at *TreeNode) bool {
	if h.isSelf() {
		return reaches(Self, "", anchor, at)
	}
	return reaches(h.binding.Reach, h.binding.Tag, anchor, at)
}

// reaches reports whether a binding on anchor applies to at, which is the anchor or lies below it.
func reaches(reach Reach, tag string, anchor, at *TreeNode) bool {
	switch reach {
	case Self:
		return at.org == anchor.org
	case SelfAndDescendants, All:
		return true
	case Descendants:
		return at.org != anchor.org
	case TopLevel:
		return at.org != nil && at.org.parent == anchor
	case Tagged:
		return at.org != nil && slices.Contains(at.org.Tags, tag)
	}
	return false
}

// Holds reports whether a subject holds a scope on a node.
func (s *State) Holds(who *Principal, scope *catalog.Scope, at *TreeNode) bool {
	return !s.grants(who, at, func(g grant) bool { return !g.policy.scopes.Covers(scope) })
}

// HasGrant reports whether any grant of a subject reaches a node, even one that gives nothing.
func (s *State) HasGrant(who *Principal, at *TreeNode) bool {
	return !s.grants(who, at, func(grant) bool { return false })
}

// HeldBy returns the union of the policies that a subject holds on a node.
func (s *State) HeldBy(who *Principal, at *TreeNode) (scopes catalog.ScopeSet) {
	s.grants(who, at, func(g grant) bool {
		scopes = scopes.Union(g.policy.scopes)
		return true
	})
	return scopes
}

// GivableBy is HeldBy without the grants that end before a time, which may be never, or that a request gives.
func (s *State) GivableBy(who *Principal, at *TreeNode, until Time) (scopes catalog.ScopeSet) {
	s.grants(who, at, func(g grant) bool {
		if !until.Outlasts(g.binding.ExpiresAt) && !g.binding.IsByRequest() {
			scopes = scopes.Union(g.policy.scopes)
		}
		return true
	})
	return scopes
}

// Allowed reports whether a subject, named by id or address, holds a scope on a node.
// Whatever is unknown is denied.
func (s *State) Allowed(subject, scope string, at ID) bool {
	who := s.FindSubject(subject)
	what := s.ScopeNamed(scope)
	where := s.nodes[at]
	return who != nil && what != nil && where != nil && s.Holds(who, what, where)
}

// Held is HeldBy for ids.
func (s *State) Held(subject, at ID) catalog.ScopeSet {
	who := s.Principal(subject)
	where := s.nodes[at]
	if who == nil || where == nil {
		return nil
	}
	return s.HeldBy(who, where)
}

// Reaches reports whether a binding on anchor with these terms applies to at, which is the anchor or lies below it.
func (t Terms) Reaches(anchor, at *TreeNode) bool { return reaches(t.Reach, t.Tag, anchor, at) }
