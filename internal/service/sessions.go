package service

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// How long the stages of a sign-in last.
const (
	LinkLife           = 15 * time.Minute
	DeviceCodeLife     = 10 * time.Minute
	DefaultSessionLife = 12 * time.Hour
	MaxSessionLife     = 30 * 24 * time.Hour
)

// ErrNoSession is the answer to every secret that is wrong, used up or too old.
var ErrNoSession = refuse.With(refuse.Unauthenticated, "this sign-in has ended; sign in again")

// newSession makes a session, and the secret that its holder presents.
func (s *Service) newSession(id access.ID, kind access.SessionKind, life time.Duration) (*access.Session, auth.SessionSecret) {
	now := s.options.Clock()
	secret := auth.NewSessionSecret(id)
	return &access.Session{
		ID:         id,
		Kind:       kind,
		Hash:       secret.Hash(),
		SigningKey: s.Keys().Current(),
		CreatedAt:  access.At(now),
		ExpiresAt:  access.At(now.Add(life)),
	}, secret
}

func (s *Service) lasts(v *admin.View, session *access.Session) bool {
	return session != nil && v.State().Lasts(session.ID, v.Now()) && s.Keys().Has(session.SigningKey, v.Now())
}

// sessionOf returns the live session of a kind that a secret belongs to.
func (s *Service) sessionOf(v *admin.View, kind access.SessionKind, secret auth.SessionSecret) (*access.Session, error) {
	session := v.State().Session(secret.ID)
	if !s.lasts(v, session) || session.Kind != kind || !secret.Matches(session.Hash) {
		return nil, ErrNoSession
	}
	return session, nil
}

// peek is sessionOf outside a write, so that a wrong secret takes no lock and leaves no entry in the log.
func (s *Service) peek(kind access.SessionKind, secret auth.SessionSecret) (*access.Session, error) {
	return Read(s, Operator, func(v *admin.View) (*access.Session, error) { return s.sessionOf(v, kind, secret) })
}

// spend makes a write on the session that a secret belongs to, as that session's user.
func (s *Service) spend(
	ctx context.Context,
	kind access.SessionKind,
	secret auth.SessionSecret,
	event string,
	do func(*admin.Tx, *access.Session) error,
) error {
	seen, err := s.peek(kind, secret)
	if err != nil {
		return err
	}
	request := Request{Caller: Caller{Identity: auth.Identity{Subject: seen.User}}, Operation: string(kind), Event: event}
	return s.act(ctx, request, func(tx *admin.Tx) error {
		session, err := s.sessionOf(tx.View, kind, secret)
		if err != nil {
			return err
		}
		return do(tx, session)
	})
}

// Visitor is who a link or a browser's session is for.
type Visitor struct {
	Address string
	Until   access.Time
	// Identity ends with the session.
	Identity auth.Identity
}

// Visitor says who a secret is for, and does not use it up.
func (s *Service) Visitor(kind access.SessionKind, secret auth.SessionSecret) (Visitor, error) {
	return Read(s, Operator, func(v *admin.View) (Visitor, error) {
		session, err := s.sessionOf(v, kind, secret)
		if err != nil {
			return Visitor{}, err
		}
		who := auth.Identity{Subject: session.User, Needs: []access.ID{session.ID}}
		return Visitor{Address: v.State().Label(session.User), Until: session.ExpiresAt, Identity: who}, nil
	})
}

// MakeLink makes the secret of a one-time link that signs a browser in as a user. It is for those who hold the database.
func (s *Service) MakeLink(ctx context.Context, address string) (auth.SessionSecret, error) {
	link, secret := s.newSession(access.NewID("lnk_"), access.Link, LinkLife)
	request := Request{Caller: Operator, Operation: "token --link --subject " + address, Event: "links.issued"}
	return secret, s.act(ctx, request, func(tx *admin.Tx) error {
		user, err := tx.EnsureUser(address)
		if err != nil {
			return err
		}
		link.User = user.ID
		return tx.StartSession(link)
	})
}

func (s *Service) newBrowserSession() (*access.Session, auth.SessionSecret) {
	return s.newSession(access.NewID("ses_"), access.Browser, cmp.Or(s.options.SessionLife, DefaultSessionLife))
}

// UseLink trades a link for a browser's session.
func (s *Service) UseLink(ctx context.Context, link auth.SessionSecret) (auth.SessionSecret, error) {
	browser, secret := s.newBrowserSession()
	return secret, s.spend(ctx, access.Link, link, "sessions.started", func(tx *admin.Tx, used *access.Session) error {
		tx.EndSession(used)
		browser.User = used.User
		return tx.StartSession(browser)
	})
}

// StartSession starts a browser's session for someone whom the identity provider has vouched for.
func (s *Service) StartSession(ctx context.Context, who auth.Identity) (auth.SessionSecret, error) {
	browser, secret := s.newBrowserSession()
	browser.User = who.Subject
	request := Request{Caller: Caller{Identity: who}, Operation: "identity provider", Event: "sessions.started"}
	return secret, s.act(ctx, request, func(tx *admin.Tx) error { return tx.StartSession(browser) })
}

// EndSession ends a browser's session or a login. One that has ended already is no error.
func (s *Service) EndSession(ctx context.Context, kind access.SessionKind, secret auth.SessionSecret) error {
	err := s.spend(ctx, kind, secret, "sessions.ended", func(tx *admin.Tx, session *access.Session) error {
		tx.EndSession(session)
		return nil
	})
	if errors.Is(err, ErrNoSession) {
		return nil
	}
	return err
}

// ResetIdentity frees an address for the next account that signs in with it. It is for those who hold the database.
func (s *Service) ResetIdentity(ctx context.Context, address string) error {
	request := Request{Caller: Operator, Operation: "reset-identity " + address, Event: "identities.reset"}
	return s.act(ctx, request, func(tx *admin.Tx) error { return tx.ResetIdentity(address) })
}
