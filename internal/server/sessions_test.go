package server_test

import (
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// visitor is a browser with no more than cookies.
type visitor struct {
	*http.Client
	t *testing.T
}

func newVisitor(t *testing.T) visitor { return visitor{&http.Client{Jar: Must(cookiejar.New(nil))}, t} }

func (v visitor) send(method, address string, form url.Values, headers ...string) Answer {
	request := Must(http.NewRequest(method, address, strings.NewReader(form.Encode())))
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := v.Do(request)
	Check(v.t, err)
	defer func() { _ = response.Body.Close() }()
	return Answer{Status: response.StatusCode, Header: response.Header, Body: string(Must(io.ReadAll(response.Body)))}
}

func signedIn(s *Server, t *testing.T, address string) visitor {
	v := newVisitor(t)
	link := Must(s.Service.MakeLink(t.Context(), address)).Reveal()
	Contains(t, v.send("POST", s.URL+api.LinkPage, url.Values{"secret": {link}}).Body, "Signed in as "+address)
	return v
}

func oauth(s *Server, path string, form url.Values) Answer {
	return s.Call("", "POST /oauth/"+path, form.Encode())
}

func startDevice(s *Server) Answer {
	return oauth(s, "device", url.Values{"client_id": {"<b>tool</b>"}})
}

func poll(s *Server, device Answer) Answer {
	return oauth(s, "token", url.Values{"grant_type": {api.GrantDeviceCode}, "device_code": {device.Field("device_code")}})
}

func refresh(s *Server, tokens Answer) Answer {
	return oauth(s, "token", url.Values{"grant_type": {"refresh_token"}, "refresh_token": {tokens.Field("refresh_token")}})
}

func (v visitor) answer(s *Server, device Answer, answer string, headers ...string) Answer {
	return v.send("POST", s.URL+api.DevicePage, url.Values{"code": {device.Field("user_code")}, "answer": {answer}}, headers...)
}

func (v visitor) login(s *Server) Answer {
	device := startDevice(s)
	Contains(v.t, v.answer(s, device, "approve").Body, "Approved")
	return poll(s, device)
}

func TestTheDeviceFlowWorksAcrossReplicas(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		a, b := start(t, Options{Database: database}), start(t, Options{Database: database})
		ada, device := signedIn(a, t, "ada@example.com"), startDevice(b)
		Contains(t, poll(a, device).Body, "authorization_pending")
		typed := strings.ToLower(strings.ReplaceAll(device.Field("user_code"), "-", "+"))
		page := ada.send("GET", b.URL+api.DevicePage+"?code="+typed, nil)
		Contains(t, page.Body, device.Field("user_code"), "ada@example.com", "&lt;b&gt;tool", "127.0.0.1", "!<b>")
		Contains(t, page.Header.Get("Content-Security-Policy"), "default-src 'none'", "frame-ancestors 'none'")
		Contains(t, poll(a, device).Body, "authorization_pending")
		ada.answer(a, device, "approve")
		first := poll(b, device)
		a.ExpectAs(first.Field("access_token"), 200, "GET /me", "", "ada@example.com")
		Contains(t, poll(a, device).Body, "expired_token")

		second := refresh(a, first)
		third := refresh(b, second)
		b.ExpectAs(third.Field("access_token"), 200, "GET /me", "")
		Contains(t, refresh(a, first).Body, "invalid_grant", "used before")
		Contains(t, refresh(b, third).Body, "invalid_grant")
		b.ExpectAs(third.Field("access_token"), 401, "GET /me", "")

		secret := strings.Split(first.Field("refresh_token"), ".")[1]
		log := a.Expect(200, "GET /nodes/system/logs", "", "links.issued", "sessions.started", "logins.approved").Body
		Contains(t, log+a.Logged.String()+b.Logged.String()+Dump(a), "!"+secret)
	})
}

func TestOnlyABrowserSessionApprovesADeviceCode(t *testing.T) {
	s := start(t, Options{})
	ada, device := signedIn(s, t, "ada@example.com"), startDevice(s)
	tokens := ada.login(s)
	for _, token := range []string{s.Operator, tokens.Field("access_token"), tokens.Field("refresh_token")} {
		Contains(t, newVisitor(t).answer(s, device, "approve", "Authorization", "Bearer "+token).Body, "Sign in with a link")
		Contains(t, newVisitor(t).answer(s, device, "approve", "Cookie", "membership_session="+token).Body, "Sign in with a link")
	}
	Contains(t, ada.answer(s, device, "approve", "Sec-Fetch-Site", "cross-site").Body, "sent from another site")
	Contains(t, ada.answer(s, device, "approve", "Origin", "https://other.example.com").Body, "sent from another site")
	ada.send("GET", s.URL+api.DevicePage+"?answer=approve&code="+device.Field("user_code"), nil)
	Contains(t, poll(s, device).Body, "authorization_pending")
	ada.answer(s, device, "deny")
	Contains(t, ada.answer(s, device, "approve").Body, "No sign-in is waiting")
	Contains(t, poll(s, device).Body, "access_denied")
}

func TestAGuessedRefreshTokenEndsNoLogin(t *testing.T) {
	s := start(t, Options{})
	tokens := signedIn(s, t, "ada@example.com").login(s)
	id, _, _ := strings.Cut(tokens.Field("refresh_token"), ".")
	revision := s.Service.Revision()
	Contains(t, oauth(s, "token", url.Values{"grant_type": {"refresh_token"}, "refresh_token": {id + ".x.y"}}).Body, "invalid_grant")
	oauth(s, "revoke", url.Values{"token": {id + ".x.y"}})
	if s.Service.Revision() != revision || refresh(s, tokens).Status != 200 {
		t.Error("a guess wrote something")
	}
}

func TestALinkWorksOnceAndAScannerDoesNotUseItUp(t *testing.T) {
	s := start(t, Options{})
	link := Must(s.Service.MakeLink(t.Context(), "ada@example.com")).Reveal()
	for _, method := range []string{"GET", "HEAD", "GET"} {
		if page := newVisitor(t).send(method, s.URL+api.LinkPage+"?secret="+link, nil); page.Status != 200 || page.Header.Get("Set-Cookie") != "" {
			t.Errorf("%s: %+v", method, page)
		}
	}
	s.ExpectAs(link, 401, "GET /me", "")
	var used atomic.Int32
	var together sync.WaitGroup
	for range 5 {
		together.Go(func() {
			if newVisitor(t).send("POST", s.URL+api.LinkPage, url.Values{"secret": {link}}).Status == 200 {
				used.Add(1)
			}
		})
	}
	if together.Wait(); used.Load() != 1 {
		t.Errorf("the link worked %d times", used.Load())
	}
	Contains(t, newVisitor(t).send("GET", s.URL+api.LinkPage+"?secret="+link, nil).Body, "has been used")
	Contains(t, s.Logged.String(), "!"+link)
}

func TestLoginsEndWithTheirSession(t *testing.T) {
	ends := map[string]func(*Server, visitor, Answer){
		"signing out": func(s *Server, v visitor, _ Answer) { v.send("POST", s.URL+"/login/end", nil) },
		"revoking": func(s *Server, _ visitor, tokens Answer) {
			oauth(s, "revoke", url.Values{"token": {tokens.Field("refresh_token")}})
		},
		"rotate-key": func(s *Server, _ visitor, _ Answer) { Check(t, s.Service.RotateKey(t.Context(), 0)) },
		"a reset": func(s *Server, _ visitor, _ Answer) {
			Check(t, s.Service.ResetIdentity(t.Context(), "ada@example.com"))
		},
	}
	for name, end := range ends {
		s := start(t, Options{})
		ada := signedIn(s, t, "ada@example.com")
		tokens, link := ada.login(s), Must(s.Service.MakeLink(t.Context(), "ada@example.com")).Reveal()
		Check(t, s.Service.RotateKey(t.Context(), time.Hour))
		if tokens = refresh(s, tokens); tokens.Status != 200 {
			t.Fatal("a rotation with grace ended the login")
		}
		end(s, ada, tokens)
		s.ExpectAs(tokens.Field("access_token"), 401, "GET /me", "")
		Contains(t, refresh(s, tokens).Body, "invalid_grant")
		browserLasts := strings.Contains(ada.send("GET", s.URL+api.DevicePage, nil).Body, "Signed in as")
		linkLasts := ada.send("GET", s.URL+api.LinkPage+"?secret="+link, nil).Status == 200
		if browserLasts != (name == "revoking") || linkLasts != (name == "revoking" || name == "signing out") {
			t.Errorf("after %s the session lasts: %v, and the link: %v", name, browserLasts, linkLasts)
		}
	}
}

func TestASessionEndsByItselfAndItsLoginsWithIt(t *testing.T) {
	t.Parallel()
	s := start(t, Options{Service: service.Options{SessionLife: 8 * time.Second}})
	tokens := signedIn(s, t, "ada@example.com").login(s)
	Eventually(t, "the token ends", func() bool { return s.Call(tokens.Field("access_token"), "GET /me", "").Status == 401 })
	Contains(t, tokens.Body+refresh(s, tokens).Body, "access_token", "invalid_grant")
}

func TestStrangersAndGuessersAreLimited(t *testing.T) {
	s := start(t, Options{})
	ada, device := signedIn(s, t, "ada@example.com"), startDevice(s)
	for range auth.MaxFailedSignIns {
		Contains(t, ada.send("GET", s.URL+api.DevicePage+"?code=BBBB-BBBB", nil).Body, "No sign-in is waiting")
	}
	Contains(t, ada.answer(s, device, "approve").Body, "too many wrong codes")
	for range admin.MaxDeviceCodesPerAddress - 1 {
		Contains(t, startDevice(s).Body, "user_code")
	}
	Contains(t, startDevice(s).Body, "too many sign-ins")
	for range admin.MaxSessions {
		signedIn(s, t, "ada@example.com")
	}
	if sessions := Must(service.Read(s.Service, service.Operator, func(v *admin.View) ([]*access.Session, error) {
		return slices.Collect(v.State().AllSessions()), nil
	})); len(sessions) != admin.MaxDeviceCodesPerAddress+admin.MaxSessions {
		t.Errorf("there are %d sessions", len(sessions))
	}
}

func TestCookiesAreSecureUnderHTTPS(t *testing.T) {
	s := start(t, Options{Config: server.Config{PublicURL: "https://membership.example.com/access"}})
	v := newVisitor(t)
	v.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	link := Must(s.Service.MakeLink(t.Context(), "ada@example.com")).Reveal()
	answer := v.send("POST", s.URL+api.LinkPage, url.Values{"secret": {link}}, "Cookie", "__Host-membership_next=//other.example.com")
	Contains(t, answer.Header.Values("Set-Cookie")[1], "__Host-membership_session=", "HttpOnly", "Secure", "SameSite=Lax")
	Contains(t, answer.Header.Get("Location"), "https://membership.example.com/access/console/", "!other")
}

func TestAnAddressNeedsProofAndStaysWithItsAccount(t *testing.T) {
	issuer := StartIssuer(t)
	s := start(t, Options{Config: server.Config{LoginIssuer: issuer.URL, LoginAudience: "membership", LoginDomains: []string{"Example.com"}}})
	for claims, status := range map[string]int{
		`"email": "a@other.example.com", "email_verified": true`:              200,
		`"email": "a@other.example.com", "email_verified": "true"`:            200,
		`"email": "a@other.example.com", "xms_edov": true`:                    200,
		`"email": "A@EXAMPLE.com"`:                                            200,
		`"email": "a@other.example.com"`:                                      401,
		`"email": "a@example.com", "email_verified": false`:                   401,
		`"email": "a@example.com", "email_verified": "false"`:                 401,
		`"email": "a@example.com", "xms_edov": false, "email_verified": true`: 401,
		`"preferred_username": "a@example.com"`:                               401,
		`"email": "a@example.com", "sub": ""`:                                 401,
	} {
		if answer := s.Call(issuer.Token("{"+claims+"}"), "GET /me", ""); answer.Status != status {
			t.Errorf("%s: %d %s", claims, answer.Status, answer.Body)
		}
	}
	first, other := issuer.Token(`{"email": "a@example.com"}`), issuer.Token(`{"email": "a@example.com", "sub": "other"}`)
	s.ExpectAs(other, 401, "GET /me", "", "another account", "reset-identity a@example.com")
	Contains(t, Dump(s), "!identity")
	s.Workspace().Program(0, "reset-identity", "A@example.com", "--database", s.Database)
	s.ExpectAs(other, 200, "GET /me", "")
	s.ExpectAs(first, 401, "GET /me", "", "another account")
}
