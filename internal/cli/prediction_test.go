package cli_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/review"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// tally counts how reviews fared against their applies. None may be wrong.
type tally struct{ applies, exact, failed atomic.Int32 }

func (sum *tally) require(t *testing.T) {
	t.Logf("%d applies, %d failed; %d reviews were exact", sum.applies.Load(), sum.failed.Load(), sum.exact.Load())
	if sum.exact.Load()*100 < sum.applies.Load()*95 {
		t.Error("fewer than 95% of the reviews were exact")
	}
}

// compareWithApply plans, reviews and applies, and fails on any wrong answer. It reports whether the apply succeeded.
func compareWithApply(t *testing.T, s *Server, w *Workspace, sum *tally, planFlags ...string) bool {
	t.Helper()
	w.Plan(planFlags...)
	before, paths := measure(s)
	r := reviewed(w)
	applied := w.Try(Terraform(), "apply", "tfplan")
	sum.applies.Add(1)
	certain := len(r.Unknowns)+len(r.MayFail) == 0
	if certain {
		sum.exact.Add(1)
	} else {
		t.Logf("not exact: %+v %+v", r.Unknowns, r.MayFail)
	}
	switch {
	case applied.Exit != 0:
		sum.failed.Add(1)
		if t.Log(applied.Stderr); certain && len(r.Refusals) == 0 {
			t.Fatalf("the review foresaw no failure of:\n%s", applied.Stdout)
		}
	case len(r.Refusals) > 0:
		t.Fatalf("the apply succeeded despite %+v", r.Refusals)
	case len(r.Unknowns) == 0:
		requirePredicted(t, s, r, before, paths)
	}
	return applied.Exit == 0
}

func reviewed(w *Workspace, flags ...string) (r review.Review) {
	w.T.Helper()
	out := w.Try(Binary(), append([]string{"review", "plan.json", "--format", "json"}, flags...)...)
	if err := json.Unmarshal([]byte(out.Stdout), &r); err != nil {
		w.T.Fatal(out.All())
	}
	return r
}

const (
	inAcme    = "organization_id = membership_organization.acme.id"
	underAcme = "parent_id = membership_organization.acme.id"
)

var twoStacks = manyUsers(1, "NoAccess") + block("stack", "s", `for_each = toset(["dev", "prod"])`, underAcme, "name = each.key") +
	block("policy", "readonly", inAcme, `name = "readonly"`, `scopes = ["stack:Read"]`)

func grant(name string, arguments ...string) string {
	return block("binding", name, append(arguments, "subject = membership_organization_user.u[0].email")...)
}

func TestWithItsFilesAReviewIsExact(t *testing.T) {
	const toDev = `node_id = membership_stack.s["dev"].id`
	for name, c := range map[string]struct {
		hcl   string
		files map[string]string
	}{
		"a condition on new ids": {hcl: grant("b", "for_each = membership_stack.s", "node_id = each.value.id",
			`policy = each.value.id == membership_stack.s["prod"].id ? membership_policy.readonly.id : "StackAdmin"`)},
		"a key from a variable": {hcl: `variable "promotes_to" { default = { dev = "prod" } }` + "\n" +
			grant("b", "for_each = var.promotes_to", "node_id = membership_stack.s[var.promotes_to[each.key]].id", `policy = "StackAdmin"`)},
		"the prefix of an id, and one id by two ways": {hcl: grant("b", toDev,
			`policy = startswith(membership_stack.s["dev"].id, "stk_") && membership_stack.s["dev"].parent_id == membership_organization.acme.id ? "StackAdmin" : "StackGuest"`)},
		"files, templates and the workspace": {
			hcl: grant("b", `for_each = fileset(path.module, "teams/**/*.txt")`, `policy = "StackAdmin"`,
				`node_id = trimspace(templatefile(each.key, { w = terraform.workspace })) == "prod-default" ? membership_stack.s["prod"].id : membership_stack.s["dev"].id`),
			files: map[string]string{"teams/a/one.txt": "prod-${w}\n"}},
		"JSON syntax": {files: map[string]string{"more.tf.json": `{"variable": {"to": {"type": "map(string)", "default": {"a": "prod"}}},
			"locals": {"ids": {"${var.to.a}": "${membership_stack.s[var.to.a].id}"}},
			"resource": {"membership_binding": {"b": {"node_id": "${local.ids.prod}", "subject": "${membership_organization_user.u[0].email}", "policy": "StackAdmin"}}}}`}},
		"a provider function and a path": {hcl: grant("b", toDev,
			`policy = membership_stack.s["dev"].path == "acme/dev" ? provider::membership::legacy_policy("stack", "ADMIN") : "NoAccess"`)},
	} {
		t.Run(name, func(t *testing.T) {
			s, w := started(t)
			for file, text := range c.files {
				w.Write(file, text)
			}
			var sum tally
			if !compareWithApply(t, s, w.Configure(twoStacks+c.hcl), &sum) || sum.exact.Load() != 1 {
				t.Error("not exact")
			}
			if r := reviewed(alone(w)); len(r.Changes) > 0 && len(r.Unknowns) == 0 {
				t.Errorf("a guess from the plan alone: %+v", r.Changes)
			}
		})
	}
}

const noWriters = "guardrail \"closed\" {\n node = \"acme/prod\"\n scope = \"stack:Write\"\n at_most = 0\n}"

func TestAGuessSatisfiesNoGuardrail(t *testing.T) {
	const toProd, id = `node_id = membership_stack.s["prod"].id`, `membership_stack.s["prod"].id`
	either := func(condition string) string {
		return twoStacks + grant("b", toProd, "policy = "+condition+` ? membership_policy.readonly.id : "StackAdmin"`)
	}
	for name, hcl := range map[string]string{
		"the time":            either(`timestamp() == ""`),
		"the rest of an id":   either(`!startswith(` + id + `, "stk_a")`),
		"the length of an id": either(`length(` + id + `) != 24`),
		"a policy's number":   either(`membership_policy.readonly.id != "1000"`),
		"arithmetic on an id": either(`try(membership_policy.readonly.id + 1, 0) == 0`),
		"an unknown name": manyUsers(1, "NoAccess") + `resource "terraform_data" "name" { input = "prod" }` + "\n" +
			block("stack", "s", underAcme, "name = terraform_data.name.output") + grant("b", "node_id = membership_stack.s.id", `policy = "StackAdmin"`),
		"another alias": twoStacks + "provider \"membership\" {\nalias = \"other\"\n}\n" + grant("b", "provider = membership.other", toProd, `policy = "StackGuest"`),
	} {
		t.Run(name, func(t *testing.T) {
			_, w := started(t)
			w.Write("g.hcl", noWriters).Configure(hcl).Plan()
			Contains(t, w.Program(1, "review", "plan.json", "--guardrails", "g.hcl").Stdout, "x closed", "could b")
		})
	}
}

func TestAnOpenOrderThatMattersMayFail(t *testing.T) {
	s, w := started(t)
	org := s.Make(access.KindOrganization, "acme")
	stack := s.Make(access.KindStack, "acme/prod")
	user := func(name, policy string, more ...string) string {
		return block("organization_user", name, append(more, fmt.Sprintf("organization_id = %q", org), `email = "`+name+`@example.com"`, `policy = "`+policy+`"`)...)
	}
	w.Configure(user("ada", "Owner") + user("heir", "Guest")).Apply()
	ada := w.With("MEMBERSHIP_TOKEN=" + s.TokenOf("ada@example.com"))
	ada.Configure(user("ada", "Guest") + user("heir", "Owner")).Plan()
	if r := reviewed(ada); len(r.MayFail) != 1 || r.MayFail[0].Address != "membership_organization_user.heir" || len(r.Refusals) > 0 {
		t.Errorf("%+v", r)
	}
	Contains(t, w.Program(1, "review", "plan.json", "--as", "ada@example.com").Stdout, "The apply may fail", "depends_on")
	w.Program(0, "review", "plan.json")
	var sum tally
	settled := user("ada", "Guest", "depends_on = [membership_organization_user.heir]") + user("heir", "Owner")
	if !compareWithApply(t, s, ada.Configure(settled), &sum) || sum.exact.Load() != 1 {
		t.Error("an order that is settled was not exact")
	}

	unordered := settled + user("new", "Guest") + block("stack_user", "new", fmt.Sprintf("stack_id = %q", stack), `email = "new@example.com"`, `policy = "StackGuest"`)
	w.Configure(unordered).Plan()
	Contains(t, w.Program(1, "review", "plan.json").Stdout, "The apply may fail x membership_stack_user.new", "not a member")
	s.Add("acme", "reader@example.com", "Reader")
	reader := w.With("MEMBERSHIP_TOKEN=" + s.TokenOf("reader@example.com"))
	reader.Configure(settled + user("new", "Guest")).Plan()
	reader.Program(1, "review", "plan.json")
	reader.Program(0, "review", "plan.json", "--as", "heir@example.com")
	Contains(t, reader.Program(2, "review", "plan.json", "--as", "hier@example.com").Stderr, `did you mean "heir@example.com"`)
	if compareWithApply(t, s, reader, &sum) {
		t.Error("a reader applied")
	}
}

func TestActionsAndProvidersThatReviewHasNotSeen(t *testing.T) {
	_, w := quickstart(t)
	w.Write("main.tf", strings.Replace(w.Read("main.tf"), `"bob@example.com", `, `"bob@example.com", "dee@example.com", `, 1)).Plan()
	edit := func(old, other string) *Workspace {
		return w.Write("edited.json", strings.ReplaceAll(w.Read("plan.json"), old, other))
	}
	for _, actions := range []string{`["create","forget"]`, `["forget","create"]`} {
		Contains(t, edit(`["create"]`, actions).Program(0, "review", "edited.json").Stdout, "+ acme: dee@example.com")
	}
	Contains(t, edit(`["create"]`, `["create","fly"]`).Program(1, "review", "edited.json").Stdout, "does not know the actions", "could break it")
	Contains(t, edit("local/membership", "example/access").Program(0, "review", "edited.json").Stdout, "+ acme: dee@example.com")
	const deferred = `"deferred_changes":[{"reason":"x","resource_change":{"address":"%s.x","mode":"managed","type":"%[1]s"}}],"planned_values":`
	Contains(t, edit(`"planned_values":`, fmt.Sprintf(deferred, "aws_instance")).Program(0, "review", "edited.json").Stdout, "!deferred")
	Contains(t, edit(`"planned_values":`, fmt.Sprintf(deferred, "membership_binding")).Program(1, "review", "edited.json").Stdout, "deferred it")
}

func TestSensitiveValuesAreMaskedAndStillCount(t *testing.T) {
	_, w := started(t)
	w.Write("g.hcl", strings.ReplaceAll(strings.Replace(noWriters, "at_most = 0", `only = ["*@exmaple.com"]`, 1), "\n", "\r"))
	w.Configure(twoStacks + "variable \"who\" {\n default = \"Hush@example.com\"\n sensitive = true\n}\n" +
		block("organization_user", "hush", inAcme, "email = var.who", `policy = "Editor"`)).Plan()
	for _, format := range []string{"text", "markdown", "json"} {
		out := w.Program(1, "review", "plan.json", "--guardrails", "g.hcl", "--format", format).All()
		Contains(t, out, "(sensitive) holds, on acme/prod", "!ush@example.com", "matches nobody that you can see", "*@example.com")
	}
}
