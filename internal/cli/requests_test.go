package cli_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func onCall(t *testing.T) (s *Server, operator, bob, ada *Workspace) {
	s, w := quickstart(t)
	w.Write("on-call.tf", example("on-call", "on-call.tf")).Plan()
	Contains(t, run(w, 0, "review plan.json"), "nobody gains", "could obtain StackAdmin on acme/prod", "bob@example.com, cy@example.com", "approval of ada@sre.example.com")
	w.Apply()
	return s, w, w.With("MEMBERSHIP_TOKEN=" + s.TokenOf("bob@example.com")), w.With("MEMBERSHIP_TOKEN=" + s.TokenOf("ada@sre.example.com"))
}

func TestAskingApprovingAndEndingLeavePlansEmpty(t *testing.T) {
	s, w, bob, ada := onCall(t)
	Contains(t, run(bob, 1, "check bob@example.com stack:Write acme/prod"), "membership request acme/prod incident --for 4h")
	Contains(t, run(bob, 0, "request")+run(w, 0, "access bob@example.com"), "acme/prod incident StackAdmin 4h ada@sre.example.com", "could also obtain")
	Contains(t, run(bob, 2, "request acme/prod incident --for 5h --reason r"), "maximum of 4h")
	Contains(t, run(bob, 2, "request acme/prod incident --for 1h"), "reason is empty")
	id := strings.TrimSpace(bob.Program(0, "request", "acme/prod", "incident", "--for", "2h", "--reason", "ledger is down").Stdout)
	Contains(t, run(bob, 2, "request acme/prod incident --for 1h --reason r"), "open request", id)
	Contains(t, run(ada, 2, "requests approve "+id), "ledger is down", "1 gains access", "--yes")
	Contains(t, run(ada, 0, "requests approve "+id+" --for 30m --yes"), "is now active")
	Contains(t, run(w, 0, "check bob@example.com stack:Write acme/prod"), "until 20", `approved by ada@sre.example.com: "ledger is down"`)
	Contains(t, run(w, 0, "guardrails"), "holds")

	w.Write("list.tf", block("members", "prod", "node_id = membership_stack.dev.id", "members = {}")).Apply()
	run(w, 0, "export acme --out exported")
	Contains(t, run(w, 0, "bindings list acme/prod")+w.Try("grep", "-r", "", "exported").Stdout, "membership_entitlement", "!"+id)
	if !s.Allows("bob@example.com", "stack:Write", "acme/prod") {
		t.Error("an apply took the grant away")
	}
	Contains(t, run(bob, 0, "requests end "+id+" --yes"), "1 loses access")
	run(w, 1, "check bob@example.com stack:Write acme/prod")
	Contains(t, run(ada, 0, "requests list"), id+" ended bob@example.com acme/prod incident 30m")
	Contains(t, run(w, 0, "log acme/prod"), "entitlements.created", "requests.created", "requests.approved", "requests.ended")
}

func TestWaitingEndsWithTheAnswer(t *testing.T) {
	s, _, bob, ada := onCall(t)
	for verb, exit := range map[string]int{"deny": 1, "approve": 0} {
		waited := make(chan Output)
		go func() {
			waited <- bob.Try(Binary(), "request", "acme/prod", "incident", "--for", "1h", "--reason", "r", "--wait")
		}()
		Eventually(t, "the request", func() bool { return len(Must(s.OpenRequests(t.Context()))) == 1 })
		id := string(Must(s.OpenRequests(t.Context()))[0].ID)
		run(ada, 0, "requests "+verb+" "+id+" --yes")
		if out := <-waited; out.Exit != exit || out.Stdout != id+"\n" || !strings.Contains(out.Stderr, "by ada@sre.example.com") {
			t.Errorf("after %s: %+v", verb, out)
		}
		bob.Try(Binary(), "requests", "end", id, "--yes")
	}
}

func expiring(end string) string {
	return block("organization", "acme", `name = "acme"`) +
		block("organization_user", "ada", "organization_id = membership_organization.acme.id", `email = "ada@example.com"`) +
		block("binding", "b", "node_id = membership_organization.acme.id", "subject = membership_organization_user.ada.email", `policy = "Editor"`, "expires_at = "+end)
}

func TestAnExpiredBindingCausesNoDiffAndCanBeDestroyed(t *testing.T) {
	t.Parallel()
	clock := NewClock()
	s := Start(t, Options{Service: service.Options{Clock: clock.Now}})
	w := s.Workspace()
	expect := func(allowed bool) {
		t.Helper()
		if s.Allows("ada@example.com", "stack:Write", "acme") != allowed {
			t.Errorf("allowed is not %v", allowed)
		}
	}
	at := func(d time.Duration, zone *time.Location) string {
		return expiring(`"` + clock.Now().Add(d).In(zone).Format(time.RFC3339) + `"`)
	}
	w.Configure(at(time.Hour, time.UTC)).Plan()
	Contains(t, run(w, 0, "review plan.json"), "1 gains access", "until 20", "!nknown")
	w.Apply()
	w.Configure(at(time.Hour, time.FixedZone("", 7200))).Terraform(0, "plan", "-detailed-exitcode")
	expect(true)
	clock.Pass(time.Hour)
	expect(false)
	w.Apply()
	Contains(t, w.Read("terraform.tfstate"), `"expired": true`)
	Contains(t, run(w, 1, "check ada@example.com stack:Write acme"), "It has expired")
	Contains(t, w.Configure(at(time.Hour, time.UTC)).Apply(), "0 added, 1 changed, 0 destroyed")
	expect(true)
	w.Configure(expiring("null")).Plan()
	Contains(t, run(w, 0, "review plan.json"), "for good, not until")
	w.Apply()
	clock.Pass(2 * time.Hour)
	expect(true)
	Contains(t, w.Configure(expiring(`"2020-01-01T00:00:00Z"`)).Apply("-replace=membership_binding.b"), "This binding has expired already")
	expect(false)
	Contains(t, run(w, 0, "bindings add acme ada@example.com Reader --for 90m --yes")+run(w, 0, "bindings list acme"), "until 20", "expired")
	w.Terraform(0, "destroy", "-auto-approve")
}

func TestAServerThatKnowsNoExpiriesGivesNothing(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Wrap: func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			r.URL.Path = strings.Replace(r.URL.Path, api.Prefix+"/expiring-", "/unknown-", 1)
			next.ServeHTTP(w, r)
		})
	}})
	w := s.Workspace().Configure(expiring(`"` + access.At(time.Now().Add(time.Hour)).String() + `"`))
	Contains(t, w.Terraform(1, "apply", "-auto-approve").All(), "too old to let a binding expire")
	if s.Allows("ada@example.com", "stack:Write", "acme") {
		t.Error("a grant was left behind")
	}
}
