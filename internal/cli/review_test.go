package cli_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"path"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/impact"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/review"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

type fact struct{ subject, scope, node string }

// measure asks the server itself who holds what, everywhere. Nodes go by name, which the tests keep unique.
func measure(s *Server) (facts map[fact]bool, paths map[string]string) {
	facts, paths = map[fact]bool{}, map[string]string{}
	subjects := Must(s.Snapshot(s.T.Context())).Records
	labels := subjects.Load()
	for _, n := range Must(s.Nodes(s.T.Context(), "system", "")) {
		paths[n.Name] = n.Path
		for _, u := range subjects.Subjects {
			for _, scope := range Must(s.Access(s.T.Context(), string(u.ID), string(n.ID))).Scopes {
				if u.Kind != access.Group && u.ID != access.Operator {
					facts[fact{labels.Label(u.ID), scope, n.Name}] = true
				}
			}
		}
	}
	return facts, paths
}

// predictAndApply requires that the review of the plan says exactly what applying it then does.
// It must say the same with --config as with the files that it finds itself.
func predictAndApply(t *testing.T, s *Server, w *Workspace, planFlags ...string) review.Review {
	t.Helper()
	w.Plan(planFlags...)
	var found review.Review
	Check(t, json.Unmarshal([]byte(w.Program(0, "review", "plan.json", "--format", "json").Stdout), &found))
	r := predictFromHCLAndApply(t, s, w)
	if len(found.Unknowns) > 0 || !reflect.DeepEqual(found.Changes, r.Changes) {
		t.Fatalf("without --config: %+v\nwith the HCL: %+v", found, r)
	}
	return r
}

func predictFromHCLAndApply(t *testing.T, s *Server, w *Workspace) review.Review {
	t.Helper()
	before, paths := measure(s)
	var r review.Review
	revision := s.Service.Revision()
	Check(t, json.Unmarshal([]byte(w.Program(0, "review", "plan.json", "--format", "json", "--config", ".").Stdout), &r))
	if len(r.Unknowns) > 0 || s.Service.Revision() != revision {
		t.Fatalf("unknowns, or the review wrote something: %+v", r.Unknowns)
	}
	w.Terraform(0, "apply", "tfplan")
	requirePredicted(t, s, r, before, paths)
	return r
}

// requirePredicted compares what the server says now with what it said before and the review's changes.
func requirePredicted(t *testing.T, s *Server, r review.Review, before map[fact]bool, paths map[string]string) {
	t.Helper()
	after, newPaths := measure(s)
	maps.Copy(paths, newPaths)
	predicted := maps.Clone(before)
	// A replaced node is two nodes of one name: the deleted one goes first.
	rank := func(c impact.Change) int { return slices.Index([]string{"deleted", "", "new"}, c.Lifecycle) }
	for _, c := range slices.SortedStableFunc(slices.Values(r.Changes), func(a, b impact.Change) int { return rank(a) - rank(b) }) {
		if c.Lifecycle == "new" {
			before = maps.Clone(predicted)
		}
		if len(c.Causes) == 0 {
			t.Errorf("no cause for %+v", c)
		}
		for name, at := range paths {
			for at != "." && !slices.Contains(c.Nodes, at) && !slices.Contains(c.Except, at) {
				at = path.Dir(at)
			}
			for _, subject := range c.Subjects {
				for _, scope := range slices.Concat(c.Gained, c.Lost) {
					if f, gained := (fact{subject, scope, name}), slices.Contains(c.Gained, scope); slices.Contains(c.Nodes, at) && scope[0] != '*' {
						if predicted[f] = gained; before[f] == gained {
							t.Fatalf("%+v is said to change, but was already so", f)
						}
					}
				}
			}
		}
	}
	maps.DeleteFunc(predicted, func(_ fact, held bool) bool { return !held })
	if !maps.Equal(predicted, after) {
		t.Fatalf("%d facts predicted and %d measured; review: %+v", len(predicted), len(after), r.Changes)
	}
}

// randomConfiguration varies every kind of resource that changes access.
func randomConfiguration(random *rand.Rand) string {
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	some := func(from ...string) string {
		return "[" + strings.Join(slices.DeleteFunc(from, func(string) bool { return random.IntN(3) == 0 }), ", ") + "]"
	}
	policy := func() string {
		return pick(`"Guest"`, `"StackAdmin"`, `"Editor"`, `"Reseller"`, `"NoAccess"`, `"pg.reader"`, "membership_policy.p.id", "membership_policy.q.id")
	}
	hcl := ""
	add := func(kind, name, body string) {
		if strings.Contains(body, `"pg.`) && kind != "product" {
			body = strings.Replace(body+";depends_on = [", ";depends_on = [", ";depends_on = [membership_product.pg, ", 1) + "]"
		}
		hcl += fmt.Sprintf("resource \"membership_%s\" %q {\n%s\n}\n", kind, name, strings.ReplaceAll(body, ";", "\n"))
	}
	const org = "membership_organization.acme.id"
	add("product", "pg", `name = "pg";scopes = { "pg.get" = "read", "pg.put" = `+pick(`"read"`, `"write"`)+` };policies = { "pg.reader" = `+some(`"pg.get"`, `"pg.put"`)+" }")
	add("organization", "acme", `name = "acme";tags = `+some(`"eu"`))
	add("organization", "sub", `name = "sub";parent_id = `+org+";tags = "+some(`"eu"`))
	add("folder", "web", `name = "web";parent_id = `+org)
	add("project", "shop", `name = "shop";parent_id = `+pick(org, "membership_folder.web.id"))
	add("environment", "lab", `name = "lab";parent_id = `+pick("membership_project.shop.id", "membership_organization.sub.id"))
	add("stack", "s", "for_each = toset("+some(`"s1"`, `"s2"`, `"s3"`)+");name = each.key;parent_id = "+pick(org, "membership_folder.web.id"))
	add("policy", "p", `name = "P";organization_id = `+org+";scopes = "+some(`"stack:Write"`, `"*:Read"`, `"iam.member.add"`))
	add("policy", "q", `name = "Q";organization_id = `+org)
	add("policy_scope", "q", "for_each = toset("+some(`"usage:Read"`, `"stack:Read"`)+");policy_id = membership_policy.q.id;scope = each.key")
	add("organization_user", "u", `count = 3;email = "u${count.index}@example.com";organization_id = `+org+";policy = "+policy())
	add("members", "sub", `node_id = membership_organization.sub.id;members = { "`+pick("x", "y")+`@example.com" = `+policy()+` }`)
	add("service_account", "ci", `name = "ci";organization_id = `+org)
	user := func() string { return "membership_organization_user.u[" + pick("0", "1", "2") + "].email" }
	add("group", "g", `name = "g";organization_id = `+org+";members = "+some(user(), "membership_service_account.ci.id"))
	add("group", "h", `name = "h";organization_id = `+org)
	add("group_member", "h", "group_id = membership_group.h.id;subject = "+user())
	add("stack_user", "u", "for_each = membership_stack.s;stack_id = "+pick("each.value.id", "membership_stack.s[each.key].id")+";email = "+user()+";policy = "+policy())
	add("environment_member", "u", "environment_id = membership_environment.lab.id;email = "+user()+";policy = "+policy())
	if random.IntN(3) > 0 {
		add("organization_defaults", "d", "organization_id = "+org+";"+pick("policy", "stack_policy")+" = "+policy())
	}
	for i, subject := range []string{user(), "membership_group.g.id", "membership_group.h.id", "membership_service_account.ci.id"} {
		where := pick("membership_folder.web.id", "membership_organization.sub.id", org, org+`;reach = "descendants"`, org+`;reach = "tag";tag = "eu"`)
		if random.IntN(4) > 0 {
			add("binding", fmt.Sprint("b", i), "subject = "+subject+";policy = "+policy()+";node_id = "+where)
		}
	}
	return hcl
}

func TestThePredictedChangeIsTheMeasuredChange(t *testing.T) {
	for seed := range uint64(3) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			s, w := started(t)
			random := rand.New(rand.NewPCG(seed, 5))
			for range 4 {
				if r := predictAndApply(t, s, w.Configure(randomConfiguration(random))); len(r.Changes) == 0 {
					t.Error("a pair with no change proves nothing")
				}
			}
			predictAndApply(t, s, w, "-destroy")
		})
	}
}

func TestReviewFollowsModulesImportsMovesAndReplacements(t *testing.T) {
	s, w := started(t)
	w.Write("team/main.tf", Requirements+`
		variable "org" {}
		variable "name" {}
		resource "membership_stack" "s" {
			parent_id = var.org.id
			name      = var.name
		}
		output "id" { value = membership_stack.s.id }`)
	w.Write("grant/main.tf", Requirements+`
		variable "stack" {}
		variable "email" {}
		resource "membership_stack_user" "u" {
			stack_id = var.stack
			email    = var.email
			policy   = "StackAdmin"
		}`)
	config := manyUsers(2, "Guest") + `
		variable "grants" { default = { first = { stack = "b" }, second = { stack = "a" } } }
		module "team" {
			for_each = toset(["a", "b"])
			source   = "./team"
			org      = membership_organization.acme
			name     = each.key
		}
		module "grant" {
			source = "./grant"
			stack  = module.team["a"].id
			email  = membership_organization_user.u[0].email
		}
		resource "membership_binding" "b" {
			for_each = var.grants
			node_id  = module.team[each.value.stack].id
			subject  = membership_organization_user.u[1].user_id
			policy   = each.key == "first" ? "Reader" : "Deployer"
		}
		`
	w.Configure(config).Terraform(0, "get")
	predictAndApply(t, s, w)
	s.Add("acme", "old@example.com", "Reader")
	r := predictAndApply(t, s, w.Configure(strings.Replace(config, `"membership_binding" "b"`, `"membership_binding" "c"`, 1)+`
		moved {
			from = membership_binding.b
			to   = membership_binding.c
		}
		import {
			to = membership_organization_user.old
			id = "acme/old@example.com"
		}
		resource "membership_organization_user" "old" {
			organization_id = membership_organization.acme.id
			email           = "old@example.com"
			policy          = "Editor"
		}`), "-replace=module.grant.membership_stack_user.u")
	if len(r.Changes) != 1 || r.Changes[0].Causes[0] != "membership_organization_user.old" {
		t.Errorf("%+v", r.Changes)
	}
}

func TestReviewPointsOutWhatAReviewerWouldMiss(t *testing.T) {
	s, w := quickstart(t)
	config := w.Read("main.tf")
	Contains(t, w.Program(0, "review", "--guardrails", "guardrails.hcl").Stdout, "separate_duties, only_sre_writes_prod on acme/prod")
	w.Plan(`-var=developer_scopes=["stack:Write", "deployment:Create", "iam.member.add"]`)
	clean := w.Program(1, "review", "plan.json", "--guardrails", "guardrails.hcl").Stdout
	Contains(t, clean, "~ acme: bob@example.com, cy@example.com gain: stack:Write, iam.member.add, deployment:Create lose: stack:Read", "cause: membership_policy.developer",
		"x only_sre_writes_prod on acme/prod bob@example.com holds, on acme/prod, stack:Write by Developer (custom) on acme through group:acme/developers", "x separate_duties", "!acme/dev:", "!acme/dev,")
	Contains(t, w.Program(1, "review", "plan.json", "--format", "markdown").Stdout, "### Access review: 2 gain access", "```diff")

	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String
	for _, save := range []func(string) string{func(s string) string { return Must(utf16(s + "\r\n")) }, func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") }} {
		w.Write("saved.json", save(w.Read("plan.json"))).Write("saved.hcl", save(w.Read("guardrails.hcl")))
		if got := w.Program(1, "review", "saved.json", "--guardrails", "saved.hcl").Stdout; got != clean {
			t.Errorf("a file saved another way gives:\n%s", got)
		}
	}
	w.Write("events.json", w.Terraform(0, "plan", "-json").Stdout).Write("state.json", w.Terraform(0, "show", "-json").Stdout)
	for file, what := range map[string]string{"tfplan": "binary plan", "terraform.tfstate": "a state", "state.json": "a state", "events.json": "event stream", "main.tf": "not a whole JSON plan", "-": "empty"} {
		Contains(t, w.Program(2, "review", file).Stderr, what, "terraform show -json tfplan")
	}

	extra := Must(s.Bind(t.Context(), admin.BindingInput{Node: s.ID("acme"), Subject: "ada@sre.example.com", Policy: "Administrator"}))
	ada, bob := w.With("MEMBERSHIP_TOKEN="+s.TokenOf("ada@sre.example.com")), w.With("MEMBERSHIP_TOKEN="+s.TokenOf("bob@example.com"))
	Contains(t, bob.Program(1, "review", "plan.json").Stdout, "The server would refuse x membership_policy.developer", "organization:UpdatePolicy")
	Contains(t, bob.Program(2, "review", "--guardrails", "guardrails.hcl").Stderr, "cannot be decided")
	w.Plan("-destroy", "-target=membership_stack_user.ada")
	Contains(t, ada.Program(0, "review", "plan.json").Stdout, "nobody gains or loses", "this removal changes nothing: ada@sre.example.com keeps the access on acme/prod by Administrator on acme")
	w.Plan("-destroy", "-target=membership_organization_user.ada")
	Contains(t, ada.Program(0, "review", "plan.json").Stdout, "you (ada@sre.example.com) lose access of your own", "!would refuse")
	Check(t, s.Unbind(t.Context(), extra.ID))

	unknown := func(policy string) string {
		return config + `resource "terraform_data" "who" { input = "cy@example.com" }
			resource "membership_binding" "mystery" {
				node_id = membership_stack.prod.id
				subject = terraform_data.who.output
				policy  = "` + policy + "\"\n}"
	}
	w.Write("main.tf", unknown("StackAdmin")).Plan()
	Contains(t, w.Program(1, "review", "plan.json", "--guardrails", "guardrails.hcl").Stdout, "x only_sre_writes_prod on acme/prod membership_binding.mystery could break it", "? membership_binding.mystery", "!x separate_duties")
	w.Write("main.tf", unknown("StackGuest")).Plan()
	Contains(t, w.Program(0, "review", "plan.json", "--guardrails", "guardrails.hcl").Stdout, "subject is not known until apply: it depends on terraform_data.who")
}
