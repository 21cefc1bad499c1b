package server

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"reflect"
	"strconv"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
)

type oidcConfiguration struct {
	Issuer        string   `json:"issuer"`
	TokenEndpoint string   `json:"token_endpoint"`
	KeysURI       string   `json:"jwks_uri"`
	Grants        []string `json:"grant_types_supported"`
	AuthMethods   []string `json:"token_endpoint_auth_methods_supported"`
	Responses     []string `json:"response_types_supported"`
	SubjectTypes  []string `json:"subject_types_supported"`
	Algorithms    []string `json:"id_token_signing_alg_values_supported"`
}

// oauthError is an error in the form of RFC 6749, section 5.2.
type oauthError struct {
	Code        string `json:"error"`
	Description string `json:"error_description"`
}

func (c *call) issuer() string { return c.baseURL() + api.Prefix }

func oidcRoutes() []route {
	return []route{
		plain(under("GET /.well-known/openid-configuration"), "Discover the token issuer", func(c *call) (oidcConfiguration, error) {
			return oidcConfiguration{c.issuer(), c.issuer() + "/oauth/token", c.issuer() + "/keys", []string{"client_credentials", api.GrantTokenExchange},
				[]string{"client_secret_basic", "client_secret_post"}, []string{"token"}, []string{"public"}, []string{string(auth.Algorithm)}}, nil
		}).open(nothing),
		plain(under("GET /keys"), "Read the public signing keys", func(c *call) (jose.JSONWebKeySet, error) {
			return c.server.service.Keys().Public(time.Now()), nil
		}).open(database),
		{pattern: under("POST /oauth/token"), summary: "Trade a client secret or a workload's token for a token", needs: database,
			status: http.StatusOK, out: reflect.TypeFor[api.Token](), serve: issueToken},
	}
}

// issueToken ignores the scope parameter: a token carries identity only.
func issueToken(c *call) error {
	form, err := url.ParseQuery(string(c.body))
	if err != nil {
		return reply(c, http.StatusBadRequest, oauthError{"invalid_request", "send the parameters as application/x-www-form-urlencoded"})
	}
	clientID, secret := form.Get("client_id"), form.Get("client_secret")
	if user, password, ok := c.r.BasicAuth(); ok { // RFC 6749 form-encodes both
		clientID, _ = url.QueryUnescape(user)
		secret, _ = url.QueryUnescape(password)
	}
	s := c.server
	// Counting by address too keeps one stranger from locking a client out everywhere.
	host, _, _ := net.SplitHostPort(c.r.RemoteAddr)
	client := clientID + " " + host
	if wait := s.throttle.Wait(client, time.Now()); wait > 0 && clientID != "" {
		c.w.Header().Set("Retry-After", strconv.Itoa(int(wait.Seconds())+1))
		return reply(c, http.StatusTooManyRequests, oauthError{"slow_down",
			fmt.Sprintf("this client has reached the limit of %d failed sign-ins a minute; wait, and check its credentials", auth.MaxFailedSignIns)})
	}
	var who auth.Identity
	status, code, issued := http.StatusUnauthorized, "invalid_client", ""
	switch form.Get("grant_type") {
	case "client_credentials":
		who, err = s.service.BySecret(clientID, secret)
	case api.GrantTokenExchange:
		status, code, issued = http.StatusBadRequest, "invalid_request", api.TokenTypeAccess
		who, err = c.exchange(clientID, form)
	default:
		return reply(c, http.StatusBadRequest, oauthError{"unsupported_grant_type", "use client_credentials or " + api.GrantTokenExchange})
	}
	if access.CodeOf(err) == api.Unauthenticated {
		s.throttle.Fail(client, time.Now())
		return reply(c, status, oauthError{code, err.Error()})
	}
	if err != nil {
		return err
	}
	c.caller.Identity = who
	token, err := s.service.Keys().Sign(who, c.issuer(), time.Now(), auth.SignInTTL)
	if token.IssuedTokenType = issued; err != nil {
		return err
	}
	return reply(c, http.StatusOK, token)
}

func (c *call) exchange(clientID string, form url.Values) (auth.Identity, error) {
	if kind := form.Get("subject_token_type"); kind != api.TokenTypeJWT && kind != api.TokenTypeID {
		return auth.Identity{}, access.Refuse(api.Unauthenticated, "subject_token_type must be %s", api.TokenTypeJWT)
	}
	foreign, err := c.server.workload.Verify(c.r.Context(), form.Get("subject_token"))
	if errors.Is(err, auth.ErrNotOurs) {
		err = access.Refuse(api.Unauthenticated, "the OIDC token is not a JWT signed by a trusted issuer; start the server with --trusted-issuer set to the token's iss claim")
	}
	if err != nil {
		return auth.Identity{}, err
	}
	return c.server.service.ByWorkload(clientID, foreign)
}
