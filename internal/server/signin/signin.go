// Package signin is the pages by which a person signs a browser in, and approves a program's device code.
package signin

import (
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// Pages serves the routes.
type Pages struct {
	Service *service.Service
	People  auth.People

	guesses auth.Throttle
}

// Routes lists the routes.
func (p *Pages) Routes() []route.Route {
	return []route.Route{
		page("GET /login", "Send a browser to the identity provider, or say how to get a link", p.start),
		page("GET "+api.CallbackPage, "Take a browser back from the identity provider", p.callback),
		page("GET "+api.LinkPage, "Show whom a link signs in, without using it up", p.showLink),
		page("POST "+api.LinkPage, "Use a link", p.useLink),
		page("GET "+api.DevicePage, "Show what a device code asks for", p.showDevice),
		page("POST "+api.DevicePage, "Approve or deny a device code", p.decide),
		page("POST /login/end", "End the browser's session, and the logins that it approved", p.signOut),
	}
}

// destination is where a sign-in leads: a device code's page, or one of the console. No other place is ever returned to.
func destination(c *route.Call) string {
	switch next := c.Query.Get("next"); {
	case c.Query.Has("code"):
		return api.DevicePage + "?code=" + string(auth.ParseUserCode(c.Query.Get("code")))
	case strings.HasPrefix(next, api.ConsolePage) && len(next) < longestDestination:
		return next
	}
	return api.ConsolePage
}

const longestDestination = 1000 // it must fit a cookie

func (p *Pages) start(c *route.Call, _ url.Values) error {
	nextCookie.set(c, url.QueryEscape(destination(c)), service.LinkLife)
	if !p.People.Exists() {
		return show(c, http.StatusOK, view{Page: "needLink", Title: "Sign in with a link"})
	}
	attempt := auth.NewAttempt()
	target, err := p.People.URL(c.Request.Context(), c.BaseURL()+api.CallbackPage, attempt)
	if err != nil {
		return err
	}
	attemptCookie.set(c, attempt.State+"."+attempt.Nonce+"."+attempt.Verifier, service.DeviceCodeLife)
	return c.Redirect(target)
}

var errOtherBrowser = refuse.With(refuse.Unauthenticated, "this sign-in was not started in this browser, or took too long; start again")

func (p *Pages) callback(c *route.Call, _ url.Values) error {
	parts := strings.Split(attemptCookie.get(c), ".")
	if !p.People.Exists() || len(parts) != 3 || parts[0] == "" || parts[0] != c.Query.Get("state") {
		return errOtherBrowser
	}
	attemptCookie.clear(c)
	if problem := c.Query.Get("error"); problem != "" {
		return refuse.With(
			refuse.Unauthenticated,
			"the identity provider did not sign you in (%q); try again, or ask its administrators",
			problem,
		)
	}
	ctx := c.Request.Context()
	attempt := auth.Attempt{State: parts[0], Nonce: parts[1], Verifier: parts[2]}
	person, err := p.People.Redeem(ctx, c.BaseURL()+api.CallbackPage, c.Query.Get("code"), attempt)
	if err != nil {
		return err
	}
	who, err := p.Service.Person(ctx, person)
	if err != nil {
		return err
	}
	session, err := p.Service.StartSession(ctx, who)
	if err != nil {
		return err
	}
	return enter(c, session)
}

// enter gives the browser its session, and goes on to the page that it came for.
func enter(c *route.Call, session auth.SessionSecret) error {
	next, _ := url.QueryUnescape(nextCookie.get(c))
	if !strings.HasPrefix(next, api.DevicePage) && !strings.HasPrefix(next, api.ConsolePage) {
		next = api.ConsolePage
	}
	nextCookie.clear(c)
	sessionCookie.set(c, session.Reveal(), service.MaxSessionLife)
	return c.Redirect(c.BaseURL() + next)
}

func linkError(err error) error {
	if errors.Is(err, service.ErrNoSession) {
		return refuse.With(
			refuse.Unauthenticated,
			"this link has been used, or is over 15 minutes old; ask the server's operator for a new one",
		)
	}
	return err
}

// showLink changes nothing, as a mail scanner may be the first to open a link.
func (p *Pages) showLink(c *route.Call, _ url.Values) error {
	secret := c.Query.Get("secret")
	visitor, err := p.Service.Visitor(access.Link, auth.ParseSessionSecret(secret))
	if err != nil {
		return linkError(err)
	}
	return show(c, http.StatusOK, view{Page: "link", Title: "Sign in", Invited: visitor.Address, Secret: secret})
}

func (p *Pages) useLink(c *route.Call, form url.Values) error {
	session, err := p.Service.UseLink(c.Request.Context(), auth.ParseSessionSecret(form.Get("secret")))
	if err != nil {
		return linkError(err)
	}
	return enter(c, session)
}

func (p *Pages) signOut(c *route.Call, _ url.Values) error {
	if err := p.Service.EndSession(c.Request.Context(), access.Browser, SessionOf(c)); err != nil {
		return err
	}
	sessionCookie.clear(c)
	return show(
		c,
		http.StatusOK,
		view{Page: "signedOut", Title: "Signed out", Message: "This browser is signed out, and so are the programs that it approved."},
	)
}
