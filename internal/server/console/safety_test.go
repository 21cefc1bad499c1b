package console_test

import (
	"cmp"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

type visitor struct {
	*Server
	client *http.Client
}

func visiting(s *Server, address string) visitor {
	v := visitor{s, &http.Client{Jar: Must(cookiejar.New(nil)), CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}}
	if address != "" {
		v.send("POST", "/login/link", Must(url.Parse(s.SignInLink(address))).Query())
	}
	return v
}

func (v visitor) send(method, path string, form url.Values, headers ...string) Answer {
	request := Must(http.NewRequest(method, v.URL+path, strings.NewReader(form.Encode())))
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := v.client.Do(request)
	Check(v.T, err)
	defer func() { _ = response.Body.Close() }()
	return Answer{Status: response.StatusCode, Header: response.Header, Body: string(Must(io.ReadAll(response.Body)))}
}

var (
	links  = regexp.MustCompile(`href="(/console/[^"]*?)(?:#[a-z-]+)?"`)
	hidden = regexp.MustCompile(`type="hidden" name="([^"]*)" value="([^"]*)"`)
)

// confirmation returns the form that confirms the change on a page.
func (v visitor) confirmation(path string) url.Values {
	_, rest, _ := strings.Cut(v.send("GET", path, nil).Body, `class="actions confirm" method="post"`)
	rest, _, _ = strings.Cut(rest, "</form>")
	form := url.Values{}
	for _, field := range hidden.FindAllStringSubmatch(rest, -1) {
		form.Add(field[1], html.UnescapeString(field[2]))
	}
	return form
}

// crawl follows every link, and returns each page by its address.
func (v visitor) crawl() map[string]Answer {
	pages, seen := map[string]Answer{}, map[string]bool{}
	back := regexp.MustCompile(`back=[^&]*`)
	for queue := []string{"/console/", "/console/search?q=a"}; len(queue) > 0; queue = queue[1:] {
		if key := back.ReplaceAllString(queue[0], ""); !seen[key] {
			seen[key], pages[queue[0]] = true, v.send("GET", queue[0], nil)
			for _, link := range links.FindAllStringSubmatch(pages[queue[0]].Body, -1) {
				queue = append(queue, html.UnescapeString(link[1]))
			}
		}
	}
	return pages
}

func TestEveryLinkWorksChangesNothingAndKeepsNamesText(t *testing.T) {
	t.Parallel()
	s, ctx := Start(t, Options{}), t.Context()
	Populate(s)
	const hostile = `a"'><script>alert(1)<x>`
	org := s.ID("acme")
	stack := s.Make(access.KindStack, "acme/"+hostile)
	group := Must(s.CreateSubject(ctx, access.Group, admin.SubjectInput{Organization: org, Name: hostile, Description: hostile, Members: []string{"bob@example.com"}}))
	policy := Must(s.CreatePolicy(ctx, org, admin.PolicyInput{Name: hostile, Description: hostile, Scopes: []string{"stack:Read"}}))
	Must(s.Bind(ctx, admin.BindingInput{Node: stack, Subject: string(group.ID), Policy: policy.ID.String()}))
	Must(s.As("bob@example.com").Ask(ctx, admin.RequestInput{Node: prod, Entitlement: "incident", Duration: 60, Reason: hostile}))
	s.Add("acme", "hr@example.com", "OrganizationGuest")
	s.Add("acme/data/warehouse", "hr@example.com", "StackAdmin")
	s.Add("acme/emea", "hr@example.com", "OrganizationAdmin")
	s.Add("acme", "audit@example.com", "Reader")
	for _, name := range []string{"ada@", "sam@", "bob@", "gil@", "sol@", "hr@", "audit@", "kim@contractors.", "nobody@"} {
		v := visiting(s, name+"example.com")
		revision := s.Service.Revision()
		for path, page := range v.crawl() {
			isRefusedOnItsMerits := strings.Contains(path, "review=1") && (!strings.Contains(page.Body, "that needs") || strings.Contains(page.Body, "that you cannot see"))
			if page.Status != http.StatusOK && !isRefusedOnItsMerits || strings.Contains(page.Body, "<script") && !strings.Contains(path, "log.csv") {
				_, text, _ := strings.Cut(page.Body, "<h1>")
				t.Errorf("%s gets %d for %s: %.500s", name, page.Status, path, text)
			}
			Contains(t, page.Header.Get("Content-Security-Policy"), "default-src 'none'", "frame-ancestors 'none'", "!unsafe")
		}
		if s.Service.Revision() != revision {
			t.Errorf("%s changed something by reading", name)
		}
	}
}

func TestNoPageOrChangeGivesAStrangerAnotherOrganization(t *testing.T) {
	t.Parallel()
	s, ctx := Start(t, Options{}), t.Context()
	Populate(s)
	Must(s.Invite(ctx, s.ID("acme"), admin.InvitationInput{Email: "eve@example.com"}))
	Must(s.As("bob@example.com").Ask(ctx, admin.RequestInput{Node: prod, Entitlement: "incident", Duration: 60, Reason: "acme is down"}))
	s.Make(access.KindOrganization, "other")
	s.Add("other", "mal@example.com", "Reseller")
	s.Add("other", "bob@example.com", "Guest")
	stranger, secrets := visiting(s, "mal@example.com"), regexp.MustCompile(`acme|payments|Developer|developers|deploy-bot|sam@`)
	for path, page := range stranger.crawl() {
		if found := secrets.FindString(page.Body); found != "" {
			t.Errorf("%s shows %s", path, found)
		}
	}
	tried := map[string]bool{}
	for _, name := range []string{"ada", "sam", "bob", "eve"} {
		insider := visiting(s, name+"@example.com")
		before := Dump(s)
		for path := range insider.crawl() {
			address := Must(url.Parse(path))
			if strings.Contains(path, string(s.ID("other"))) {
				continue
			}
			typed, _ := url.QueryUnescape(path)
			shown := stranger.send("GET", address.Path+"?review=1&"+address.RawQuery, nil).Body
			for _, found := range secrets.FindAllString(strings.ReplaceAll(shown, "such as acme/prod", ""), -1) {
				if !strings.Contains(typed, found) {
					t.Errorf("%s shows %s", path, found)
				}
			}
			if !strings.Contains(path, "/changes/") {
				continue
			}
			form := insider.confirmation(path)
			for name, values := range address.Query() {
				form[name] = values
			}
			for name, value := range map[string]string{"subject": "mal@example.com", "policy": "Guest", "name": "x", "reason": "x", "for": "60"} {
				form.Set(name, cmp.Or(form.Get(name), value))
			}
			if tried[address.Path] = true; stranger.send("POST", address.Path, form).Status < 400 {
				t.Errorf("the stranger could %s", path)
			}
		}
		if Dump(s) != before {
			t.Error("the stranger changed something")
		}
	}
	if len(tried) != 22 {
		t.Errorf("only %d actions were tried: %v", len(tried), tried)
	}
}

func TestAChangeNeedsItsOwnPageAndHappensOnce(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{})
	Populate(s)
	ada := visiting(s, "ada@example.com")
	const action = "/console/changes/bind"
	page := fmt.Sprintf("%s?review=1&node=%s&subject=gil@example.com&policy=Reader&back=", action, s.ID("acme"))
	form := ada.confirmation(page + url.QueryEscape("//example.com/x"))
	expectStatus := func(status int, answer Answer) {
		t.Helper()
		if answer.Status != status {
			t.Errorf("got %d, want %d", answer.Status, status)
		}
	}
	expectStatus(403, ada.send("POST", action, form, "Sec-Fetch-Site", "cross-site"))
	expectStatus(403, ada.send("POST", action, form, "Origin", "https://example.com"))
	expectStatus(401, visiting(s, "").send("POST", action, form, "Authorization", "Bearer "+s.Operator))
	expectStatus(409, ada.send("POST", action, Must(url.Parse(page)).Query()))
	expectStatus(400, ada.send("POST", action, url.Values{"subject": {"\x00"}}))
	expect(s, false, "gil", "stack:Read", "acme")
	for range 2 {
		if to := ada.send("POST", action, form).Header.Get("Location"); to != "/console/?done=bind" {
			t.Errorf("it leads to %q", to)
		}
	}
	expect(s, true, "gil", "stack:Read", "acme")
	for _, next := range []string{"//example.com", "https://example.com/console/", "@example.com", "/\\example.com"} {
		v := visiting(s, "")
		v.send("GET", "/login?next="+url.QueryEscape(next), nil)
		if to := v.send("POST", "/login/link", Must(url.Parse(s.SignInLink("ada@example.com"))).Query()).Header.Get("Location"); to != s.URL+"/console/" {
			t.Errorf("%s leads to %s", next, to)
		}
	}
}

func TestListsArePagedAndWorkUnderAPublicPath(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{})
	org := s.Make(access.KindOrganization, "acme")
	Check(t, s.SetRoster(t.Context(), org, admin.RosterInput{Manager: "m", Members: Roster(60, "Reader")}))
	v, listed := visiting(s, "user0@example.com"), ""
	next := regexp.MustCompile(`href="([^"]*)#direct">Next page`)
	for path := []string{"", "/console/nodes/acme"}; path != nil; {
		page := v.send("GET", html.UnescapeString(path[1]), nil).Body
		listed, path = listed+page, next.FindStringSubmatch(page)
	}
	for address := range Roster(60, "") {
		if strings.Count(listed, ">"+address+"</a>") != 1 {
			t.Errorf("%s is not listed once", address)
		}
	}
	behind := visitor{Start(t, Options{Database: s.Database, Config: server.Config{PublicURL: "http://example.com/iam"}}), v.client}
	Contains(t, behind.send("GET", "/console/", nil).Body, `href="/iam/console/nodes"`, `action="/iam/login/end"`, `!"/console/`)
}
