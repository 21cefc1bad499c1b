package admin_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/impact"
)

// Each shortcut that keeps a cost from growing with the organization must give what the long way gives.

func verdictOf(state *State, id ID) guardrail.Verdict {
	rule, err := guardrail.Compile(state.Registry, state.Guardrail(id))
	if err != nil {
		panic(err)
	}
	return guardrail.Judge(state, rule, now)
}

func (s *simulation) checkIndexes(t *testing.T) {
	facts, clone := s.facts(s.state), s.state.Clone()
	if !maps.Equal(facts, s.facts(clone)) || clone.Root().Usage() != loaded(s.records, false).Root().Usage() {
		t.Fatal("a clone differs")
	}
	for f, holds := range facts {
		u, scope, n := s.state.Principal(f.who), s.state.ScopeNamed(f.scope), s.state.TreeNode(f.at)
		var paged []*Principal
		for page := s.state.FirstHolders(scope, n, Position{Kind: u.Kind}, 2); len(page) > 0; {
			paged = append(paged, page...)
			page = s.state.FirstHolders(scope, n, After(u.Kind, page[len(page)-1].Ref()), 2)
		}
		if slices.Contains(paged, u) != holds || s.state.Holds(s.state.Condensed(u), scope, n) != holds {
			t.Fatalf("%+v is %v, but not in pages or when condensed", f, holds)
		}
	}
}

func (s *simulation) checkFocus(t *testing.T) (decided int) {
	caller, subject, node := ID(pick(s, append(s.subjects(User), string(Operator))...)), s.subject(), s.node()
	focused := ViewOf(s.state, caller, now).SnapshotAbout([]string{subject}, nil, []string{node})
	whole := ViewOf(s.state, caller, now).Snapshot()
	inWhole := map[Key]bool{}
	for _, r := range whole.Records.All() {
		inWhole[r.Key()] = true
	}
	for _, r := range focused.Records.All() {
		if !inWhole[r.Key()] {
			t.Fatalf("only the focused snapshot has %s", asJSON(r))
		}
	}
	narrow, wide := focused.Load(), whole.Load()
	for _, scope := range someScopes {
		if narrow.Allowed(subject, scope, ID(node)) != wide.Allowed(subject, scope, ID(node)) {
			t.Fatalf("%s's snapshots differ on %s %s %s\n%s", caller, subject, scope, node, asJSON(s.records))
		}
	}
	for g := range wide.AllGuardrails() {
		if narrow.Guardrail(g.ID) == nil || guardrail.IsDecidable(focused, narrow, g) != guardrail.IsDecidable(whole, wide, g) {
			t.Fatalf("%s's snapshots differ on whether %s can be decided\n%s\n%s", caller, g.ID, asJSON(focused), asJSON(whole))
		}
		if !guardrail.IsDecidable(whole, wide, g) {
			continue
		}
		if decided++; len(verdictOf(narrow, g.ID).Breaches) != len(verdictOf(wide, g.ID).Breaches) {
			t.Fatalf("%s: focused %v, whole %v", asJSON(g), verdictOf(narrow, g.ID), verdictOf(wide, g.ID))
		}
	}
	return decided
}

func effectOf(before, after *State, changes []Change) (lines []string) {
	effects := make([]impact.Effect, len(changes))
	for i, c := range changes {
		effects[i].Change = c
	}
	for _, c := range impact.Compare(before, after, effects).Changes {
		lines = append(lines, fmt.Sprint(c.Subjects, c.Nodes, c.Except, c.Gained, c.Lost))
	}
	return slices.Sorted(slices.Values(lines))
}

// isForTheConsole leaves out the writes that reshape the tree, or make or delete a subject or a product.
func isForTheConsole(changes []Change) bool {
	return !slices.ContainsFunc(changes, func(c Change) bool {
		was, _ := c.Before.(*Node)
		switch r := c.Record().(type) {
		case *Node:
			return was == nil || c.After == nil || was.Parent != r.Parent || !slices.Equal(was.Tags, r.Tags)
		case *Subject:
			return r.Kind != User
		}
		return c.Record().Key().Table == Products
	})
}

func TestEveryShortcutGivesWhatTheLongWayGives(t *testing.T) {
	decided, foreseen := 0, 0
	for seed := range uint64(10) {
		s := &simulation{random: rand.New(rand.NewPCG(seed, 20)), state: NewState().SetTime(now)}
		for i := range 250 {
			caller, do := s.drawAny()
			if i < 2 {
				caller, do = Operator, func(tx *Tx) error { return only(tx.CreateNode(KindOrganization, NodePatch{Name: new(s.name())})) }
			} else if i%20 == 0 {
				caller, do = Operator, s.drawSuspension()
			}
			if other := Begin(s.state, ID(cmp.Or(pick(s, s.subjects(User)...), "nobody")), now); do(other) == nil && isForTheConsole(other.Hypothetical()) {
				if sight, err := other.Foresee(); err == nil {
					effectOf(sight.Before, sight.After, sight.Changes) // what a narrow caller sees must still hang together
				}
			}
			tx := Begin(s.state, caller, now)
			if do(tx) != nil {
				continue
			}
			changes, _ := tx.Changes()
			if len(changes) > 0 && caller == Operator && isForTheConsole(changes) {
				sight, _ := tx.Foresee()
				got, want := effectOf(sight.Before, sight.After, sight.Changes), effectOf(s.state, loaded(applied(s.records, changes), false), changes)
				if foreseen += min(len(want), 1); !slices.Equal(got, want) || sight.Partial {
					t.Fatalf("seed %d: foreseen %v\nbut it is %v\n%s", seed, got, want, asJSON(changes))
				}
			}
			s.commit(changes)
			fresh := loaded(s.records, false)
			for g := range s.state.AllGuardrails() {
				if remembered, anew := verdictOf(s.state, g.ID), verdictOf(fresh, g.ID); !reflect.DeepEqual(remembered.Holds, anew.Holds) || len(remembered.Breaches) != len(anew.Breaches) {
					t.Fatalf("seed %d: remembered %v, anew %v", seed, remembered, anew)
				}
			}
			decided += s.checkFocus(t)
		}
		s.checkIndexes(t)
	}
	if t.Logf("%d verdicts, %d effects", decided, foreseen); min(decided, foreseen) < 100 {
		t.Error("too few to prove much")
	}
}
