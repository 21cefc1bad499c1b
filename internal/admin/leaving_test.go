package admin_test

import (
	"slices"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

func TestAnOldInvitationUndoesNoRemoval(t *testing.T) {
	for name, meanwhile := range map[string]func(w *world) []write{
		"added and removed": func(w *world) []write { return []write{w.member("acme", "bob", "Owner"), w.leave("acme", "bob")} },
		"added and left with none": func(w *world) []write {
			return []write{w.member("acme", "bob", "Owner"), w.member("acme", "bob", "NoAccess")}
		},
		"removed from its stack": func(w *world) []write {
			return []write{w.member("acme", "bob", "Guest"), w.member("acme/prod", "bob", "2"), w.leave("acme/prod", "bob")}
		},
		"its sender removed and added back": func(w *world) []write { return []write{w.leave("acme", "ada"), w.member("acme", "ada", "Owner")} },
		"removed by a roster": func(w *world) []write {
			empty := RosterInput{Manager: "m", Expected: map[string]string{w.ref("ada"): "Owner", w.ref("bob"): "Guest"}, Members: map[string]string{w.ref("ada"): "Owner"}}
			return []write{w.member("acme", "bob", "Guest"), func(tx *Tx) error { return only(tx.SetRoster("acme", empty)) }}
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := acme(t)
			w.must(w.member("acme", "ada", "Owner")).as("ada", w.invite("acme", "bob", "Administrator", "acme/prod", "2"))
			w.must(meanwhile(w)...).refuses("bob", w.accept, refuse.Conflict, "cancelled")
		})
	}
}

func TestLeavingOneOrganizationCancelsNoInvitationToAnother(t *testing.T) {
	w := acme(t)
	w.must(w.invite("rival", "bob", "Guest"), w.member("acme", "bob", "Guest"), w.leave("acme", "bob")).as("bob", w.accept)
	w.expect("bob", "rival", "organization:Read")
}

func TestARemovalNamesTheBindingsThatOutlastIt(t *testing.T) {
	w := acme(t)
	const lab = "acme/web/shop/lab"
	w.must(w.patch(lab, NodePatch{AllowExternalMembers: new(true)}), w.member("acme", "bob", "Guest"), w.member(lab, "bob", "Deployer"), w.member("acme/prod", "bob", "2"))
	tx := w.view("operator").Begin()
	if err := w.leave("acme", "bob")(tx); err != nil || !slices.Equal(tx.Preview().Keeps, []string{"bob@example.com (Deployer on " + lab + ")"}) {
		t.Errorf("%v %+v", err, tx.Preview())
	}
}
