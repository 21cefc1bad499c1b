package auth

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"strings"
	"unicode"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// SessionSecret is what the holder of a session presents. It is random throughout, so a fast hash keeps it safe.
type SessionSecret struct {
	ID     access.ID
	secret string
	// turn changes at each use of a refresh token. The right secret with an old turn tells a copy from a guess.
	turn string
}

// NewSessionSecret makes the secret of a session.
func NewSessionSecret(id access.ID) SessionSecret { return SessionSecret{ID: id, secret: rand.Text()} }

// ParseSessionSecret reads what Reveal wrote. Any other text gives a secret that matches nothing.
func ParseSessionSecret(text string) SessionSecret {
	id, rest, _ := strings.Cut(text, ".")
	secret, turn, _ := strings.Cut(rest, ".")
	return SessionSecret{ID: access.ID(id), secret: secret, turn: turn}
}

// Reveal writes the secret out for its holder.
func (s SessionSecret) Reveal() string {
	return strings.TrimSuffix(string(s.ID)+"."+s.secret+"."+s.turn, ".")
}

// NextTurn returns the secret with a new turn.
func (s SessionSecret) NextTurn() SessionSecret {
	s.turn = rand.Text()
	return s
}

func digest(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

// Hash returns the stored form of the secret.
func (s SessionSecret) Hash() string { return digest(s.secret) }

// TurnHash returns the stored form of its turn.
func (s SessionSecret) TurnHash() string { return digest(s.turn) }

// Matches compares the secret with a stored form, in constant time.
func (s SessionSecret) Matches(stored string) bool {
	return subtle.ConstantTimeCompare([]byte(s.Hash()), []byte(stored)) == 1
}

// UserCode is what a person compares between a program and their browser.
type UserCode string

// The form that RFC 8628 advises: with no vowels, a code spells no word.
const (
	codeLetters = "BCDFGHJKLMNPQRSTVWXZ"
	codeLength  = 8
)

// NewUserCode returns a random code.
func NewUserCode() (code UserCode) {
	for code == "" {
		code = ParseUserCode(rand.Text()[:codeLength+codeLength/2])
	}
	return code
}

// ParseUserCode reads a code as people type it. It returns "" if the text is none.
func ParseUserCode(typed string) UserCode {
	letters := strings.Map(func(r rune) rune {
		if r = unicode.ToUpper(r); strings.ContainsRune(codeLetters, r) {
			return r
		}
		return -1
	}, typed)
	if len(letters) != codeLength {
		return ""
	}
	return UserCode(letters[:codeLength/2] + "-" + letters[codeLength/2:])
}
