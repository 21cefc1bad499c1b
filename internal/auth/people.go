package auth

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// People is the company's identity provider. The zero value has none, and knows nobody.
type People struct {
	url      string
	issuers  Issuers
	clientID string
	secret   string
	domains  []string
}

// LoginSecretVariable holds the client secret that the identity provider gave this server, if it gave one.
const LoginSecretVariable = "MEMBERSHIP_LOGIN_SECRET"

// NewPeople checks the settings of an identity provider. The domains are those whose addresses need no proof.
func NewPeople(url, clientID, secret string, domains []string) (People, error) {
	if (url == "") != (clientID == "") {
		return People{}, errors.New("--login-issuer and --login-audience go together; give both")
	}
	if url == "" && len(domains) > 0 {
		return People{}, errors.New("--login-domain says which addresses of --login-issuer to trust; give that too")
	}
	p := People{url: url, clientID: clientID, secret: secret}
	for _, domain := range domains {
		if _, err := access.ParseAddress("a@" + domain); err != nil {
			return People{}, fmt.Errorf("--login-domain %q is not a domain; write one such as example.com, and repeat the flag for more", domain)
		}
		p.domains = append(p.domains, access.FoldAddress(domain))
	}
	var err error
	p.issuers, err = NewIssuers(strings.Fields(url)...)
	return p, err
}

// Exists reports whether there is an identity provider.
func (p People) Exists() bool { return p.url != "" }

// Person is an account at the identity provider, with its verified address.
type Person struct {
	Address, Issuer, Sub string

	nonce string
}

// Verify checks an ID token. It returns ErrNotOurs for one of any other issuer.
func (p People) Verify(ctx context.Context, token string) (Person, error) {
	foreign, err := p.issuers.Verify(ctx, token)
	if err != nil {
		return Person{}, err
	}
	if !slices.Contains(foreign.Audience, p.clientID) {
		return Person{}, refuse.With(refuse.Unauthenticated, "the token is for another audience; get one for %q", p.clientID)
	}
	person := Person{Issuer: foreign.Issuer}
	person.Sub, _ = foreign.Claim("sub")
	person.nonce, _ = foreign.Claim("nonce")
	if person.Sub == "" || len(person.Sub) > access.MaxTextLength {
		return Person{}, refuse.With(refuse.Unauthenticated, "the token has no usable sub claim; sign in with an ID token")
	}
	written, _ := foreign.Claim("email")
	if person.Address, err = access.ParseAddress(written); err != nil {
		return Person{}, refuse.With(refuse.Unauthenticated, "the token's email claim is not an address; have the identity provider send one")
	}
	return person, p.checkVerified(foreign, person.Address)
}

// checkVerified takes OIDC's own claim, Entra ID's, or the operator's word for a domain. None outweighs an explicit no.
func (p People) checkVerified(foreign *Foreign, address string) error {
	_, domain, _ := strings.Cut(address, "@")
	verified := slices.Contains(p.domains, domain)
	for _, name := range []string{"email_verified", "xms_edov"} {
		value, stated := foreign.Claim(name)
		if yes, _ := strconv.ParseBool(value); stated && !yes {
			return refuse.With(refuse.Unauthenticated, "the token has no verified e-mail address: its %s is false; verify %s at the "+
				"identity provider", name, address)
		}
		verified = verified || stated
	}
	if verified {
		return nil
	}
	return refuse.With(refuse.Unauthenticated, "the token has no verified e-mail address; have the identity provider send "+
		"email_verified or xms_edov, or if it alone gives out addresses at %s, start the server with --login-domain %[1]s", domain)
}

// Attempt is what a browser must bring back from the identity provider.
type Attempt struct{ State, Nonce, Verifier string }

// NewAttempt starts a sign-in.
func NewAttempt() Attempt {
	return Attempt{State: rand.Text(), Nonce: rand.Text(), Verifier: oauth2.GenerateVerifier()}
}

func (p People) config(ctx context.Context, callback string) (*oauth2.Config, error) {
	_, metadata, err := p.issuers[p.url].current(ctx, false)
	if err != nil {
		return nil, err
	}
	endpoint := oauth2.Endpoint{AuthURL: metadata.Authorization, TokenURL: metadata.Token}
	if p.secret == "" {
		endpoint.AuthStyle = oauth2.AuthStyleInParams
	}
	return &oauth2.Config{
		ClientID:     p.clientID,
		ClientSecret: p.secret,
		Endpoint:     endpoint,
		RedirectURL:  callback,
		Scopes:       []string{oidc.ScopeOpenID, "email", "profile"},
	}, nil
}

// URL is where a browser goes to sign in.
func (p People) URL(ctx context.Context, callback string, attempt Attempt) (string, error) {
	config, err := p.config(ctx, callback)
	if err != nil {
		return "", err
	}
	return config.AuthCodeURL(attempt.State, oidc.Nonce(attempt.Nonce), oauth2.S256ChallengeOption(attempt.Verifier)), nil
}

// Redeem trades the code with which a browser came back for the person who signed in.
func (p People) Redeem(ctx context.Context, callback, code string, attempt Attempt) (Person, error) {
	config, err := p.config(ctx, callback)
	if err != nil {
		return Person{}, err
	}
	token, err := config.Exchange(oidc.ClientContext(ctx, issuerClient), code, oauth2.VerifierOption(attempt.Verifier))
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok { // its description may quote the secret
		return Person{}, refuse.With(refuse.Unauthenticated, "the identity provider refused the code (%q); try again, and if this lasts "+
			"have the server's operator check --login-audience, %s and the redirect URI", refused.ErrorCode, LoginSecretVariable)
	}
	if err != nil {
		return Person{}, fmt.Errorf("%w: %w", refuse.With(refuse.Unavailable, "the identity provider cannot be reached; try again"), err)
	}
	idToken, _ := token.Extra("id_token").(string)
	person, err := p.Verify(ctx, idToken)
	if errors.Is(err, ErrNotOurs) || err == nil && person.nonce != attempt.Nonce {
		return Person{}, refuse.With(refuse.Unauthenticated, "the identity provider's answer is not for this sign-in; try again")
	}
	return person, err
}
