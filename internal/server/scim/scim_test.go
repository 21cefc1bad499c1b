package scim_test

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestMain(m *testing.M) { Main(m) }

const (
	token      = "0123456789abcdef0123456789abcdef"
	enterprise = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"
)

// directory is a client of one directory of acme, whose members get Guest.
type directory struct {
	*Server
	id access.ID
}

func connected(t *testing.T, database string) directory {
	s := Start(t, Options{Database: database})
	s.Make(access.KindOrganization, "acme")
	s.Make(access.KindStack, "acme/prod")
	return another(s, "acme", "idp")
}

func another(s *Server, org, name string) directory {
	in := api.DirectoryInput{Token: token, DirectoryInput: admin.DirectoryInput{Organization: s.ID(org), Name: name, Policy: "Guest"}}
	return directory{s, Must(s.CreateDirectory(s.T.Context(), in)).ID}
}

// send takes a line such as "GET Users".
func (d directory) send(status int, line, body string, phrases ...string) Answer {
	d.T.Helper()
	answer := d.ExpectAs(token, status, strings.Replace(line, " ", " /"+api.SCIMPrefix+string(d.id)+"/", 1), body, phrases...)
	if answer.Header.Get("Content-Type") != "application/scim+json" || answer.Body != "" && !json.Valid([]byte(answer.Body)) {
		d.T.Errorf("%s: %v %s", line, answer.Header, answer.Body)
	}
	if status >= 400 && answer.Field("status") != fmt.Sprint(status) {
		d.T.Errorf("%s: %s", line, answer.Body)
	}
	return answer
}

func (d directory) patch(status int, resource, operations string, phrases ...string) {
	d.T.Helper()
	d.send(status, "PATCH "+resource, `{"schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": [`+operations+`]}`, phrases...)
}

func (d directory) finds(count int, kind, filter string, phrases ...string) {
	d.T.Helper()
	d.send(200, "GET "+kind+"?filter="+url.QueryEscape(filter), "", append(phrases, fmt.Sprintf(`"totalResults":%d,`, count))...)
}

func (d directory) user(name string) string {
	return d.send(201, "POST Users", `{"userName": "`+name+`@example.com"}`).Field("id")
}

// team makes a group that holds StackAdmin on acme/prod.
func (d directory) team(name string, members ...string) string {
	id := d.send(201, "POST Groups", `{"displayName": "`+name+`", "members": `+listOf(members...)+`}`).Field("id")
	Must(d.Bind(d.T.Context(), admin.BindingInput{Node: d.ID("acme/prod"), Subject: id, Policy: "StackAdmin"}))
	return id
}

func listOf(ids ...string) string {
	for i, id := range ids {
		ids[i] = `{"value": "` + id + `"}`
	}
	return "[" + strings.Join(ids, ",") + "]"
}

// writers takes names that may write to acme/prod, and with a leading ! those that may not.
func (d directory) writers(names string) {
	d.T.Helper()
	for name := range strings.FieldsSeq(names) {
		if name, denied := strings.CutPrefix(name, "!"); d.Allows(name+"@example.com", "stack:Write", "acme/prod") == denied {
			d.T.Errorf("%s is wrongly denied: %v", name, !denied)
		}
	}
}

func (d directory) log() string { return d.Expect(200, "GET /nodes/acme/logs?pageSize=1000", "").Body }

func TestOktasLifeCycle(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		d := connected(t, database)
		d.send(200, "GET Users?startIndex=1&count=2", "", `"totalResults":0,"startIndex":1,"itemsPerPage":0,"Resources":[]`)
		d.finds(0, "Users", `userName eq "ada@example.com"`)
		created := d.send(201, "POST Users", `{"schemas": ["urn:ietf:params:scim:schemas:core:2.0:User"], "userName": "Ada@example.com",
			"name": {"givenName": "Ada", "familyName": "L"}, "emails": [{"primary": true, "value": "Ada@example.com", "type": "work"}],
			"displayName": "Ada L", "locale": "en-US", "externalId": "00u1", "groups": [], "password": "hunter2", "active": true}`, "!hunter2", `"locale":"en-US"`)
		ada, bob := created.Field("id"), d.user("bob")
		Contains(t, created.Header.Get("Location"), created.Field("meta.location"), "/Users/"+ada)
		d.finds(1, "Users", `userName eq "ada@EXAMPLE.com"`, `"userName":"Ada@example.com"`)
		d.send(409, "POST Users", `{"userName": "ADA@example.com", "password": "hunter2"}`, `"scimType":"uniqueness"`)

		sre := d.team("sre")
		rename := `{"op": "replace", "value": {"id": "` + sre + `", "displayName": "SRE / on call"}}`
		d.patch(204, "Groups/"+sre, rename+`, {"op": "add", "path": "members", "value": [{"value": "`+ada+`", "display": "x"}, {"value": "`+bob+`"}]}`)
		d.patch(204, "Groups/"+sre, rename)
		d.writers("ada bob")
		d.finds(1, "Groups", `displayName eq "SRE / on call"`, `"displayName":"SRE / on call"`, `"display":"bob@example.com"`)
		d.patch(204, "Groups/"+sre, `{"op": "remove", "path": "members[value eq \"`+bob+`\"]"}`)
		d.writers("ada !bob")

		echoed := d.send(200, "GET Users/"+ada, "", `"groups":[{"value":"`+sre).Body
		d.send(200, "PUT Users/"+ada, strings.Replace(echoed, `"L"`, `"Lovelace"`, 1), `"familyName":"Lovelace"`, sre)
		d.patch(200, "Users/"+ada, `{"op": "replace", "value": {"password": "hunter2"}}, {"op": "replace", "path": "PASSWORD", "value": "hunter2"}`, "!hunter2")
		d.patch(200, "Users/"+ada, `{"op": "replace", "value": {"active": false}}`, `"active":false`)
		d.writers("!ada")
		d.send(200, "PUT Users/"+ada, `{"userName": "Ada@example.com"}`, `"active":false`, "!Lovelace")
		d.send(200, "PUT Users/"+ada, echoed, `"active":true`)
		d.writers("ada")
		d.send(200, "PUT Users/"+ada, strings.Replace(echoed, `"active":true`, `"active":false`, 1))
		d.send(200, "PUT Groups/"+sre, `{"displayName": "sre", "members": `+listOf(bob)+`}`, bob, "!"+ada)

		restarted := directory{Start(t, Options{Database: database}), d.id}
		restarted.writers("!ada bob")
		restarted.send(200, "GET Users?startIndex=2&count=1", "", bob, `"totalResults":2`, "!"+ada)
		restarted.send(204, "DELETE Groups/"+sre, "")
		d.writers("!bob")
		stored, _ := os.ReadFile(database + "-wal")
		Contains(t, d.log()+d.Logged.String()+string(stored), `"actor":"directory:acme/idp"`, "suspensions.created", "!hunter2", "!"+token)
		Contains(t, d.log(), "!pbkdf2", "!Lovelace")
	})
}

func TestEntrasLifeCycle(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		d := connected(t, database)
		d.finds(0, "Users", `userName eq "5f1c0e0a-test-connection"`)
		ada := d.send(201, "POST Users", `{"schemas": ["urn:ietf:params:scim:schemas:core:2.0:User", "`+enterprise+`"], "externalId": "e1", "userName": "CORP\\ada",
			"active": "True", "emails": [{"primary": true, "type": "work", "value": "Ada@example.com"}], "meta": {"resourceType": "User"},
			"name": {"givenName": "Ada"}, "roles": [], "title": null}`, `"roles":[]`, `"active":true`, "!null").Field("id")
		bob := d.user("bob")
		for _, filter := range []string{`userName eq "CORP\\ada"`, `externalId eq "e1"`, `emails[type eq "work"].value eq "ada@example.com"`,
			`emails[type eq "work"].value eq "ada@example.com" and externalId eq "e1"`, `id eq "` + ada + `" and active eq true`} {
			d.finds(1, "Users", filter, ada)
		}
		d.finds(0, "Users", `emails[type eq "home"].value eq "ada@example.com"`)
		d.patch(200, "Users/"+ada, `{"op": "Replace", "path": "userName", "value": "ada.l"}, {"op": "Replace", "path": "externalId", "value": "e2"},
			{"op": "Add", "path": "phoneNumbers[type eq \"work\"].Value", "value": "55555555555"}, {"op": "Replace", "path": "name.familyName", "value": "L"},
			{"op": "Add", "path": "`+enterprise+`:manager", "value": "`+bob+`"}, {"op": "Add", "path": "roles[primary eq \"True\"].value", "value": "r"},
			{"op": "Add", "path": "urn:ietf:params:scim:schemas:extension:My-App:2.0:User:tag", "value": "t"}`,
			`"phoneNumbers":[{"type":"work","value":"55555555555"}]`, `"name":{"givenName":"Ada","familyName":"L"}`, `"manager":{"value":"`+bob, `My-App:2.0:User":{"tag":"t"}`, `{"primary":true,"value":"r"}`)
		d.patch(200, "Users/"+ada, `{"op": "replace", "value": {"name.givenName": "A", "`+enterprise+`:employeeNumber": "7"}}, {"op": "Remove", "path": "phoneNumbers[type eq \"work\"].value"}`,
			`"givenName":"A","familyName":"L"`, `"employeeNumber":"7"`, `"phoneNumbers":[]`)
		d.finds(0, "Users", `externalId eq "e1" or userName eq "CORP\\ada"`)
		d.finds(1, "Users", `id eq "`+ada+`" and manager eq "`+bob+`"`)

		sre := d.team("sre")
		d.patch(204, "Groups/"+sre, `{"op": "Add", "path": "members", "value": [{"$ref": null, "value": "`+ada+`"}, {"$ref": null, "value": "`+bob+`"}]}`)
		d.send(200, "GET Groups?excludedAttributes=members&filter=displayName+eq+%22sre%22", "", sre, "!members")
		d.patch(204, "Groups/"+sre, `{"op": "Remove", "path": "members", "value": [{"$ref": null, "value": "`+bob+`"}]}, {"op": "Remove", "path": "members", "value": []}`)
		d.writers("ada !bob")
		d.finds(1, "Groups", `id eq "`+sre+`" and members[value eq "`+ada+`"]`)
		d.finds(0, "Groups", `id eq "`+sre+`" and members eq "`+bob+`"`)

		d.patch(200, "Users/"+ada, `{"op": "Replace", "path": "active", "value": "False"}`)
		d.writers("!ada")
		d.finds(1, "Users", `userName eq "ada.l"`, `"active":false`)
		d.patch(200, "Users/"+ada, `{"op": "replace", "path": "active", "value": true}`)
		d.writers("ada")
		d.send(204, "DELETE Users/"+ada, "")
		d.send(404, "GET Users/"+ada, "")
		d.patch(204, "Groups/"+sre, `{"op": "Remove", "path": "members", "value": `+listOf(ada)+`}`)
		d.Add("acme", "ada@example.com", "Owner")
		d.writers("!ada")
	})
}

func TestAChangeOfAddressMovesOnlyWhatTheDirectoryGave(t *testing.T) {
	d := connected(t, "")
	ada, bob := d.user("ada"), d.user("bob")
	d.team("sre", ada, bob)
	d.Make(access.KindOrganization, "other")
	d.Add("other", "ada@example.com", "Owner")
	d.Add("acme/prod", "ada@example.com", "StackGuest")
	Must(d.Suspend(t.Context(), d.ID("acme"), "bob@example.com"))
	d.patch(409, "Users/"+ada, `{"op": "Add", "path": "emails[type eq \"work\"].value", "value": "bob@example.com"}`, "uniqueness")
	for id, name := range map[string]string{ada: "ada2", bob: "bob2"} {
		d.patch(200, "Users/"+id, `{"op": "Add", "path": "emails[type eq \"work\"].value", "value": "`+name+`@example.com"}`, `"display":"sre"`)
	}
	d.writers("!ada ada2 !bob !bob2")
	d.Expect(200, "GET /nodes/acme/members", "", "ada2@example.com", "bob2@example.com", "!bob@example.com")
	Contains(t, d.log(), "Left behind, and suspended: StackGuest on acme/prod")
	if d.Allows("ada@example.com", "stack:Read", "acme/prod") || !d.Allows("ada@example.com", "organization:Delete", "other") {
		t.Error("the old address is not suspended in acme alone")
	}
}

func TestEachSourceLiftsOnlyItsOwnSuspension(t *testing.T) {
	d, ctx := connected(t, ""), t.Context()
	org := d.ID("acme")
	d.Add("acme", "ada@example.com", "Editor")
	ada := d.user("ada")
	d.writers("ada")
	setActive := func(to string) { d.patch(200, "Users/"+ada, `{"op": "replace", "path": "active", "value": `+to+`}`) }
	setActive("false")
	Contains(t, fmt.Sprint(d.Resume(ctx, org, "ada@example.com")), "suspended by directory:acme/idp", "identity provider")
	Must(d.Suspend(ctx, org, "ada@example.com"))
	setActive("true")
	d.writers("!ada")
	setActive("false")
	Check(t, d.Resume(ctx, org, "ada@example.com"))
	Check(t, d.DeleteDirectory(ctx, d.id))
	d.writers("!ada")
	d.send(401, "GET Users", "")
	Check(t, d.Resume(ctx, org, "ada@example.com"))
	d.writers("ada")
}

func TestWhatTakesAccessAwayOutlivesARefusal(t *testing.T) {
	d := connected(t, "")
	ada, bob, eve := d.user("ada"), d.user("bob"), d.user("eve")
	sre := d.team("sre", ada, bob)
	rule := access.GuardrailRule{Scope: "stack:Write", Never: []string{"eve*@example.com"}}
	Must(d.CreateGuardrail(t.Context(), admin.GuardrailInput{Node: d.ID("acme/prod"), Name: "no_eve", GuardrailRule: rule}))
	d.patch(409, "Groups/"+sre, `{"op": "add", "path": "members", "value": `+listOf(eve)+`}, {"op": "remove", "path": "members", "value": `+listOf(bob)+`}`,
		"no_eve", "eve@example.com would hold, on acme/prod", "group:acme/sre", "in the identity provider", "removals in this request took effect")
	d.writers("ada !bob !eve")
	for status, rest := range map[int]string{409: `{"op": "replace", "path": "userName", "value": "eve2@example.com"}`, 400: `{"op": "move"}`} {
		d.patch(status, "Users/"+ada, rest+`, {"op": "Replace", "path": "active", "value": "False"}`, "deactivation in this request took effect")
		d.writers("!ada")
		d.patch(200, "Users/"+ada, `{"op": "replace", "path": "active", "value": true}`, `"userName":"ada@example.com"`)
	}
	d.send(400, "PUT Users/"+ada, `{"userName": "nobody", "active": false}`, "no usable address", "took effect")
	d.writers("!ada")
}

func TestBadRequestsGetSCIMsErrorAndChangeNothing(t *testing.T) {
	d := connected(t, "")
	ada := d.user("ada")
	sre := d.team("sre", ada)
	Must(d.CreateSubject(t.Context(), access.Group, admin.SubjectInput{Organization: d.ID("acme"), Name: "by hand"}))
	state := func() string { return Dump(d.Server) + d.send(200, "GET Users", "").Body }
	before := state()
	for body, scimType := range map[string]string{`{`: "invalidSyntax", `[]`: "invalidSyntax", `{}`: "invalidValue", `{"userName": "x"}`: "invalidValue",
		`{"userName": "x@example.com", "active": "maybe"}`: "invalidValue", `{"emails": [{"value": "x@example.com"}]}`: "invalidValue",
		`{"userName": "x@example.com", "title": "` + strings.Repeat("t", 20_000) + `"}`: "invalidValue"} {
		d.send(400, "POST Users", body, scimType)
	}
	d.send(413, "POST Users", strings.Repeat(`{"a":`, 50))
	d.send(409, "POST Groups", `{"displayName": "SRE"}`, "uniqueness")
	d.send(409, "POST Groups", `{"displayName": "by hand"}`, "uniqueness")
	d.send(400, "POST Groups", `{"displayName": "new", "members": `+listOf("nobody")+`}`, "invalidValue", "no user of this directory")
	for operation, scimType := range map[string]string{``: "invalidSyntax", `null`: "invalidSyntax", `{"op": "remove"}`: "noTarget", `{"op": "add", "path": "nope", "value": 1}`: "invalidPath",
		`{"op": "add", "path": "id", "value": "x"}`: "mutability", `{"op": "add", "path": "emails[", "value": "x"}`: "invalidPath", `{"op": "remove", "path": "userName"}`: "invalidValue",
		`{"op": "add", "path": "title", "value": "t"}, {"op": "replace", "path": "emails[value co \"z\"].type", "value": "x"}`: "noTarget"} {
		d.patch(400, "Users/"+ada, operation, scimType)
	}
	for _, operation := range []string{`{"op": "add", "path": "members", "value": ` + listOf(sre) + `}`, `{"op": "replace", "path": "members", "value": [7]}`,
		`{"op": "remove", "path": "members[display eq \"x\"]"}`, `{"op": "remove", "path": "members", "value": "` + ada + `"}`} {
		d.patch(400, "Groups/"+sre, operation, "!took effect")
	}
	for _, filter := range []string{"", "userName", `userName like "a"`, `nope eq "a"`, `active gt true`, `groups.value eq "x"`, `password eq "x"`, strings.Repeat("(", 1000), strings.Repeat("not(", 250)} {
		d.send(400, "GET Users?filter="+url.QueryEscape(filter), "", "invalidFilter")
	}
	d.send(400, "GET Users?count=many", "", "invalidValue")
	d.send(404, "POST Bulk", "{}")
	if after := state(); after != before {
		t.Errorf("%s\nbecame\n%s", before, after)
	}
}

func TestFiltersPagesAndProjections(t *testing.T) {
	d := connected(t, "")
	var ids []string
	for i := range 7 {
		ids = append(ids, d.send(201, "POST Users", fmt.Sprintf(`{"userName": "u%d@example.com", "active": %v, "name": {"givenName": "G", "familyName": "Zoë \"%[1]d\""}}`, i, i < 5)).Field("id"))
	}
	for filter, count := range map[string]int{`userName sw "U1"`: 1, `active eq false`: 2, `not (active eq false) and userName ne "u0@example.com"`: 4, `title pr`: 0, `name pr`: 7,
		`name.familyName eq "zoë \"3\""`: 1, `userName eq "u1@example.com" or userName eq "u2@example.com"`: 2, `meta.created gt "2020-01-01T01:00:00+01:00"`: 7,
		`urn:ietf:params:scim:schemas:core:2.0:User:USERNAME Eq "u1@example.com"`: 1, `userName eq "a[b].c eq d"`: 0} {
		d.finds(count, "Users", filter)
	}
	d.patch(200, "Users/"+ids[2], `{"op": "replace", "path": "userName", "value": "zz@example.com"}`)
	for i, id := range ids {
		d.send(200, fmt.Sprintf("GET Users?startIndex=%d&count=1", i+1), "", id, `"itemsPerPage":1`)
	}
	d.send(200, "GET Users?startIndex=-4&count=-1", "", `"totalResults":7,"startIndex":1,"itemsPerPage":0`)
	d.send(200, "GET Users/"+ids[0]+"?attributes=name.givenName,USERNAME", "", `"id"`, `"name":{"givenName":"G"}`, "userName", "!meta", "!active")
	d.send(200, "GET Users/"+ids[0]+"?excludedAttributes=name.givenName,id,groups", "", `"id"`, "familyName", "!givenName", "!groups")
	d.send(200, "GET ServiceProviderConfig", "", `"patch":{"supported":true}`)
	d.send(200, "GET ResourceTypes", "", `"endpoint":"/Users"`, `"totalResults":2`)
	d.send(200, "GET Schemas/"+enterprise, "", "employeeNumber")
}

func TestATokenWorksOnItsOwnDirectoryAlone(t *testing.T) {
	d, ctx := connected(t, ""), t.Context()
	ada := d.user("ada")
	sre := d.team("sre", ada)
	second := another(d.Server, "acme", "second")
	for _, line := range []string{"GET Users/" + ada, "DELETE Users/" + ada, "PUT Groups/" + sre, "DELETE Groups/" + sre} {
		second.send(404, line, `{"displayName": "x"}`)
	}
	second.send(400, "POST Groups", `{"displayName": "x", "members": `+listOf(ada)+`}`)
	d.ExpectAs(token, 401, "GET /me", "")
	d.Expect(401, "GET /"+api.SCIMPrefix+string(d.id)+"/Users", "", "scim:api:messages:2.0:Error")
	Check(t, d.UpdateDirectory(ctx, d.id, api.DirectoryInput{Token: "new" + token, DirectoryInput: admin.DirectoryInput{Name: "idp"}}))
	line := "GET /" + api.SCIMPrefix + string(d.id) + "/Users"
	d.ExpectAs("new"+token, 200, line, "", ada)
	for range 9 {
		d.send(401, "GET Users", "")
	}
	d.send(429, "GET Users", "")
	d.ExpectAs("new"+token, 200, line, "")
	Check(t, d.RemoveMember(ctx, d.ID("acme"), "ada@example.com"))
	d.Expect(204, "DELETE /nodes/"+string(d.ID("acme"))+"?force=true", "")
	d.ExpectAs("new"+token, 401, line, "")
}

func TestANewTokenIsJudgedOnAllThatItCouldGive(t *testing.T) {
	d, ctx := connected(t, ""), t.Context()
	org := d.ID("acme")
	scopes := strings.Fields("organization:UpdateAuthProvider organization:CreateUser organization:DeleteUser group:Create organization:Read")
	policy := Must(d.CreatePolicy(ctx, org, admin.PolicyInput{Name: "IT", Scopes: scopes})).ID.String()
	d.Add("acme", "it@example.com", policy)
	rotate := func(status int, policy string, phrases ...string) {
		t.Helper()
		d.ExpectAs(d.TokenOf("it@example.com"), status, "PUT /directories/"+string(d.id), `{"name": "idp", "policy": "`+policy+`", "token": "`+token+`"}`, append(phrases, "!pbkdf2")...)
	}
	rotate(403, "Guest", "self_and_descendants")
	wide := admin.BindingInput{Node: org, Subject: "it@example.com", Policy: policy, Reach: access.SelfAndDescendants, ExpiresAt: 4_000_000_000}
	Must(d.Bind(ctx, wide))
	rotate(403, "Guest", "only for a while")
	wide.ExpiresAt = 0
	Must(d.Bind(ctx, wide))
	rotate(200, "Guest")
	rotate(403, "Editor", "*:Write")
	sre := d.team("sre")
	rotate(403, "Guest", "stack:Write")
	d.send(204, "DELETE Groups/"+sre, "")
	d.Add("acme", "ada@example.com", "Owner")
	ada := d.user("ada")
	rotate(200, "Guest")
	d.send(204, "DELETE Users/"+ada, "")
	d.Add("acme", "ada@example.com", "Owner")
	rotate(403, "Guest", "*:Admin")
}
