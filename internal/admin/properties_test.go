package admin_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
)

// simulation applies random writes by random callers, and keeps the records for the naive evaluator.
type simulation struct {
	*rapid.T
	state   *State
	records []Record // oldest first, so that draws do not depend on random ids
	serial  int
	random  *rand.Rand // in place of rapid, for a long run
}

var (
	someScopes   = []string{"stack:Write", "organization:Read", "iam.member.add", "organization:Create", "environment:Read", "*:Read"}
	somePolicies = []string{"NoAccess", "Guest", "User", "StackAdmin", "Reader", "Admin", "Administrator", "Owner", "Reseller", "Operator", "IAMMemberAdmin"}
	someUsers    = []string{"a@example.com", "b@example.com", "c@example.com"}
)

func pick[T any](s *simulation, from ...T) (zero T) {
	if len(from) == 0 {
		return zero
	}
	if s.random != nil {
		return from[s.random.IntN(len(from))]
	}
	return from[rapid.IntRange(0, 1<<20).Draw(s.T, "pick")%len(from)]
}

func (s *simulation) keys(table Table, fits func(Record) bool) (ids []string) {
	for _, r := range s.records {
		if r.Key().Table == table && (fits == nil || fits(r)) {
			ids = append(ids, r.Key().ID)
		}
	}
	return ids
}

func (s *simulation) node(kinds ...Kind) string {
	ids := s.keys(Nodes, func(r Record) bool { return len(kinds) == 0 || slices.Contains(kinds, r.(*Node).Kind) })
	if len(kinds) == 0 || slices.Contains(kinds, KindSystem) {
		ids = append(ids, string(System))
	}
	return pick(s, ids...)
}

func (s *simulation) subjects(kind SubjectKind) []string {
	return s.keys(Subjects, func(r Record) bool { return r.(*Subject).Kind == kind })
}

func (s *simulation) subject() string {
	return pick(s, slices.Concat(someUsers, s.subjects(Group), s.subjects(ServiceAccount))...)
}

func (s *simulation) policy() string {
	return pick(s, slices.Concat(somePolicies, s.keys(Policies, nil), s.keys(Policies, nil))...)
}

func (s *simulation) name() string { s.serial++; return fmt.Sprint("n", s.serial) }

// draw returns a write, and whether it is one that may only add access.
func (s *simulation) draw() (do write, onlyAdds bool) {
	org, name, policy, user, subject := s.node(KindOrganization), s.name(), s.policy(), pick(s, someUsers...), s.subject()
	tags, yes := pick(s, []string{}, []string{"x"}, []string{"y"}), pick(s, true, false)
	custom, group, binding := pick(s, s.keys(Policies, nil)...), ID(pick(s, s.subjects(Group)...)), ID(pick(s, s.keys(Bindings, nil)...))
	anywhere, withMembers, scope := s.node(), s.node(KindOrganization, KindStack, KindEnvironment), pick(s, someScopes...)
	kind := pick(s, KindOrganization, KindOrganization, KindFolder, KindProject, KindStack, KindEnvironment)
	parent, newParent := ID(s.node(ParentKinds(kind)...)), ID(s.node(append([]Kind{KindOrganization}, ParentKinds(KindOf(ID(anywhere)))...)...))
	in := BindingInput{Node: ID(anywhere), Subject: subject, Policy: policy}
	if k := KindOf(in.Node); k == KindSystem || k == KindOrganization {
		if in.Reach = pick(s, Reaches...); in.Reach == Tagged {
			in.Tag = "x"
		}
	}
	writes := []write{
		func(tx *Tx) error { return only(tx.Bind(in)) },
		func(tx *Tx) error { return only(tx.AddToGroup(group, subject)) },
		func(tx *Tx) error { return only(tx.SetPolicyScope(custom, "", scope, true, Either)) },
		func(tx *Tx) error { return only(tx.CreateNode(kind, NodePatch{Parent: &parent, Name: &name})) },
		func(tx *Tx) error {
			return only(tx.SetMember(withMembers, MemberInput{User: user, Policy: policy}, Either))
		},
		func(tx *Tx) error { return only(tx.UpdateNode(anywhere, NodePatch{Parent: &newParent})) },
		func(tx *Tx) error { return only(tx.UpdateNode(org, NodePatch{Tags: &tags})) },
		func(tx *Tx) error { return only(tx.UpdateNode(org, NodePatch{DefaultPolicy: &policy})) },
		func(tx *Tx) error { return only(tx.UpdateNode(org, NodePatch{DefaultStackPolicy: &policy})) },
		func(tx *Tx) error {
			return only(tx.CreatePolicy(org, PolicyInput{Name: name, Scopes: []string{scope}}))
		},
		func(tx *Tx) error {
			return only(tx.CreateSubject(map[bool]SubjectKind{true: Group, false: ServiceAccount}[yes], SubjectInput{Organization: ID(org), Name: name}))
		},
		func(tx *Tx) error { return only(tx.Rebind(binding, in)) },
		func(tx *Tx) error { return tx.Unbind(binding) },
		func(tx *Tx) error { return tx.RemoveMember(withMembers, user) },
		func(tx *Tx) error { return tx.RemoveFromGroup(group, subject) },
		func(tx *Tx) error { return tx.DeletePolicy(custom, "", yes) },
		func(tx *Tx) error { return tx.DeleteSubject(Group, group) },
		func(tx *Tx) error { return tx.DeleteNode(anywhere, yes) },
	}
	i := pick(s, 0, 4, 3, 0, 1, 2, 5, 6, 7, 8, 9, 10, 0, 4, 3, 1, 5, 11, 12, 13, 14, 15, 16, 17)
	return writes[i], i <= 3
}

func (s *simulation) drawSuspension() write {
	org, user := s.node(KindOrganization), pick(s, someUsers...)
	suspended, who, _ := strings.Cut(pick(s, s.keys(Suspensions, nil)...), "/")
	resume := func(tx *Tx) error { return tx.Resume(suspended, who) }
	return pick(s, resume, resume, resume,
		func(tx *Tx) error { return only(tx.Suspend(org, user)) },
		func(tx *Tx) error { return only(tx.Suspend(org, user)) },
		func(tx *Tx) error { return only(tx.Offboard(org, user)) })
}

type fact struct {
	who   ID
	scope string
	at    ID
}

func (s *simulation) model() *naive {
	m := &naive{Records{Policies: NewState().ProtectedPolicies()}, s.state.Now()}
	for _, r := range s.records {
		m.Add(r)
	}
	return m
}

// facts asks a state every question.
func (s *simulation) facts(state *State) map[fact]bool {
	all := map[fact]bool{}
	for u := range state.Subjects() {
		for _, n := range state.Subtree(System) {
			for _, scope := range someScopes {
				all[fact{u.ID, scope, n.ID}] = state.Allowed(string(u.ID), scope, n.ID)
			}
		}
	}
	return all
}

func (s *simulation) commit(changes []Change) {
	s.state.Apply(DeltaOf(changes))
	s.records = applied(s.records, changes)
}

// step makes one write and checks the properties that relate the states before and after it.
func (s *simulation) step(caller ID, do write, onlyAdds bool) (accepted bool) {
	before, was := s.facts(s.state), s.model()
	tx := Begin(s.state, caller, now)
	err := do(tx)
	changes, judged := tx.Changes()
	if !maps.Equal(before, s.facts(s.state)) {
		s.Fatal("planning a write, accepted or not, changed an answer")
	}
	if err != nil || judged != nil {
		return false
	}
	s.commit(changes)
	// A write is done in the organization that it names, and a move also in the one that it leaves.
	top := func(id ID) ID { line := was.line(id); return line[max(len(line)-2, 0)] }
	inside := []ID{top(tx.Target())}
	for _, c := range changes {
		if n, ok := c.Before.(*Node); ok {
			inside = append(inside, top(n.ID))
		}
	}
	b, isBinding := Record(nil), false
	if len(changes) > 0 {
		b = changes[len(changes)-1].Record()
		_, isBinding = b.(*Binding)
	}
	onSystem := isBinding && b.(*Binding).Node == System
	for f, holds := range s.facts(s.state) {
		held, existed := before[f]
		_, nodeExisted := before[fact{Operator, f.scope, f.at}]
		switch {
		case nodeExisted && holds && !held && !before[fact{caller, f.scope, f.at}]:
			s.Fatalf("escalation: %s gave %+v", caller, f)
		case onlyAdds && held && !holds:
			s.Fatalf("adding took away %+v", f)
		case existed && held != holds && !onSystem && !slices.Contains(inside, top(f.at)):
			s.Fatalf("a write in %s changed %+v", inside, f)
		}
	}
	return true
}

// agree checks that the naive evaluator, check, who, access and a reloaded state all give the same answers.
func (s *simulation) agree() {
	model, facts, view := s.model(), s.facts(s.state), ViewOf(s.state, Operator, now)
	var stored Records
	if data, err := json.Marshal(model.Records); err != nil || json.Unmarshal(data, &stored) != nil {
		s.Fatal("the records do not survive JSON")
	}
	slices.Reverse(stored.Nodes)
	if !maps.Equal(facts, s.facts(stored.Load())) || !maps.Equal(facts, subset(s.facts(view.Snapshot().Records.Load()), facts)) {
		s.Fatal("reloading changed an answer")
	}
	reloaded := stored.Load()
	for n := range s.state.Root().Subtree() {
		if again := reloaded.TreeNode(n.ID).Usage(); n.ID != System && n.Usage() != again {
			s.Fatalf("%s counts %v, and after a reload %v", n.Path(), n.Usage(), again)
		}
	}
	for f, holds := range facts {
		scope, _ := s.state.Scope(f.scope)
		decision, _ := view.Check(string(f.who), f.scope, string(f.at))
		access, _ := view.Access(string(f.who), string(f.at))
		holders, _ := view.Who(f.scope, string(f.at))
		_, within := s.state.HoldersWithin(scope, f.at)[f.who]
		answers := []bool{model.holds(f.who, scope, f.at), decision.Allowed, slices.ContainsFunc(holders, func(h Holder) bool { return h.ID == f.who }),
			slices.Contains(access.Scopes, f.scope) || scope.IsWildcard() && holds}
		anywhere := slices.ContainsFunc(s.state.Subtree(f.at), func(n *Node) bool {
			return s.state.Holds(s.state.Principal(f.who).Reinstated(), scope, s.state.TreeNode(n.ID))
		})
		if slices.Contains(answers, !holds) || within != anywhere {
			s.Fatalf("%+v is %v, but naive, check, who and access say %v, and within %v", f, holds, answers, within)
		}
	}
	// A snapshot that claims to show a node whole must give every answer there.
	for _, user := range s.subjects(User) {
		snapshot := ViewOf(s.state, ID(user), now).Snapshot()
		partial := snapshot.Records.Load()
		for f, holds := range facts {
			if partial.Node(string(f.at)) != nil && partial.Allowed(string(f.who), f.scope, f.at) != holds && snapshot.Hidden(partial, f.at) == "" {
				s.Fatalf("%s's snapshot is wrong about %+v and does not say so", user, f)
			}
		}
	}
}

// subset gives the answers to the wanted questions; a subject that is left out holds nothing.
func subset(answers, wanted map[fact]bool) map[fact]bool {
	all := map[fact]bool{}
	for f := range wanted {
		all[f] = answers[f]
	}
	return all
}

// New nodes are outside the escalation property: that is where the creator's binding lies.
// Defaults are inside it, as they are judged like bindings.
func TestRandomWritesKeepEveryProperty(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "20261221", "rapid.checks": "100", "rapid.nofailfile": "true"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue && f.Value.Set(value) != nil {
			t.Fatal("cannot set", name)
		}
	}
	byOthers := 0
	rapid.Check(t, func(t *rapid.T) {
		s := &simulation{T: t, state: NewState()}
		for range 2 {
			s.step(Operator, func(tx *Tx) error { return only(tx.CreateNode(KindOrganization, NodePatch{Name: new(s.name())})) }, true)
		}
		for _, user := range someUsers {
			org, policy := s.node(KindOrganization), pick(s, "Owner", "Administrator", "Admin", "Reseller", "User")
			s.step(Operator, func(tx *Tx) error { return only(tx.SetMember(org, MemberInput{User: user, Policy: policy}, Either)) }, true)
		}
		for i := range 60 {
			do, onlyAdds := s.draw()
			if i%6 == 5 {
				do, onlyAdds = s.drawSuspension(), false
			}
			if s.step(ID(pick(s, s.subjects(User)...)), do, onlyAdds) {
				byOthers++
			} else {
				s.step(Operator, do, onlyAdds)
			}
			if i%20 == 19 {
				s.agree()
			}
		}
	})
	if byOthers < 50 {
		t.Errorf("only %d writes by others than the operator were accepted, which proves little", byOthers)
	}
}
