package cli_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

var threeStacks = manyUsers(3, "NoAccess") + `
	resource "membership_stack" "s" {
		count     = 3
		parent_id = membership_organization.acme.id
		name      = "s${count.index}"
	}
	`

// stackUser is a resource whose stack is the given expression.
func stackUser(name, repeat, stack, user string) string {
	return `resource "membership_stack_user" "` + name + "\" {\n" + repeat + "\nstack_id = " + stack +
		"\nemail = membership_organization_user.u[" + user + "].email\npolicy = \"StackAdmin\"\n}\n"
}

func TestWithTheHCLReviewFollowsLocalsFunctionsAndArithmetic(t *testing.T) {
	s, w := started(t)
	w.Write("fetched/main.tf", `
		variable "teams" { type = map(object({ stack = string, user = optional(number, 2) })) }
		variable "suffix" {
			default  = "!"
			nullable = false
		}
		output "grants" { value = { for name, team in var.teams : "${name}${var.suffix}" => team } }`)
	for _, args := range [][]string{{"init", "-q"}, {"add", "."}, {"-c", "user.name=x", "-c", "user.email=x@example.com", "commit", "-qm", "x"}} {
		Check(t, exec.Command("git", append([]string{"-C", filepath.Join(w.Dir, "fetched")}, args...)...).Run())
	}
	w.Write("grants.yaml", "- {user: 0, stack: s2}\n- {user: 1, stack: s0}\n")
	w.Write("a_override.tf", `locals { chosen = "s1" }`)
	w.Configure(threeStacks+`
		data "membership_policy" "reader" { name = "Reader" }
		locals {
			chosen = "s0"
			org    = membership_organization.acme.id
			ids    = { for s in membership_stack.s : s.name => s.id }
			grants = { for g in yamldecode(file("${path.module}/grants.yaml")) : "${g.user} ${g.stack}" => g }
		}
		module "teams" {
			source = "git::file://`+filepath.ToSlash(w.Dir)+`/fetched"
			teams  = { web = { stack = local.ids[local.chosen] } }
			suffix = null
		}
		resource "membership_policy" "p" {
			for_each        = { a = "usage:Read", b = "stack:Write" }
			organization_id = local.org
			name            = each.key
			scopes          = [each.value]
		}
		resource "membership_service_account" "ci" {
			count           = 2
			organization_id = membership_stack.s[0].parent_id
			name            = "ci${count.index}"
		}
		resource "membership_group" "g" {
			organization_id = try(local.ids.none, local.org)
			name            = "g"
			members         = distinct(concat(membership_service_account.ci[*].id, [membership_organization_user.u[0].email]))
		}
		resource "membership_binding" "g" {
			node_id = lookup(local.ids, data.membership_policy.reader.name == "Reader" ? "s2" : "s1", local.org)
			subject = membership_group.g.id
			policy  = one([for p in membership_policy.p : p.id if contains(p.scopes, "usage:Read")])
		}
		resource "membership_invitation" "i" {
			organization_id = local.org
			email           = "new@example.com"
			stacks          = { (local.ids.s0) = "StackGuest", (local.ids.s1) = membership_policy.p["b"].id }
		}
		`+stackUser("listed", "for_each = local.grants", "local.ids[each.value.stack]", "each.value.user")+
		stackUser("next", "count = 2", "membership_stack.s[count.index + 1].id", "count.index")+
		stackUser("teams", "for_each = module.teams.grants", "each.value.stack", "each.value.user")).Terraform(0, "get")
	w.Plan()
	Contains(t, alone(w).Program(0, "review", "plan.json").Stdout, "its files are not at hand", "add --config", "!+ acme/s")
	Contains(t, w.Program(0, "review", "plan.json", "--config", ".").Stdout, "StackGuest on acme/s0", "b (custom) on acme/s1", "!add --config")
	predictFromHCLAndApply(t, s, w)
}

func TestWithTheHCLReviewGuessesNothing(t *testing.T) {
	_, w := started(t)
	w.Write("guardrails.hcl", "guardrail \"closed\" {\n node = \"acme/s1\"\n scope = \"stack:Write\"\n at_most = 0\n}")
	config := threeStacks + `locals { ids = membership_stack.s[*].id }
		` + stackUser("sorted", "", "sort(local.ids)[0]", "0") +
		stackUser("hashed", "count = 1", `membership_stack.s[try(parseint(substr(md5("${count.index}"), 0, 1), 16) % 3, 0)].id`, "1") +
		stackUser("cut", "", "substr(local.ids[0], 0, 4)", "2") +
		stackUser("plain", "", `try(membership_stack.s[2].id, md5("x"))`, "2")
	w.Configure(config).Plan()
	Contains(t, w.Program(1, "review", "plan.json", "--config", ".", "--guardrails", "guardrails.hcl").Stdout,
		"membership_stack_user.sorted stack_id is not known until apply: it depends on the order of new ids",
		"membership_stack_user.hashed[0] stack_id is not known", "membership_stack_user.cut stack_id is not known", "x closed", "+ acme/s2 (new): user2@example.com")

	w.Configure(strings.ReplaceAll(config, "StackAdmin", "StackGuest"))
	Contains(t, w.Program(0, "review", "plan.json", "--config", ".").Stdout, "other values than the plan; plan again")
	w.Configure(threeStacks)
	Contains(t, w.Program(2, "review", "plan.json", "--config", ".").Stderr, "does not declare membership_stack_user.", "the folder that the plan was made in")
	Contains(t, w.Program(2, "review", "plan.json", "--config", "elsewhere").Stderr, "elsewhere", "the folder that the plan was made in")
	Contains(t, w.Program(2, "review", "--guardrails", "guardrails.hcl", "--config", ".").Stderr, "--config explains a plan")

	w.Configure(config).Write("override.tf.json", `{"locals": {"ids": []}}`)
	Contains(t, w.Program(0, "review", "plan.json", "--config", ".").Stdout, "membership_stack_user.sorted stack_id is not known until apply: it depends on a value that is computed then, or on HCL")
}

// alone returns a folder that holds the plan and none of its files.
func alone(w *Workspace) *Workspace {
	return (&Workspace{T: w.T, Dir: w.T.TempDir(), Env: w.Env}).Write("plan.json", w.Read("plan.json"))
}
