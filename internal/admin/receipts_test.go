package admin_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

func in(apply string, do write) write { return func(tx *Tx) error { return do(tx.WithReceipt(apply)) } }

// restore runs the rounds of one apply's restoration at a time, and returns why anything was given up.
func (w *world) restore(caller, apply string, at Time) (refused []string) {
	w.t.Helper()
	for {
		tx := Begin(w.State, w.Subject(w.ref(caller)).ID, at).WithReceipt(apply)
		round := tx.Restore()
		changes, err := tx.Changes()
		if err != nil {
			w.t.Fatal(err)
		}
		w.Apply(DeltaOf(changes))
		if refused = append(refused, round.Refused...); round.Restored == 0 {
			return refused
		}
	}
}

func withLeaver(t *testing.T) (w *world, binding ID) {
	w = acme(t)
	w.must(w.member("acme", "ci", "Owner"), w.member("acme", "other", "Owner"), w.member("acme", "ada", "Guest"), w.bind("acme/prod", "ada", "StackAdmin", ""))
	binding = w.Grants(w.Subject(w.ref("ada")).ID, catalog.MustScope("stack:Write"), w.id("acme/prod"))[0].BindingID
	return w.as("ci", in("one", w.leave("acme", "ada"))), binding
}

func TestWhatARemovalTookComesBackOnceWithItsID(t *testing.T) {
	w, binding := withLeaver(t)
	w.restore("ci", "one", now)
	w.expect("ada", "acme/prod", "!stack:Write")
	w.as("ci", in("one", w.member("acme", "ada", "Guest"))).restore("ci", "one", now)
	if w.Binding(binding) == nil {
		t.Fatal("the binding did not come back")
	}
	w.as("other", func(tx *Tx) error { return tx.Unbind(binding) }).restore("ci", "one", now)
	w.expect("ada", "acme/prod", "!stack:Write")
}

func TestNothingComesBackForAnotherApplyCallerOrHourOrAfterADelete(t *testing.T) {
	for name, attempt := range map[string]func(w *world, binding ID){
		"another apply":  func(w *world, _ ID) { w.restore("ci", "two", now) },
		"another caller": func(w *world, _ ID) { w.restore("other", "one", now) },
		"an hour later":  func(w *world, _ ID) { w.restore("ci", "one", now+3600) },
		"its delete": func(w *world, binding ID) {
			w.as("other", func(tx *Tx) error { return tx.Unbind(binding) }).restore("ci", "one", now)
		},
		"another removal": func(w *world, _ ID) {
			w.as("other", w.leave("acme", "ada"), w.member("acme", "ada", "Guest")).restore("ci", "one", now)
		},
		"a caller who no longer holds it": func(w *world, _ ID) {
			if !strings.Contains(fmt.Sprint(w.must(w.member("acme", "ci", "IAMMemberAdmin")).restore("ci", "one", now)), escalates) {
				w.t.Error("no refusal")
			}
		},
		"a guardrail": func(w *world, _ ID) { w.must(w.guard("acme/prod", onlyWriters())).restore("ci", "one", now) },
	} {
		t.Run(name, func(t *testing.T) {
			w, binding := withLeaver(t)
			attempt(w.as("ci", in("one", w.member("acme", "ada", "Guest"))), binding)
			w.expect("ada", "acme/prod", "!stack:Write")
		})
	}
}

func TestAnOrganizationComesBackWholeUnderANewParent(t *testing.T) {
	w := acme(t)
	w.must(w.policy("acme/sub", "Floor", "usage:Read"), w.defaults("acme/sub", "Floor", ""), w.member("acme/sub", "ada", "Guest"), w.subject(Group, "acme/sub", "sre"),
		w.join("sre", "ada"), w.bind("acme/sub/edge", "sre", "StackAdmin", ""), w.tag("acme/sub/low", "x"), w.guard("acme/sub/edge", onlyWriters(w.ref("sre"))))
	sub, rival := string(w.id("acme/sub")), w.id("rival")
	w.must(in("one", func(tx *Tx) error { return tx.DeleteNode("acme", true) }), in("one", func(tx *Tx) error { return only(tx.UpdateNode(sub, NodePatch{Parent: &rival})) }))
	if refused := w.restore("operator", "one", now); refused != nil || w.Node("rival/sub/low").Tags[0] != "x" || w.Guardrail(ID(w.names["rail"])) == nil {
		t.Errorf("%v", refused)
	}
	w.expect("ada", "rival/sub/edge", "stack:Write usage:Read")
}

func TestDeletingAParentIsNoWayRoundTheRulesOfAMove(t *testing.T) {
	setUp := func() (*world, write) {
		w := acme(t)
		w.must(w.policy("acme", "Janitor", "folder:Delete project:Delete environment:Delete environment:Update"), w.member("acme", "eve", "Janitor"), w.bind("acme/data", "eve", "Editor", ""))
		live, data := string(w.id("acme/web/shop/live")), w.id("acme/data")
		return w, in("one", func(tx *Tx) error { return only(tx.UpdateNode(live, NodePatch{Parent: &data})) })
	}
	w, moveBack := setUp()
	w.as("eve", in("one", func(tx *Tx) error { return tx.DeleteNode("acme/web", true) })).refuses("eve", moveBack, refuse.Forbidden, escalates)
	w, moveBack = setUp()
	w.must(w.member("acme", "eve", "Owner"), w.guard("acme/web", onlyWriters()))
	w.as("eve", in("one", func(tx *Tx) error { return tx.DeleteNode("acme/web/shop", true) })).refuses("eve", moveBack, refuse.Forbidden, "guardrail:Manage")
}

func TestLapsedRemnantsAreSwept(t *testing.T) {
	w, _ := withLeaver(t)
	tx := Begin(w.State, Operator, now+3600)
	tx.Sweep()
	changes, _ := tx.Changes()
	if w.Apply(DeltaOf(changes)); len(changes) != 1 || len(slices.Collect(w.AllRemnants())) != 0 {
		t.Errorf("%d changes", len(changes))
	}
}
