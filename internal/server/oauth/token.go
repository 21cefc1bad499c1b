package oauth

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// oauthError is an error in the form of RFC 6749, section 5.2.
type oauthError struct {
	Code        string `json:"error"`
	Description string `json:"error_description"`
}

func (s *Issuer) exchange(c *route.Call, client credentials, form url.Values) (auth.Identity, error) {
	if kind := form.Get("subject_token_type"); kind != api.TokenTypeJWT && kind != api.TokenTypeID {
		return auth.Identity{}, refuse.With(refuse.Unauthenticated, "subject_token_type must be %s", api.TokenTypeJWT)
	}
	foreign, err := s.Workloads.Verify(c.Request.Context(), form.Get("subject_token"))
	if errors.Is(err, auth.ErrNotOurs) {
		err = refuse.With(
			refuse.Unauthenticated,
			"the OIDC token is not a JWT signed by a trusted issuer; start the server with --trusted-issuer set to the token's iss claim",
		)
	}
	if err != nil {
		return auth.Identity{}, err
	}
	return s.Service.ByWorkload(client.id, foreign)
}

// grant is one way to sign in.
type grant struct {
	signIn    func(c *route.Call, client credentials, form url.Values) (auth.Identity, error)
	status    int    // of a failure
	code      string // of a failure
	tokenType string
}

type credentials struct{ id, secret string }

func (s *Issuer) grantOf(kind string) (grant, bool) {
	switch kind {
	case "client_credentials":
		return grant{signIn: s.bySecret, status: http.StatusUnauthorized, code: "invalid_client"}, true
	case api.GrantTokenExchange:
		return grant{signIn: s.exchange, status: http.StatusBadRequest, code: "invalid_request", tokenType: api.TokenTypeAccess}, true
	}
	return grant{}, false
}

func (s *Issuer) bySecret(_ *route.Call, client credentials, _ url.Values) (auth.Identity, error) {
	return s.Service.BySecret(client.id, client.secret)
}

func credentialsOf(r *http.Request, form url.Values) credentials {
	user, password, basic := r.BasicAuth()
	if !basic {
		return credentials{form.Get("client_id"), form.Get("client_secret")}
	}
	id, _ := url.QueryUnescape(user) // RFC 6749 form-encodes both
	secret, _ := url.QueryUnescape(password)
	return credentials{id, secret}
}

// issueToken ignores the scope parameter: a token carries identity only.
func (s *Issuer) issueToken(c *route.Call, form url.Values) error {
	kind := form.Get("grant_type")
	switch g, known := s.grantOf(kind); {
	case known:
		return s.signInAccount(c, g, form)
	case kind == api.GrantDeviceCode:
		return s.redeem(c, form)
	case kind == "refresh_token":
		return s.refresh(c, form)
	}
	return reject(c, "unsupported_grant_type", "use client_credentials, or another of the discovery document's grant_types_supported")
}

func (s *Issuer) signInAccount(c *route.Call, g grant, form url.Values) (err error) {
	client := credentialsOf(c.Request, form)
	try := func() (failed bool) {
		c.Caller.Identity, err = g.signIn(c, client, form)
		return refuse.CodeOf(err) == refuse.Unauthenticated
	}
	// Counting by address too keeps one stranger from locking a client out everywhere.
	if client.id == "" {
		try()
	} else if wait := s.throttle.Attempt(client.id+" "+c.Peer(), try); wait > 0 {
		return slowDown(c, wait)
	}
	if refuse.CodeOf(err) == refuse.Unauthenticated {
		if g.status == http.StatusUnauthorized {
			c.Writer.Header().Set("WWW-Authenticate", `Basic realm="membership"`)
		}
		return route.Reply(c, g.status, oauthError{g.code, err.Error()})
	}
	if err != nil {
		return err
	}
	token, err := s.Service.Keys().Sign(c.Caller.Identity, c.Issuer(), time.Now(), auth.SignInTTL)
	if err != nil {
		return err
	}
	token.IssuedTokenType = g.tokenType
	return route.Reply(c, http.StatusOK, token)
}

func slowDown(c *route.Call, wait time.Duration) error {
	c.Writer.Header().Set("Retry-After", strconv.Itoa(int(wait.Seconds())+1))
	advice := fmt.Sprintf(
		"this client has reached the limit of %d failed sign-ins a minute; wait, and check its credentials",
		auth.MaxFailedSignIns,
	)
	return route.Reply(c, http.StatusTooManyRequests, oauthError{"slow_down", advice})
}
