package service

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Caller is who makes a request.
type Caller struct {
	auth.Identity
	RequestID string
}

// Operator is the caller for commands that hold the database itself.
var Operator = Caller{Identity: auth.Identity{Subject: access.Operator}}

var (
	errEndedToken = refuse.With(refuse.Unauthenticated,
		"the account, credential or login behind this token has been deleted or replaced, or has expired; sign in again")
	errEndedMaker = refuse.With(refuse.Unauthenticated,
		"whoever made this token could no longer make it; have someone who holds all that the account holds make a new one")
)

// ViewOf returns the caller's view of a state. It refuses a token whose subject, or anything that it came from, is gone.
func (c Caller) ViewOf(state *access.State, now access.Time, limits admin.Limits) (*admin.View, error) {
	if !c.lasts(state, now) {
		return nil, errEndedToken
	}
	v := admin.ViewOf(state, c.Subject, now).Limited(limits)
	if maker := c.Maker(); maker != "" && !v.OnBehalfOf(maker) {
		return nil, errEndedMaker
	}
	return v, nil
}

func (c Caller) lasts(state *access.State, now access.Time) bool {
	if state.Principal(c.Subject) == nil {
		if roll := state.Roll(c.Subject); roll == nil || roll.Rotation != c.Rotation {
			return false
		}
	}
	for _, id := range c.Needs {
		credential := state.Credential(id)
		liveCredential := credential != nil && !credential.ExpiresAt.Passed(now) && credential.Rotation == c.Rotation
		if !liveCredential && state.Principal(id) == nil && !state.Lasts(id, now) {
			return false
		}
	}
	return true
}

// Admit refuses a token that has ended, as with its account.
func (s *Service) Admit(caller Caller) error {
	if caller.Maker() != "" {
		return s.Glance(caller, func(*admin.View) error { return nil })
	}
	g := s.current.Load()
	g.checking.RLock()
	defer g.checking.RUnlock()
	if !caller.lasts(g.state, s.now()) {
		return errEndedToken
	}
	return nil
}
