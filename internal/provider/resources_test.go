package provider_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

const githubIssuer = "https://token.actions.githubusercontent.com" // only named here: no token of its is ever presented

// The examples of the reference pages make up one configuration.
func TestEveryReferenceExampleAppliesAndImports(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Config: server.Config{TrustedIssuers: []string{githubIssuer}}})
	var config string
	for _, file := range Must(filepath.Glob(Root("examples", "*s", "*", "*.tf"))) {
		config += string(Must(os.ReadFile(file)))
	}
	config = strings.ReplaceAll(config, "ephemeral = true", "ephemeral = true\n default = \""+strings.Repeat("s", 32)+"\"")
	has := func(address, key, value string) resource.TestCheckFunc {
		return resource.TestCheckResourceAttr("data.membership_"+address+".example", key, value)
	}
	steps := []step{{Config: config, Check: resource.ComposeAggregateTestCheckFunc(
		has("check", "allowed", "true"), has("effective_permissions", "grants.3.policy", "StackAdmin"), has("subjects", "emails.0", "ada@example.com"),
		has("node", "kind", "stack"), has("policy", "id", "2"), has("policies", "policies.0.name", "StackGuest"), has("scopes", "names.1", "stack:Write"),
		has("caller", "name", "operator"), resource.TestCheckOutput("legacy_policy", "StackAdmin"),
		func(state *terraform.State) error {
			outputs := state.RootModule().Outputs
			Contains(t, fmt.Sprint(outputs["policy_scopes"].Value, outputs["effective_scopes"].Value),
				"[organization:ListStackModules organization:ReadStack stack:Read] [organization:ListStackModules organization:Read organization:ReadStack stack:Read]")
			return nil
		})}}
	for _, file := range Must(filepath.Glob(Root("examples", "resources", "*", "import.sh"))) {
		words := strings.Fields(string(Must(os.ReadFile(file))))
		imported := step{ResourceName: words[2], ImportState: true, ImportStateVerify: true, ImportStateVerifyIgnore: []string{"expires_in", "scopes", "members", "authoritative", "only"}}
		if !regexp.MustCompile(`…|^\d`).MatchString(words[3]) { // the example's own id, where it is a path or a name
			imported.ImportStateId = words[3]
		}
		steps = append(steps, imported)
	}
	if len(steps) != 24 {
		t.Fatalf("%d resources have an example with an import", len(steps)-1)
	}
	play(t, s, steps...)
}

func TestNodesAndBindingsChangeInPlace(t *testing.T) {
	config := func(org, parent, policy string) string {
		return block("organization.acme", "name = "+org) + block("folder.f", "parent_id = @organization.acme", `name = "f"`) +
			block("stack.s", "parent_id = "+parent, `name = "s"`) + block("service_account.ci", inAcme, "name = "+org) + block("group.g", inAcme, "name = "+org) +
			block("group_member.m", "group_id = @group.g", "subject = @service_account.ci") + block("binding.b", "node_id = @organization.acme", "subject = @group.g", "policy = "+policy)
	}
	updates := plans("stack.s", plancheck.ResourceActionUpdate)
	updates.PreApply = append(updates.PreApply, plans("binding.b", plancheck.ResourceActionUpdate).PreApply...)
	play(t, started(t), step{Config: config(`"acme"`, "@organization.acme", `"Reseller"`)},
		step{Config: config(`"Ünï \"$${x}\""`, "@folder.f", `"Reader"`), ConfigPlanChecks: updates, Check: resource.ComposeTestCheckFunc(
			resource.TestCheckResourceAttr("membership_stack.s", "path", `Ünï "${x}"/f/s`), resource.TestCheckResourceAttr("membership_binding.b", "reach", "self"))})
}

func TestAStacksAdminAddsAUserWithNoOtherRight(t *testing.T) {
	s := started(t)
	s.Make(access.KindOrganization, "acme")
	stack := s.Make(access.KindStack, "acme/prod")
	s.Add("acme", "lead@example.com", "NoAccess")
	s.Add("acme", "ada@example.com", "NoAccess")
	s.Add("acme/prod", "lead@example.com", "StackAdmin")
	play(t, s, step{Config: signedIn(s.URL, s.TokenOf("lead@example.com")) + block("stack_user.ada", fmt.Sprintf("stack_id = %q", stack), `email = "ada@example.com"`, `policy = "StackGuest"`)})
}

func TestAnInvitationIsSentAgainOnlyWhenItExpires(t *testing.T) {
	s := started(t)
	config := acme + block("invitation.ada", inAcme, `email = "Ada@example.com"`, `policy = "Guest"`)
	brief := config + block("invitation.bob", inAcme, `email = "bob@example.com"`, `expires_in = "1s"`)
	accept := func() {
		ada := s.As("ada@example.com")
		Check(t, ada.AnswerInvitation(t.Context(), Must(ada.OwnInvitations(t.Context()))[0].ID, "accept"))
	}
	expire := func(*terraform.State) error {
		for !Must(s.As("bob@example.com").OwnInvitations(t.Context()))[0].Expired {
			time.Sleep(200 * time.Millisecond)
		}
		return nil
	}
	play(t, s, step{Config: config}, step{PreConfig: accept, Config: config, PlanOnly: true},
		step{Config: brief, Check: expire, ExpectNonEmptyPlan: true, ConfigPlanChecks: resource.ConfigPlanChecks{PostApplyPostRefresh: plans("invitation.bob", plancheck.ResourceActionCreate).PreApply}},
		step{Config: acme, Check: func(*terraform.State) error {
			_, err := s.Member(t.Context(), s.ID("acme"), "ada@example.com")
			return err
		}})
}

func TestMembersIsAuthoritativeAndOverwritesNothingUnseen(t *testing.T) {
	s := started(t)
	org, stack := s.Make(access.KindOrganization, "acme"), s.Make(access.KindStack, "acme/prod")
	s.Add("acme", "boss@example.com", "Owner")
	s.Add("acme", "old@example.com", "Guest")
	asBoss := signedIn(s.URL, s.TokenOf("boss@example.com"))
	members := func(name, entries string) string {
		return block("members."+name, fmt.Sprintf("node_id = %q", org), "members = {"+entries+"}")
	}
	onStack := func(entries string) string {
		return block("members.stack", fmt.Sprintf("node_id = %q", stack), "members = {"+entries+"}", "depends_on = [membership_members.all]")
	}
	const boss, old = `"Boss@example.com" = "Owner",`, `"old@example.com" = "Guest"`
	only := func(count int) resource.TestCheckFunc {
		return func(*terraform.State) error {
			if found := Must(s.Roster(t.Context(), org, false)).Members; len(found) != count {
				return fmt.Errorf("the members are %v", found)
			}
			return nil
		}
	}
	play(t, s, step{Config: asBoss + members("all", boss), ExpectError: says("leaves out: old@example.com")},
		step{Config: asBoss + members("all", boss+old) + onStack(old)},
		step{Config: asBoss + members("all", boss) + onStack(""), PreConfig: func() { s.Add("acme", "byhand@example.com", "Guest") }, Check: only(1)},
		step{Config: asBoss + members("all", old), ExpectError: says("allow_self_removal")},
		step{Config: asBoss + members("all", boss) + members("twin", boss), ExpectError: says("Another membership_members resource manages")},
		step{Config: asBoss + members("all", boss) + block("organization_user.u", fmt.Sprintf("organization_id = %q", org), `email = "u@example.com"`), ExpectError: says("to its map instead")},
		step{Config: asBoss + members("all", boss+old)}, step{Config: asBoss, Check: only(1)})
}
