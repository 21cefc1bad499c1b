package access_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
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
	w.refuses("operator", w.move("acme", "acme/sub/low"), Invalid, "below itself")
	w.refuses("operator", w.move("acme/web", "acme/data"), Invalid, "cannot stand under")
	w.refuses("operator", w.node(KindStack, "acme/PROD"), Exists, "exists")
	w.refuses("operator", w.node(KindFolder, "acme/prod"), Conflict, "another name")
	w.refuses("operator", w.node(KindOrganization, "System"), Invalid, "as an id")
	w.refuses("operator", w.node(KindStack, "acme/a\x1b[2J"), Invalid, "cannot be printed")
	w.refuses("operator", w.node(KindStack, "acme/"+strings.Repeat("é", 129)), Invalid, "limit is 128")
	w.refuses("operator", w.tag("acme", strings.Repeat("t", 65)), Invalid, "limit is 64")
	w.refuses("operator", w.move("acme/prod", "rival"), Conflict, "ada@example.com")
	w.refuses("operator", w.patch(lab, NodePatch{AllowExternalMembers: new(false)}), Conflict, "eve@example.com")
	w.refuses("operator", w.patch("acme", NodePatch{FixedPrimaryPolicy: new(true)}), Conflict, "bob@example.com")
	w.refuses("operator", w.member("rival", "bob", "Custom"), Invalid, "no policy")
	w.refuses("operator", func(tx *Tx) error { return tx.DeleteNode("acme/web", false) }, InUse, shop)
	w.refuses("operator", w.bind("acme", "operator", "Guest", ""), Invalid, "cannot be changed")
	deep := "rival"
	for range MaxDepth - 1 {
		deep += "/f"
		w.must(w.node(KindFolder, deep))
	}
	w.refuses("operator", w.node(KindFolder, deep+"/f"), Invalid, "tree depth")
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
	w.must(w.member("acme", "owner", "Owner")).refuses("owner", force, Forbidden, "organization:Delete")
	w.must(w.member("acme", "owner", "Reseller")).as("owner", force)
}

func TestAPolicyInUseIsRevokedOnlyByForce(t *testing.T) {
	w := acme(t)
	w.must(w.policy("acme", "Writer", "stack:Write"), w.member("acme", "ada", "Writer"), w.member("acme/prod", "ada", "Writer"), w.defaults("acme", "Guest", "Writer"))
	remove := func(force bool) write {
		return func(tx *Tx) error { return tx.DeletePolicy(w.names["Writer"], "", force) }
	}
	w.refuses("operator", remove(false), InUse, "ada@example.com (Writer (custom) on acme/prod), the defaults of acme")
	w.must(remove(true)).expect("ada", "acme/prod", "!stack:Write organization:Read")
}

func TestAForbiddenNodeIsForbiddenByIDAndMissingByPath(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "guest", "Guest"), w.member("rival", "stranger", "Owner"))
	for _, who := range []string{"guest", "stranger"} {
		_, byID := w.view(who).Node(string(w.id(lab)))
		if _, byPath := w.view(who).Node(lab); CodeOf(byID) != Forbidden || CodeOf(byPath) != NotFound {
			t.Errorf("%s: %v; %v", who, byID, byPath)
		}
	}
	if _, err := w.view("guest").Check(w.ref("stranger"), "stack:Read", "acme"); CodeOf(err) != Forbidden {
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

// seed gives a fuzzer some well-formed inputs, and a fixed random sample of jumbled ones.
func seed(f *testing.F, pieces ...string) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 300 {
		text := pieces[i%len(pieces)]
		for range random.IntN(4) {
			text += pieces[random.IntN(len(pieces))]
		}
		f.Add(text)
	}
}

func FuzzAnAcceptedAddressIsCanonical(f *testing.F) {
	seed(f, "Ada@Example.com", "É", "@", "\u212a", "İ", " ", "/", "\x00", "\xff", "a")
	f.Fuzz(func(t *testing.T, text string) {
		folded, err := ParseAddress(text)
		if again, _ := ParseAddress(folded); err == nil && (again != folded || strings.Count(folded, "@") != 1 || strings.ContainsAny(folded, "/ \x00")) {
			t.Errorf("%q became %q and then %q", text, folded, again)
		}
	})
}

func FuzzAnAcceptedPathRoundTrips(f *testing.F) {
	seed(f, "acme", "/", "..", "системa", "\n", "\xff", " ")
	f.Fuzz(func(t *testing.T, text string) {
		if names, err := ParsePath(text); err == nil && (strings.Join(names, "/") != strings.Trim(text, "/") || strings.Contains(strings.Join(names, "/"), "//")) {
			t.Errorf("%q became %q", text, names)
		}
	})
}

func TestASnapshotShowsOnlyTheNameOfAnOrganizationAbove(t *testing.T) {
	w := acme(t)
	w.must(w.policy("acme", "Floor", "stack:Read"), w.defaults("acme", "Floor", ""), w.tag("acme", "private"), w.member("acme/sub", "ada", "Reseller"))
	seen := w.view("ada").Snapshot().Records.Load()
	if above := seen.Node("acme"); len(above.Tags) > 0 || above.DefaultPolicy != 0 || seen.PolicyByID(1000) != nil || seen.Node("acme/prod") != nil || seen.Node("acme/sub/edge") == nil {
		t.Errorf("%+v", above)
	}
}
