package auth

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
)

// KeySecretVariable names the secret with which signing keys are stored encrypted.
const KeySecretVariable = "MEMBERSHIP_KEY_SECRET"

// KeySecret encrypts signing keys. The empty one stores them as they are.
type KeySecret string

const sealedPrefix = "aes-256-gcm:"

// Check refuses a secret that could be guessed from a leaked backup.
func (secret KeySecret) Check() error {
	if secret != "" && len(secret) < MinSecretLength {
		return fmt.Errorf("%s has fewer than %d characters; make one with `openssl rand -hex 32`", KeySecretVariable, MinSecretLength)
	}
	return nil
}

// IsSealed reports whether a stored key is encrypted.
func IsSealed(stored string) bool { return strings.HasPrefix(stored, sealedPrefix) }

func (secret KeySecret) cipherFor(keyID string) (cipher.AEAD, error) {
	key, err := hkdf.Key(sha256.New, []byte(secret), []byte(keyID), "membership signing key", 32)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

// Seal returns the form in which to store a key.
func (secret KeySecret) Seal(keyID, private string) (string, error) {
	if secret == "" {
		return private, nil
	}
	aead, err := secret.cipherFor(keyID)
	if err != nil {
		return "", err
	}
	return sealedPrefix + base64.StdEncoding.EncodeToString(aead.Seal(nil, nil, []byte(private), nil)), nil
}

// Unseal undoes Seal.
func (secret KeySecret) Unseal(keyID, stored string) (string, error) {
	const remedy = "; set it to the secret that the servers use. If that is lost, `rotate-key --grace 0` makes a new key and ends all tokens"
	if !IsSealed(stored) {
		return stored, nil
	}
	if secret == "" {
		return "", errors.New("the signing keys are encrypted, and " + KeySecretVariable + " is not set" + remedy)
	}
	aead, err := secret.cipherFor(keyID)
	if err != nil {
		return "", err
	}
	sealed, _ := base64.StdEncoding.DecodeString(strings.TrimPrefix(stored, sealedPrefix)) // a damaged text fails to open
	private, err := aead.Open(nil, nil, sealed, nil)
	if err != nil {
		return "", errors.New(KeySecretVariable + " does not decrypt the signing keys" + remedy)
	}
	return string(private), nil
}
