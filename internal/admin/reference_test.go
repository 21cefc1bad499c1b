package admin_test

import (
	"slices"
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// These tests hold the model to the rules, tables and examples of the four products' documentation.

const live, lab, shop = "acme/web/shop/live", "acme/web/shop/lab", "acme/web/shop"

// row gives ada a policy on a node, as a member or else by a binding, and lists what she then holds where.
type row struct {
	name, node, policy string
	expected           map[string]string
}

func runRows(t *testing.T, rows []row) {
	for _, r := range rows {
		t.Run(r.name, func(t *testing.T) {
			w := acme(t)
			w.must(product(catalog.Write, "pg.get"), w.member("acme", "ada", "NoAccess"))
			if kind := w.Node(r.node).Kind; kind == KindOrganization || kind == KindStack || kind == KindEnvironment {
				w.must(w.member(r.node, "ada", r.policy))
			} else {
				w.must(w.bind(r.node, "ada", r.policy, ""))
			}
			for node, scopes := range r.expected {
				w.expect("ada", node, scopes)
			}
		})
	}
}

type on = map[string]string

func TestFormanceBuiltInPolicies(t *testing.T) {
	runRows(t, []row{
		{"1 reads one stack and its modules", "acme/prod", "1", on{"acme/prod": "stack:Read organization:ListStackModules !stack:Write", "acme/dev": "!stack:Read"}},
		{"2 controls one stack", "acme/prod", "2", on{"acme/prod": "stack:Write organization:UpgradeStack organization:CreateStackUser organization:EnableStackModule", "acme": "!stack:Read"}},
		{"4 reads the organization", "acme", "4", on{"acme/dev": "stack:Read organization:ListUsers organization:ReadRegion !organization:ListStackModules !stack:Write"}},
		{"5 also reads every stack", "acme", "5", on{"acme/dev": "organization:ListUsers organization:ListStackModules !stack:Write"}},
		{"6 also runs every stack", "acme", "6", on{"acme/dev": "stack:Write organization:DeleteStackUser", "acme": "!organization:CreateUser"}},
		{"8 controls the organization", "acme", "8", on{"acme/dev": "stack:Write organization:CreateClient organization:UpdateAuthProvider !organization:CreateStackUser !organization:ListStackModules"}},
		{"9 also reads modules", "acme", "9", on{"acme/dev": "organization:ListStackModules !organization:EnableStackModule"}},
		{"10 has all of Formance's scopes and no other", "acme", "10", on{"acme/dev": "organization:EnableStackModule organization:ReadFeature !folder:Read"}},
	})
}

func TestFormanceUnitesTheOrganizationAndStackPolicies(t *testing.T) {
	w := acme(t)
	w.must(w.policy("acme", "Writer", "stack:Write"), w.member("acme", "ada", "4"), w.member("acme/dev", "ada", "Writer"))
	w.expect("ada", "acme/dev", "stack:Read stack:Write")
	w.expect("ada", "acme/prod", "stack:Read !stack:Write")
}

func TestFormanceProtectedPoliciesCannotChange(t *testing.T) {
	w := acme(t)
	w.must(product(catalog.Write))
	for _, p := range w.ProtectedPolicies() {
		w.refuses("operator", w.addScope(p.Name, "usage:Read"), refuse.Invalid, "protected")
		w.refuses("operator", func(tx *Tx) error { return tx.DeletePolicy(p.Name, "", true) }, refuse.Invalid, "protected")
	}
}

func TestFormanceRolesAndFallbacks(t *testing.T) {
	const both, readOnly, neither = "stack:Read stack:Write", "stack:Read !stack:Write", "!stack:Read !stack:Write"
	legacy := func(level Kind, role string) string {
		if id, err := catalog.LegacyPolicy(string(level), role); err == nil {
			return id.String()
		}
		return ""
	}
	// The organization role, the stack role, then the two fallback roles.
	for roles, scopes := range map[string]string{
		"ADMIN - - -": both, "GUEST ADMIN - -": both, "GUEST GUEST - -": readOnly, "GUEST NONE - -": neither + " organization:Read",
		"NONE NONE - -": neither, "NONE - - -": neither + " !organization:Read", "ADMIN GUEST - -": both,
		"NONE - GUEST GUEST": readOnly + " organization:Read", "NONE NONE GUEST GUEST": readOnly,
		"NONE - ADMIN ADMIN": both + " organization:Update", "NONE NONE ADMIN ADMIN": both, "NONE GUEST ADMIN ADMIN": both,
		"NONE - NONE GUEST": readOnly + " !organization:Read", "NONE NONE NONE GUEST": readOnly, "NONE ADMIN NONE GUEST": both,
	} {
		t.Run(roles, func(t *testing.T) {
			w, role := acme(t), strings.Fields(roles)
			w.must(w.member("acme", "ada", legacy(KindOrganization, role[0])), w.defaults("acme", legacy(KindOrganization, role[2]), legacy(KindStack, role[3])))
			if role[1] != "-" {
				w.must(w.member("acme/prod", "ada", legacy(KindStack, role[1])))
			}
			w.expect("ada", "acme/prod", scopes)
		})
	}
}

func TestFormanceStackRoleNeedsAPlaceInTheOrganization(t *testing.T) {
	w := acme(t)
	w.must(w.member("rival", "ada", "10")).refuses("operator", w.member("acme/prod", "ada", "1"), refuse.Invalid, "not a member")
}

func TestStackitRoles(t *testing.T) {
	runRows(t, []row{
		{"nobody has access by default", "acme", "NoAccess", on{shop: "!project:Read !pg.get"}},
		{"Owner manages all and assigns roles", "acme/web", "Owner", on{shop: "project:Delete iam.member.add pg.create", "acme/data": "!project:Read", "acme": "!organization:Read"}},
		{"Editor assigns no roles", "acme/web", "Editor", on{shop: "project:Delete pg.create !iam.member.add"}},
		{"Reader changes nothing", "acme/web", "Reader", on{shop: "project:Read pg.get !pg.create !iam.member.add"}},
		{"a product role covers its product alone", "acme", "pg.reader", on{shop: "pg.get !pg.create !project:Read"}},
		{"IAM Member Admin", shop, "IAMMemberAdmin", on{shop: "iam.member.get iam.member.add iam.member.remove !project:Update"}},
		{"IAM Member Reader", shop, "IAMMemberReader", on{shop: "iam.member.get !iam.member.add"}},
		{"IAM Role Reader", shop, "IAMRoleReader", on{shop: "iam.role.list !iam.member.get"}},
	})
}

func TestStackitBindsGroupsServiceAccountsAndClients(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "ada", "NoAccess"), w.subject(Group, "acme", "team"), w.subject(ServiceAccount, "acme", "ci"), w.subject(ServiceAccount, "system", "client"),
		w.join("team", "ada"), w.join("team", "ci"), w.bind("acme/web", "team", "Reader", ""), w.bind("rival", "client", "Reader", ""), w.subject(Group, "acme", "other"))
	w.expect("ada", shop, "project:Read")
	w.expect("ci", shop, "project:Read")
	w.expect("client", "rival", "project:Read")
	w.refuses("operator", w.bind("rival", "ci", "Reader", ""), refuse.Invalid, "in its organization and below")
	w.refuses("operator", w.join("other", "team"), refuse.Invalid, "do not nest")
}

func TestStackitInheritedAccessGoesOnlyAtTheParent(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "ada", "NoAccess"), w.bind("acme/web", "ada", "Editor", ""), w.bind(shop, "ada", "NoAccess", ""))
	w.expect("ada", shop, "project:Delete")
	above := w.Grants(w.Subject(w.ref("ada")).ID, nil, w.id(shop))[0].BindingID
	w.refuses("operator", w.leave(live, "ada"), refuse.NotFound, "Editor on acme/web (binding "+string(above)+")")
	w.must(func(tx *Tx) error { return tx.Unbind(above) }).expect("ada", shop, "!project:Delete")
}

func TestStackitDeprecatedPermissionsAreAliases(t *testing.T) {
	w := acme(t)
	w.must(w.policy("acme", "Old", "folder.member.add"), w.member("acme", "ada", "Old"))
	w.expect("ada", "acme", "iam.member.add project.member.add organization.member.add !iam.member.remove !folder.member.remove")
}

func TestHumanitecExamples(t *testing.T) {
	runRows(t, []row{
		{"organization admin", "acme", "Admin", on{"acme": "project:Create organization:UpdateUser !organization:Update !organization:Delete"}},
		{"organization viewer", "acme", "Viewer", on{live: "environment:Read deployment:Read !deployment:Create"}},
		{"project admin", shop, "Admin", on{live: "environment:Create environment:Delete deployment:Create", "acme/data": "!project:Read"}},
		{"project deployer", shop, "Deployer", on{live: "deployment:Create !environment:Update !project:Update", lab: "deployment:Create"}},
		{"environment deployer", lab, "Deployer", on{lab: "deployment:Create !environment:Update", live: "!deployment:Create"}},
		{"environment viewer", lab, "Viewer", on{lab: "deployment:Read !deployment:Create", shop: "!project:Read"}},
	})
}

func TestHumanitecAssignmentsAddUpAndBelongToTheOrganization(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "boss", "Admin"), w.member("acme", "lead", "NoAccess"), w.bind(shop, "lead", "Admin", ""), w.subject(ServiceAccount, "acme", "ci"))
	w.refuses("lead", w.bind(shop, "ci", "Viewer", ""), refuse.Forbidden, "iam.member.add")
	w.as("boss", w.bind(shop, "ci", "Viewer", ""), w.bind(live, "ci", "Deployer", ""))
	w.expect("ci", live, "deployment:Create")
	w.expect("ci", lab, "deployment:Read !deployment:Create")
}

func TestHigherRolesIncludeLowerOnes(t *testing.T) {
	for _, ladder := range []string{"Viewer Deployer Admin", "Guest User Administrator Reseller Operator", "EnvironmentViewer EnvironmentEditor EnvironmentOwner", "Reader Editor Owner"} {
		var lower catalog.ScopeSet
		for name := range strings.FieldsSeq(ladder) {
			p, _ := catalog.FindPolicy(name)
			scopes := catalog.Builtin.Expand(p.Scopes)
			if len(lower.Minus(scopes)) > 0 || len(scopes.Minus(lower)) == 0 {
				t.Errorf("%s does not strictly include the role below it", name)
			}
			lower = scopes
		}
	}
}

func TestCloudMCFixedAndEnvironmentRoles(t *testing.T) {
	runRows(t, []row{
		{"Guest", "acme", "Guest", on{lab: "organization:Read !environment:Read !environment:Create"}},
		{"User", "acme", "User", on{lab: "environment:Create !environment:Read"}},
		{"Administrator", "acme", "Administrator", on{lab: "environment:Delete usage:Read organization:CreatePolicy !organization:Create", "acme/sub": "!organization:Read"}},
		{"Reseller", "acme", "Reseller", on{"acme/sub/low": "branding:Manage pricing:Manage organization:Create !quota:Manage", "system": "!system:CreateOrganization"}},
		{"Operator", "system", "Operator", on{"acme/sub/low": "quota:Manage serviceConnection:Manage commitment:Manage", "system": "system:CreateOrganization"}},
		{"environment Viewer", lab, "EnvironmentViewer", on{lab: "environment:Read !environment:Provision", live: "!environment:Read"}},
		{"environment Editor", lab, "EnvironmentEditor", on{lab: "environment:Provision !environment:Update !iam.member.add"}},
		{"environment Owner", lab, "EnvironmentOwner", on{lab: "environment:Provision environment:Update iam.member.add"}},
	})
}

func TestCloudMCRoleScopes(t *testing.T) {
	for binding, want := range map[string]string{
		"system all": "acme acme/sub acme/sub/low rival", "system top_level": "acme rival", "acme/sub self": "acme/sub", "system self": "",
		"acme/sub self_and_descendants": "acme/sub acme/sub/low", "acme descendants": "acme/sub acme/sub/low", "system tag eu": "acme/sub rival", "acme tag eu": "acme/sub",
	} {
		t.Run(binding, func(t *testing.T) {
			w := acme(t)
			anchor, reach, _ := strings.Cut(binding, " ")
			w.must(w.member("acme", "ada", "NoAccess"), w.bind(anchor, "ada", "Reader", reach))
			if got := paths(w, where(w.view("operator").Where(w.ref("ada"), "usage:Read", KindOrganization, "", 100))); got != want {
				t.Errorf("reaches %q, want %q", got, want)
			}
		})
	}
}

func paths(w *world, nodes []*Node) string {
	var all []string
	for _, n := range nodes {
		all = append(all, w.Path(n.ID))
	}
	slices.Sort(all)
	return strings.Join(all, " ")
}

func TestCloudMCScopeFollowsTheTag(t *testing.T) {
	w := acme(t)
	w.must(w.bind("system", "ada", "Reader", "tag eu"), w.tag("rival"), w.tag("acme", "eu"))
	w.expect("ada", "rival", "!usage:Read")
	w.expect("ada", lab, "usage:Read")
}

func TestCloudMCCustomRoleAddsToAFixedPrimaryRoleAndGoesWithItsOrganization(t *testing.T) {
	w := acme(t)
	w.must(w.patch("rival", NodePatch{FixedPrimaryPolicy: new(true)}), w.member("rival", "admin", "Administrator"), w.member("rival", "ada", "Guest"))
	w.as("admin", w.policy("rival", "Billing", "usage:Read")).refuses("admin", w.member("rival", "ada", "Billing"), refuse.Invalid, "fixed_primary_policy")
	w.as("admin", w.bind("rival", "ada", "Billing", "")).expect("ada", "rival", "usage:Read organization:Read")
	w.must(func(tx *Tx) error { return tx.DeleteNode("rival", false) })
	if _, err := w.Policy(w.names["Billing"]); err == nil {
		t.Error("the policy outlived its organization")
	}
}

func TestCloudMCUsersSeeOnlyTheEnvironmentsThatTheyBelongTo(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "guest", "Guest"), w.member("acme", "user", "User"), w.member("acme", "admin", "Administrator"), w.member(lab, "guest", "EnvironmentViewer"))
	w.refuses("guest", w.node(KindEnvironment, "acme/mine"), refuse.Forbidden, "environment:Create")
	w.as("user", w.node(KindEnvironment, "acme/mine")).expect("user", "acme/mine", "environment:Delete iam.member.add")
	for who, want := range map[string]string{"guest": lab, "user": "acme/mine", "admin": "acme/mine " + lab + " " + live} {
		if nodes, err := w.view(who).Nodes("acme", KindEnvironment); paths(w, nodes) != want {
			t.Errorf("%s lists %q (%v), want %q", who, paths(w, nodes), err, want)
		}
	}
	if found := paths(w, where(w.view("guest").Where(w.ref("guest"), "organization:Read", KindEnvironment, "", 100))); found != lab {
		t.Errorf("a search shows a guest %q", found)
	}
}

func TestTheCatalogHasTheStatedClassesAndIDs(t *testing.T) {
	formance := map[catalog.Class]int{}
	for _, scope := range catalog.Builtin.Scopes() {
		if scope.ID <= 56 {
			formance[scope.Class]++
		}
	}
	if formance[catalog.Read] != 21 || formance[catalog.Write] != 13 || formance[catalog.Admin] != 20 || formance[catalog.Platform] != 2 {
		t.Errorf("classes: %v", formance)
	}
	for id, name := range map[catalog.ScopeID]string{1: "stack:Read", 29: "organization:ListStacks", 56: "organization:ReadFeature", 101: "*:Read", 139: "system:Manage"} {
		if got := catalog.Builtin.ScopeByID(id).Name; got != name {
			t.Errorf("scope %d is %s, want %s", id, got, name)
		}
	}
}
