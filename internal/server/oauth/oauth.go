// Package oauth is the token issuer: discovery, keys, and the grants by which a caller signs in.
package oauth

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

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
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

// Issuer serves the routes.
type Issuer struct {
	Service *service.Service
	// Workloads are the issuers whose tokens pipelines may trade.
	Workloads auth.Issuers
	throttle  auth.Throttle
}

// Routes lists the routes.
func (s *Issuer) Routes() []route.Route {
	discovery := route.Plain(route.Under("GET /.well-known/openid-configuration"), "Discover the token issuer", discover)
	keys := route.Plain(route.Under("GET /keys"), "Read the public signing keys", s.keys)
	token := route.Route{
		Pattern: route.Under("POST /oauth/token"),
		Summary: "Trade a client secret or a workload's token for a token",
		Status:  http.StatusOK,
		Out:     reflect.TypeFor[api.Token](),
		Serve:   s.issueToken,
	}
	return []route.Route{discovery.Open(route.NeedsNothing), keys.Open(route.NeedsDatabase), token.Open(route.NeedsDatabase)}
}

func discover(c *route.Call) (oidcConfiguration, error) {
	return oidcConfiguration{
		Issuer:        c.Issuer(),
		TokenEndpoint: c.Issuer() + "/oauth/token",
		KeysURI:       c.Issuer() + "/keys",
		Grants:        []string{"client_credentials", api.GrantTokenExchange},
		AuthMethods:   []string{"client_secret_basic", "client_secret_post"},
		Responses:     []string{"token"},
		SubjectTypes:  []string{"public"},
		Algorithms:    []string{string(auth.Algorithm)},
	}, nil
}

func (s *Issuer) keys(*route.Call) (jose.JSONWebKeySet, error) {
	return s.Service.Keys().Public(time.Now()), nil
}

// issueToken ignores the scope parameter: a token carries identity only.
func (s *Issuer) issueToken(c *route.Call) error {
	form, err := url.ParseQuery(string(c.Body))
	if err != nil {
		return route.Reply(c, http.StatusBadRequest, oauthError{"invalid_request", "send the parameters as application/x-www-form-urlencoded"})
	}
	clientID, secret := form.Get("client_id"), form.Get("client_secret")
	if user, password, ok := c.Request.BasicAuth(); ok { // RFC 6749 form-encodes both
		clientID, _ = url.QueryUnescape(user)
		secret, _ = url.QueryUnescape(password)
	}
	// Counting by address too keeps one stranger from locking a client out everywhere.
	host, _, _ := net.SplitHostPort(c.Request.RemoteAddr)
	client := clientID + " " + host
	if wait := s.throttle.Wait(client, time.Now()); wait > 0 && clientID != "" {
		c.Writer.Header().Set("Retry-After", strconv.Itoa(int(wait.Seconds())+1))
		return route.Reply(c, http.StatusTooManyRequests, oauthError{"slow_down",
			fmt.Sprintf("this client has reached the limit of %d failed sign-ins a minute; wait, and check its credentials", auth.MaxFailedSignIns)})
	}
	var who auth.Identity
	status, code, issued := http.StatusUnauthorized, "invalid_client", ""
	switch form.Get("grant_type") {
	case "client_credentials":
		who, err = s.Service.BySecret(clientID, secret)
	case api.GrantTokenExchange:
		status, code, issued = http.StatusBadRequest, "invalid_request", api.TokenTypeAccess
		who, err = s.exchange(c, clientID, form)
	default:
		return route.Reply(c, http.StatusBadRequest, oauthError{"unsupported_grant_type", "use client_credentials or " + api.GrantTokenExchange})
	}
	if refuse.CodeOf(err) == refuse.Unauthenticated {
		s.throttle.Fail(client, time.Now())
		return route.Reply(c, status, oauthError{code, err.Error()})
	}
	if err != nil {
		return err
	}
	c.Caller.Identity = who
	token, err := s.Service.Keys().Sign(who, c.Issuer(), time.Now(), auth.SignInTTL)
	if token.IssuedTokenType = issued; err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, token)
}

func (s *Issuer) exchange(c *route.Call, clientID string, form url.Values) (auth.Identity, error) {
	if kind := form.Get("subject_token_type"); kind != api.TokenTypeJWT && kind != api.TokenTypeID {
		return auth.Identity{}, refuse.With(refuse.Unauthenticated, "subject_token_type must be %s", api.TokenTypeJWT)
	}
	foreign, err := s.Workloads.Verify(c.Request.Context(), form.Get("subject_token"))
	if errors.Is(err, auth.ErrNotOurs) {
		err = refuse.With(refuse.Unauthenticated, "the OIDC token is not a JWT signed by a trusted issuer; start the server with --trusted-issuer set to the token's iss claim")
	}
	if err != nil {
		return auth.Identity{}, err
	}
	return s.Service.ByWorkload(clientID, foreign)
}
