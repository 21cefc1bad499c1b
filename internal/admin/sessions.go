package admin

import (
	"cmp"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Sessions are how a caller comes to be known, so no scope governs them. The service checks their secrets.

// The limits on sessions.
const (
	// MaxSessions is how many of each kind one user has. A new one ends the oldest.
	MaxSessions = 50
	// Anyone may ask for a device code, so those that wait are limited.
	MaxDeviceCodes           = 10_000
	MaxDeviceCodesPerAddress = 200
)

var errTooManyDeviceCodes = refuse.With(refuse.Unavailable, "too many sign-ins are waiting for approval; try again in a few minutes")

// MayStartDevice refuses a device code beyond the limits.
func (v *View) MayStartDevice(session *access.Session) error {
	waiting := 0
	fromThere := 0
	for other := range v.state.AllSessions() {
		if other.Kind != access.DeviceCode || other.ExpiresAt.Passed(v.now) {
			continue
		}
		waiting++
		if other.Address == session.Address {
			fromThere++
		}
	}
	atLimit := waiting >= MaxDeviceCodes || fromThere >= MaxDeviceCodesPerAddress
	if atLimit || v.state.Session(session.ID) != nil {
		return errTooManyDeviceCodes
	}
	return nil
}

// StartSession stores a new session.
func (tx *Tx) StartSession(session *access.Session) error {
	if session.Kind != access.DeviceCode {
		tx.makeRoomFor(session)
	} else if err := tx.MayStartDevice(session); err != nil {
		return err
	}
	tx.create(session)
	return nil
}

// makeRoomFor ends the user's oldest session of the same kind, if they are at the limit.
func (tx *Tx) makeRoomFor(session *access.Session) {
	var alike []*access.Session
	for other := range tx.state.AllSessions() {
		if other.User == session.User && other.Kind == session.Kind {
			alike = append(alike, other)
		}
	}
	if len(alike) >= MaxSessions {
		tx.delete(slices.MinFunc(alike, func(a, b *access.Session) int { return cmp.Compare(a.CreatedAt, b.CreatedAt) }))
	}
}

// ChangeSession replaces a session.
func (tx *Tx) ChangeSession(before *access.Session, after access.Session) { tx.replace(before, &after) }

// EndSession ends a session, and so those that it approved.
func (tx *Tx) EndSession(session *access.Session) { tx.delete(session) }

// Identify returns the user with an address, and ties the address to an account at the identity provider.
// An address that is tied to another account of the same issuer is refused.
func (tx *Tx) Identify(address, issuer, sub string) (*access.Subject, error) {
	user, err := tx.EnsureUser(address)
	if err != nil {
		return nil, err
	}
	if tied, err := IsTied(user, issuer, sub); tied || err != nil {
		return user, err
	}
	changed := *user
	changed.Identity = issuer + " " + sub
	tx.replace(user, &changed)
	return &changed, nil
}

// IsTied reports whether a user is tied to this account already, and refuses if they are to another of its issuer.
func IsTied(user *access.Subject, issuer, sub string) (bool, error) {
	tiedIssuer, tiedSub, _ := strings.Cut(user.Identity, " ")
	if tiedIssuer == issuer && tiedSub != sub {
		return false, refuse.With(refuse.Unauthenticated, "%s belongs to another account at the identity provider. If it has rightly "+
			"passed to you, ask the server's operator to run `membership reset-identity %[1]s`", user.Name)
	}
	return tiedIssuer == issuer, nil
}

// ResetIdentity frees an address for the next account that signs in with it, and ends its sessions.
func (tx *Tx) ResetIdentity(address string) error {
	u := tx.state.FindSubject(address)
	if u == nil || u.Kind != access.User {
		return refuse.With(refuse.NotFound, "there is no user %q; check the address", address)
	}
	freed := *u.Subject
	freed.Identity = ""
	tx.replace(u.Subject, &freed)
	for session := range tx.state.AllSessions() {
		if session.User == u.ID {
			tx.delete(session)
		}
	}
	return nil
}
