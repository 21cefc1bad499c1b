// Package oauth is the token issuer: discovery, keys, and the grants by which a caller signs in.
package oauth

import (
	"net/http"
	"net/url"
	"reflect"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

type oidcConfiguration struct {
	Issuer             string   `json:"issuer"`
	TokenEndpoint      string   `json:"token_endpoint"`
	DeviceEndpoint     string   `json:"device_authorization_endpoint"`
	RevocationEndpoint string   `json:"revocation_endpoint"`
	UserInfoEndpoint   string   `json:"userinfo_endpoint"`
	KeysURI            string   `json:"jwks_uri"`
	Grants             []string `json:"grant_types_supported"`
	AuthMethods        []string `json:"token_endpoint_auth_methods_supported"`
	Responses          []string `json:"response_types_supported"`
	SubjectTypes       []string `json:"subject_types_supported"`
	Algorithms         []string `json:"id_token_signing_alg_values_supported"`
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
	return []route.Route{
		route.Plain(route.Under("GET /.well-known/openid-configuration"), "Discover the token issuer", discover).Open(route.NeedsNothing),
		route.Plain(route.Under("GET /keys"), "Read the public signing keys", s.keys).Open(route.NeedsDatabase),
		route.Plain(route.Under("GET /userinfo"), "Say who the token stands for, in OIDC's form", readUserInfo),
		formRoute[api.Token](
			"/oauth/token",
			"Trade a secret, a workload's token, a device code or a refresh token for a token",
			s.issueToken,
		),
		formRoute[deviceAuthorization]("/oauth/device", "Start a person's sign-in (RFC 8628)", s.startDevice),
		formRoute[api.None]("/oauth/revoke", "End the login of a refresh token (RFC 7009)", s.revoke),
	}
}

// formRoute is a route that takes a form, and needs no token.
func formRoute[Out any](path, summary string, answer func(*route.Call, url.Values) error) route.Route {
	serve := func(c *route.Call) error {
		form, err := url.ParseQuery(string(c.Body))
		if err != nil {
			return reject(c, "invalid_request", "send the parameters as application/x-www-form-urlencoded")
		}
		return answer(c, form)
	}
	return route.Route{
		Pattern: route.Under("POST " + path),
		Summary: summary,
		Needs:   route.NeedsDatabase,
		Status:  http.StatusOK,
		Out:     reflect.TypeFor[Out](),
		Serve:   serve,
	}
}

func reject(c *route.Call, code, description string) error {
	return route.Reply(c, http.StatusBadRequest, oauthError{code, description})
}

func discover(c *route.Call) (oidcConfiguration, error) {
	return oidcConfiguration{
		Issuer:             c.Issuer(),
		TokenEndpoint:      c.Issuer() + "/oauth/token",
		DeviceEndpoint:     c.Issuer() + "/oauth/device",
		RevocationEndpoint: c.Issuer() + "/oauth/revoke",
		UserInfoEndpoint:   c.Issuer() + "/userinfo",
		KeysURI:            c.Issuer() + "/keys",
		Grants:             []string{"client_credentials", api.GrantTokenExchange, api.GrantDeviceCode, "refresh_token"},
		AuthMethods:        []string{"client_secret_basic", "client_secret_post", "none"},
		Responses:          []string{"token"},
		SubjectTypes:       []string{"public"},
		Algorithms:         []string{string(auth.Algorithm)},
	}, nil
}

func (s *Issuer) keys(*route.Call) (jose.JSONWebKeySet, error) {
	return s.Service.Keys().Public(time.Now()), nil
}
