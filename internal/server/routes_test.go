package server_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

const secret = "0123456789abcdef0123456789abcdef"

// tenant fills an organization with one of everything, each named after it, and returns the ids by route parameter.
func tenant(s *Server, name string) map[string]string {
	ctx, org := s.T.Context(), s.Make(access.KindOrganization, name)
	stack, address := s.Make(access.KindStack, name+"/"+name+"-stack"), name+"@example.com"
	user := s.Add(name, address, "Reseller")
	s.Add(string(stack), address, "StackGuest")
	policy := Must(s.CreatePolicy(ctx, org, admin.PolicyInput{Name: name + "-policy", Scopes: []string{"stack:Read"}}))
	group := Must(s.CreateSubject(ctx, access.Group, admin.SubjectInput{Organization: org, Name: name + "-group", Members: []string{address}}))
	account := Must(s.CreateSubject(ctx, access.ServiceAccount, admin.SubjectInput{Organization: org, Name: name + "-account"}))
	s.Expect(204, "POST /organizations/"+string(org)+"/features", `{"features": ["`+string(org)+`"]}`)
	s.Expect(202, fmt.Sprintf("POST /organizations/%s/stacks/%s/modules?name=m", org, stack), "")
	s.Add(name, name+"-asker@example.com", "NoAccess")
	entitlement := Must(s.CreateEntitlement(ctx, admin.EntitlementInput{Node: stack, Name: name + "-entitlement", Policy: "StackGuest",
		Eligible: []string{name + "-asker@example.com"}, Approvers: []string{address}, MaxDuration: 60}))
	asked := Must(s.As(name+"-asker@example.com").Ask(ctx, admin.RequestInput{Node: string(stack), Entitlement: entitlement.Name, Duration: 60, Reason: name + "-reason"}))
	return map[string]string{
		"directory":   string(Must(s.CreateDirectory(ctx, api.DirectoryInput{Token: secret, DirectoryInput: admin.DirectoryInput{Organization: org, Name: name + "-directory"}})).ID),
		"entitlement": string(entitlement.ID), "request": string(asked.ID),
		"org": string(org), "node": string(org), "stack": string(stack), "user": string(user), "policy": policy.ID.String(), "scope": "1", "product": "pg",
		"region": s.Expect(201, "POST /organizations/"+string(org)+"/regions", `{"name": "`+name+`-region"}`).Field("data.id"), "feature": string(org),
		"group": string(group.ID), "service_account": string(account.ID), "client": account.ClientID,
		"binding":    string(Must(s.Bind(ctx, admin.BindingInput{Node: stack, Subject: string(group.ID), Policy: "2"})).ID),
		"credential": string(Must(s.AddCredential(ctx, account.ID, api.CredentialInput{Kind: access.Secret, Secret: secret})).ID),
		"guardrail": string(Must(s.CreateGuardrail(ctx, admin.GuardrailInput{Node: stack, Name: name + "-guardrail",
			GuardrailRule: access.GuardrailRule{Scope: "stack:Write", Never: []string{name + "-barred@example.com"}}})).ID),
		"invitation": string(Must(s.Invite(ctx, org, admin.InvitationInput{Email: name + "-invitee@example.com"})).ID),
	}
}

// request fills a route in, with a query and a body that name the target wherever a route could read it.
func request(r server.Route, path, target map[string]string) (line, body string) {
	line = r.Method + " /" + parameter.ReplaceAllStringFunc(strings.TrimSuffix(r.Path, "{$}"), func(p string) string { return path[strings.Trim(p, "{}")] })
	line += fmt.Sprintf("?node=%s&under=%[1]s&subject=%s&scope=stack:Read&email=new@example.com&name=m", target["org"], target["user"])
	if strings.HasPrefix(r.Path, "/access") {
		return line, fmt.Sprintf(`{"subject": {"type": "user", "id": %q}, "action": {"name": "stack:Read"}, "resource": {"type": "stack", "id": %q}}`, target["user"], target["stack"])
	}
	if r.Method == http.MethodPatch {
		return line, `{"name": "taken"}`
	}
	kind := map[bool]string{true: "secret", false: "folder"}[strings.Contains(r.Path, "/credentials")]
	return line, fitting(r, fmt.Sprintf(`{"name": "taken", "kind": %q, "parentId": %q, "nodeId": %[2]q, "organizationId": %[2]q, "user": "new@example.com", "subject": %q,
		"policy": "Guest", "scope": "stack:Write", "secret": %q, "token": %[4]q, "manager": "m", "atMost": 9, "maxDuration": 60, "expiresAt": "2100-01-01T00:00:00Z"}`, kind, target["org"], target["user"], secret))
}

func TestOnlyHealthDiscoveryAndSignInAnswerWithoutAToken(t *testing.T) {
	s := start(t, Options{})
	ids, foreign := tenant(s, "victim"), Start(t, Options{}).Operator
	open := []string{"/healthz", "/readyz", "/.well-known/authzen-configuration", api.Prefix + "/.well-known/openid-configuration", api.Prefix + "/keys", api.Prefix + "/oauth/token",
		api.Prefix + "/oauth/device", api.Prefix + "/oauth/revoke", "/login", api.DevicePage, "/login/end"}
	for _, r := range append(server.Routes(), server.Route{Method: "GET", Path: "/nowhere"}) {
		line, body := request(r, ids, ids)
		for _, token := range []string{"", "junk", foreign} {
			if r.Path == "/{$}" || strings.HasPrefix(r.Path, api.ConsolePage) && r.Method == http.MethodGet {
				Contains(t, s.Call(token, line, body).Body, "Sign in with a link", "!victim")
				continue
			}
			if answer := s.Call(token, line, body); (answer.Status == http.StatusUnauthorized || answer.Status == http.StatusTooManyRequests) == slices.Contains(open, r.Path) || strings.Contains(answer.Body, "victim") {
				t.Errorf("%s %s: %d %s", r.Method, r.Path, answer.Status, answer.Body)
			}
		}
	}
}

func TestNoRouteGivesAStrangerAnotherOrganization(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s := start(t, Options{Database: database})
		victim, own := tenant(s, "victim"), tenant(s, "stranger")
		mixed := maps.Clone(victim) // the victim's ids under the stranger's own URL
		mixed["org"], mixed["node"] = own["org"], own["org"]
		victimsLog := func() (changes []string) {
			for _, e := range Must(s.Log(t.Context(), access.ID(victim["org"]), "", 1000)).Data {
				if e.Action != "refused" {
					changes = append(changes, e.Action)
				}
			}
			return changes
		}
		before, stranger := victimsLog(), s.TokenOf(own["user"])
		for _, r := range server.Routes() {
			line, body := request(r, victim, victim)
			namesVictim := !r.Public && (strings.Contains(r.Path, "{") && !strings.Contains(r.Path, "{product}") || r.Method != http.MethodGet && !strings.HasPrefix(r.Path, "/access"))
			if answer := s.Call(stranger, line, body); strings.Contains(answer.Body, "victim") || namesVictim && answer.Status < 400 {
				t.Errorf("%s %s: %d %s", r.Method, r.Path, answer.Status, answer.Body)
			}
			// Adding any user to one's own organization is allowed, so only what the victim owns is mixed in.
			if strings.Contains(r.Path, "{org}") && strings.Count(strings.Replace(r.Path, "{user}", "", 1), "{") > 1 {
				line, body = request(r, mixed, own)
				if answer := s.Call(stranger, line, body); strings.Contains(answer.Body, "victim") || answer.Status != http.StatusNotFound {
					t.Errorf("mixed %s %s: %d %s", r.Method, r.Path, answer.Status, answer.Body)
				}
			}
		}
		if after := victimsLog(); !slices.Equal(before, after) {
			t.Errorf("the victim changed: %v", after[:len(after)-len(before)])
		}
	})
}

// The requests above would prove nothing if they were malformed.
func TestTheSameRequestsWorkForTheOwner(t *testing.T) {
	s := start(t, Options{})
	s.Expect(201, "POST /products", `{"name": "pg", "scopes": {"pg.get": "read"}}`)
	ids, used := map[string]string{}, true
	for i, r := range server.Routes() {
		if r.Public || r.Page || strings.Contains(r.Path, "/me/invitations/") || strings.Contains(r.Path, "/receipt/") {
			continue
		}
		if r.Method != http.MethodGet || used { // a write gets a tenant of its own
			ids, used = tenant(s, fmt.Sprint("t", i)), r.Method != http.MethodGet
		}
		if r.Method == http.MethodDelete && strings.Contains(r.Path, "/suspensions/") {
			Must(s.Suspend(t.Context(), access.ID(ids["org"]), ids["user"]))
		}
		line, body := request(r, ids, ids)
		caller := s.Operator
		switch {
		case strings.HasSuffix(r.Path, "/approval"), strings.HasSuffix(r.Path, "/denial"):
			caller = s.TokenOf(ids["user"])
		case r.Method == http.MethodPost && r.Path == api.Prefix+"/requests":
			caller = s.TokenOf(fmt.Sprint("t", i, "-asker@example.com"))
			body = fmt.Sprintf(`{"node": %q, "entitlement": %q, "duration": 1, "reason": "r"}`, ids["stack"], ids["entitlement"])
		}
		answer := s.Call(caller, line+"&force=true", body)
		if answer.Status >= 400 && answer.Status != http.StatusConflict {
			t.Errorf("%s %s: %d %s", r.Method, r.Path, answer.Status, answer.Body)
		}
	}
}

func TestBadInputGetsAClearRefusal(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s := start(t, Options{Database: database})
		org := string(s.Make(access.KindOrganization, "acme"))
		policies := "POST /organizations/" + org + "/policies"
		s.Expect(400, policies, `{"name": "a", "description": "\u0000"}`, "NUL")
		s.Expect(400, policies, "{\"name\": \"\xff\"}", "UTF-8")
		s.Expect(201, policies, `{"name": "'; DROP TABLE nodes; -- ? $1", "description": "\\u0000"}`)
		s.Expect(400, "GET /nodes/a%00", "", "NUL")
		s.Expect(400, "GET /nodes/"+org+"/logs?action=%ff", "", "UTF-8")
		s.Expect(400, "GET /nodes/"+org+"/logs?cursor=YWN0aW9uPSUwMA", "", "cursor")
		s.Expect(400, policies, `{"name": 1}`, "name cannot be a JSON number")
		s.Expect(400, policies, `{`, "not valid JSON")
		s.Expect(400, policies+"?dryRun=1", `{"name": "b"}`, "true or false")
		s.Expect(413, policies, strings.Repeat(" ", route.MaxBody+1), "limit of 1 MiB")
		s.Expect(400, "GET /nodes?pageSize=1001", "", "limit of 1000")
		s.Expect(404, "GET /organizations/"+org+"/applications", "", "ROUTE_NOT_SERVED")
	})
}

func TestMetricsAndLogsDescribeRequests(t *testing.T) {
	s := start(t, Options{})
	answer := s.Call(s.Operator, "GET /nodes/nowhere", "", "X-Request-ID", "trace-7")
	Contains(t, answer.Body+answer.Header.Get("X-Request-ID"), `"requestId":"trace-7"} trace-7`)
	s.Expect(200, "GET //metrics", "", `membership_requests_total{route="GET /api/membership/nodes/{node}",status="404"} 1`)
	s.ExpectAs(s.TokenOf("ada@example.com"), 403, "GET //metrics", "", "usage:Read")
	Contains(t, s.Logged.String(), `"request_id":"trace-7"`, "!"+s.Operator)
}

// fitting keeps the keys that a route takes, as others could pass for misspellings.
func fitting(r server.Route, body string) string {
	var keys map[string]json.RawMessage
	if json.Unmarshal([]byte(body), &keys) != nil || r.In == nil {
		return body
	}
	maps.DeleteFunc(keys, func(key string, _ json.RawMessage) bool { return !slices.Contains(route.FieldsOf(r.In), key) })
	return string(Must(json.Marshal(keys)))
}
