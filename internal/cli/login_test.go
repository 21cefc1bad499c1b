package cli_test

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/golang-jwt/jwt/v5"
	"github.com/oauth2-proxy/mockoidc"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// anonymous is a workspace with no variables to say where the server is, or who is calling.
func anonymous(s *Server) *Workspace {
	return s.Workspace().With("MEMBERSHIP_TOKEN=", "MEMBERSHIP_ENDPOINT=")
}

// startLogin runs login, and returns the link that it prints and a function that waits for its end.
func startLogin(t *testing.T, w *Workspace, endpoint string) (link string, wait func() string) {
	said := &Buffer{}
	cmd := exec.CommandContext(t.Context(), Binary(), "login", "--no-browser", "--endpoint", endpoint)
	cmd.Env, cmd.Stderr = append(os.Environ(), w.Env...), said
	Check(t, cmd.Start())
	Eventually(t, "login prints its code", func() bool { return strings.Contains(said.String(), "approve the code") })
	return regexp.MustCompile(`http\S+`).FindString(said.String()), func() string {
		_ = cmd.Wait()
		return fmt.Sprint(said.String(), "exit ", cmd.ProcessState.ExitCode())
	}
}

// visit returns the text of the page that an action leads to.
func visit(browser context.Context, action chromedp.Action[chromedp.Void]) string {
	Must(chromedp.RunResponse(browser, action))
	return Must(chromedp.Run(browser, chromedp.Evaluate[string]("document.body.innerText")))
}

func TestAPersonSignsInWithALinkAndThenNeedsNoVariables(t *testing.T) {
	s, operator := quickstart(t)
	s.Add("acme", "dee@sre.example.com", "Administrator")
	browser, w := Browser(t), anonymous(s)
	Contains(t, w.Program(2, "whoami").Stderr, "membership login")

	page, wait := startLogin(t, w, s.URL)
	Contains(t, visit(browser, chromedp.Navigate(page)), "membership token --subject YOUR_ADDRESS --link "+s.URL)
	link := operator.Program(0, "token", "--database", s.Database, "--subject", "dee@sre.example.com", "--link", s.URL+"/").Stdout
	Contains(t, visit(browser, chromedp.Navigate(strings.TrimSpace(link))), "signs this browser in as dee@sre.example.com")
	Contains(t, visit(browser, chromedp.Click("#sign-in")), page[len(page)-9:], "act as dee@sre.example.com", "membership command line")
	Contains(t, Must(chromedp.Run(browser, chromedp.Evaluate[string]("getComputedStyle(document.querySelector('main')).maxWidth + document.cookie"))), "480px", "!membership")
	Contains(t, visit(browser, chromedp.Click("#approve")), "Approved")
	said := wait()
	Contains(t, said, "as dee@sre.example.com", "exit 0")

	file := regexp.MustCompile(`\S+logins.json`).FindString(said)
	if mode := Must(os.Stat(file)).Mode().Perm(); mode != 0o600 {
		t.Errorf("the login's file has the mode %o", mode)
	}
	Contains(t, w.Program(0, "whoami").Stdout, "dee@sre.example.com at "+s.URL)
	w.Configure("data \"membership_caller\" \"me\" {}\noutput \"me\" { value = data.membership_caller.me.email }")
	Contains(t, w.Apply(), "dee@sre.example.com")

	t.Run("programs that renew at once use each refresh token once", func(t *testing.T) {
		before := string(Must(os.ReadFile(file)))
		Check(t, os.WriteFile(file, regexp.MustCompile(`"expiry": "\d+`).ReplaceAll([]byte(before), []byte(`"expiry": "2001`)), 0o600))
		var together sync.WaitGroup
		for range 6 {
			together.Go(func() { Contains(t, w.Try(Binary(), "whoami").All(), "dee@sre.example.com at") })
		}
		together.Wait()
		Contains(t, string(Must(os.ReadFile(file))), "!"+regexp.MustCompile(`"refresh_token": "\S+`).FindString(before))
	})
	t.Run("no other server is sent the login", func(t *testing.T) {
		other := Start(t, Options{})
		Contains(t, w.With("MEMBERSHIP_ENDPOINT="+other.URL).Program(2, "whoami").Stderr, "no credentials")
		Contains(t, other.Logged.String(), "!/me")
	})

	token := strings.TrimSpace(w.Program(0, "whoami", "--token").Stdout)
	s.ExpectAs(token, 200, "GET /me", "")
	w.Program(0, "logout")
	s.ExpectAs(token, 401, "GET /me", "")
	Contains(t, w.Program(2, "whoami").Stderr, "membership login")
	Contains(t, w.Program(0, "logout").Stderr, "no login")

	page, wait = startLogin(t, w, s.URL)
	visit(browser, chromedp.Navigate(page))
	Contains(t, visit(browser, chromedp.Click("#deny"))+wait(), "Denied", "denied in the browser", "exit 2")

	page, wait = startLogin(t, w, s.URL)
	visit(browser, chromedp.Navigate(page))
	visit(browser, chromedp.Click("#approve"))
	Contains(t, wait()+visit(browser, chromedp.Click("#sign-out")), "exit 0", "Signed out")
	Contains(t, w.Program(2, "whoami").Stderr, "has ended; run `membership login`")
}

// account is a user of the identity provider, with the claims of one product.
type account struct {
	mockoidc.MockUser
	claims, nonce string
}

func (a *account) Claims(_ []string, base *mockoidc.IDTokenClaims) (jwt.Claims, error) {
	claims := jwt.MapClaims{}
	base.Nonce = cmp.Or(a.nonce, base.Nonce)
	return claims, errors.Join(json.Unmarshal(Must(json.Marshal(base)), &claims), json.Unmarshal([]byte(a.claims), &claims))
}

func TestPeopleSignInAtTheirIdentityProvider(t *testing.T) {
	t.Parallel()
	provider := Must(mockoidc.Run())
	t.Cleanup(func() { _ = provider.Server.Close() })
	provider.CodeChallengeMethodsSupported = []string{"S256"}
	config := server.Config{LoginIssuer: provider.Issuer(), LoginAudience: provider.ClientID, LoginSecret: provider.ClientSecret, LoginDomains: []string{"okta.example.com"}}
	s, browser := Start(t, Options{Config: config}), Browser(t)
	as := func(sub, claims, nonce string) {
		provider.QueueUser(&account{mockoidc.MockUser{Subject: sub}, claims, nonce})
	}

	for product, claims := range map[string]string{
		"entra":    `{"ver": "2.0", "tid": "9188040d", "oid": "00000000", "preferred_username": "ada@tenant.example.com", "email": "ada@entra.example.com", "xms_edov": true}`,
		"okta":     `{"ver": 1, "amr": ["pwd"], "idp": "00o1", "preferred_username": "ada@okta.example.com", "email": "Ada@okta.example.com"}`,
		"google":   `{"azp": "x", "hd": "google.example.com", "email": "ada@google.example.com", "email_verified": true}`,
		"keycloak": `{"typ": "ID", "acr": "1", "sid": "s", "preferred_username": "ada", "email": "ada@keycloak.example.com", "email_verified": true}`,
	} {
		w := anonymous(s)
		as(product, claims, "")
		page, wait := startLogin(t, w, s.URL)
		Contains(t, visit(browser, chromedp.Navigate(page)), page[len(page)-9:], "act as ada@"+product+".example.com")
		visit(browser, chromedp.Click("#approve"))
		Contains(t, wait()+w.Program(0, "whoami").Stdout, "exit 0", "ada@"+product+".example.com at")
		visit(browser, chromedp.Click("#sign-out"))
	}
	for _, session := range provider.SessionStore.Store {
		if session.CodeChallenge == "" || session.OIDCNonce == "" {
			t.Errorf("a sign-in had no PKCE or no nonce: %+v", session)
		}
	}

	try := func() string { return visit(browser, chromedp.Navigate(s.URL+"/login")) }
	as("other", `{"email": "ada@google.example.com", "email_verified": true}`, "")
	Contains(t, try(), "belongs to another account", "reset-identity")
	as("keycloak2", `{"email": "bob@okta.example.com", "email_verified": false}`, "")
	Contains(t, try(), "email_verified is false")
	as("entra2", `{"email": "bob@entra.example.com"}`, "")
	Contains(t, try(), "--login-domain entra.example.com")
	as("google", `{"email": "ada@google.example.com", "email_verified": true}`, "replayed")
	Contains(t, try(), "not for this sign-in")
	Contains(t, visit(browser, chromedp.Navigate(s.URL+api.CallbackPage+"?code=x&state=y")), "not started in this browser")

	config.LoginSecret = "not the secret"
	s = Start(t, Options{Config: config})
	Contains(t, try()+s.Logged.String(), "MEMBERSHIP_LOGIN_SECRET", "!not the secret")
}

func TestAPipelineSignsInWithItsPlatformsToken(t *testing.T) {
	t.Parallel()
	const sub = "repo:example@123456/access@456789:ref:refs/heads/main"
	issuer := StartIssuer(t)
	s := Start(t, Options{Config: server.Config{TrustedIssuers: []string{issuer.URL}}})
	account := Must(s.CreateSubject(t.Context(), access.ServiceAccount, admin.SubjectInput{Organization: s.Make(access.KindOrganization, "acme"), Name: "ci"}))
	Must(s.AddCredential(t.Context(), account.ID, api.CredentialInput{Kind: access.FederatedIdentity, Issuer: issuer.URL, Audience: s.URL, Claims: map[string]string{"sub": sub}}))
	tokenFor := func(audience string) string {
		return issuer.Token(fmt.Sprintf(`{"sub": %q, "aud": %q}`, sub, audience))
	}
	var fetches atomic.Int32
	github := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if fetches.Add(1); r.Header.Get("Authorization") != "Bearer job" || r.URL.Query().Get("api-version") != "2.0" {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		_, _ = fmt.Fprintf(w, `{"count": 1, "value": %q}`, tokenFor(r.URL.Query().Get("audience")))
	}))
	t.Cleanup(github.Close)

	job := s.Workspace().With("ACTIONS_ID_TOKEN_REQUEST_URL="+github.URL+"/?api-version=2.0", "ACTIONS_ID_TOKEN_REQUEST_TOKEN=job")
	if Contains(t, job.Program(0, "whoami").Stdout, "operator"); fetches.Load() != 0 {
		t.Error("GitHub was asked though a token was set")
	}
	job = job.With("MEMBERSHIP_TOKEN=", "MEMBERSHIP_CLIENT_ID="+account.ClientID)
	job.Configure("data \"membership_caller\" \"me\" {}\noutput \"me\" { value = data.membership_caller.me.name }")
	Contains(t, job.Apply(), "service_account:acme/ci")
	Contains(t, job.With("MEMBERSHIP_OIDC_AUDIENCE=other").Program(2, "whoami").Stderr, "no federated identity matches", "other")
	Contains(t, job.With("ACTIONS_ID_TOKEN_REQUEST_TOKEN=stale").Program(2, "whoami").Stderr, "id-token: write", "!stale")
	run := s.Workspace().With("MEMBERSHIP_TOKEN=", "TFC_WORKLOAD_IDENTITY_TOKEN="+tokenFor(s.URL))
	Contains(t, run.Program(0, "whoami").Stdout, "service_account:acme/ci")
}
