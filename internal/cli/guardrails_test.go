package cli_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestAStoredGuardrailShowsInThePlanTheReviewAndTheApply(t *testing.T) {
	s, w := quickstart(t)
	const widen = `-var=developer_scopes=["stack:Write"]`
	Contains(t, w.Program(0, "guardrails").Stdout, "acme/prod only_sre_writes_prod enforced holds")
	Contains(t, w.Plan(widen), "A guardrail will refuse this membership_policy", "bob@example.com would hold, on acme/prod, stack:Write by Developer (custom) on acme through group:acme/developers")
	Contains(t, w.Program(1, "review", "plan.json").Stdout, "x only_sre_writes_prod on acme/prod")
	Contains(t, w.Terraform(1, "apply", "tfplan").Stderr, "only_sre_writes_prod", "apply again")

	config := w.Read("main.tf")
	w.Write("main.tf", strings.Replace(config, `scope   = "stack:Write"`, "scope = \"stack:Write\"\nenforce = false", 1)).Plan()
	if out := w.Program(0, "review", "plan.json").Stdout; !strings.Contains(strings.Split(out, "\n")[2], "loosens") || !strings.Contains(out, "no longer enforced") {
		t.Error(out)
	}
	w.Terraform(0, "apply", "tfplan")
	w.Plan(widen)
	Contains(t, w.Program(1, "review", "plan.json").Stdout, "Broken guardrails", "!would refuse")
	w.Terraform(0, "apply", "tfplan")
	Contains(t, w.Program(1, "guardrails", "acme").Stdout, "reports broken", "bob@example.com holds, on acme/prod")
	Contains(t, w.Program(0, "log", "acme/prod").Stdout, "guardrails.created", "guardrails.updated", "guardrails.broken")
	s.Expect(200, "GET //metrics", "", "membership_guardrails_broken 1")
	Contains(t, w.With("MEMBERSHIP_TOKEN="+s.TokenOf("bob@example.com")).Program(2, "guardrails").Stderr, "guardrail:Read")

	w.Write("main.tf", config+block("group_member", "bob", "group_id = membership_group.prod_writers.id", `subject = "bob@example.com"`)).Plan(widen)
	Contains(t, w.Program(0, "review", "plan.json").Stdout, "broken, but no worse for this plan", "bob@example.com joins group:acme/prod-writers, and so is allowed by the guardrail only_sre_writes_prod")
}

func TestAPlanWarnsOfEachMemberThatAGuardrailBars(t *testing.T) {
	_, w := quickstart(t)
	w.Write("main.tf", w.Read("main.tf")+block("organization_user", "new", `for_each = toset(["a@sre.example.com", "b@sre.example.com", "z@example.com"])`, inAcme, "email = each.key", `policy = "Editor"`))
	Contains(t, w.Plan(), "z@example.com would hold", "!sre.example.com would hold")
}

func TestAnApplySwapsOneHolderForAnother(t *testing.T) {
	s, w := started(t)
	config := func(holder string) string {
		return manyUsers(2, "Guest") + block("guardrail", "one", "node_id = membership_organization.acme.id", `name = "one"`, `scope = "stack:Write"`, "at_most = 1") +
			block("binding", "b"+holder, "node_id = membership_organization.acme.id", "subject = membership_organization_user.u["+holder+"].email", `policy = "Editor"`)
	}
	w.Configure(config("0")).Apply()
	var sum tally
	for _, holder := range []string{"1", "0"} {
		if !compareWithApply(t, s, w.Configure(config(holder)), &sum) {
			t.Fatal("the swap failed")
		}
	}
	// Here the create comes first for certain, as the removal is held up on its way.
	slow := httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPut && !r.URL.Query().Has("dryRun") {
			time.Sleep(500 * time.Millisecond)
		}
		s.Handler.ServeHTTP(rw, r)
	}))
	defer slow.Close()
	demoted := strings.Replace(config("0"), `"Editor"`, `"Reader"`, 1) + strings.SplitAfter(config("1"), "at_most = 1\n}\n")[1]
	w.With("MEMBERSHIP_ENDPOINT=" + slow.URL).Configure(demoted).Apply()
	sum.require(t)
}

func TestAnExportHasItsGuardrails(t *testing.T) {
	s, w := quickstart(t)
	Must(s.CreateGuardrail(t.Context(), admin.GuardrailInput{Node: s.ID("acme"), Name: "few", Enforce: new(false),
		GuardrailRule: access.GuardrailRule{Scope: "iam.member.add", Only: &[]string{}, AtMost: new(0)}}))
	exported := s.Workspace()
	w.Program(0, "export", "acme", "--out", exported.Dir)
	Contains(t, exported.Read("guardrails.tf"), "membership_group.prod_writers.id", "only = []", "at_most = 0", "enforce = false")
	Contains(t, exported.Apply(), "0 added, 0 changed")
}
