// Package auth proves who a caller is: tokens, secrets and other OIDC issuers. It knows nothing of rights.
package auth

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// How long tokens last.
const (
	DefaultTTL = time.Hour
	SignInTTL  = 15 * time.Minute
	MaxTTL     = 24 * time.Hour
)

// Algorithm signs this server's tokens.
const Algorithm = jose.ES256

const (
	audience  = "membership"
	keyPrefix = "key_"
)

// The reasons why a token is refused.
var (
	ErrNotOurs       = refuse.With(refuse.Unauthenticated, "the token was not issued by this server; get one "+howToSignIn)
	ErrExpired       = refuse.With(refuse.Unauthenticated, "the token has expired; get a new one "+howToSignIn)
	ErrOtherDatabase = refuse.With(refuse.Unauthenticated, "the token was not issued by this server: it was made from another database, "+
		"or with a key that has been rotated out. `membership token` makes a new membership.db in any folder that has none; "+
		"give it the server's own with --database FILE, and set MEMBERSHIP_TOKEN")
)

const howToSignIn = "with `membership token --database FILE` and set MEMBERSHIP_TOKEN, or unset that and run `membership login`"

// Identity is what a token says. It carries no rights.
type Identity struct {
	Subject access.ID `json:"sub"`
	// Needs lists the credentials and subjects that the token came from. It ends with any of them.
	Needs []access.ID `json:"needs,omitempty"`
	// Rotation is that of the secret among them.
	Rotation int64 `json:"rotation,omitempty"`
	// Delegated marks a token that one caller made for another. It cannot make more.
	Delegated    bool      `json:"delegated,omitempty"`
	Organization access.ID `json:"organization_id,omitempty"`
}

// Maker returns who made the token for its subject, or "".
func (who Identity) Maker() access.ID {
	if !who.Delegated || len(who.Needs) == 0 {
		return ""
	}
	return who.Needs[0]
}

type claims struct {
	Identity
	Issuer   string `json:"iss"`
	Audience string `json:"aud"`
	ID       string `json:"jti"`
	IssuedAt int64  `json:"iat"`
	Expiry   int64  `json:"exp"`
}

// GenerateKey returns the id and the stored form of a new signing key.
func GenerateKey() (id, stored string, err error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return "", "", err
	}
	der, err := x509.MarshalECPrivateKey(key)
	return string(access.NewID(keyPrefix)), base64.StdEncoding.EncodeToString(der), err
}

type signingKey struct {
	private   *ecdsa.PrivateKey
	retiresAt access.Time
}

// Keyring signs and verifies this server's tokens.
type Keyring struct {
	keys    map[string]signingKey
	current string

	mu       sync.RWMutex
	verified map[[sha256.Size]byte]claims // a signature costs more than the rest of a check
}

const verifiedKept = 10_000

// NewKeyring returns a keyring with no keys.
func NewKeyring() *Keyring {
	return &Keyring{keys: map[string]signingKey{}, verified: map[[sha256.Size]byte]claims{}}
}

// Add adds a stored key before the keyring is used. The key that never retires is the one that signs.
func (k *Keyring) Add(id, stored string, retiresAt access.Time) error {
	der, err := base64.StdEncoding.DecodeString(stored)
	private, parseErr := x509.ParseECPrivateKey(der)
	if err != nil || parseErr != nil {
		return fmt.Errorf("the signing key %s is damaged; restore a backup", id)
	}
	k.keys[id] = (signingKey{private, retiresAt})
	if retiresAt == 0 {
		k.current = id
	}
	return nil
}

// Current returns the id of the key that signs.
func (k *Keyring) Current() string { return k.current }

// Has reports whether a key still verifies.
func (k *Keyring) Has(id string, now access.Time) bool {
	key, known := k.keys[id]
	return known && !key.retiresAt.Passed(now)
}

// LooksOurs reports whether a token has the form of the access tokens that a membership server signs.
func LooksOurs(token string) bool {
	parsed, err := jwt.ParseSigned(token, []jose.SignatureAlgorithm{Algorithm})
	var said claims
	if err != nil || parsed.UnsafeClaimsWithoutVerification(&said) != nil {
		return false
	}
	return said.Audience == audience && strings.HasPrefix(parsed.Headers[0].KeyID, keyPrefix)
}

// Public returns the keys that still verify.
func (k *Keyring) Public(now time.Time) (set jose.JSONWebKeySet) {
	for id, key := range k.keys {
		if !key.retiresAt.Passed(access.At(now)) {
			set.Keys = append(set.Keys, jose.JSONWebKey{Key: &key.private.PublicKey, KeyID: id, Algorithm: string(Algorithm), Use: "sig"})
		}
	}
	return set
}

// CheckTTL checks how long a token is to last.
func CheckTTL(ttl time.Duration) error {
	if ttl < time.Second || ttl > MaxTTL {
		return &refuse.Error{
			Code:    refuse.Invalid,
			Field:   "ttl",
			Message: fmt.Sprintf("a token lasts from 1s to the limit of %s; choose a ttl between", MaxTTL),
		}
	}
	return nil
}

// Sign makes a token.
func (k *Keyring) Sign(who Identity, issuer string, now time.Time, ttl time.Duration) (api.Token, error) {
	if err := CheckTTL(ttl); err != nil {
		return api.Token{}, err
	}
	signer, err := k.signer()
	if err != nil {
		return api.Token{}, err
	}
	token, err := jwt.Signed(signer).Claims(claims{who, issuer, audience, rand.Text(), now.Unix(), now.Add(ttl).Unix()}).Serialize()
	return api.Token{AccessToken: token, TokenType: "Bearer", ExpiresIn: int64(ttl.Seconds())}, err
}

func (k *Keyring) signer() (jose.Signer, error) {
	if k.current == "" {
		return nil, errors.New("the database has no signing key; run rotate-key")
	}
	key := jose.JSONWebKey{Key: k.keys[k.current].private, KeyID: k.current}
	return jose.NewSigner(jose.SigningKey{Algorithm: Algorithm, Key: key}, (&jose.SignerOptions{}).WithType("JWT"))
}

// SignID makes an ID token for a client. Its audience keeps it from passing for an access token.
func SignID[Claims any](k *Keyring, user access.ID, issuer, client string, more Claims) (string, error) {
	signer, err := k.signer()
	if err != nil {
		return "", err
	}
	now := time.Now()
	standard := claims{
		Identity: Identity{Subject: user},
		Issuer:   issuer,
		Audience: client,
		ID:       rand.Text(),
		IssuedAt: now.Unix(),
		Expiry:   now.Add(SignInTTL).Unix(),
	}
	return jwt.Signed(signer).Claims(standard).Claims(more).Serialize()
}

// HintedUser returns the user that an ID token names, or "". It verifies nothing, as a hint only narrows who may approve.
func HintedUser(token string) access.ID {
	var hinted Identity
	parsed, err := jwt.ParseSigned(token, []jose.SignatureAlgorithm{Algorithm})
	if err != nil || parsed.UnsafeClaimsWithoutVerification(&hinted) != nil || access.SubjectKindOf(hinted.Subject) != access.User {
		return ""
	}
	return hinted.Subject
}

// Verify checks a token's signature and age. The issuer's name is not compared: only this server
// has the key, and it may be reached under several names.
func (k *Keyring) Verify(token string, now time.Time) (Identity, error) {
	digest := sha256.Sum256([]byte(token))
	k.mu.RLock()
	c, known := k.verified[digest]
	k.mu.RUnlock()
	if !known {
		parsed, err := jwt.ParseSigned(token, []jose.SignatureAlgorithm{Algorithm})
		if err != nil {
			return Identity{}, ErrNotOurs
		}
		key, ours := k.keys[parsed.Headers[0].KeyID]
		if !ours || parsed.Claims(&key.private.PublicKey, &c) != nil || c.Audience != audience {
			return Identity{}, ErrNotOurs
		}
		if key.retiresAt != 0 {
			c.Expiry = min(c.Expiry, int64(key.retiresAt))
		}
		k.mu.Lock()
		if len(k.verified) >= verifiedKept {
			clear(k.verified)
		}
		k.verified[digest] = c
		k.mu.Unlock()
	}
	if now.Unix() >= c.Expiry {
		return Identity{}, ErrExpired
	}
	return c.Identity, nil
}
