package admin_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
)

// drawTemporary returns a write about time and who makes it. The administrator makes those that are no step of a request.
func (s *simulation) drawTemporary(administrator ID) (ID, write) {
	at := s.state.Now()
	entitlement := s.state.Entitlement(ID(pick(s, s.keys(Entitlements, nil)...)))
	request := s.state.Request(ID(pick(s, s.keys(Requests, func(r Record) bool { return r.(*Request).Status.IsOpen() })...)))
	someone := func(e *Entitlement, list []ID) ID {
		ids := []ID{}
		for _, u := range s.state.Among(e, list) {
			ids = append(ids, u.ID)
		}
		slices.SortFunc(ids, func(a, b ID) int { return strings.Compare(s.state.Principal(a).Name, s.state.Principal(b).Name) })
		return pick(s, ids...)
	}
	offer := EntitlementInput{Node: ID(s.node()), Name: s.name(), Policy: s.policy(), Eligible: []string{s.subject()}, MaxDuration: 7200}
	offer.Approvers = pick(s, nil, []string{s.subject()})
	binding := BindingInput{Node: ID(s.node()), Subject: s.subject(), Policy: s.policy(), ExpiresAt: at + pick[Time](s, -1, 1800, 3600, 7200)}
	switch kind := pick(s, 0, 0, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 7); {
	case kind == 0:
		return administrator, func(tx *Tx) error { return only(tx.CreateEntitlement(offer)) }
	case kind == 2 && entitlement != nil:
		in := RequestInput{Node: string(entitlement.Node), Entitlement: entitlement.Name, Duration: 3600, Reason: "why not"}
		return someone(entitlement, entitlement.Eligible), func(tx *Tx) error { return only(tx.Ask(in)) }
	case kind == 3 && request != nil:
		e := s.state.Entitlement(request.EntitlementID)
		return someone(e, e.Approvers), func(tx *Tx) error { return only(tx.Approve(request.ID, Answer{})) }
	case kind == 4 && request != nil:
		return request.SubjectID, func(tx *Tx) error { return only(tx.End(request.ID, Answer{})) }
	case kind == 5 && entitlement != nil:
		return administrator, func(tx *Tx) error { return only(tx.UpdateEntitlement(entitlement.ID, offer)) }
	case kind == 6 && entitlement != nil:
		return administrator, func(tx *Tx) error { return tx.DeleteEntitlement(entitlement.ID) }
	case kind == 7:
		id := ID(pick(s, s.keys(Bindings, nil)...))
		if binding.Permanent = pick(s, true, false); binding.Permanent {
			binding.ExpiresAt = 0
		}
		return administrator, func(tx *Tx) error { return only(tx.Rebind(id, binding)) }
	}
	return administrator, func(tx *Tx) error { return only(tx.Bind(binding)) }
}

// lasting is what would be held at a later time if every request were ended now.
func (s *simulation) lasting(records []Record, at Time) map[fact]bool {
	byRequest := func(r Record) bool { return strings.HasPrefix(r.Key().ID, "req_") }
	return s.facts(loaded(slices.DeleteFunc(slices.Clone(records), byRequest), false).SetTime(at))
}

func (s *simulation) obtainable(records []Record) map[fact]bool {
	state, all := loaded(records, false), map[fact]bool{}
	for f := range s.facts(state) {
		for e := range state.AllEntitlements() {
			suspended := state.Principal(f.who).SuspendedOver(state.TreeNode(e.Node)) != nil
			all[f] = all[f] || !suspended && couldObtain(state, e, f.who, state.ScopeNamed(f.scope), f.at)
		}
	}
	return all
}

func TestTemporaryAccessNeverOutlastsItsSource(t *testing.T) {
	const forGood = now + 1_000_000
	accepted, byTemporaryHolders := 0, 0
	for seed := range uint64(25) {
		s := &simulation{random: rand.New(rand.NewPCG(seed, 16)), state: NewState().SetTime(now)}
		try := func(caller ID, do write) bool {
			tx := Begin(s.state, caller, s.state.Now())
			if do(tx) != nil {
				return false
			}
			changes, err := tx.Changes()
			s.commit(changes)
			return err == nil && len(changes) > 0
		}
		try(Operator, func(tx *Tx) error { return only(tx.CreateNode(KindOrganization, NodePatch{Name: new("o")})) })
		org := s.node(KindOrganization)
		for i, user := range someUsers {
			try(Operator, func(tx *Tx) error {
				return only(tx.SetMember(org, MemberInput{User: user, Policy: pick(s, "NoAccess", "User")}, Either))
			})
			try(Operator, func(tx *Tx) error {
				if i == 0 {
					return only(tx.CreateEntitlement(EntitlementInput{Node: ID(org), Name: "e", Policy: "Owner", Eligible: someUsers, MaxDuration: 7200}))
				}
				return only(tx.Bind(BindingInput{Node: ID(org), Subject: user, Policy: pick(s, "Owner", "Reseller"), ExpiresAt: now + Time(3600*i)}))
			})
		}
		for i := range 120 {
			s.state.SetTime(now + Time(50*i))
			caller := ID(pick(s, s.subjects(User)...))
			do, _ := s.draw()
			if i%2 == 0 {
				caller, do = s.drawTemporary(caller)
			} else if i%10 == 9 {
				do = s.drawSuspension()
			}
			was, heldBefore := s.records, s.facts(s.state)
			if !try(caller, do) {
				if i%3 == 0 {
					try(Operator, do)
				}
				continue
			}
			accepted++
			permanent, couldBefore := s.lasting(was, forGood), s.obtainable(was)
			if here := (fact{caller, "iam.member.add", ID(org)}); heldBefore[here] && !permanent[here] {
				byTemporaryHolders++
			}
			existed := func(f fact) bool { _, there := permanent[fact{Operator, f.scope, f.at}]; return there }
			for _, at := range []Time{s.state.Now(), now + 3601, forGood} {
				at = max(at, s.state.Now())
				before := s.lasting(was, at)
				for f, holds := range s.lasting(s.records, at) {
					if holds && !before[f] && existed(f) && !before[fact{caller, f.scope, f.at}] {
						t.Fatalf("seed %d, write %d: %s gave %+v until %d\n%s", seed, i, caller, f, at-now, asJSON(s.records[len(was):]))
					}
				}
			}
			for f, could := range s.obtainable(s.records) {
				if could && !couldBefore[f] && existed(f) && !permanent[fact{caller, f.scope, f.at}] {
					t.Fatalf("seed %d, write %d: %s made %+v obtainable", seed, i, caller, f)
				}
			}
			model := s.model()
			for f, holds := range s.facts(s.state) {
				if holds != model.holds(f.who, s.state.ScopeNamed(f.scope), f.at) {
					t.Fatalf("seed %d, write %d: the evaluators differ on %+v", seed, i, f)
				}
				if holds && !heldBefore[f] && existed(f) && !couldBefore[f] && !heldBefore[fact{caller, f.scope, f.at}] {
					t.Fatalf("seed %d, write %d: %+v comes from nowhere", seed, i, f)
				}
			}
		}
	}
	if t.Logf("%d accepted, %d by temporary holders", accepted, byTemporaryHolders); byTemporaryHolders < 100 {
		t.Error("too few writes by temporary holders to prove much")
	}
}
