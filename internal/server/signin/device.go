package signin

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func (p *Pages) showDevice(c *route.Call, _ url.Values) error {
	return p.withCode(c, cmp.Or(c.Query.Get("code"), c.Query.Get("user_code")), func(v view, device *access.Session) error {
		v.Page = "approve"
		v.Title = "Approve this sign-in?"
		v.Device = device
		return show(c, http.StatusOK, v)
	})
}

func (p *Pages) decide(c *route.Call, form url.Values) error {
	return p.withCode(c, form.Get("code"), func(v view, _ *access.Session) error {
		approve := form.Get("answer") == "approve"
		if err := p.Service.Decide(c.Request.Context(), SessionOf(c), v.Code, approve); err != nil {
			return err
		}
		v.Title = "Denied"
		v.Message = "The program that asked has not been signed in."
		if approve {
			v.Title = "Approved"
			v.Message = "The program is now signed in as you. You can close this page."
		}
		return show(c, http.StatusOK, v)
	})
}

// withCode goes on only with a signed-in browser and a code that is waiting. Otherwise it asks for what is missing.
func (p *Pages) withCode(c *route.Call, typed string, next func(view, *access.Session) error) error {
	code := auth.ParseUserCode(typed)
	visitor, err := p.Service.Visitor(access.Browser, SessionOf(c))
	if errors.Is(err, service.ErrNoSession) {
		return c.Redirect(c.BaseURL() + "/login?code=" + string(code))
	}
	if err != nil {
		return err
	}
	ask := view{Page: "enterCode", Title: "Enter the code", Visitor: visitor}
	if typed == "" {
		return show(c, http.StatusOK, ask)
	}
	var device *access.Session
	wait := p.guesses.Attempt(visitor.Address, func() (failed bool) {
		device, err = p.Service.Waiting(code)
		return err != nil
	})
	switch {
	case wait > 0:
		ask.Message = "That was too many wrong codes. Wait a minute, and try again."
		return show(c, http.StatusTooManyRequests, ask)
	case err != nil:
		ask.Message = phrase.Sentence(err.Error())
		return show(c, http.StatusNotFound, ask)
	}
	return next(view{Visitor: visitor, Code: code}, device)
}
