package admin_test

import (
	"path"
	"slices"
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

const now Time = 1_800_000_000

// world builds a state through the same writes as a caller would make. A user "ada" is ada@example.com.
type world struct {
	*State
	t     *testing.T
	names map[string]string
}

type write = func(*Tx) error

func newWorld(t *testing.T) *world {
	return &world{NewState().SetTime(now), t, map[string]string{"operator": string(Operator)}}
}

func (w *world) ref(name string) string {
	if id, ok := w.names[name]; ok {
		return id
	}
	return name + "@example.com"
}

func (w *world) policyRef(name string) string {
	if id, ok := w.names[name]; ok {
		return id
	}
	return name
}

func (w *world) id(path string) ID { return w.Node(path).ID }

func (w *world) view(name string) *View { return ViewOf(w.State, w.Subject(w.ref(name)).ID, w.Now()) }

func (w *world) try(caller string, do write) error {
	tx := Begin(w.State, w.Subject(w.ref(caller)).ID, w.Now())
	if err := do(tx); err != nil {
		return err
	}
	changes, err := tx.Changes()
	w.Apply(DeltaOf(changes))
	return err
}

func (w *world) as(caller string, writes ...write) *world {
	w.t.Helper()
	for i, do := range writes {
		if err := w.try(caller, do); err != nil {
			w.t.Fatalf("write %d by %s: %v", i+1, caller, err)
		}
	}
	return w
}

func (w *world) must(writes ...write) *world { w.t.Helper(); return w.as("operator", writes...) }

func (w *world) refuses(caller string, do write, code refuse.Code, words string) {
	w.t.Helper()
	if err := w.try(caller, do); refuse.CodeOf(err) != code || !strings.Contains(err.Error(), words) {
		w.t.Errorf("got %s %v; want %s with %q", refuse.CodeOf(err), err, code, words)
	}
}

// expect takes scopes that are held, and with a leading ! those that are not.
func (w *world) expect(subject, node, scopes string) {
	w.t.Helper()
	for scope := range strings.FieldsSeq(scopes) {
		scope, denied := strings.CutPrefix(scope, "!")
		d, err := w.view("operator").Check(w.ref(subject), scope, node)
		if err != nil || d.Allowed == denied {
			w.t.Errorf("%s %s on %s: %v %s", subject, scope, node, err, d.Reason)
		}
	}
}

func only[T any](_ T, err error) error { return err }

func (w *world) node(kind Kind, at string, tags ...string) write {
	return func(tx *Tx) error {
		parent := System
		if dir := path.Dir(at); dir != "." {
			parent = w.id(dir)
		}
		return only(tx.CreateNode(kind, NodePatch{Parent: &parent, Name: new(path.Base(at)), Tags: &tags}))
	}
}

func (w *world) patch(at string, p NodePatch) write {
	return func(tx *Tx) error { return only(tx.UpdateNode(string(w.id(at)), p)) }
}

func (w *world) move(at, to string) write {
	return func(tx *Tx) error { return w.patch(at, NodePatch{Parent: new(w.id(to))})(tx) }
}

func (w *world) tag(at string, tags ...string) write { return w.patch(at, NodePatch{Tags: &tags}) }

func (w *world) defaults(at, policy, stackPolicy string) write {
	return func(tx *Tx) error {
		return w.patch(at, NodePatch{DefaultPolicy: new(w.policyRef(policy)), DefaultStackPolicy: new(w.policyRef(stackPolicy))})(tx)
	}
}

func (w *world) member(at, user, policy string) write {
	return func(tx *Tx) error {
		return only(tx.SetMember(string(w.id(at)), MemberInput{User: w.ref(user), Policy: w.policyRef(policy)}, Either))
	}
}

func (w *world) leave(at, user string) write {
	return func(tx *Tx) error { return tx.RemoveMember(string(w.id(at)), w.ref(user)) }
}

// bind takes a reach such as "all" or "tag eu".
func (w *world) bind(at, subject, policy, reach string) write {
	return func(tx *Tx) error {
		reach, tag, _ := strings.Cut(reach, " ")
		return only(tx.Bind(BindingInput{Node: w.id(at), Subject: w.ref(subject), Policy: w.policyRef(policy), Reach: Reach(reach), Tag: tag}))
	}
}

func (w *world) remember(name string, record Record, err error) error {
	if err == nil {
		w.names[name] = record.Key().ID
	}
	return err
}

func (w *world) policy(org, name, scopes string) write {
	return func(tx *Tx) error {
		p, err := tx.CreatePolicy(string(w.id(org)), PolicyInput{Name: name, Scopes: strings.Fields(scopes)})
		return w.remember(name, p, err)
	}
}

func (w *world) addScope(policy, scope string) write {
	return func(tx *Tx) error { return only(tx.SetPolicyScope(w.policyRef(policy), "", scope, true, Either)) }
}

func (w *world) subject(kind SubjectKind, org, name string) write {
	return func(tx *Tx) error {
		u, err := tx.CreateSubject(kind, SubjectInput{Organization: w.id(org), Name: name})
		return w.remember(name, u, err)
	}
}

func (w *world) join(group, subject string) write {
	return func(tx *Tx) error { return only(tx.AddToGroup(ID(w.ref(group)), w.ref(subject))) }
}

func (w *world) invite(org, user, policy string, stacks ...string) write {
	return func(tx *Tx) error {
		in := InvitationInput{Email: w.ref(user), Policy: policy, Stacks: map[ID]string{}}
		for i := 0; i < len(stacks); i += 2 {
			in.Stacks[w.id(stacks[i])] = stacks[i+1]
		}
		i, err := tx.Invite(string(w.id(org)), in)
		return w.remember("invitation", i, err)
	}
}

func (w *world) accept(tx *Tx) error { return tx.AnswerInvitation(ID(w.names["invitation"]), Accepted) }

func product(class catalog.Class, policyScopes ...string) write {
	return func(tx *Tx) error {
		return only(tx.PutProduct(ProductInput{Name: "pg", Scopes: map[string]catalog.Class{"pg.get": catalog.Read, "pg.create": class}, Policies: map[string][]string{"pg.reader": policyScopes}}, Either))
	}
}

// acme returns a world with a node of every kind, and a rival organization.
func acme(t *testing.T) *world {
	t.Helper()
	w := newWorld(t)
	return w.must(w.node(KindOrganization, "acme"), w.node(KindOrganization, "acme/sub", "eu"), w.node(KindOrganization, "acme/sub/low"),
		w.node(KindStack, "acme/prod"), w.node(KindStack, "acme/dev"), w.node(KindStack, "acme/sub/edge"), w.node(KindFolder, "acme/web"), w.node(KindProject, "acme/web/shop"),
		w.node(KindProject, "acme/data"), w.node(KindEnvironment, "acme/web/shop/live"), w.node(KindEnvironment, "acme/web/shop/lab"), w.node(KindOrganization, "rival", "eu"))
}

// where puts the nodes that a search found in the order of their names.
func where(nodes []*Node, err error) []*Node {
	if err != nil {
		panic(err)
	}
	return slices.SortedFunc(slices.Values(nodes), func(a, b *Node) int { return strings.Compare(a.Name, b.Name) })
}
