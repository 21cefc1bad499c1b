package auth

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Issuers verifies the tokens of other OIDC issuers. It contacts only those that it was made with.
type Issuers map[string]*atomic.Pointer[oidc.IDTokenVerifier]

// NewIssuers checks the issuers' URLs. Each is first contacted when a token of its arrives.
func NewIssuers(urls ...string) (Issuers, error) {
	issuers := Issuers{}
	for _, text := range urls {
		if u, err := url.Parse(text); err != nil || u.Host == "" || u.Scheme != "https" && (u.Scheme != "http" || !api.IsLoopback(u.Hostname())) {
			return nil, fmt.Errorf("the issuer %q is not an https URL; give it exactly as its tokens' iss claim has it", text)
		}
		issuers[text] = &atomic.Pointer[oidc.IDTokenVerifier]{}
	}
	return issuers, nil
}

// Foreign is a verified token of another issuer.
type Foreign struct {
	Issuer   string
	Audience []string
	claims   map[string]json.RawMessage
}

// Claim returns a claim that is a string, number or flag, as text.
func (f *Foreign) Claim(name string) (string, bool) {
	var text string
	raw := f.claims[name]
	if len(raw) == 0 || raw[0] == '{' || raw[0] == '[' || raw[0] == 'n' {
		return "", false
	}
	if json.Unmarshal(raw, &text) != nil {
		text = string(raw)
	}
	return text, true
}

// Matches reports whether the token is one that a federated identity describes.
func (f *Foreign) Matches(c *access.Credential) bool {
	for name, wanted := range c.Claims {
		if found, ok := f.Claim(name); !ok || found != wanted {
			return false
		}
	}
	return c.Kind == access.FederatedIdentity && c.Issuer == f.Issuer && slices.Contains(f.Audience, c.Audience)
}

var asymmetric = []jose.SignatureAlgorithm{jose.RS256, jose.RS384, jose.RS512, jose.PS256, jose.PS384, jose.PS512, jose.ES256, jose.ES384, jose.ES512, jose.EdDSA}

// Verify checks a token's issuer, algorithm, signature and age. The audience is left to the caller.
// It returns ErrNotOurs for a token of any other issuer.
func (issuers Issuers) Verify(ctx context.Context, token string) (*Foreign, error) {
	var unverified struct {
		Issuer string `json:"iss"`
	}
	parsed, err := jwt.ParseSigned(token, asymmetric)
	if err != nil || parsed.UnsafeClaimsWithoutVerification(&unverified) != nil || issuers[unverified.Issuer] == nil {
		return nil, ErrNotOurs
	}
	verifier := issuers[unverified.Issuer]
	if verifier.Load() == nil {
		provider, err := oidc.NewProvider(oidc.ClientContext(ctx, &http.Client{Timeout: 10 * time.Second}), unverified.Issuer)
		if err != nil {
			return nil, refuse.With(refuse.Unavailable, "the issuer %s did not answer OIDC discovery; try again, and check that the server can reach it", unverified.Issuer)
		}
		verifier.Store(provider.Verifier(&oidc.Config{SkipClientIDCheck: true}))
	}
	verified, err := verifier.Load().Verify(ctx, token)
	if err != nil {
		return nil, refuse.With(refuse.Unauthenticated, "the token of %s has expired or its signature does not verify; get a new one", unverified.Issuer)
	}
	foreign := &Foreign{Issuer: verified.Issuer, Audience: verified.Audience}
	return foreign, verified.Claims(&foreign.claims)
}

// Trusts reports whether an issuer is one of these.
func (issuers Issuers) Trusts(issuer string) bool { return issuers[issuer] != nil }
