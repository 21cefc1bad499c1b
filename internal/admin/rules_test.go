package admin_test

import (
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

func TestLeavingRemovesWhatDependedOnTheMembershipForGood(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "ada", "Guest"), w.member("acme/sub", "ada", "NoAccess"), w.member("acme/prod", "ada", "2"), w.member("acme/sub/edge", "ada", "2"),
		w.subject(Group, "acme", "team"), w.join("team", "ada"), w.bind("acme/dev", "team", "2", ""),
		w.patch(lab, NodePatch{AllowExternalMembers: new(true)}), w.member(lab, "ada", "Viewer"), w.leave("acme", "ada"), w.member("acme", "ada", "Guest"))
	w.expect("ada", "acme/prod", "!stack:Read")
	w.expect("ada", "acme/dev", "!stack:Read")
	w.expect("ada", "acme/sub/edge", "stack:Write")
	w.expect("ada", lab, "environment:Read")
}

func TestDefaultsAreForTheOrganizationsOwnUsers(t *testing.T) {
	w := acme(t)
	w.must(w.defaults("acme/sub", "Guest", "StackGuest"), w.member("acme", "above", "NoAccess"), w.member("acme/sub", "own", "NoAccess"),
		w.subject(ServiceAccount, "acme/sub", "ci"), w.bind("acme/sub", "ci", "NoAccess", ""))
	w.expect("own", "acme/sub/edge", "stack:Read organization:Read")
	w.expect("own", "acme/sub", "!stack:Read")
	w.expect("own", "acme/sub/low", "!organization:Read")
	w.expect("above", "acme/sub/edge", "!stack:Read !organization:Read")
	w.expect("ci", "acme/sub/edge", "!stack:Read !organization:Read")
}

func TestTheTreeRefusesWhatWouldBreakIt(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "ada", "Guest"), w.member("acme/prod", "ada", "2"), w.patch(lab, NodePatch{AllowExternalMembers: new(true)}), w.member(lab, "eve", "Viewer"),
		w.policy("acme", "Custom", ""), w.member("acme", "bob", "Custom"))
	w.refuses("operator", w.move("acme", "acme/sub/low"), refuse.Invalid, "below itself")
	w.refuses("operator", w.move("acme/web", "acme/data"), refuse.Invalid, "cannot stand under")
	w.refuses("operator", w.node(KindStack, "acme/PROD"), refuse.Exists, "exists")
	w.refuses("operator", w.node(KindFolder, "acme/prod"), refuse.Conflict, "another name")
	w.refuses("operator", w.node(KindOrganization, "System"), refuse.Invalid, "as an id")
	w.refuses("operator", w.node(KindStack, "acme/a\x1b[2J"), refuse.Invalid, "cannot be printed")
	w.refuses("operator", w.node(KindStack, "acme/"+strings.Repeat("é", 129)), refuse.Invalid, "limit is 128")
	w.refuses("operator", w.tag("acme", strings.Repeat("t", 65)), refuse.Invalid, "limit is 64")
	w.refuses("operator", w.move("acme/prod", "rival"), refuse.Conflict, "ada@example.com")
	w.refuses("operator", w.patch(lab, NodePatch{AllowExternalMembers: new(false)}), refuse.Conflict, "eve@example.com")
	w.refuses("operator", w.patch("acme", NodePatch{FixedPrimaryPolicy: new(true)}), refuse.Conflict, "bob@example.com")
	w.refuses("operator", w.member("rival", "bob", "Custom"), refuse.Invalid, "no policy")
	w.refuses("operator", func(tx *Tx) error { return tx.DeleteNode("acme/web", false) }, refuse.InUse, shop)
	w.refuses("operator", w.bind("acme", "operator", "Guest", ""), refuse.Invalid, "cannot be changed")
	deep := "rival"
	for range MaxDepth - 1 {
		deep += "/f"
		w.must(w.node(KindFolder, deep))
	}
	w.refuses("operator", w.node(KindFolder, deep+"/f"), refuse.Invalid, "tree depth")
}

func TestRenamingAndMovingKeepIDAndBindings(t *testing.T) {
	w := acme(t)
	id := w.id("acme/prod")
	w.must(w.member("acme", "ada", "Guest"), w.member("acme/prod", "ada", "2"), w.move("acme/prod", shop), w.patch(shop+"/prod", NodePatch{Name: new("Main")}))
	if w.expect("ada", shop+"/main", "stack:Write"); w.id(shop+"/MAIN") != id || w.Node("acme/prod") != nil {
		t.Error("the stack did not keep its id, or kept its old path")
	}
}

func TestForcingADeletionNeedsTheRightOnAllThatGoes(t *testing.T) {
	w := acme(t)
	force := func(tx *Tx) error { return tx.DeleteNode("acme", true) }
	w.must(w.member("acme", "owner", "Owner")).refuses("owner", force, refuse.Forbidden, "organization:Delete")
	w.must(w.member("acme", "owner", "Reseller")).as("owner", force)
}

func TestAPolicyInUseIsRevokedOnlyByForce(t *testing.T) {
	w := acme(t)
	w.must(w.policy("acme", "Writer", "stack:Write"), w.member("acme", "ada", "Writer"), w.member("acme/prod", "ada", "Writer"), w.defaults("acme", "Guest", "Writer"))
	remove := func(force bool) write {
		return func(tx *Tx) error { return tx.DeletePolicy(w.names["Writer"], "", force) }
	}
	w.refuses("operator", remove(false), refuse.InUse, "ada@example.com (Writer (custom) on acme/prod), the defaults of acme")
	w.must(remove(true)).expect("ada", "acme/prod", "!stack:Write organization:Read")
}

func TestAForbiddenNodeIsForbiddenByIDAndMissingByPath(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "guest", "Guest"), w.member("rival", "stranger", "Owner"))
	for _, who := range []string{"guest", "stranger"} {
		_, byID := w.view(who).Node(string(w.id(lab)))
		if _, byPath := w.view(who).Node(lab); refuse.CodeOf(byID) != refuse.Forbidden || refuse.CodeOf(byPath) != refuse.NotFound {
			t.Errorf("%s: %v; %v", who, byID, byPath)
		}
	}
	if _, err := w.view("guest").Check(w.ref("stranger"), "stack:Read", "acme"); refuse.CodeOf(err) != refuse.Forbidden {
		t.Errorf("a guest asked about another: %v", err)
	}
}

func TestAnswersSayWhy(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "ada", "Guest"), w.subject(Group, "acme", "team"), w.join("team", "ada"), w.bind("acme", "team", "Reader", "tag eu"))
	for node, want := range map[string]string{
		"acme/sub/edge": "ada@example.com holds stack:Read on acme/sub/edge by Reader on acme (reach tag eu) through group:acme/team.",
		"acme/prod":     "ada@example.com does not hold stack:Read on acme/prod. Held there: Guest on acme. The nearest built-in policy that would do is StackGuest.",
	} {
		if d, _ := w.view("ada").Check("Ada@Example.com", "stack:Read", node); d.Reason != want {
			t.Errorf("got %q", d.Reason)
		}
	}
}

func TestACheckAllocatesNothing(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "ada", "Guest"), w.defaults("acme", "", "2"))
	prod := w.id("acme/prod")
	if n := testing.AllocsPerRun(10, func() { w.Allowed("ada@example.com", "stack:Write", prod) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestALookAlikeAddressIsAnotherUser(t *testing.T) {
	if kelvin, _ := ParseAddress("\u212aim@example.com"); kelvin == "kim@example.com" {
		t.Error("the Kelvin sign folded to k")
	}
}

func TestASnapshotShowsOnlyTheNameOfAnOrganizationAbove(t *testing.T) {
	w := acme(t)
	w.must(w.policy("acme", "Floor", "stack:Read"), w.defaults("acme", "Floor", ""), w.tag("acme", "private"), w.member("acme/sub", "ada", "Reseller"))
	seen := w.view("ada").Snapshot().Records.Load()
	if above := seen.Node("acme"); len(above.Tags) > 0 || above.DefaultPolicy != 0 || seen.PolicyByID(1000) != nil || seen.Node("acme/prod") != nil || seen.Node("acme/sub/edge") == nil {
		t.Errorf("%+v", above)
	}
}

func TestEachWriteNeedsItsOwnRight(t *testing.T) {
	roster := func(tx *Tx) error {
		return only(tx.SetRoster("acme/prod", RosterInput{Manager: "m", Members: map[string]string{"ada@example.com": "NoAccess"}}))
	}
	for _, c := range []struct {
		holds, lacks string
		do           func(*world) write
	}{
		{"iam.member.add", "iam.member.remove", func(w *world) write { return w.member("acme", "ada", "NoAccess") }},
		{"organization:UpdateStack", "organization:CreateStack", func(w *world) write { return w.move("acme/prod", "acme/web") }},
		{"organization:Create", "organization:Update", func(w *world) write { return w.node(KindOrganization, "acme/new", "x") }},
		{"organization:CreateInvitation", "organization:CreateStackUser", func(w *world) write { return w.invite("acme", "eve", "NoAccess", "acme/prod", "NoAccess") }},
		{"iam.member.get", "iam.member.add", func(*world) write { return roster }},
	} {
		w := acme(t)
		w.must(w.policy("acme", "P", c.holds), w.member("acme", "caller", "NoAccess"), w.bind("acme", "caller", "P", "self_and_descendants"), w.member("acme", "ada", "Guest"))
		w.refuses("caller", c.do(w), refuse.Forbidden, c.lacks)
		w.must(w.addScope("P", c.lacks)).as("caller", c.do(w))
	}
}

func TestOnlyMembersAreBoundOrGrouped(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme/sub", "ada", "Guest"), w.subject(Group, "acme", "team"))
	w.refuses("operator", w.bind("acme/web", "ada", "Reader", ""), refuse.Invalid, "not a member")
	w.refuses("operator", w.join("team", "ada"), refuse.Invalid, "not a member")
}

func TestAMoveTakesNothingOfItsOldOrganizationAlong(t *testing.T) {
	for named, setUp := range map[string]func(w *world) []write{
		"Custom (custom) on acme/sub":     func(w *world) []write { return []write{w.member("acme/sub", "bob", "Custom")} },
		"a default of acme/sub":           func(w *world) []write { return []write{w.defaults("acme/sub", "", "Custom")} },
		"a member of a group of acme/sub": func(w *world) []write { return []write{w.subject(Group, "acme/sub", "team"), w.join("team", "ada")} },
	} {
		w := acme(t)
		w.must(w.policy("acme", "Custom", ""), w.member("acme", "ada", "Guest")).must(setUp(w)...)
		w.refuses("operator", w.move("acme/sub", "rival"), refuse.Conflict, named)
	}
}

func TestAcceptingKeepsAPolicyGivenMeanwhile(t *testing.T) {
	w := acme(t)
	w.must(w.invite("acme", "ada", "Guest"), w.member("acme", "ada", "Editor")).as("ada", w.accept).expect("ada", "acme", "project:Create")
}

func TestAProductInUseStays(t *testing.T) {
	remove := func(tx *Tx) error { return tx.DeleteProduct("pg") }
	w := acme(t)
	w.must(product(catalog.Write), w.member("acme", "ada", "pg.reader")).refuses("operator", remove, refuse.InUse, "ada@example.com")
	w.must(w.leave("acme", "ada"), w.policy("acme", "P", "pg.get")).refuses("operator", remove, refuse.InUse, "pg.get")
}

func TestTheOperatorCannotBeLockedOut(t *testing.T) {
	w := acme(t)
	w.refuses("operator", func(tx *Tx) error { return tx.DeleteSubject(ServiceAccount, Operator) }, refuse.Invalid, "cannot be changed")
	w.refuses("operator", func(tx *Tx) error { return tx.Unbind(w.GrantsOf(Operator)[0].BindingID) }, refuse.Invalid, "cannot be changed")
}

func TestAStrangerCannotTellThatAPathExists(t *testing.T) {
	w := acme(t)
	w.must(w.member("rival", "eve", "Owner"))
	_, located := w.view("eve").Locate("acme/prod")
	if _, checked := w.view("eve").Check(w.ref("eve"), "stack:Read", "acme/prod"); refuse.CodeOf(located) != refuse.NotFound || refuse.CodeOf(checked) != refuse.NotFound {
		t.Errorf("%v; %v", located, checked)
	}
}
