package oauth

import (
	"errors"
	"net/http"
	"net/url"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// pollInterval is short, as a poll is answered from memory.
const pollInterval = 2 * time.Second

type deviceAuthorization struct {
	DeviceCode  string        `json:"device_code"`
	UserCode    auth.UserCode `json:"user_code"`
	URI         string        `json:"verification_uri"`
	CompleteURI string        `json:"verification_uri_complete"`
	ExpiresIn   int           `json:"expires_in"`
	Interval    int           `json:"interval"`
}

func (s *Issuer) startDevice(c *route.Call, form url.Values) error {
	client := credentialsOf(c.Request, form).id
	if access.CheckLabel("client_id", client, access.MaxTagLength) != nil {
		return reject(c, "invalid_request", "send a client_id of up to 64 characters that names your program")
	}
	asking := service.Device{Client: client, Address: c.Peer(), Organization: access.ID(form.Get("organization_id"))}
	if asking.Organization != "" && access.KindOf(asking.Organization) != access.KindOrganization {
		return reject(c, "invalid_request", "organization_id must be an organization's id")
	}
	if hint := form.Get("id_token_hint"); hint != "" {
		asking.Expected = auth.HintedUser(hint)
		if asking.Expected == "" {
			return reject(c, "invalid_request", "id_token_hint is not an ID token of this server; log in again")
		}
	}
	secret, code, err := s.Service.StartDevice(c.Request.Context(), asking)
	if err != nil {
		return err
	}
	page := c.BaseURL() + api.DevicePage
	return route.Reply(c, http.StatusOK, deviceAuthorization{
		DeviceCode:  secret.Reveal(),
		UserCode:    code,
		URI:         page,
		CompleteURI: page + "?code=" + string(code),
		ExpiresIn:   int(service.DeviceCodeLife.Seconds()),
		Interval:    int(pollInterval.Seconds()),
	})
}

func (s *Issuer) redeem(c *route.Call, form url.Values) error {
	grant, err := s.Service.Redeem(c.Request.Context(), auth.ParseSessionSecret(form.Get("device_code")))
	switch {
	case errors.Is(err, service.ErrPending):
		return reject(c, "authorization_pending", err.Error())
	case errors.Is(err, service.ErrDenied):
		return reject(c, "access_denied", err.Error())
	case errors.Is(err, service.ErrNoSession):
		return reject(c, "expired_token", "the code has expired or has been used; start again")
	case err != nil:
		return err
	}
	return s.answerLogin(c, grant)
}

func (s *Issuer) refresh(c *route.Call, form url.Values) error {
	grant, err := s.Service.Refresh(c.Request.Context(), auth.ParseSessionSecret(form.Get("refresh_token")))
	if refuse.CodeOf(err) == refuse.Unauthenticated {
		return reject(c, "invalid_grant", err.Error())
	}
	if err != nil {
		return err
	}
	return s.answerLogin(c, grant)
}

func (s *Issuer) answerLogin(c *route.Call, grant service.Grant) error {
	c.Caller.Identity = grant.Identity
	token, err := s.Service.Keys().Sign(grant.Identity, c.Issuer(), time.Now(), auth.SignInTTL)
	if err != nil {
		return err
	}
	token.RefreshToken = grant.Refresh.Reveal()
	if grant.Client == fctl {
		if token.IDToken, err = s.idToken(c); err != nil {
			return err
		}
	}
	return route.Reply(c, http.StatusOK, token)
}

// revoke ends a login. As RFC 7009 asks, a token that is no good gets the same answer.
func (s *Issuer) revoke(c *route.Call, form url.Values) error {
	if err := s.Service.EndSession(c.Request.Context(), access.Login, auth.ParseSessionSecret(form.Get("token"))); err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, api.None{})
}
