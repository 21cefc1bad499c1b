package guardrail

import (
	"maps"
	"slices"
	"sync"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// Violation is a guardrail, a subject and a node.
type Violation struct {
	Guardrail *access.Guardrail
	Subject   access.ID
	// Node is where it is, as the write would leave the tree.
	Node *access.TreeNode
	// Chain says what the subject would hold there, and by which bindings.
	Chain string
	// Holders is how many would hold the scope, if that is what is wrong.
	Holders int
	// Stops is whether the guardrail refuses the write.
	Stops bool
}

// violationsKept bounds how many violations of one guardrail are described.
const violationsKept = 5

// Added returns some of the violations that a write adds to each guardrail. It leaves the state as it is.
func Added(s *access.State, changes []access.Change, now access.Time) (added []Violation) {
	if s.Root().Usage()[access.TallyGuardrails] == 0 {
		return nil
	}
	f := footprintOf(s, changes, now)
	rules := f.rules()
	if len(rules) == 0 {
		return nil
	}
	subjects := f.affected(rules)
	before, after := f.excerpt(rules, subjects, changes).Replay(changes)
	c := &comparison{
		whole:    s,
		before:   before,
		after:    after,
		now:      now,
		subjects: slices.Sorted(maps.Keys(subjects)),
		shapes:   map[access.ID]*shape{},
	}
	for _, r := range f.reshaped {
		c.reshaped = append(c.reshaped, after.TreeNode(r.record.ID))
	}
	found := map[*Rule][]Violation{}
	for _, r := range rules {
		found[r] = c.added(r.withoutOffers())
	}
	// Accepting an invitation or approving a request is judged on what is held, and offering either on what would be.
	invitedBefore := acceptInvitations(before, now)
	invitedAfter := acceptInvitations(after, now)
	c.promised = true
	anyOffers := invitedBefore || invitedAfter || after.HasEntitlements()
	for _, r := range rules {
		if len(found[r]) == 0 && (anyOffers || r.AtMost != nil) {
			found[r] = c.added(r)
		}
		for _, v := range found[r] {
			v.Stops = f.stoppedBy(r)
			added = append(added, v)
		}
	}
	return added
}

// comparison is the affected subjects' access before and after a write.
type comparison struct {
	whole, before, after *access.State
	now                  access.Time
	subjects             []access.ID
	reshaped             []*access.TreeNode
	shapes               map[access.ID]*shape
	promised             bool // whether open invitations count as accepted
}

func (c *comparison) pointsOf(r *Rule, u *access.Principal) []*access.TreeNode {
	if c.shapes[r.Node] == nil {
		c.shapes[r.Node] = newShape(c.after, r.Node)
	}
	also := slices.Clone(c.reshaped)
	if was := c.before.Principal(u.ID); was != nil { // a stack on which they were bound is not like its siblings
		for holder := range was.AndGroups() {
			for b := range holder.Bindings() {
				also = append(also, c.after.TreeNode(b.Node))
			}
		}
		for _, e := range c.before.EligibleFor(was) {
			also = append(also, c.after.TreeNode(e.Node))
		}
	}
	return c.shapes[r.Node].turningPoints(u, also...)
}

func (c *comparison) added(r *Rule) (added []Violation) {
	if c.after.TreeNode(r.Node) == nil {
		return nil
	}
	count := sync.OnceValues(func() (before, after int) { return c.count(r) })
	for _, id := range c.subjects {
		u := c.after.Principal(id)
		if u == nil || !counts(u) || r.AtMost == nil && !r.Bars(u) {
			continue
		}
		if v, found := c.firstAdded(r, u, count); found {
			added = append(added, v)
		}
		if len(added) == violationsKept {
			break
		}
	}
	return added
}

func (c *comparison) firstAdded(r *Rule, u *access.Principal, count func() (before, after int)) (Violation, bool) {
	was := c.before.Principal(u.ID)
	barred := r.Bars(u)
	wasBarred := was != nil && r.Bars(was)
	for _, n := range c.pointsOf(r, u) {
		if !r.heldBy(c.after, u, n) {
			continue
		}
		held := c.heldBefore(r, was, u, n)
		if held && (wasBarred || !barred) { // nothing about this subject is new here
			continue
		}
		v := Violation{Guardrail: r.Guardrail, Subject: u.ID, Node: n}
		if r.AtMost != nil && (held || !barred) {
			before, after := count()
			if held && before > *r.AtMost || !barred && after <= *r.AtMost {
				continue
			}
			if !barred {
				v.Holders = after
			}
		}
		v.Chain = r.chain(u, holding{in: c.after, node: n, promised: c.promised && isInvited(c.after, u.ID, c.now)}, "would hold")
		return v, true
	}
	return Violation{}, false
}

// heldBefore reports whether a subject held the scopes on a node under the rule. A new node that only inherits counts as held.
func (c *comparison) heldBefore(r *Rule, was, u *access.Principal, n *access.TreeNode) bool {
	old := c.before.TreeNode(n.ID)
	if old == nil {
		return r.heldBy(c.after, u, n.Above())
	}
	return was != nil && old.StandsIn(r.Node) && r.heldBy(c.before, was, old)
}

// count counts the holders: the unaffected ones on the whole state, and the others on the excerpt.
// Where they are sure to stay within at_most, it returns a bound in place of both counts.
func (c *comparison) count(r *Rule) (before, after int) {
	room := *r.AtMost - len(c.subjects)
	if room >= 0 {
		widest := *r
		widest.heldOnly = false
		most := c.whole.MostHolders(r.Guardrail, room, func() int { return len(widest.holdersAndInvitees(c.whole, c.now)) })
		if most <= room {
			return most, most + len(c.subjects)
		}
	}
	var holders map[access.ID]holding
	if c.promised {
		holders = r.holdersAndInvitees(c.whole, c.now)
	} else {
		holders = r.holders(c.whole)
	}
	before = len(holders)
	for _, id := range c.subjects {
		delete(holders, id)
		u := c.after.Principal(id)
		if u != nil && counts(u) && slices.ContainsFunc(c.pointsOf(r, u), func(n *access.TreeNode) bool { return r.heldBy(c.after, u, n) }) {
			after++
		}
	}
	return before, after + len(holders)
}
