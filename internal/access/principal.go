package access

import (
	"cmp"
	"iter"
	"maps"
	"slices"
)

// Principal is a Subject record with all that is tied to it, to read.
// It fits three cache lines exactly, and the first has all that most checks need.
type Principal struct {
	anchors     uint64 // a bit for each anchor's ordinal modulo 64, never cleared: rules most nodes out at once
	held        []held // sorted by anchor
	groups      []*Principal
	suspensions map[ID][]*Suspension // by organization; nil for nearly everyone
	few         [4]held              // backs held while it fits, which saves most checks a cache miss
	*Subject
	members     *ordered[seat]
	credentials map[ID]*Credential
}

// held is a binding as its subject keeps it: enough to rule it out without following a pointer.
type held struct {
	marks   uint32 // the anchor's ordinal, followed by two flags
	ends    instant
	policy  *policySlot
	binding *Binding
}

const (
	selfFlag = 1 << iota // its reach is Self
	memberFlag
	flagBits = iota
)

func (s *State) heldOf(b *Binding, anchor *TreeNode) held {
	h := held{marks: anchor.ordinal << flagBits, ends: endOf(b), policy: s.policies[b.Policy], binding: b}
	if b.Reach == Self {
		h.marks |= selfFlag
	}
	if b.Member {
		h.marks |= memberFlag
	}
	return h
}

func (h held) anchor() uint32 { return h.marks >> flagBits }
func (h held) isSelf() bool   { return h.marks&selfFlag != 0 }
func (h held) isMember() bool { return h.marks&memberFlag != 0 }

// Newcomer returns a subject that is in no state, and so holds nothing.
func Newcomer(record *Subject) *Principal { return &Principal{Subject: record} }

// boundOn returns the subject's own bindings that are anchored on a node.
func (u *Principal) boundOn(n *TreeNode) []held {
	if u.anchors&(1<<(n.ordinal%64)) == 0 {
		return nil
	}
	if len(u.held) > 4*len(u.few) {
		return u.held[u.before(n.ordinal):u.before(n.ordinal+1)]
	}
	// Counting has no branch to mispredict, so on a short list it beats a search.
	start := 0
	end := 0
	for i := range u.held {
		distance := int64(u.held[i].anchor()) - int64(n.ordinal)
		start -= int(distance >> 63)
		end -= int((distance - 1) >> 63)
	}
	return u.held[start:end]
}

// before counts the subject's bindings whose anchor has a lower ordinal.
func (u *Principal) before(ordinal uint32) int {
	count, _ := slices.BinarySearchFunc(u.held, ordinal, func(h held, o uint32) int { return cmp.Compare(h.anchor(), o) })
	return count
}

func bindingsOf(all []held) iter.Seq[*Binding] {
	return func(yield func(*Binding) bool) {
		for _, h := range all {
			if !yield(h.binding) {
				return
			}
		}
	}
}

// Bindings yields the subject's own bindings, without those of its groups.
func (u *Principal) Bindings() iter.Seq[*Binding] { return bindingsOf(u.held) }

// BindingsOn yields the subject's own bindings that are anchored on a node.
func (u *Principal) BindingsOn(n *TreeNode) iter.Seq[*Binding] { return bindingsOf(u.boundOn(n)) }

// IsBoundOn reports whether a binding of the subject's own is anchored on a node.
func (u *Principal) IsBoundOn(n *TreeNode) bool { return len(u.boundOn(n)) > 0 }

// Membership returns the subject's membership of a node, or nil. A nil subject is a member of nothing.
func (u *Principal) Membership(n *TreeNode) *Binding {
	if u == nil {
		return nil
	}
	for _, h := range u.boundOn(n) {
		if h.isMember() {
			return h.binding
		}
	}
	return nil
}

// Groups yields the groups that the subject is in.
func (u *Principal) Groups() iter.Seq[*Principal] { return slices.Values(u.groups) }

// AndGroups yields the subject and then its groups.
func (u *Principal) AndGroups() iter.Seq[*Principal] {
	return func(yield func(*Principal) bool) {
		if yield(u) {
			u.Groups()(yield)
		}
	}
}

// seat is a member's place in a group.
type seat struct {
	member   *Principal
	declared bool
}

func seatAt(p Position) func(seat) int {
	return func(s seat) int { return s.member.Position().Compare(p) }
}

// ComparePrincipals orders subjects by position.
func ComparePrincipals(a, b *Principal) int { return a.Position().Compare(b.Position()) }

// Members yields a group's members, by position.
func (u *Principal) Members() iter.Seq[*Principal] { return u.MembersFrom(Position{}) }

// MembersFrom yields them from a position on.
func (u *Principal) MembersFrom(start Position) iter.Seq[*Principal] {
	return func(yield func(*Principal) bool) {
		if u.members != nil {
			u.members.from(seatAt(start))(func(s seat) bool { return yield(s.member) })
		}
	}
}

func (u *Principal) seatOf(member *Principal) (found seat) {
	if u.members != nil && member != nil {
		found, _ = u.members.at(seatAt(member.Position()))
	}
	return found
}

// HasMember reports whether a subject is in the group.
func (u *Principal) HasMember(member *Principal) bool { return u.seatOf(member).member != nil }

// PlaceOf returns the record of a member's place in the group.
func (u *Principal) PlaceOf(member *Principal) *GroupMember {
	return &GroupMember{Group: u.ID, Subject: member.ID, Declared: u.seatOf(member).declared}
}

// Credentials yields a service account's credentials, in no order.
func (u *Principal) Credentials() iter.Seq[*Credential] { return maps.Values(u.credentials) }
