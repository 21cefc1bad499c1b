package server_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// counted is a body that says how much of it the server has read.
type counted struct {
	io.Reader
	read int
}

func (c *counted) Read(into []byte) (int, error) {
	n, err := c.Reader.Read(into)
	c.read += n
	return n, err
}

func TestALargeBodyIsReadOnlyFromThoseWhoMaySendIt(t *testing.T) {
	s := Start(t, Options{})
	org := s.Make(access.KindOrganization, "acme")
	s.Add("acme", "reader@example.com", "Reader")
	reader := s.TokenOf("reader@example.com")
	body := `{"organizationId": "` + strings.Repeat("x", 3<<20) + `"}`
	for _, c := range []struct {
		token, line  string
		status, most int
	}{
		{reader, "POST /groups", 403, route.MaxBody},
		{reader, "PUT /nodes/" + string(org) + "/members", 403, route.MaxBody},
		{"", "POST /groups", 401, 0},
		{"", "POST /oauth/token", 413, route.MaxOpenBody},
	} {
		for _, declared := range []int64{int64(len(body)), -1} {
			method, path, _ := strings.Cut(c.line, " ")
			sent, answer := &counted{Reader: strings.NewReader(body)}, httptest.NewRecorder()
			request := httptest.NewRequest(method, api.Prefix+path, sent)
			request.ContentLength = declared
			request.Header.Set("Authorization", "Bearer "+c.token)
			s.Handler.ServeHTTP(answer, request)
			if answer.Code != c.status || sent.read > c.most+1 {
				t.Errorf("%s of length %d: %d after reading %d bytes", c.line, declared, answer.Code, sent.read)
			}
		}
	}
	s.Expect(400, "POST /groups", `{"members": [""`+strings.Repeat(`,""`, 600_000)+"]}", "limit for one request")
}

func TestNoInputMakesARefusalOrALogEntryLong(t *testing.T) {
	s := Start(t, Options{})
	ids := tenant(s, "acme")
	stylesheet := regexp.MustCompile(`(?s)<style>.*</style>`)
	long := strings.Repeat("x", 20_000)
	for _, r := range server.Routes() {
		line, body := request(r, ids, ids)
		attempts := [][2]string{{line + "&x=" + long, "{"}, {strings.NewReplacer(ids["user"], long, "stack:Read", long).Replace(line), ""}}
		for _, value := range regexp.MustCompile(`: ?"[^"]*"`).FindAllStringIndex(body, -1) {
			attempts = append(attempts, [2]string{line, body[:value[0]] + `:"` + long + `"` + body[value[1]:]})
		}
		for _, attempt := range attempts {
			if r.Method == http.MethodDelete {
				continue
			}
			answer := s.Call(s.Operator, attempt[0], attempt[1], "X-Request-ID", long[:2000])
			if answer.Status >= 400 && len(stylesheet.ReplaceAllString(answer.Body, "")) > 2000 {
				t.Errorf("%s %s: %d bytes: %.200s", r.Method, r.Path, len(answer.Body), answer.Body)
			}
		}
	}
	if run := long[:1000]; strings.Contains(s.Expect(200, "GET /nodes/system/logs?pageSize=1000", "", "refused").Body+s.Logged.String(), run) {
		t.Error("a log holds the input")
	}
}

func TestRefusalsBeyondTheRateAreCounted(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s := start(t, Options{Database: database})
		org := s.Make(access.KindOrganization, "acme")
		stranger := s.TokenOf("eve@example.com")
		for range 35 {
			s.ExpectAs(stranger, 403, "DELETE /nodes/"+string(org), "")
		}
		Check(t, s.Service.SettleRefusals(t.Context()))
		log := s.Expect(200, "GET /nodes/"+string(org)+"/logs?action=refused", "", "25 more refused writes, by eve@example.com", `"count":25`).Body
		if entries := strings.Count(log, `"action"`); entries != service.RefusalsLoggedPerCaller+1 {
			t.Errorf("%d entries", entries)
		}
	})
}

func TestParallelGuessesGetNoMoreTries(t *testing.T) {
	s := Start(t, Options{})
	account := withAccount(s)
	Must(s.AddCredential(t.Context(), account.ID, api.CredentialInput{Kind: access.Secret, Secret: secret}))
	statuses := func(tried string) map[int]int {
		answers, seen := make(chan int), map[int]int{}
		for range 30 {
			go func() { answers <- s.Call("", tokenRoute, bySecret(account.ClientID, tried)).Status }()
		}
		for range 30 {
			seen[<-answers]++
		}
		return seen
	}
	if right, wrong := statuses(secret), statuses("x"+secret); right[200] != 30 || wrong[401] != auth.MaxFailedSignIns || wrong[429] != 20 {
		t.Errorf("right: %v; wrong: %v", right, wrong)
	}
}

func TestALimitRefusesOnlyGrowth(t *testing.T) {
	roomy := Start(t, Options{})
	ids, other := tenant(roomy, "acme"), roomy.Make(access.KindOrganization, "other")
	org := ids["org"]
	roomy.Expect(204, "DELETE /organizations/"+org+"/stacks/"+string(roomy.Make(access.KindStack, "acme/gone")), "")
	moving := roomy.Make(access.KindStack, "other/moving")
	for name, grow := range map[string][2]string{
		"nodes":            {"PATCH /nodes/" + string(moving), `{"parentId": "` + org + `"}`},
		"deleted-stacks":   {"DELETE /organizations/" + org + "/stacks/" + ids["stack"], ""},
		"addresses":        {"POST /nodes/" + org + "/members", `{"user": "new@example.com"}`},
		"bindings":         {"POST /bindings", `{"nodeId": "` + org + `", "subject": "acme@example.com", "policy": "Guest"}`},
		"groups":           {"POST /groups", `{"organizationId": "` + org + `", "name": "g"}`},
		"group-members":    {"POST /groups", `{"organizationId": "` + org + `", "name": "g", "members": ["acme@example.com"]}`},
		"service-accounts": {"POST /service-accounts", `{"organizationId": "` + org + `", "name": "a"}`},
		"credentials":      {"POST /organizations/" + org + "/clients", `{}`},
		"guardrails":       {"POST /guardrails", `{"nodeId": "` + org + `", "name": "g", "scope": "stack:Read", "atMost": 1}`},
		"policies":         {"POST /organizations/" + org + "/policies", `{"name": "p"}`},
		"invitations":      {"POST /organizations/" + org + "/invitations", `{"email": "new@example.com"}`},
	} {
		var options service.Options
		Check(t, options.Limits.Set(name+"=1"))
		s := start(t, Options{Database: roomy.Database, Service: options})
		s.Expect(409, grow[0], grow[1], "LIMIT_EXCEEDED", "--limit "+name+"=N")
		s.Expect(200, "PUT /nodes/"+org+"/members/acme@example.com", `{"policy": "Owner"}`)
		s.Expect(200, "PATCH /nodes/"+string(other), `{"tags": ["`+name+`"]}`)
	}
	Contains(t, fmt.Sprint(new(admin.Limits).Set("node=5")), "nodes=200000")
}

func TestRetentionDeletesOnlyOlderEntries(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s := start(t, Options{Database: database})
		org := s.Make(access.KindOrganization, "acme")
		Check(t, s.SetRoster(t.Context(), org, admin.RosterInput{Manager: "m", Members: Roster(5500, "Guest")}))
		execute(t, database, "UPDATE audit SET at = at - 200000")
		s.Make(access.KindStack, "acme/prod")
		logs := "GET /nodes/" + string(org) + "/logs"
		s.Expect(200, logs+"?action=organizations.created", "", "acme")
		Start(t, Options{Database: database, Service: service.Options{AuditRetention: 24 * time.Hour}})
		Eventually(t, "the pruning", func() bool { return !strings.Contains(s.Call(s.Operator, logs, "").Body, "organizations.") })
		s.Expect(200, logs, "", "stacks.created")
	})
}

func TestASearchCrossesItsWindows(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s := start(t, Options{Database: database})
		org := s.Make(access.KindOrganization, "acme")
		execute(t, database, "UPDATE head SET audit_seq = 149990")
		Check(t, s.SetRoster(t.Context(), org, admin.RosterInput{Manager: "m", Members: Roster(20, "Guest")}))
		execute(t, database, "UPDATE head SET audit_seq = 200000") // so a window ends inside that write's span
		log := s.Expect(200, "GET /nodes/"+string(org)+"/logs", "", "organizations.created").Body
		if members := strings.Count(log, "organizations.user.updated"); members != 20 {
			t.Errorf("%d of 20 entries", members)
		}
	})
}

func TestANearMissOfAFieldIsRefused(t *testing.T) {
	s := start(t, Options{})
	ids := tenant(s, "acme")
	user := "PUT /organizations/" + ids["org"] + "/users/" + ids["user"]
	for _, key := range []string{"polcy", "policy", "policy_id", "plicyId"} {
		s.Expect(400, user, `{"`+key+`": 4}`, `did you mean \"policyId\"?`)
	}
	s.Expect(400, "PATCH /nodes/"+ids["org"], `{"tag": ["eu"]}`, `did you mean \"tags\"?`)
	s.Expect(204, user, `{"policyID": 4, "comment": "sent by another client"}`)
	s.Expect(200, "PATCH /nodes/"+ids["org"], `{"defaultPolicy": "Guest"}`)
	read := Must(json.Marshal(Must(s.Node(t.Context(), access.ID(ids["org"])))))
	s.Expect(200, "PATCH /nodes/"+ids["org"], string(read))
}
