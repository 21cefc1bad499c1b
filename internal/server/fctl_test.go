package server_test

import (
	"encoding/base64"
	"net/url"
	"strings"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// The requests are those that fctl's source makes: the client id goes in a Basic header, and the code as user_code.
func TestFctlLogsInAndThenAsksForAnOrganization(t *testing.T) {
	s := start(t, Options{})
	org, other := s.Make(access.KindOrganization, "acme"), s.Make(access.KindOrganization, "other")
	prod, hidden := s.Make(access.KindStack, "acme/prod"), s.Make(access.KindStack, "acme/hidden")
	user := s.Add("acme", "ada@example.com", "Guest")
	s.Add("acme/prod", "ada@example.com", "StackGuest")
	ada, issuer := signedIn(s, t, "ada@example.com"), Must(oidc.NewProvider(t.Context(), s.URL+api.Prefix))
	ask := func(form url.Values) Answer {
		return ada.send("POST", issuer.Endpoint().DeviceAuthURL, form, "Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte("fctl:")))
	}
	claims := func(token string) string {
		return string(Must(base64.RawURLEncoding.DecodeString(strings.Split(token, ".")[1])))
	}

	device := ask(url.Values{"scope": {"openid offline_access accesses on_behalf"}, "prompt": {"no-org"}})
	Contains(t, ada.send("GET", device.Field("verification_uri")+"?user_code="+device.Field("user_code"), nil).Body, "Approve this sign-in?", "fctl")
	ada.answer(s, device, "approve")
	root := poll(s, device)
	id := root.Field("id_token")
	if Must(issuer.Verifier(&oidc.Config{ClientID: "fctl"}).Verify(t.Context(), id)).Subject != string(user) {
		t.Error("the ID token is another's")
	}
	Contains(t, claims(id), `"displayName":"acme"`, string(org), string(prod), `"scopes":["stack:Read"]`, "!"+string(hidden), "!"+string(other))
	s.ExpectAs(id, 401, "GET /me", "", "!another database")
	Contains(t, Must(issuer.UserInfo(t.Context(), oauth2.StaticTokenSource(&oauth2.Token{AccessToken: root.Field("access_token")}))).Email, "ada@example.com")

	device = ask(url.Values{"organization_id": {string(org)}, "id_token_hint": {id}, "scope": {"organization:Delete openid offline_access"}})
	Contains(t, signedIn(s, t, "bob@example.com").answer(s, device, "approve").Body, "signed in as someone else")
	ada.answer(s, device, "approve")
	token := refresh(s, poll(s, device)).Field("access_token")
	Contains(t, claims(token), `"organization_id":"`+string(org))
	s.ExpectAs(token, 200, "GET /organizations/"+string(org), "")
	s.ExpectAs(token, 403, "DELETE /organizations/"+string(org), "")

	Contains(t, ada.answer(s, ask(url.Values{"organization_id": {string(other)}}), "approve").Body, "no access in the organization")
	Contains(t, ask(url.Values{"id_token_hint": {"junk"}}).Body+ask(url.Values{"organization_id": {"acme"}}).Body, "id_token_hint is not", "organization_id must")
	Contains(t, ada.login(s).Body, "access_token", "!id_token")
}
