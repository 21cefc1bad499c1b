package admin_test

import (
	"regexp"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

func (w *world) guard(at string, rule GuardrailRule) write {
	return func(tx *Tx) error {
		g, err := tx.CreateGuardrail(GuardrailInput{Node: w.id(at), Name: "rail", GuardrailRule: rule})
		return w.remember("rail", g, err)
	}
}

func onlyWriters(entries ...string) GuardrailRule {
	return GuardrailRule{Scope: "stack:Write", Only: &entries}
}

func TestOnlyAGuardrailAdminLiftsAGuardrail(t *testing.T) {
	for name, lift := range map[string]func(w *world) write{
		"deleting it":        func(w *world) write { return func(tx *Tx) error { return tx.DeleteGuardrail(ID(w.names["rail"])) } },
		"deleting its node":  func(w *world) write { return func(tx *Tx) error { return tx.DeleteNode("acme/web/shop", true) } },
		"deleting one above": func(w *world) write { return func(tx *Tx) error { return tx.DeleteNode("acme/web", true) } },
		"moving a node out":  func(w *world) write { return w.move("acme/web/shop/live", "acme/data") },
		"changing it": func(w *world) write {
			return func(tx *Tx) error {
				return only(tx.UpdateGuardrail(ID(w.names["rail"]), GuardrailInput{Name: "rail", GuardrailRule: onlyWriters("*")}))
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := acme(t)
			w.must(w.member("acme", "ada", "Owner"), w.guard("acme/web/shop", onlyWriters()))
			w.refuses("ada", lift(w), refuse.Forbidden, "guardrail:Manage")
			w.must(w.bind("acme", "ada", "GuardrailAdmin", "")).as("ada", lift(w))
		})
	}
}

func TestAGuardrailIsARatchetAndNeverStopsARemoval(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "ada", "Editor"), w.member("acme", "bob", "Editor"), w.subject(Group, "acme", "sre"), w.join("sre", "bob"))
	w.must(w.guard("acme", onlyWriters(w.ref("sre"))), w.node(KindStack, "acme/new"), w.member("acme/prod", "ada", "StackAdmin"))
	w.refuses("operator", w.member("acme/sub", "ada", "Editor"), refuse.Guardrail, `the guardrail "rail" on acme refuses this: ada@example.com would hold, on acme/sub, stack:Write by Editor on acme/sub`)
	w.must(func(tx *Tx) error { return tx.RemoveFromGroup(ID(w.ref("sre")), w.ref("bob")) })
}

func TestATenantCannotVetoItsHost(t *testing.T) {
	w := acme(t)
	w.must(w.guard("acme/sub/edge", onlyWriters()), w.member("acme", "host", "Reseller"))
	w.refuses("operator", w.member("acme/sub", "ada", "Editor"), refuse.Guardrail, "ada@example.com")
}

func TestARefusalTellsOnlyWhatTheCallerMayRead(t *testing.T) {
	w := acme(t)
	w.must(w.policy("acme", "Shared", "stack:Read"), w.member("acme", "hidden", "Shared"), w.member("acme", "ada", "OrganizationAdminStackAdmin"), w.guard("acme/prod", onlyWriters()))
	err := w.try("ada", w.addScope("Shared", "stack:Write"))
	if refuse.CodeOf(err) != refuse.Guardrail || regexp.MustCompile(`hidden|"rail"|prod`).MatchString(err.Error()) {
		t.Error(err)
	}
}

func TestAProductsScopeStaysWhileAGuardrailNamesIt(t *testing.T) {
	w := acme(t)
	w.must(product(catalog.Write), w.guard("acme", GuardrailRule{Scope: "pg.create", AtMost: new(1)}))
	w.refuses("operator", func(tx *Tx) error { return tx.DeleteProduct("pg") }, refuse.InUse, "a guardrail on acme")
	w.refuses("operator", w.guard("rival", GuardrailRule{Scope: "*:Write", AtMost: new(1)}), refuse.Invalid, "wildcard")
	w.must(w.subject(Group, "acme", "sre")).refuses("operator", w.guard("rival", onlyWriters(w.ref("sre"))), refuse.Invalid, "no organization at, above or below")
}
