package review

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// This file checks the guardrails that the server holds, as the plan would leave them.

func (r *replay) judgeStored() (verdicts []Verdict) {
	s := r.after()
	onLiveAccess := r.Plan == nil && !r.byHand
	for _, g := range s.SortGuardrails(slices.Collect(s.AllGuardrails())) {
		rule, err := guardrail.Compile(s.Registry, g)
		if err != nil || !guardrail.IsDecidable(r.Snapshot, s, g) {
			r.note(
				"",
				"the stored guardrail %s on %s cannot be decided on what you may read; the server will still enforce it",
				g.Name,
				s.Path(g.Node),
			)
			continue
		}
		for _, entry := range slices.Concat(guardrail.Allowed(g.GuardrailRule), g.Never) {
			if guardrail.IsPattern(entry) && r.before.Guardrail(g.ID) != g && !reflect.DeepEqual(r.before.Guardrail(g.ID), g) {
				r.noteIfUnmatched(g.Name, entry)
			}
		}
		v := Verdict{Verdict: guardrail.Judge(s, rule, r.Snapshot.Now), Node: s.Path(g.Node)}
		doubts := r.undecided(rule)
		v.Breaches = append(v.Breaches, doubts...)
		v.Holds = len(v.Breaches) == 0
		v.Worsened = !v.Holds && (onLiveAccess || len(doubts) > 0 || guardrail.Worsens(r.before, s, rule, r.Snapshot.Now))
		verdicts = append(verdicts, v)
	}
	for _, gap := range r.Snapshot.Gaps {
		if gap.Of == access.GapGuardrails && r.Plan != nil && len(r.effects) > 0 {
			r.note("", "you may not read the guardrails of %s, and the server may refuse a change for one of them", r.before.Path(gap.Node))
			break
		}
	}
	return verdicts
}

// loosenings lists the stored guardrails that the plan weakens, deletes, or moves a node out from under.
func (r *replay) loosenings() (notes []Note) {
	for _, old := range r.before.SortGuardrails(slices.Collect(r.before.AllGuardrails())) {
		causes := r.causesOf(old.Key())
		ways := guardrail.Loosening(old, r.successorOf(old))
		for _, e := range r.effects {
			n, isNode := e.After.(*access.Node)
			if isNode && r.before.Within(n.ID, old.Node) && r.after().TreeNode(n.ID) != nil && !r.after().Within(n.ID, old.Node) {
				causes = append(causes, e.Cause)
				ways = append(ways, r.before.Path(n.ID)+" moves out from under it")
			}
		}
		if len(ways) > 0 {
			message := fmt.Sprintf("%s on %s: %s", old.Name, r.before.Path(old.Node), strings.Join(phrase.SortedSet(ways), "; "))
			notes = append(notes, Note{phrase.List(causes), message})
		}
	}
	return notes
}

// successorOf finds a guardrail after the plan, by its id or, if it is replaced, by its name.
func (r *replay) successorOf(old *access.Guardrail) *access.Guardrail {
	for g := range r.after().AllGuardrails() {
		if g.ID == old.ID || r.after().Guardrail(old.ID) == nil && g.Node == old.Node && g.Name == old.Name {
			return g
		}
	}
	return nil
}

func (r *replay) causesOf(key access.Key) (causes []string) {
	for _, e := range r.effects {
		if e.Record().Key() == key {
			causes = append(causes, e.Cause)
		}
	}
	return causes
}

// remarkOnListedGroups points out a change to a group that a guardrail's list trusts.
func (r *replay) remarkOnListedGroups() {
	trusts := map[access.ID][]string{}
	bars := map[access.ID][]string{}
	list := func(name string, rule access.GuardrailRule) {
		for into, entries := range map[*map[access.ID][]string][]string{&trusts: guardrail.Allowed(rule), &bars: rule.Never} {
			for _, entry := range entries {
				if u := r.before.Subject(entry); u != nil && u.Kind == access.Group {
					(*into)[u.ID] = append((*into)[u.ID], name)
				}
			}
		}
	}
	for g := range r.before.AllGuardrails() {
		list(g.Name, g.GuardrailRule)
	}
	for _, g := range r.Guardrails {
		list(g.Name, g.rule())
	}
	for _, e := range r.effects {
		place, isPlace := e.Record().(*access.GroupMember)
		if !isPlace {
			continue
		}
		was := isIn(r.before, place)
		is := isIn(r.after(), place)
		who := r.after().Label(place.Subject)
		group := r.before.Label(place.Group)
		if is && !was && trusts[place.Group] != nil {
			r.note(e.Cause, "%s joins %s, and so is allowed by the guardrail %s", who, group, phrase.List(trusts[place.Group]))
		}
		if was && !is && bars[place.Group] != nil {
			r.note(e.Cause, "%s leaves %s, and so is no longer barred by the guardrail %s", who, group, phrase.List(bars[place.Group]))
		}
	}
}

func isIn(s *access.State, place *access.GroupMember) bool {
	group := s.Principal(place.Group)
	return group != nil && group.HasMember(s.Principal(place.Subject))
}
