package guardrail

import (
	"fmt"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// Worsens reports whether a rule has a violation on one whole state that it lacks on another, or fewer of the holders that it asks for.
func Worsens(before, after *access.State, r *Rule, now access.Time) bool {
	if before.TreeNode(r.Node) == nil {
		return true
	}
	was := r.holdersAndInvitees(before, now)
	is := r.holdersAndInvitees(after, now)
	wasOver := r.AtMost != nil && len(was) > *r.AtMost
	isOver := r.AtMost != nil && len(is) > *r.AtMost
	for id, h := range is {
		u := h.in.Principal(id)
		if !isOver && !r.Bars(u) {
			continue
		}
		old, held := was[id]
		if !held || !wasOver && !r.Bars(old.in.Principal(id)) || r.spreads(before, after, id) {
			return true
		}
	}
	return r.fallsShorter(before, after)
}

// spreads reports whether a subject holds the rule's scopes on a node where they did not.
func (r *Rule) spreads(before, after *access.State, subject access.ID) bool {
	c := &comparison{before: before, after: after}
	was := before.Principal(subject)
	u := after.Principal(subject)
	for n := range after.TreeNode(r.Node).Subtree() {
		if r.heldBy(after, u, n) && !c.heldBefore(r, was, u, n) {
			return true
		}
	}
	return false
}

func (r *Rule) fallsShorter(before, after *access.State) bool {
	if r.AtLeast == nil {
		return false
	}
	count := func(s *access.State, node access.ID) int { return len(r.holdersOn(s, node)) }
	for n := range after.TreeNode(r.Node).Subtree() {
		if n.ID != r.Node && n.Kind != access.KindOrganization {
			continue
		}
		if left := count(after, n.ID); left < *r.AtLeast && (before.TreeNode(n.ID) == nil || left < count(before, n.ID)) {
			return true
		}
	}
	return false
}

// Loosening says in which ways a guardrail lets more through than it did. The newer one is nil if it is deleted.
func Loosening(old, g *access.Guardrail) (ways []string) {
	if g == nil {
		return []string{"it is deleted"}
	}
	note := func(applies bool, format string, args ...any) {
		if applies {
			ways = append(ways, fmt.Sprintf(format, args...))
		}
	}
	without := func(entries, others []string) []string {
		return slices.DeleteFunc(slices.Clone(entries), func(entry string) bool { return slices.Contains(others, entry) })
	}
	newlyAllowed := without(Allowed(g.GuardrailRule), Allowed(old.GuardrailRule))
	unbarred := without(old.Never, g.Never)
	note(old.Enforce && !g.Enforce, "it is no longer enforced")
	note(
		len(without(g.ScopeNames(), old.ScopeNames())) > 0,
		"it is about %s, not %s",
		phrase.List(g.ScopeNames()),
		phrase.List(old.ScopeNames()),
	)
	note(!old.ExceptApproved && g.ExceptApproved, "access with approval is now excepted")
	note(old.Only != nil && g.Only == nil, "only is dropped")
	note(old.Only != nil && len(newlyAllowed) > 0, "only now allows %s", phrase.List(newlyAllowed))
	note(len(unbarred) > 0, "never no longer bars %s", phrase.List(unbarred))
	note(old.AtMost != nil && (g.AtMost == nil || *g.AtMost > *old.AtMost), "at_most is raised or dropped")
	note(old.AtLeast != nil && (g.AtLeast == nil || *g.AtLeast < *old.AtLeast), "at_least is lowered or dropped")
	return ways
}
