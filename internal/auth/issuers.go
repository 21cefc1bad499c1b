package auth

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Issuers verifies the tokens of other OIDC issuers. It contacts only those that it was made with.
type Issuers map[string]*issuer

// NewIssuers checks the issuers' URLs. Each is first contacted when a token of its arrives.
func NewIssuers(urls ...string) (Issuers, error) {
	issuers := Issuers{}
	for _, text := range urls {
		if !isSafeURL(text) {
			return nil, fmt.Errorf("the issuer %q is not an https URL; give it exactly as its tokens' iss claim has it", text)
		}
		issuers[text] = &issuer{url: text}
	}
	return issuers, nil
}

// Foreign is a verified token of another issuer.
type Foreign struct {
	Issuer   string
	Audience []string
	claims   map[string]json.RawMessage
}

// Claim returns a claim that is a string, number or flag, as text. Dots lead into nested claims.
func (f *Foreign) Claim(name string) (string, bool) {
	var text string
	raw := nested(f.claims, name)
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

var asymmetric = []jose.SignatureAlgorithm{
	jose.RS256,
	jose.RS384,
	jose.RS512,
	jose.PS256,
	jose.PS384,
	jose.PS512,
	jose.ES256,
	jose.ES384,
	jose.ES512,
	jose.EdDSA,
}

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
	verified, err := issuers[unverified.Issuer].verify(ctx, token)
	if err != nil {
		return nil, err
	}
	foreign := &Foreign{Issuer: verified.Issuer, Audience: verified.Audience}
	return foreign, verified.Claims(&foreign.claims)
}

// nested finds a claim such as kubernetes.io.namespace, where any name may itself hold dots.
func nested(claims map[string]json.RawMessage, name string) json.RawMessage {
	if raw, there := claims[name]; there {
		return raw
	}
	for dot, r := range name {
		var inner map[string]json.RawMessage
		if r != '.' || json.Unmarshal(claims[name[:dot]], &inner) != nil {
			continue
		}
		if raw := nested(inner, name[dot+1:]); raw != nil {
			return raw
		}
	}
	return nil
}

func (i *issuer) verify(ctx context.Context, token string) (*oidc.IDToken, error) {
	keys, metadata, err := i.current(ctx, false)
	if err != nil {
		return nil, err
	}
	if _, err := keys.VerifySignature(ctx, token); err != nil {
		if keys, metadata, err = i.current(ctx, true); err != nil {
			return nil, err
		}
	}
	config := &oidc.Config{SkipClientIDCheck: true, SupportedSigningAlgs: metadata.Algorithms}
	verified, err := oidc.NewVerifier(i.url, keys, config).Verify(ctx, token)
	if err != nil {
		return nil, refuse.With(refuse.Unauthenticated, "the token of %s has expired or its signature does not verify; get a new one", i.url)
	}
	return verified, nil
}

// isSafeURL reports whether keys fetched from a URL cross no network in the clear.
func isSafeURL(text string) bool {
	u, err := url.Parse(text)
	if err != nil || u.Host == "" {
		return false
	}
	return u.Scheme == "https" || u.Scheme == "http" && api.IsLoopback(u.Hostname())
}
