package service

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// IdentityOf is what a token says of a subject.
func IdentityOf(subject *access.Subject, needs ...access.ID) auth.Identity {
	return auth.Identity{Subject: subject.ID, Organization: subject.Organization, Needs: needs}
}

// Issue makes a token for any user or service account. It is for those who hold the database.
func (s *Service) Issue(ctx context.Context, ref string, ttl time.Duration) (api.Token, error) {
	if err := auth.CheckTTL(ttl); err != nil {
		return api.Token{}, err
	}
	request := Request{Caller: Operator, Operation: "token --subject " + ref, Event: "tokens.issued"}
	subject, err := Write(ctx, s, request, func(tx *admin.Tx) (*access.Subject, error) {
		subject := tx.State().Subject(ref)
		switch {
		case subject == nil && strings.Contains(ref, "@"):
			return tx.EnsureUser(ref)
		case subject == nil || subject.Kind == access.Group:
			return nil, refuse.With(refuse.NotFound, "%q is no user or service account; give an e-mail address or a service account's id", ref)
		}
		return subject, nil
	}, AsIs)
	if err != nil {
		return api.Token{}, err
	}
	return s.Keys().Sign(IdentityOf(subject), "membership", time.Now(), ttl)
}

// Person returns the identity of someone whom the identity provider vouches for. On first sight it ties their address to that account.
func (s *Service) Person(ctx context.Context, p auth.Person) (auth.Identity, error) {
	user, err := Read(s, Operator, func(v *admin.View) (*access.Subject, error) { return v.State().Subject(p.Address), nil })
	tied := false
	if user != nil {
		tied, err = admin.IsTied(user, p.Issuer, p.Sub)
	}
	if !tied && err == nil {
		identify := func(tx *admin.Tx) (*access.Subject, error) { return tx.Identify(p.Address, p.Issuer, p.Sub) }
		user, err = Write(ctx, s, Request{Caller: Operator, Operation: "sign in"}, identify, AsIs)
	}
	if err != nil {
		return auth.Identity{}, err
	}
	return IdentityOf(user), nil
}

type candidate struct {
	credential *access.Credential
	identity   auth.Identity
}

// candidates lists the unexpired credentials that fit, of one client or, with no client id, of all.
func (s *Service) candidates(clientID string, fits func(*access.Credential) bool) (all []candidate) {
	g := s.current.Load()
	g.checking.RLock()
	defer g.checking.RUnlock()
	credentials := g.state.AllCredentials()
	if clientID != "" {
		account, isClientID := strings.CutPrefix(clientID, api.ClientIDPrefix)
		if !isClientID {
			return nil
		}
		credentials = slices.Values(g.state.CredentialsOf(access.ID(account)))
	}
	now := s.now()
	for c := range credentials {
		if !c.ExpiresAt.Passed(now) && fits(c) {
			who := IdentityOf(g.state.Principal(c.Account).Subject, c.ID)
			who.Rotation = c.Rotation
			all = append(all, candidate{c, who})
		}
	}
	return all
}

// BySecret signs a service account in with a secret.
func (s *Service) BySecret(clientID, secret string) (auth.Identity, error) {
	for _, c := range s.candidates(clientID, func(c *access.Credential) bool { return clientID != "" && c.Kind == access.Secret }) {
		if auth.SecretMatches(secret, c.credential.Hash) {
			return c.identity, nil
		}
	}
	return auth.Identity{}, refuse.With(
		refuse.Unauthenticated,
		"the client id or secret is wrong, or the secret has expired; check client_id and client_secret",
	)
}

// ByWorkload signs a service account in with a verified token of a trusted issuer.
func (s *Service) ByWorkload(clientID string, token *auth.Foreign) (auth.Identity, error) {
	found := s.candidates(clientID, token.Matches)
	if len(found) == 0 {
		sub, _ := token.Claim("sub")
		return auth.Identity{}, refuse.With(
			refuse.Unauthenticated,
			"no federated identity matches issuer %s, audience %q and sub %q with the token's other claims; "+
				"add or correct a membership_federated_identity",
			token.Issuer,
			token.Audience,
			sub,
		)
	}
	for _, other := range found {
		if other.identity.Subject != found[0].identity.Subject {
			return auth.Identity{}, refuse.With(
				refuse.Unauthenticated,
				"the token matches several service accounts; set client_id to choose one",
			)
		}
	}
	return found[0].identity, nil
}
