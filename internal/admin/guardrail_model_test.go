package admin_test

import (
	"cmp"
	"encoding/json"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// This model of the guardrails is written straight from their description. It loads every record
// again for each write, and asks about every subject on every node.

type violation struct{ guardrail, subject, node ID }

func loaded(records []Record, invitationsAccepted bool) *State {
	var all Records
	for _, r := range records {
		all.Add(r)
	}
	state := all.Load().SetTime(now)
	for _, i := range all.Invitations {
		if !invitationsAccepted || !i.Open(now) {
			continue
		}
		give := func(node ID, policy catalog.PolicyID, id ID) {
			if p := state.PolicyByID(policy); p != nil && p.BindableOn(state.TreeNode(node)) {
				state.Put(&Binding{ID: id, Subject: i.User, Node: node, Policy: policy, Reach: DefaultReach(policy, KindOf(node)), Member: true})
			}
		}
		if old := state.Membership(i.Organization, string(i.User)); old == nil {
			give(i.Organization, i.Policy, i.ID)
		} else if old.Policy == catalog.NoAccess {
			give(i.Organization, i.Policy, old.ID)
		}
		for stack, policy := range i.Stacks {
			if state.OrganizationOf(stack) == i.Organization && state.Membership(stack, string(i.User)) == nil {
				give(stack, policy, i.ID+stack)
			}
		}
	}
	return state
}

func isListed(state *State, entries []string, u *Subject) bool {
	return slices.ContainsFunc(entries, func(entry string) bool {
		inGroup := slices.ContainsFunc(state.GroupMembers(ID(entry)), func(member *Subject) bool { return member.ID == u.ID })
		return inGroup || entry == string(u.ID) || u.Kind == User && strings.HasPrefix(u.Name, strings.TrimSuffix(entry, "*"))
	})
}

// countsAsHeld tries each binding of the subject, and each entitlement as if it were one.
func countsAsHeld(state *State, g *Guardrail, who ID, scopeName string, at ID, offered bool) bool {
	scope := state.ScopeNamed(scopeName)
	excepted := func(e *Entitlement) bool { return g.ExceptApproved && len(e.Approvers) > 0 }
	for _, grant := range state.Grants(who, scope, at) {
		if grant.RequestID == "" || !excepted(state.Entitlement(state.Request(grant.RequestID).EntitlementID)) {
			return scope != nil
		}
	}
	for e := range state.AllEntitlements() {
		if offered && !excepted(e) && scope != nil && couldObtain(state, e, who, scope, at) {
			return true
		}
	}
	return false
}

func couldObtain(state *State, e *Entitlement, who ID, scope *catalog.Scope, at ID) bool {
	u := state.Principal(who)
	listed := slices.ContainsFunc(e.Eligible, func(id ID) bool { return id == who || state.Principal(id) != nil && state.Principal(id).HasMember(u) })
	belongs := u.Kind == User && e.Node == System
	for n := range state.TreeNode(e.Node).Line() {
		belongs = belongs || n.ID == u.Organization || n.Kind == KindOrganization && u.Membership(n) != nil
	}
	as := Grant{NodeID: e.Node, Reach: DefaultReach(e.Policy, KindOf(e.Node))}
	return listed && belongs && state.Applies(as, at) && state.PolicyByID(e.Policy).Scopes.Covers(scope)
}

func violationsIn(state *State, offered bool) map[violation]bool {
	found := map[violation]bool{}
	for g := range state.AllGuardrails() {
		held, holders := map[violation]*Subject{}, map[ID]bool{}
		for _, n := range state.Subtree(g.Node) {
			for u := range state.Subjects() {
				lacks := func(scope string) bool { return !countsAsHeld(state, g, u.ID, scope, n.ID, offered) }
				if u.Kind != Group && u.ID != Operator && !slices.ContainsFunc(g.ScopeNames(), lacks) {
					held[violation{g.ID, u.ID, n.ID}], holders[u.ID] = u, true
				}
			}
		}
		for v, u := range held {
			if g.NeverTogether != nil || g.AtMost != nil && len(holders) > *g.AtMost || isListed(state, g.Never, u) || g.Only != nil && !isListed(state, *g.Only, u) {
				found[v] = true
			}
		}
	}
	return found
}

// ownersOf lists the nodes to which the records belong that a write makes or changes.
func ownersOf(changes []Change, after *State) (owners []ID) {
	for _, c := range changes {
		switch r := c.After.(type) {
		case *Binding:
			owners = append(owners, r.Node)
		case *Entitlement:
			owners = append(owners, r.Node)
		case *GroupMember:
			owners = append(owners, after.Principal(r.Group).Organization)
		case *Policy:
			owners = append(owners, cmp.Or(r.Organization, System))
		case *Product:
			owners = append(owners, System)
		case *Invitation:
			if r.Status == Pending {
				owners = append(owners, r.Organization)
			}
		case *Node:
			owners = append(owners, r.ID)
		}
	}
	return owners
}

func applied(records []Record, changes []Change) []Record {
	records = slices.Clone(records)
	for _, c := range changes {
		switch i := slices.IndexFunc(records, func(r Record) bool { return r.Key() == c.Record().Key() }); {
		case c.After == nil:
			records = slices.Delete(records, i, i+1)
		case i >= 0:
			records[i] = c.After
		default:
			records = append(records, c.After)
		}
	}
	return records
}

// mustBeRefused returns a violation that stops the write, if there is one.
func mustBeRefused(records []Record, changes []Change) (violation, bool) {
	for _, accepted := range []bool{false, true} {
		before, after := loaded(records, accepted), loaded(applied(records, changes), accepted)
		was, is := violationsIn(before, accepted), violationsIn(after, accepted)
		for v := range is {
			g := before.Guardrail(v.guardrail)
			inherited := before.TreeNode(v.node) == nil && is[violation{v.guardrail, v.subject, after.TreeNode(v.node).Parent}]
			if g == nil || g != after.Guardrail(g.ID) || !g.Enforce || was[v] || inherited {
				continue
			}
			home := before.TreeNode(g.Node).Home().ID
			if slices.ContainsFunc(ownersOf(changes, after), func(n ID) bool { return before.Within(n, home) || after.Within(n, home) }) {
				return v, true
			}
		}
	}
	return violation{}, false
}

var guardedScopes = []string{"stack:Write", "organization:Read", "iam.member.add", "environment:Read", "pg.create"}

func (s *simulation) drawGuardrail() write {
	entry := func() string { return pick(s, append(s.subjects(Group), s.subject(), "a*", "*")...) }
	in := GuardrailInput{Node: ID(s.node()), Name: s.name(), Enforce: new(pick(s, true, true, true, false))}
	in.Scope = pick(s, guardedScopes...)
	switch pick(s, 0, 1, 2, 3, 4) {
	case 0:
		in.Only = &[]string{strings.Replace(entry(), "a*", "a@*", 1), pick(s, someUsers...)}
	case 1:
		in.Never = []string{strings.Replace(entry(), "a*", "a@*", 1)}
	case 2:
		in.AtMost = new(pick(s, 0, 1, 2))
	case 3:
		in.AtMost, in.Never = new(pick(s, 1, 2)), []string{s.subject()}
	default:
		in.GuardrailRule = GuardrailRule{NeverTogether: []string{in.Scope, pick(s, guardedScopes...)}}
	}
	in.ExceptApproved = pick(s, true, false, false)
	return func(tx *Tx) error { return only(tx.CreateGuardrail(in)) }
}

// drawAny adds the kinds of write that draw lacks, and says who makes it.
func (s *simulation) drawAny() (ID, write) {
	org, stack, user, policy := s.node(KindOrganization), s.node(KindStack), pick(s, someUsers...), s.policy()
	switch pick(s, 10, 10, 10, 10, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9) {
	case 0:
		return Operator, s.drawGuardrail()
	case 1:
		in := InvitationInput{Email: pick(s, user, "d@example.com"), Policy: policy}
		if stack != "" && pick(s, true, false) {
			org, in.Stacks = string(s.state.OrganizationOf(ID(stack))), map[ID]string{ID(stack): s.policy()}
		}
		return Operator, func(tx *Tx) error { return only(tx.Invite(org, in)) }
	case 2:
		if i := s.state.Invitation(ID(pick(s, s.keys(Invitations, nil)...))); i != nil {
			return i.User, func(tx *Tx) error { return tx.AnswerInvitation(i.ID, Accepted) }
		}
	case 3:
		return Operator, product(pick(s, catalog.Read, catalog.Write, catalog.Platform), pick(s, "pg.get", "pg.create"))
	case 4:
		return Operator, func(tx *Tx) error { return tx.DeleteStack(ID(stack), false) }
	case 5:
		deleted := ID(pick(s, s.keys(DeletedStacks, nil)...))
		return Operator, func(tx *Tx) error { return only(tx.RestoreStack(deleted)) }
	case 6:
		group, in := ID(pick(s, s.subjects(Group)...)), SubjectInput{Name: s.name(), Members: []string{user, pick(s, someUsers...)}}
		return Operator, func(tx *Tx) error { return only(tx.UpdateSubject(Group, group, in)) }
	case 7:
		at := pick(s, org, stack)
		in := RosterInput{Manager: "m", Members: map[string]string{user: policy, pick(s, someUsers...): s.policy()}, Expected: map[string]string{}}
		if n := s.state.TreeNode(ID(at)); n != nil {
			for _, b := range n.Memberships() {
				in.Expected[s.state.Label(b.Subject)] = b.Policy.String()
			}
		}
		return Operator, func(tx *Tx) error { return only(tx.SetRoster(at, in)) }
	case 10:
		return s.drawTemporary(Operator)
	case 8:
		in := NodePatch{Parent: new(ID(org)), Name: new(s.name()), Tags: &[]string{"x"}}
		return cmp.Or(ID(pick(s, append(s.subjects(User), "")...)), Operator), func(tx *Tx) error { return only(tx.CreateNode(KindOrganization, in)) }
	}
	do, _ := s.draw()
	return Operator, do
}

func TestAWriteIsRefusedExactlyWhenItAddsAViolation(t *testing.T) {
	operations, _ := strconv.Atoi(cmp.Or(os.Getenv("MEMBERSHIP_TEST_OPERATIONS"), "10000"))
	judged, refused := 0, 0
	for seed := uint64(0); judged < operations; seed++ {
		s := &simulation{random: rand.New(rand.NewPCG(seed, 14)), state: NewState().SetTime(now)}
		for i := range 250 {
			caller, do := s.drawAny()
			if i < 2 {
				caller, do = Operator, func(tx *Tx) error { return only(tx.CreateNode(KindOrganization, NodePatch{Name: new(s.name())})) }
			}
			tx := Begin(s.state, caller, now)
			if do(tx) != nil {
				continue
			}
			changes, err := tx.Changes()
			if err != nil && refuse.CodeOf(err) != refuse.Guardrail {
				continue
			}
			judged++
			if v, wanted := mustBeRefused(s.records, tx.Hypothetical()); wanted != (err != nil) {
				t.Fatalf("seed %d, write %d: got %v, but the model says %v %+v\nchanges: %s\nrecords: %s", seed, i, err, wanted, v, asJSON(tx.Hypothetical()), asJSON(s.records))
			}
			if err != nil {
				refused++
			}
			s.commit(changes)
		}
	}
	if t.Logf("%d writes judged, %d refused", judged, refused); refused < judged/100 {
		t.Error("too few refusals to prove much")
	}
}

func asJSON[T any](value T) []byte {
	text, _ := json.Marshal(value)
	return text
}
