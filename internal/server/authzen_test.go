package server_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

const (
	ada    = `"subject": {"type": "user", "id": "ada@example.com"}`
	writes = `"action": {"name": "stack:Write"}`
	prod   = `"resource": {"type": "stack", "id": "acme/prod"}`
	dev    = `"resource": {"type": "stack", "id": "acme/dev"}`
)

func object(fields ...string) string { return "{" + strings.Join(fields, ", ") + "}" }

func withStacks(t *testing.T) *Server {
	s := start(t, Options{})
	s.Make(access.KindOrganization, "acme")
	s.Make(access.KindStack, "acme/prod")
	s.Make(access.KindStack, "acme/dev")
	s.Add("acme", "ada@example.com", "Guest")
	s.Add("acme", "bob@example.com", "Guest")
	s.Add("acme", "cy@example.com", "Editor")
	s.Add("acme/prod", "ada@example.com", "StackAdmin")
	return s
}

func TestAuthZENEvaluation(t *testing.T) {
	s := withStacks(t)
	const route = "POST //access/v1/evaluation"
	s.Expect(200, route, object(ada, writes, prod, `"context": {"ip": 1}, "extra": true`), `"decision":true`, "StackAdmin on acme/prod")
	for _, denied := range []string{object(ada, writes, dev), object(`"subject": {"type": "user", "id": "nobody"}`, writes, prod),
		object(`"subject": {"type": "group", "id": "ada@example.com"}`, writes, prod), object(ada, `"action": {"name": "fly"}`, prod),
		object(ada, writes, `"resource": {"type": "folder", "id": "acme/prod"}`), object(ada, writes, `"resource": {"type": "stack", "id": "acme/none"}`)} {
		s.Expect(200, route, denied, `"decision":false`)
	}
	for _, malformed := range []string{"", "{", "[]", object(writes, prod), object(ada, prod), object(ada, writes), object(`"subject": "ada"`, writes, prod),
		object(`"subject": {"type": "user"}`, writes, prod), object(ada, `"action": {"name": 1}`, prod), object(ada, writes, `"resource": {"id": "x"}`), object(ada, writes, prod, `"context": 1`)} {
		s.Expect(400, route, malformed)
	}
	if answer := s.Call(s.Operator, route, object(ada, writes, prod), "Content-Type", "text/plain", "X-Request-ID", "r-1"); answer.Status != 400 || answer.Header.Get("X-Request-ID") != "r-1" {
		t.Errorf("%+v", answer)
	}
	s.ExpectAs(s.TokenOf("ada@example.com"), 200, route, object(ada, writes, prod), `"decision":true`)
	s.ExpectAs(s.TokenOf("bob@example.com"), 403, route, object(ada, writes, prod), "access:Check")
	s.ExpectAs("", 200, "GET //.well-known/authzen-configuration", "", `"search_action_endpoint":"`+s.URL+"/access/v1/search/action")
}

func TestAuthZENBatch(t *testing.T) {
	s := withStacks(t)
	const route = "POST //access/v1/evaluations"
	items := `"evaluations": [` + object(dev) + "," + object(prod) + ", {}," + object(prod, `"subject": {"type": "user", "id": "cy@example.com"}`) + "]"
	for semantic, want := range map[string]string{"": "false true false true", "execute_all": "false true false true", "deny_on_first_deny": "false", "permit_on_first_permit": "false true"} {
		body := s.Expect(200, route, object(ada, writes, items, fmt.Sprintf(`"options": {"evaluations_semantic": %q}`, semantic))).Body
		if got := strings.Join(regexp.MustCompile(`true|false`).FindAllString(body, -1), " "); got != want {
			t.Errorf("%s: %s", semantic, body)
		}
	}
	s.Expect(200, route, object(ada, writes, prod, `"evaluations": []`), `{"decision":true`, "!evaluations")
	s.Expect(400, route, object(ada, writes, items, `"options": {"evaluations_semantic": "any"}`))
	s.Expect(400, route, object(`"evaluations": [{}`+strings.Repeat(",{}", 1000)+"]"), "limit is 1000")
}

func TestAuthZENSearches(t *testing.T) {
	s := withStacks(t)
	const route = "POST //access/v1/search/"
	next := s.Expect(200, route+"subject", object(ada, writes, prod, `"page": {"limit": 1}`), "ada@example.com", "!cy@").Field("page.next_token")
	s.Expect(200, route+"subject", object(`"subject": {"type": "user"}`, writes, prod, `"page": {"limit": 1, "token": "`+next+`"}`), "cy@example.com", "!ada@", `"next_token":""`)
	s.Expect(200, route+"resource", object(ada, writes, dev), string(s.ID("acme/prod")), `"count":1`)
	s.Expect(200, route+"action", object(ada, dev), `"results":[{"name":"organization:Read"}]`)
	for _, searched := range []string{"subject", "resource", "action"} {
		s.Expect(200, route+searched, object(`"subject": {"type": "user", "id": "x@example.com"}`, writes, `"resource": {"type": "stack", "id": "none"}`), `"results":[]`)
		s.Expect(400, route+searched, object(writes, prod))
	}
	s.ExpectAs(s.TokenOf("bob@example.com"), 403, route+"resource", object(ada, writes, dev), "access:Check")
}

func TestAuthZENKeysAreExact(t *testing.T) {
	s := withStacks(t)
	const route = "POST //access/v1/evaluation"
	s.Expect(200, route, object(`"subject": {"type": "user", "id": "bob@example.com", "ID": "ada@example.com"}`, writes, prod), `"decision":false`, "bob@")
	s.Expect(200, route, object(ada, writes, prod, `"Subject": 1, "CONTEXT": [], "page": "x"`), `"decision":true`)
	s.Expect(400, route, object(`"subject": {"type": "user", "id": "bob@example.com", "id": "ada@example.com"}`, writes, prod), "/subject/id", "twice")
	for _, id := range []string{strings.Repeat("r", 500), "größe\t1"} {
		if echoed := s.Call(s.Operator, route, object(ada, writes, prod), "X-Request-ID", id).Header.Get("X-Request-ID"); echoed != id {
			t.Errorf("%q came back as %q", id, echoed)
		}
	}
	s.Expect(200, route+"s", object(ada, prod, `"evaluations": [{"action": {"name": "stack:Writ"}}]`), "there is no scope", "!did you mean")
}

func TestAPageTokenServesOnlyItsQuery(t *testing.T) {
	s := withStacks(t)
	const route = "POST //access/v1/search/subject"
	next := s.Expect(200, route, object(ada, writes, prod, `"page": {"limit": 1}`)).Field("page.next_token")
	s.Expect(400, route, object(ada, writes, dev, `"page": {"token": "`+next+`"}`), "first page")
	s.Expect(400, route, object(ada, writes, prod, `"page": {"token": "garbage"}`), "first page")
	s.Expect(400, "GET /nodes?cursor=enp6", "", "first page")
}

func TestAuthZENMetadataFollowsThePublicPath(t *testing.T) {
	s := Start(t, Options{Config: server.Config{PublicURL: "https://example.com/authz/"}})
	s.ExpectAs("", 200, "GET //.well-known/authzen-configuration/authz", "", `"policy_decision_point":"https://example.com/authz"`)
}
