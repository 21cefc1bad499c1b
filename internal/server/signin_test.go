package server_test

import (
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

const tokenRoute = "POST /oauth/token"

func withAccount(s *Server) api.Subject {
	org := s.Make(access.KindOrganization, "acme")
	return Must(s.CreateSubject(s.T.Context(), access.ServiceAccount, admin.SubjectInput{Organization: org, Name: "ci"}))
}

func bySecret(clientID, secret string) string {
	return url.Values{"grant_type": {"client_credentials"}, "client_id": {clientID}, "client_secret": {secret}}.Encode()
}

func byToken(token string) string {
	return url.Values{"grant_type": {api.GrantTokenExchange}, "subject_token_type": {api.TokenTypeJWT}, "subject_token": {token}}.Encode()
}

func TestSecretsOverlapAndEndAtOnce(t *testing.T) {
	s := start(t, Options{})
	account := withAccount(s)
	add := "POST /service-accounts/" + string(account.ID) + "/credentials"
	s.Expect(400, add, `{"kind": "secret", "secret": "tooshort"}`, "32 to 512", "!tooshort")
	first := s.Expect(201, add, `{"kind": "secret", "secret": "1`+secret+`"}`, "!hash").Field("data.id")
	s.Expect(201, add, `{"kind": "secret", "secret": "2`+secret+`"}`)
	s.Expect(409, add, `{"kind": "secret", "secret": "3`+secret+`"}`, "limit")
	old := s.ExpectAs("", 200, tokenRoute, bySecret(account.ClientID, "1"+secret)).Field("access_token")
	current := s.ExpectAs("", 200, tokenRoute, bySecret(account.ClientID, "2"+secret)).Field("access_token")
	s.ExpectAs(old, 403, "GET /nodes/"+string(account.Organization), "")
	Must(s.Bind(t.Context(), admin.BindingInput{Node: account.Organization, Subject: string(account.ID), Policy: "Administrator"}))
	mint := "POST /service-accounts/" + string(account.ID) + "/tokens"
	minted := s.ExpectAs(old, 201, mint, "").Field("data.access_token")
	s.ExpectAs(minted, 403, mint, "", "cannot make tokens")

	Check(t, s.DeleteCredential(t.Context(), access.ID(first)))
	s.ExpectAs(old, 401, "GET /me", "", "deleted")
	s.ExpectAs(minted, 401, "GET /me", "")
	s.ExpectAs("", 401, tokenRoute, bySecret(account.ClientID, "1"+secret), "invalid_client")
	s.ExpectAs("", 401, tokenRoute, bySecret("", "2"+secret))
	s.ExpectAs(current, 200, "GET /me", "", "service_account:acme/ci")
	Check(t, s.DeleteSubject(t.Context(), access.ServiceAccount, account.ID))
	s.ExpectAs(current, 401, "GET /me", "")
}

func TestGuessingSecretsIsSlowedDown(t *testing.T) {
	s := start(t, Options{})
	for range auth.MaxFailedSignIns {
		s.ExpectAs("", 401, tokenRoute, bySecret("a", secret))
	}
	if wait := s.ExpectAs("", 429, tokenRoute, bySecret("a", secret), "limit of 10").Header.Get("Retry-After"); wait == "" {
		t.Error("no Retry-After")
	}
	s.ExpectAs("", 401, tokenRoute, bySecret("b", secret))
}

func TestAWorkloadTokenMustMatchInEveryWay(t *testing.T) {
	issuer, second, untrusted := StartIssuer(t), StartIssuer(t), StartIssuer(t)
	s := start(t, Options{Config: server.Config{TrustedIssuers: []string{issuer.URL, second.URL}}})
	account := withAccount(s)
	in := api.CredentialInput{Kind: access.FederatedIdentity, Issuer: issuer.URL, Audience: "membership", Claims: map[string]string{"sub": "repo:example/access", "protected": "true"}}
	identity := Must(s.AddCredential(t.Context(), account.ID, in))
	const good = `{"protected": true}`
	signed := func(algorithm jose.SignatureAlgorithm, key any) string {
		return Issuer{URL: issuer.URL, Key: jose.SigningKey{Algorithm: algorithm, Key: key}}.Token(good)
	}
	for name, token := range map[string]string{
		"audience": issuer.Token(`{"protected": true, "aud": "other"}`), "sub": issuer.Token(`{"protected": true, "sub": "repo:example/other"}`),
		"claim": issuer.Token(`{"protected": false}`), "missing claim": issuer.Token(`{}`), "expiry": issuer.Token(`{"protected": true, "exp": 1}`),
		"trusted issuer": second.Token(good), "untrusted issuer": untrusted.Token(good), "key": signed(jose.RS256, Must(rsa.GenerateKey(rand.Reader, 2048))),
		"symmetric algorithm": signed(jose.HS256, []byte(secret)), "unadvertised algorithm": signed(jose.PS256, issuer.Key.Key),
		"no algorithm": base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none"}`)) + "." + strings.Split(issuer.Token(good), ".")[1] + ".",
	} {
		if answer := s.Call("", tokenRoute, byToken(token)); answer.Status != 400 || strings.Contains(answer.Body, token) {
			t.Errorf("wrong %s: %+v", name, answer)
		}
	}
	token := s.ExpectAs("", 200, tokenRoute, byToken(issuer.Token(good)), api.TokenTypeAccess).Field("access_token")
	s.ExpectAs(token, 200, "GET /me", "", string(account.ID))
	s.ExpectAs(issuer.Token(good), 401, "GET /me", "")
	Check(t, s.DeleteCredential(t.Context(), identity.ID))
	s.ExpectAs(token, 401, "GET /me", "")

	add := "POST /service-accounts/" + string(account.ID) + "/credentials"
	s.Expect(400, add, `{"kind": "federated_identity", "issuer": "`+untrusted.URL+`", "audience": "a", "claims": {"sub": "b"}}`, "--trusted-issuer")
	s.Expect(400, add, `{"kind": "federated_identity", "issuer": "`+issuer.URL+`", "audience": "a"}`, "must pin")
	if untrusted.Requests.Load() != 0 {
		t.Error("the server contacted an issuer that it does not trust")
	}
}

func TestAPersonSignsInWithAVerifiedAddress(t *testing.T) {
	company := StartIssuer(t)
	s := start(t, Options{Config: server.Config{LoginIssuer: company.URL, LoginAudience: "membership"}})
	s.Make(access.KindOrganization, "acme")
	s.Add("acme", "ada@example.com", "Guest")
	s.ExpectAs(company.Token(`{"email": "Ada@example.com", "email_verified": true}`), 200, "GET /organizations", "", "acme")
	s.ExpectAs(company.Token(`{"email": "new@example.com", "email_verified": true}`), 200, "GET /organizations", "", `"data":[]`)
	for _, claims := range []string{`{"email": "ada@example.com"}`, `{"email": "ada@example.com", "email_verified": false}`,
		`{"email": "operator", "email_verified": true}`, `{"email": "ada@example.com", "email_verified": true, "aud": "wiki"}`} {
		s.ExpectAs(company.Token(claims), 401, "GET /me", "")
	}
}

func TestKeysRotateOnEveryServer(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s, other := start(t, Options{Database: database}), Start(t, Options{Database: database})
		Check(t, other.Service.RotateKey(t.Context(), time.Hour))
		newer := other.TokenOf("operator")
		s.ExpectAs(s.Operator, 200, "GET /me", "")
		s.ExpectAs(newer, 200, "GET /me", "")
		if keys := s.ExpectAs("", 200, "GET /keys", "", `!"d"`).Body; strings.Count(keys, "kid") != 2 {
			t.Error(keys)
		}
		Check(t, other.Service.RotateKey(t.Context(), 0))
		s.ExpectAs(s.Operator, 401, "GET /me", "")
		s.ExpectAs(newer, 401, "GET /me", "")
		s.ExpectAs(other.TokenOf("operator"), 200, "GET /me", "")
	})
}
