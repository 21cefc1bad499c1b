// Package console serves the pages on which people read and change access. It has no rules of its own: it reads
// through the caller's view, and writes by the operations that the API calls.
package console

import (
	"bytes"
	"cmp"
	_ "embed"
	"errors"
	"html/template"
	"net/http"
	"net/url"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/look"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/signin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

var (
	//go:embed pages.html
	pagesText string
	pages     = template.Must(template.New("page").Parse(pagesText))

	securityPolicy = look.Policy + "; form-action 'self'; frame-ancestors 'none'"
)

// Routes lists the routes.
func Routes(svc *service.Service) []route.Route {
	page := func(method, path, summary string, serve func(*visit) error) route.Route {
		return route.Route{
			Pattern:     method + " " + api.ConsolePage + path,
			Summary:     summary,
			Needs:       route.NeedsDatabase,
			ShowFailure: func(c *route.Call, status int, refusal *refuse.Error) { newVisit(c, svc).showFailure(status, refusal) },
			Serve:       func(c *route.Call) error { return newVisit(c, svc).admit(serve) },
		}
	}
	entrance := page(http.MethodGet, "", "Lead to the console", nil)
	entrance.Pattern = "GET /{$}"
	entrance.Serve = func(c *route.Call) error { return c.Redirect(c.BaseURL() + api.ConsolePage) }
	return []route.Route{
		entrance.Open(route.NeedsNothing),
		page(http.MethodGet, "{$}", "Show what the visitor holds, and what waits for them", showHome),
		page(http.MethodGet, "search", "Find people and nodes", showing(searchPage)),
		page(http.MethodGet, "nodes", "List where the visitor has access", showing(browsePage)),
		page(http.MethodGet, "nodes/{node}", "Show who has access on a node", showing(nodePage)),
		page(http.MethodGet, "subjects/{user}", "Show what a subject holds", showing(subjectPage)),
		page(http.MethodGet, "policies", "List policies", showing(policiesPage)),
		page(http.MethodGet, "policies/{policy}", "Show a policy and who holds it", showing(policyPage)),
		page(http.MethodGet, "why", "Explain an answer", showing(whyPage)),
		page(http.MethodGet, "guardrails", "Show which guardrails hold", showing(guardrailsPage)),
		page(http.MethodGet, "log", "Show the audit log", showLog),
		page(http.MethodGet, "log.csv", "Download the audit log", downloadLog),
		page(http.MethodGet, "changes/{action}", "Show a change's form, or its effect", showChange),
		page(http.MethodPost, "changes/{action}", "Make a change whose effect has been shown", makeChange),
		page(http.MethodGet, "{rest...}", "Say that there is no such page", func(*visit) error { return errNoPage }),
	}
}

var errNoPage = refuse.With(refuse.NotFound, "there is no such page; check the link")

// admit goes on only with a browser that is signed in.
func (v *visit) admit(serve func(*visit) error) error {
	if err := v.GuardPage(securityPolicy); err != nil {
		return err
	}
	err := v.identify()
	// A form may not lead on to the identity provider, so a request from one of these pages gets a link instead.
	arrives := v.Request.Method != http.MethodPost && v.Request.Header.Get("Sec-Fetch-Site") != "same-origin"
	if errors.Is(err, service.ErrNoSession) && arrives {
		return v.Redirect(v.BaseURL() + v.signInPath())
	}
	if err != nil {
		return err
	}
	return serve(v)
}

func (v *visit) identify() error {
	visitor, err := v.service.Visitor(access.Browser, signin.SessionOf(v.Call))
	v.Caller.Identity = visitor.Identity
	return err
}

// signInPath comes back to this page, and after a form to the effect of that form.
func (v *visit) signInPath() string {
	next := url.URL{Path: v.Request.URL.Path, RawQuery: v.form.Encode()}
	return "/login?next=" + url.QueryEscape(next.String())
}

// showing is a page that is built on the caller's view alone.
func showing(build func(*scene) error) func(*visit) error {
	return func(v *visit) error {
		p, err := v.build(build)
		if err != nil {
			return err
		}
		return v.show(p)
	}
}

func (v *visit) show(p *page) error {
	p.Style = look.Style
	p.Root = v.root
	var text bytes.Buffer
	if err := pages.Execute(&text, p); err != nil {
		return err
	}
	v.Writer.Header().Set("Content-Type", route.HTMLType)
	v.Writer.WriteHeader(v.Status)
	_, _ = text.WriteTo(v.Writer) // fails only if the browser has gone
	return nil
}

var failureTitles = map[int]string{
	http.StatusUnauthorized: "Please sign in",
	http.StatusForbidden:    "You may not do that",
	http.StatusNotFound:     "Nothing here",
}

func (v *visit) showFailure(status int, refusal *refuse.Error) {
	_ = v.GuardPage(securityPolicy) // for its headers, which a failure before the route's own turn lacks
	p, err := v.build(func(*scene) error { return nil })
	if err != nil || refusal.Code == refuse.Unavailable {
		p = &page{}
	}
	p.Title = cmp.Or(failureTitles[status], "That did not work")
	p.Lead = plain(phrase.Sentence(refusal.Message))
	p.Actions = []link{{Text: "Go to the start page", Href: v.to("")}}
	if status == http.StatusUnauthorized {
		p.Actions = []link{{Text: "Sign in", Href: v.root + v.signInPath(), Style: primary}}
	}
	v.Status = status
	_ = v.show(p)
}
