package auth

import (
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// The limits on secrets.
const (
	MinSecretLength = 32
	MaxSecretLength = 512
)

// People choose some secrets, so the hash is a slow one, though their length does most of the work.
const (
	hashScheme = "pbkdf2-sha256-50000"
	hashRounds = 50_000
)

// NewSecret returns a random secret.
func NewSecret() string { return rand.Text() + rand.Text() }

// CheckSecret checks a secret's length. Its error never holds the secret.
func CheckSecret(secret string) error {
	if n := utf8.RuneCountInString(secret); n < MinSecretLength || n > MaxSecretLength {
		return &refuse.Error{
			Code:    refuse.Invalid,
			Field:   "secret_wo",
			Message: fmt.Sprintf("a secret has %d to %d characters; make one with `openssl rand -hex 32`", MinSecretLength, MaxSecretLength),
		}
	}
	return nil
}

// HashSecret returns the stored form of a secret.
func HashSecret(secret string) (string, error) {
	if err := CheckSecret(secret); err != nil {
		return "", err
	}
	return hashWith(secret, rand.Text())
}

func hashWith(secret, salt string) (string, error) {
	sum, err := pbkdf2.Key(sha256.New, secret, []byte(salt), hashRounds, sha256.Size)
	return fmt.Sprintf("%s$%s$%x", hashScheme, salt, sum), err
}

// SecretMatches compares a secret with a stored form, in constant time.
func SecretMatches(secret, stored string) bool {
	salt, _, _ := strings.Cut(strings.TrimPrefix(stored, hashScheme+"$"), "$")
	hash, err := hashWith(secret, salt)
	return err == nil && subtle.ConstantTimeCompare([]byte(hash), []byte(stored)) == 1
}
