package provider_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// Each test here is a fault that users of other access providers report.

func TestSpellingIsNoDiff(t *testing.T) {
	config := func(email, policy, scopes string) string {
		return acme + user(email, policy) + block("policy.p", inAcme, `name = "P"`, "scopes = "+scopes)
	}
	play(t, started(t),
		step{Config: config("Ada@Example.com", `"OrganizationGuest"`, `["stack:Write", "project.member.add", "stack:Read"]`),
			Check: resource.TestCheckResourceAttr("membership_organization_user.ada", "email", "Ada@Example.com")},
		step{Config: config("ada@example.COM", `"4"`, `["stack:Read", "stack:Write", "iam.member.add"]`), PlanOnly: true},
		step{Config: config("ada@example.COM", `"5"`, `["stack:Read"]`), ConfigPlanChecks: plans("organization_user.ada", plancheck.ResourceActionUpdate)})
}

func TestChangesBehindTerraformsBackAreUndone(t *testing.T) {
	s := started(t)
	config := acme + block("policy.p", inAcme, `name = "P"`, `scopes = ["stack:Read"]`) + user("ada@example.com", "@policy.p")
	restored := func(*terraform.State) error {
		if !s.Allows("ada@example.com", "stack:Read", "acme") || s.Allows("ada@example.com", "stack:Write", "acme") {
			return errors.New("ada's access is not as declared")
		}
		return nil
	}
	play(t, s, step{Config: config},
		step{Config: config, Check: restored, ConfigPlanChecks: plans("organization_user.ada", plancheck.ResourceActionCreate),
			PreConfig: func() { Check(t, s.RemoveMember(t.Context(), s.ID("acme"), "ada@example.com")) }},
		step{Config: config, Check: restored, ConfigPlanChecks: plans("policy.p", plancheck.ResourceActionUpdate),
			PreConfig: func() { Check(t, s.AddScope(t.Context(), "1000", "stack:Write")) }},
		step{Config: config, Check: restored, ConfigPlanChecks: plans("organization.acme", plancheck.ResourceActionCreate),
			PreConfig: func() { Check(t, s.DeleteNode(t.Context(), s.ID("acme"), true)) }})
}

func TestAnErrorNeverEmptiesTheStateAndSaysWhatToDo(t *testing.T) {
	s := started(t)
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, `{"errorCode": "NOT_FOUND"}`, http.StatusNotFound)
	}))
	defer other.Close()
	expired := Must(s.Service.Keys().Sign(auth.Identity{Subject: access.Operator}, "", time.Now().Add(-2*time.Hour), time.Hour)).AccessToken
	config := acme + user("ada@example.com", `"Guest"`)
	play(t, s, step{Config: config},
		step{Config: signedIn(s.URL, s.TokenOf("eve@example.com")) + config, ExpectError: says("that needs organization:Read there")},
		step{Config: signedIn(other.URL, s.Operator) + config, ExpectError: says("is not a membership server")},
		step{Config: signedIn(fmt.Sprint("http://127.0.0.1:", FreePort()), s.Operator) + config, ExpectError: says("start one with `membership serve`")},
		step{Config: signedIn(s.URL, "wrong") + config, ExpectError: says("not issued by this server; get one with")},
		step{Config: signedIn(s.URL, expired) + config, ExpectError: says("has expired; get a new one with")},
		step{Config: signedIn(s.URL, "") + config, ExpectError: says("There are no credentials; run")},
		step{Config: config, PlanOnly: true})
}

func TestAnImportPlansNothingHoweverThePolicyIsNamed(t *testing.T) {
	s := started(t)
	s.Expect(201, "POST /products", `{"name": "pg", "policies": {"pg.reader": []}}`)
	org := s.Make(access.KindOrganization, "acme")
	config := ""
	for i, spelling := range [][2]string{{"4", "OrganizationGuest"}, {"4", "4"}, {"1000", "pg.reader"}, {"1000", "1000"}} {
		s.Add("acme", fmt.Sprintf("u%d@example.com", i), spelling[0])
		config += block(fmt.Sprint("organization_user.u", i), fmt.Sprintf("organization_id = %q\nemail = \"U%d@example.com\"\npolicy = %q", org, i, spelling[1])) +
			fmt.Sprintf("import {\n to = membership_organization_user.u%d\n id = \"acme/u%[1]d@Example.com\"\n}\n", i)
	}
	play(t, s, step{Config: config, ConfigPlanChecks: resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{plancheck.ExpectEmptyPlan()}}})
}

func TestCreateNeverAdopts(t *testing.T) {
	s := started(t)
	config := acme + user("ada@example.com", `"Guest"`) + block("policy.p", inAcme, `name = "P"`, `scopes = ["stack:Read"]`) +
		block("organization_defaults.d", inAcme, `policy = "Guest"`)
	binding := func(name string) string {
		return block("binding."+name, "node_id = @organization.acme", "subject = membership_organization_user.ada.email", `policy = "Reader"`)
	}
	play(t, s, step{Config: config},
		step{Config: config + block("organization_user.twin", inAcme, `email = "ADA@example.com"`), ExpectError: says(`import { to = membership_organization_user.NAME id = "org_`)},
		step{Config: config + block("policy_scope.twin", "policy_id = @policy.p", `scope = "stack:Read"`), ExpectError: says(`id = "1000/stack:Read"`)},
		step{Config: config + block("organization_defaults.twin", inAcme), ExpectError: says("has defaults already")},
		step{Config: config + binding("a") + binding("b"), ExpectError: says(`id = "bnd_`)})
}

func TestMisspellingsFailThePlanWithASuggestion(t *testing.T) {
	play(t, started(t),
		step{Config: block("policy_scope.s", `policy_id = "1000"`, `scope = "stack:write"`), PlanOnly: true, ExpectError: says(`did you mean "stack:Write"?`)},
		step{Config: acme + user("ada@example.com", `"StackAdmn"`), PlanOnly: true, ExpectError: says(`did you mean "StackAdmin"?`)},
		step{Config: block("stack.s", `parent_id = "acme"`, `name = "prod"`), PlanOnly: true, ExpectError: says("membership_node data source")},
		step{Config: block("binding.b", `node_id = "system"`, `subject = "a@example.com"`, `policy = "1"`, `reach = "descendants"`), PlanOnly: true, ExpectError: says("cannot have the reach")},
		step{Config: acme + block("members.m", "node_id = @organization.acme", `members = { "a@example.com" = "1", "A@example.com" = "1" }`), PlanOnly: true, ExpectError: says("listed twice")},
		step{Config: acme})
}

func TestAPolicyInUseNamesItsHolders(t *testing.T) {
	s := started(t)
	play(t, s, step{Config: acme + block("policy.p", inAcme, `name = "P"`)},
		step{PreConfig: func() { s.Add("acme", "ada@example.com", "1000") }, Config: acme, ExpectError: says("is held by ada@example.com")},
		step{Config: acme + block("policy_scope.s", `policy_id = "4"`, `scope = "stack:Write"`) + block("policy.p", inAcme, `name = "P"`), ExpectError: says("protected policy")},
		step{Config: acme + block("policy.p", inAcme, `name = "P"`, "force_destroy = true")}, step{Config: acme})
}

func TestAnythingMayBeUnknownAtPlanTime(t *testing.T) {
	s := started(t)
	config := func(round int) string {
		return fmt.Sprintf(`resource "terraform_data" "x" {
			input = { round = %d, url = %q, name = "acme", email = "ada@example.com", policy = "Reseller", scopes = ["stack:Read"], yes = true, members = { "ada@example.com" = "1" } }
		}
		locals { x = terraform_data.x.output }
		provider "membership" {
			endpoint = local.x.url
			token = %q
		}
		`, round, s.URL, s.Operator) + block("organization.acme", "name = local.x.name", "tags = [local.x.name]", "force_destroy = local.x.yes") +
			block("policy.p", inAcme, "name = local.x.name", "scopes = local.x.scopes") + block("stack.s", "parent_id = @organization.acme", "name = local.x.name") +
			block("members.m", "node_id = @organization.acme", "members = local.x.members") +
			block("binding.b", "node_id = @members.m", `subject = "ada@example.com"`, "policy = local.x.policy")
	}
	play(t, s, step{Config: config(1), Check: resource.TestCheckResourceAttr("membership_binding.b", "reach", "self_and_descendants")},
		step{Config: config(2), ConfigPlanChecks: plans("policy.p", plancheck.ResourceActionUpdate)})
}
