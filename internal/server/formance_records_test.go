package server_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func holding(s *Server, org access.ID, scopes ...string) (token string) {
	name := strings.ToLower(string(access.NewID("u")))
	policy := Must(s.CreatePolicy(s.T.Context(), org, admin.PolicyInput{Name: name, Scopes: scopes}))
	s.Add(string(org), name+"@example.com", policy.ID.String())
	return s.TokenOf(name + "@example.com")
}

func TestEachRecordOfFormanceIsBehindItsOwnScope(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s := start(t, Options{Database: database})
		id := s.Make(access.KindOrganization, "acme")
		org := "/organizations/" + string(id)
		stack := org + "/stacks/" + string(s.Make(access.KindStack, "acme/prod"))
		region := org + "/regions/" + s.Expect(201, "POST "+org+"/regions", `{"name": "eu"}`).Field("data.id")
		invitation := org + "/invitations/" + s.Expect(201, "POST "+org+"/invitations?email=a@example.com", "").Field("data.id")
		for _, step := range []struct {
			scope             string
			status            int
			line, body, shows string
		}{
			{"ListRegions", 200, "GET " + org + "/regions", "", `"name":"default"`},
			{"CreateRegion", 201, "POST " + org + "/regions", `{"name": "us"}`, `"name":"us"`},
			{"UpdateRegion", 200, "PUT " + region, `{"name": "west"}`, "west"},
			{"ReadRegion", 200, "GET " + region, "", "west"},
			{"ReadRegion", 200, "GET " + org + "/regions/default/versions", "", `"regionID":"default"`},
			{"DeleteRegion", 204, "DELETE " + region, "", ""},
			{"EnableStackModule", 202, "POST " + stack + "/modules?name=ledger", "", ""},
			{"ListStackModules", 200, "GET " + stack + "/modules", "", `"name":"ledger","state":"ENABLED"`},
			{"ReadStack", 200, "GET " + stack, "", "!ledger"},
			{"DisableStackModule", 202, "DELETE " + stack + "/modules?name=ledger", "", ""},
			{"Update", 204, "POST " + org + "/features", `{"features": ["sso", "sso", "audit"]}`, ""},
			{"ListFeatures", 200, "GET " + org + "/features", "", "audit"},
			{"ReadFeature", 200, "GET " + org + "/features/sso", "", "sso"},
			{"UpdateInvitation", 200, "PUT " + invitation, `{"expiresIn": 60}`, "a@example.com"},
			{"CreateUser", 201, "POST " + org + "/invitations?email=b@example.com", "", "PENDING"},
		} {
			others := slices.DeleteFunc(catalog.Builtin.Concrete(catalog.MustSet("*:Read *:Write *:Admin")), func(name string) bool {
				return name == "organization:"+step.scope || name == "organization:CreateInvitation" || name == "organization:ListStacks"
			})
			s.ExpectAs(holding(s, id, others...), 403, step.line, step.body)
			s.ExpectAs(holding(s, id, "organization:"+step.scope), step.status, step.line, step.body, step.shows)
		}
		s.Expect(409, "POST "+org+"/regions", `{"name": "Default"}`)
		s.Expect(400, "DELETE "+org+"/regions/default", "")
		s.Expect(400, "POST "+stack+"/modules", "", "name is empty")
		s.Expect(202, "POST "+stack+"/modules?name=wallets", "")
		s.Expect(202, "POST "+org+"/stacks", `{"name": "anywhere", "regionID": "unheard-of"}`)
		reopened := start(t, Options{Database: database})
		reopened.Expect(200, "GET "+stack, "", "wallets", "!ledger")
		reopened.Expect(200, "GET "+org+"/logs", "", "regions.deleted", "modules.created", "invitations.updated")
		reopened.Expect(204, "DELETE "+org+"?force=true", "")
		start(t, Options{Database: database}).Expect(404, "GET "+org+"/regions", "")
	})
}

func TestWhoeverChangesAnInvitationAnswersForAllOfIt(t *testing.T) {
	s := start(t, Options{})
	org, prod := s.Make(access.KindOrganization, "acme"), s.Make(access.KindStack, "acme/prod")
	id := Must(s.Invite(t.Context(), org, admin.InvitationInput{Email: "a@example.com", Stacks: map[access.ID]string{prod: "StackAdmin"}})).ID
	line, editor := fmt.Sprintf("PUT /organizations/%s/invitations/%s", org, id), holding(s, org, "organization:UpdateInvitation", "organization:Read")
	s.ExpectAs(editor, 403, line, `{"expiresIn": 60}`)
	s.ExpectAs(editor, 403, line, `{"stackClaims": [], "role": "ADMIN"}`, "may not give")
	s.Expect(200, line, `{"role": "GUEST"}`, "StackAdmin on acme/prod", "Guest on acme")
	s.Expect(400, line, `{"email": "b@example.com"}`)
	s.ExpectAs(editor, 200, line, `{"stackClaims": []}`, `"policy":"Guest"`, "!StackAdmin")
	Check(t, s.As("a@example.com").AnswerInvitation(t.Context(), id, "accept"))
	s.Expect(409, line, "{}")
}

func TestAServiceAccountFindsTheInvitationsThatItMayList(t *testing.T) {
	s := start(t, Options{})
	own, other := tenant(s, "own"), tenant(s, "other")
	account := s.TokenOf(own["service_account"])
	s.ExpectAs(account, 200, "GET /me/invitations?organization="+own["org"], "", "!inv_")
	Must(s.Bind(t.Context(), admin.BindingInput{Node: access.ID(own["org"]), Subject: own["service_account"], Policy: "OrganizationAdmin"}))
	s.ExpectAs(account, 200, "GET /me/invitations?organization="+own["org"], "", own["invitation"])
	s.ExpectAs(account, 200, "GET /me/invitations", "", own["invitation"], "!"+other["invitation"])
}

func TestSendingBackWhatWasReadChangesOnlyWhatWasEdited(t *testing.T) {
	s := start(t, Options{})
	org := "/organizations/" + s.Expect(201, "POST /organizations", `{"name": "acme", "defaultPolicyID": null, "defaultOrganizationAccess": "GUEST", "defaultStackAccess": "GUEST", "ownerID": "ada@example.com"}`).Field("data.id")
	edit := func(path, old, replacement string) string {
		return strings.Replace(s.Expect(200, "GET "+path, "", old).Field("data"), old, replacement, 1)
	}
	const stackDefault = `"defaultStackAccess":"GUEST"`
	s.Expect(200, "PUT "+org, edit(org, "acme", "acme2"), "acme2", `"defaultOrganizationAccess":"GUEST"`, stackDefault)
	s.Expect(200, "PUT "+org, `{"domain": "example.com"}`, "acme2", `"defaultOrganizationAccess":"GUEST"`, stackDefault)
	s.Expect(200, "PUT "+org, edit(org, `OrganizationAccess":"GUEST"`, `OrganizationAccess":"ADMIN"`), `"defaultPolicyID":`+catalog.OrganizationOwner.String())
	s.Expect(200, "PUT "+org, edit(org, `"defaultPolicyID":`+catalog.OrganizationOwner.String(), `"defaultPolicyID":null`), `"defaultPolicyID":null`, stackDefault)
	s.Expect(400, "PUT "+org, `{"defaultPolicyID": 4, "defaultOrganizationAccess": "ADMIN"}`, "they differ")
	user := org + "/users/ada@example.com"
	s.Expect(204, "PUT "+user, edit(user, `"role":"ADMIN"`, `"role":"GUEST"`))
	s.Expect(200, "GET "+user, "", `"policyId":`+catalog.Guest.String())

	stack := org + "/stacks/" + s.Expect(202, "POST "+org+"/stacks", `{"name": "prod", "metadata": {"team": "sre"}}`).Field("data.id")
	s.Expect(200, "PUT "+stack, `{"name": "live"}`, "live", "sre")
	s.Expect(200, "GET "+org+"?expand=true", "", `"totalStacks":1,"totalUsers":1`, "ada@example.com")
	s.ExpectAs(s.TokenOf("ada@example.com"), 200, "GET /organizations?expand=true", "", "acme2", "!totalUsers")
	s.Expect(200, "GET /organizations", "", "!totalStacks")
	s.Expect(204, "DELETE "+stack, "")
	s.Expect(200, "GET "+stack, "", `"state":"DELETED"`)
	s.ExpectAs(s.TokenOf("eve@example.com"), 404, "GET "+stack, "")
	s.Expect(204, "DELETE "+stack+"?force=true", "")
	s.Expect(404, "GET "+stack, "")
}
