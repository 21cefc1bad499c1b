package server_test

import (
	"encoding/base64"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestFormancesDocumentedRequestsWorkWithCurl(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil {
		Lacking(t, "curl is not installed")
	}
	s := start(t, Options{})
	org, stack := s.Make(access.KindOrganization, "acme"), s.Make(access.KindStack, "acme/prod")
	user := s.ExpectAs(s.TokenOf("ada@example.com"), 200, "GET /me", "", "ada@example.com").Field("data.id")
	stackUser := fmt.Sprintf("/stacks/%s/users/%s", stack, user)
	for _, step := range [][]string{
		{"GET", "/policies", `"name":"OrganizationAdminStackAdmin"`}, {"POST", "/policies", "201", "-H", "Content-Type: application/json", "-d", `{"name": "Developer", "description": "Reads"}`},
		{"PUT", "/policies/1000/scopes/2", "204"}, {"GET", "/policies/1000", `"label":"stack:Write"`}, {"DELETE", "/policies/1000/scopes/2", "204"}, {"GET", "/policies/1000", `"scopes":[]`},
		{"DELETE", "/policies/1000", "204"}, {"DELETE", "/policies/4", "400"}, {"PUT", "/policies/4/scopes/2", "400"}, {"PUT", "/policies/4", "400", "-d", `{"name": "x"}`},
		{"PUT", "/users/" + user, "204"}, {"GET", "/users", `"email":"ada@example.com","policyId":101`}, {"PUT", stackUser, "204"}, {"GET", stackUser, `"policyId":101`},
		{"DELETE", stackUser, "204"}, {"DELETE", "/users/" + user, "204"}, {"GET", "/users", `"data":[]`},
	} {
		args := append([]string{"-sS", "--noproxy", "*", "-w", "%{http_code}", "-H", "Authorization: Bearer " + s.Operator, "-X", step[0], s.URL + api.Prefix + "/organizations/" + string(org) + step[1]}, step[3:]...)
		if output := string(Must(exec.Command("curl", args...).Output())); !strings.HasSuffix(output, step[2]) && (len(step[2]) == 3 || !strings.Contains(output, step[2])) {
			t.Errorf("%s %s: want %s in %.300s", step[0], step[1], step[2], output)
		}
	}
}

// This makes the calls of Formance's provider, in its order, with a plain OAuth client.
func TestFormancesProviderCanSignInAndManageStacksAndMembers(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s := start(t, Options{Database: database})
		id := s.Expect(201, "POST /organizations", `{"name": "acme", "domain": "example.com", "defaultPolicyID": 4}`, `"defaultPolicyID":4`).Field("data.id")
		org := "/organizations/" + id
		made := s.Expect(201, "POST "+org+"/clients", `{"name": "terraform"}`)
		clientID, clear := made.Field("data.id"), made.Field("data.secret.clear")
		s.Expect(200, "GET "+org+"/clients", "", `"lastDigits":"`+clear[len(clear)-4:], "!"+clear, `"hasMore":false`)
		Must(s.Bind(t.Context(), admin.BindingInput{Node: access.ID(id), Subject: strings.TrimPrefix(clientID, "organization_"), Policy: "10"}))

		issuer := Must(oidc.NewProvider(t.Context(), s.URL+api.Prefix))
		grant := clientcredentials.Config{ClientID: clientID, ClientSecret: clear, TokenURL: issuer.Endpoint().TokenURL, Scopes: []string{"openid", "organization:Read"}}
		token := Must(grant.Token(t.Context())).AccessToken
		Must(issuer.Verifier(&oidc.Config{ClientID: "membership"}).Verify(t.Context(), token))
		Contains(t, clientID[:13]+string(Must(base64.RawURLEncoding.DecodeString(strings.Split(token, ".")[1]))), "organization_{", `"organization_id":"`+id)

		s.ExpectAs(token, 200, "GET /_info", "", `"version"`)
		s.ExpectAs(token, 200, "GET "+org, "", `"name":"acme"`, `"ownerId"`, `"domain":"example.com"`)
		stack := org + "/stacks/" + s.ExpectAs(token, 202, "POST "+org+"/stacks", `{"name": "prod", "regionID": "eu-1", "version": "v3", "metadata": {"a/b": "c"}}`).Field("data.id")
		s.ExpectAs(token, 200, "PUT "+stack, `{"name": "main", "metadata": {"d": "e"}}`)
		s.ExpectAs(token, 202, "PUT "+stack+"/upgrade", `{"version": "v4"}`)
		s.ExpectAs(token, 202, "PUT "+stack+"/disable", "")
		s.ExpectAs(token, 200, "GET "+org+"/stacks", "", `"name":"main","metadata":{"d":"e"},"version":"v4","regionID":"eu-1","state":"DISABLED"`)
		s.ExpectAs(token, 202, "PUT "+stack+"/enable", "")

		invitation := s.ExpectAs(token, 201, "POST "+org+"/invitations?email=Ada@Example.com", "", `"userEmail":"Ada@Example.com","status":"PENDING"`, `"creatorID"`, `"policyId":101`).Field("data.id")
		ada := s.TokenOf("ada@example.com")
		s.ExpectAs(ada, 200, "GET /me/invitations?status=PENDING", "", invitation)
		s.ExpectAs(ada, 204, "POST /me/invitations/"+invitation+"/accept", "")
		user := "/users/" + s.Expect(200, "GET /invitations/"+invitation, "", "ACCEPTED").Field("data.userId")
		s.ExpectAs(token, 200, "GET "+org+user, "", "ada@example.com")
		s.ExpectAs(token, 204, "PUT "+stack+user, `{"policyId": 2}`)
		s.ExpectAs(token, 200, "GET "+stack+user, "", `"policyId":2`)

		s.ExpectAs(token, 204, "DELETE "+stack+"?force=false", "")
		s.ExpectAs(token, 200, "GET "+stack, "", `"state":"DELETED"`)
		s.ExpectAs(token, 200, "GET "+org+"/stacks?deleted=true", "", `"state":"DELETED"`)
		s.ExpectAs(token, 202, "PUT "+stack+"/restore", "", `"state":"ACTIVE"`)
		s.ExpectAs(token, 404, "GET "+stack+user, "")
		s.ExpectAs(token, 204, "DELETE "+stack+"?force=true", "")
		s.ExpectAs(token, 404, "PUT "+stack+"/restore", "")
		s.ExpectAs(token, 204, "DELETE "+org+user, "")
		s.Expect(200, "GET "+org+"/logs", "", "stacks.upgraded", "stacks.disabled", "stacks.enabled", "stacks.restored", "invitations.accepted", "organizations.user.deleted", "!pbkdf2")
	})
}

func TestLegacyRolesAreAccepted(t *testing.T) {
	s := start(t, Options{})
	org, stack := "/organizations/"+string(s.Make(access.KindOrganization, "acme")), string(s.Make(access.KindStack, "acme/prod"))
	s.Expect(204, "PUT "+org+"/users/ada@example.com", `{"role": "GUEST"}`)
	s.Expect(204, "PUT "+org+"/stacks/"+stack+"/users/ada@example.com", `{"role": "ADMIN"}`)
	s.Expect(400, "PUT "+org+"/users/ada@example.com", `{"role": "BOSS"}`, "ADMIN, GUEST or NONE")
	s.Expect(200, "GET /access?subject=ada@example.com", "", `"policy":"Guest"`, `"policy":"StackAdmin"`)
	s.Expect(200, "PUT "+org, `{"name": "acme", "defaultOrganizationAccess": "NONE", "defaultStackAccess": "GUEST"}`)
	s.Expect(200, "GET "+org+"/defaults", "", `"policy":"NoAccess","stackPolicy":"StackGuest"`)
	id := s.Expect(201, "POST "+org+"/invitations?email=bob@example.com", `{"role": "GUEST", "stackClaims": [{"id": "`+stack+`", "role": "ADMIN"}]}`).Field("data.id")
	s.ExpectAs(s.TokenOf("bob@example.com"), 204, "POST /me/invitations/"+id+"/accept", "")
	s.Expect(200, "GET /check?subject=bob@example.com&scope=stack:Write&node=acme/prod", "", `"allowed":true`)
}
