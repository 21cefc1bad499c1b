// Package oauth is the token issuer: discovery, keys, and the grants by which a caller signs in.
package oauth

import (
	"net/http"
	"reflect"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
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
