package server_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/notify"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// onCall lets ada ask sam or sue for acme/prod, and returns how she asks.
func onCall(s *Server) (ask func(duration access.Seconds, reason string) access.ID) {
	s.Make(access.KindOrganization, "acme")
	stack := s.Make(access.KindStack, "acme/prod")
	for _, name := range []string{"ada", "sam", "sue"} {
		s.Add("acme", name+"@example.com", "NoAccess")
	}
	Must(s.CreateEntitlement(s.T.Context(), admin.EntitlementInput{Node: stack, Name: "incident", Policy: "StackAdmin",
		Eligible: []string{"ada@example.com"}, Approvers: []string{"sam@example.com", "sue@example.com"}, MaxDuration: 3600}))
	return func(duration access.Seconds, reason string) access.ID {
		return Must(s.As("ada@example.com").Ask(s.T.Context(), admin.RequestInput{Node: "acme/prod", Entitlement: "incident", Duration: duration, Reason: reason})).ID
	}
}

func TestTwoApproversAtOnceMakeOneGrantWhichExpiresOnEveryReplica(t *testing.T) {
	t.Parallel()
	database := Postgres(t)
	replicas := []*Server{start(t, Options{Database: database}), start(t, Options{Database: database})}
	id := onCall(replicas[0])(4, "r")
	answers := make([]Answer, 2)
	var approvers sync.WaitGroup
	for i, name := range []string{"sam", "sue"} {
		token := replicas[i].TokenOf(name + "@example.com")
		approvers.Go(func() { answers[i] = replicas[i].Call(token, "POST /requests/"+string(id)+"/approval", "") })
	}
	approvers.Wait()
	if answers[0].Status+answers[1].Status != http.StatusOK+http.StatusConflict {
		t.Fatalf("%+v", answers)
	}
	Contains(t, answers[0].Body+answers[1].Body, "is already")
	end := time.Unix(int64(Must(replicas[0].Request(t.Context(), id)).ExpiresAt), 0)
	for _, s := range replicas {
		if grants := Must(s.Check(t.Context(), "ada@example.com", "stack:Write", "acme/prod")).Grants; len(grants) != 1 && time.Now().Before(end) {
			t.Errorf("the grants are %v", grants)
		}
	}
	time.Sleep(time.Until(end))
	for _, s := range replicas {
		if s.Allows("ada@example.com", "stack:Write", "acme/prod") {
			t.Error("a replica still allows it")
		}
		s.Expect(200, "GET /requests/"+string(id), "", `"status":"expired"`)
	}
	Eventually(t, "the log", func() bool {
		return strings.Count(replicas[1].Expect(200, "GET /nodes/acme/logs", "").Body, "requests.expired") == 1
	})
}

func TestFinishedRequestsStayOnRecordButNotInMemory(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s := start(t, Options{Database: database})
		ask, sam := onCall(s), s.TokenOf("sam@example.com")
		var ids []access.ID
		for i := range 5 {
			ids = append(ids, ask(60, fmt.Sprint("reason ", i)))
			s.ExpectAs(sam, 200, "POST /requests/"+string(ids[i])+"/denial", `{"comment": "not now"}`)
		}
		s.ExpectAs(sam, 409, "POST /requests/"+string(ids[0])+"/approval", "", "already denied by sam@example.com", "not now")
		s.Expect(204, "DELETE /nodes/"+string(s.ID("acme/prod")), "")
		restarted := start(t, Options{Database: database})
		Check(t, restarted.Service.View(service.Operator, func(v *admin.View) error {
			for r := range v.State().AllRequests() {
				t.Errorf("%s is in memory", r.ID)
			}
			return nil
		}))
		var seen string
		ada := s.TokenOf("ada@example.com")
		for page := restarted.ExpectAs(ada, 200, "GET /requests?pageSize=2", ""); ; page = restarted.ExpectAs(ada, 200, "GET /requests?cursor="+page.Field("next"), "") {
			if seen += page.Body; page.Field("next") == "" {
				break
			}
		}
		for _, id := range ids {
			if strings.Count(seen, string(id)) != 1 {
				t.Errorf("%s is not listed once: %s", id, seen)
			}
		}
		restarted.ExpectAs(s.TokenOf("eve@example.com"), 200, "GET /requests", "", `"data":[]`)
	})
}

func TestEventsReachAWebhookThatWasDownAndStayText(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		var up atomic.Bool
		var attempts atomic.Int64
		texts := &Buffer{}
		hook := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			var event notify.Event
			if attempts.Add(1); !up.Load() || json.Unmarshal(Must(io.ReadAll(r.Body)), &event) != nil {
				w.WriteHeader(http.StatusBadGateway)
				return
			}
			_, _ = fmt.Fprintln(texts, event.Type, event.Text)
		}))
		defer hook.Close()
		clock := NewClock()
		s := start(t, Options{Database: database, Service: service.Options{Clock: clock.Now, Notify: Must(notify.NewWebhook(hook.URL + "/hush"))}})
		id := onCall(s)(60, "<!channel> @here see <https://example.com|this> or example.com")
		Must(s.As("sam@example.com").Approve(t.Context(), id, admin.Answer{}))
		Must(s.CreateGuardrail(t.Context(), admin.GuardrailInput{Node: s.ID("acme"), Name: "two_owners", GuardrailRule: access.GuardrailRule{Scope: "organization:Delete", AtLeast: new(2)}}))
		Eventually(t, "a failed delivery", func() bool { return attempts.Load() > 0 })
		up.Store(true)
		Eventually(t, "every event", func() bool {
			clock.Pass(time.Second)
			got := texts.String()
			return strings.Contains(got, "requests.created") && strings.Contains(got, "requests.approved") && strings.Contains(got, "requests.expired") && strings.Contains(got, "guardrails.broken")
		})
		Contains(t, texts.String(), "ada@example.com asks for StackAdmin on acme/prod", "&lt;!channel&gt;", "!<", "!@here", "!https://", "! example.com", "two_owners")
	})
}
