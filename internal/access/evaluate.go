package access

import "slices"

// This file is the whole rule: a subject holds a scope on a node if any binding that reaches the
// node gives it a policy containing the scope. Nothing is held by default and nothing subtracts.

// grant is one way in which a subject holds a policy on a node.
type grant struct {
	policy  *policy
	binding *Binding // for a default, the membership that it comes with
	holder  *subject // the subject itself, or its group
	source  Source
}

// grants calls yield with every grant that who has on at, until yield returns false.
// It reports whether it got to the end.
func (s *State) grants(who *subject, at *node, yield func(grant) bool) bool {
	for i := -1; i < len(who.groups); i++ {
		holder := who
		if i >= 0 {
			holder = who.groups[i]
		}
		for anchor := at; anchor != nil; anchor = anchor.parent {
			for _, h := range holder.boundOn(anchor) {
				if h.reaches(anchor, at) && !yield(grant{h.policy, h.binding, holder, FromBinding}) {
					return false
				}
			}
		}
	}
	org := at.org
	if org == nil || org.DefaultPolicy == 0 && org.DefaultStackPolicy == 0 {
		return true
	}
	membership := who.membership(org)
	if membership == nil {
		return true
	}
	if org.DefaultPolicy != 0 && !yield(grant{s.policies[org.DefaultPolicy], membership, who, FromDefault}) {
		return false
	}
	return org.DefaultStackPolicy == 0 || at.Kind != KindStack ||
		yield(grant{s.policies[org.DefaultStackPolicy], membership, who, FromStackDefault})
}

func (h held) reaches(anchor, at *node) bool {
	if h.self {
		return reaches(Self, "", anchor, at)
	}
	return reaches(h.binding.Reach, h.binding.Tag, anchor, at)
}

// reaches reports whether a binding on anchor applies to at, which is the anchor or lies below it.
func reaches(reach Reach, tag string, anchor, at *node) bool {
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

func (s *State) holds(who *subject, scope *Scope, at *node) bool {
	return !s.grants(who, at, func(g grant) bool { return !g.policy.scopes.Covers(scope) })
}

func (s *State) held(who *subject, at *node) (scopes ScopeSet) {
	s.grants(who, at, func(g grant) bool {
		scopes = scopes.Union(g.policy.scopes)
		return true
	})
	return scopes
}

// Allowed reports whether a subject, named by id or address, holds a scope on a node.
// Whatever is unknown is denied.
func (s *State) Allowed(subject, scope string, at ID) bool {
	who, what, where := s.findSubject(subject), s.scopes[scope], s.nodes[at]
	return who != nil && what != nil && where != nil && s.holds(who, what, where)
}

// Held returns the union of the policies that a subject holds on a node.
func (s *State) Held(subject, at ID) ScopeSet {
	who, where := s.subject(subject), s.nodes[at]
	if who == nil || where == nil {
		return nil
	}
	return s.held(who, where)
}
