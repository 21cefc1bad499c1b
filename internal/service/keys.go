package service

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// Keys returns the signing keys.
func (s *Service) Keys() *auth.Keyring { return s.keys.Load() }

func (s *Service) loadKeys(tx *store.Tx) error {
	stored, err := tx.SigningKeys()
	if err != nil {
		return err
	}
	keys := auth.NewKeyring()
	for _, key := range stored {
		private, err := s.options.KeySecret.Unseal(key.ID, key.PrivateKey)
		if err != nil {
			return err
		}
		if err := keys.Add(key.ID, private, key.RetiresAt); err != nil {
			return err
		}
	}
	s.keys.Store(keys)
	return nil
}

// prepareKeys gives a new database its first key, and encrypts the keys of another if there is a secret now.
// It takes the write lock only if there is something to write.
func (s *Service) prepareKeys(ctx context.Context) error {
	var stored []store.SigningKey
	read := func(tx *store.Tx) (err error) {
		stored, err = tx.SigningKeys()
		return err
	}
	toSeal := func(key store.SigningKey) bool { return s.options.KeySecret != "" && !auth.IsSealed(key.PrivateKey) }
	if err := s.store.Read(ctx, read); err != nil || len(stored) > 0 && !slices.ContainsFunc(stored, toSeal) {
		return err
	}
	return s.store.Write(ctx, func(tx *store.Tx) (err error) {
		if tx.Revision().Number == 0 {
			return s.addKey(tx, 0)
		}
		if err := cmp.Or(read(tx), s.loadKeys(tx)); err != nil { // a wrong secret must seal nothing
			return err
		}
		for _, key := range stored {
			if !toSeal(key) {
				continue
			}
			if key.PrivateKey, err = s.options.KeySecret.Seal(key.ID, key.PrivateKey); err != nil {
				return err
			}
			if err := tx.RewriteKey(key); err != nil {
				return err
			}
		}
		return nil
	})
}

// RotateKey makes a new signing key. Tokens of the older ones keep working for the grace period.
func (s *Service) RotateKey(ctx context.Context, grace time.Duration) error {
	return s.store.Write(ctx, func(tx *store.Tx) error {
		if grace > 0 { // the keys that stay must open with the same secret as the new one
			if err := s.loadKeys(tx); err != nil {
				return err
			}
		}
		return s.addKey(tx, grace)
	})
}

// RotateKey rotates without loading the database. With no grace it needs none of the old keys, nor their secret.
func (o Options) RotateKey(ctx context.Context, database string, grace time.Duration) error {
	s, err := o.connect(ctx, database)
	if err != nil {
		return err
	}
	return errors.Join(s.RotateKey(ctx, grace), s.store.Close())
}

func (s *Service) addKey(tx *store.Tx, grace time.Duration) error {
	id, private, err := auth.GenerateKey()
	if err != nil {
		return err
	}
	stored, err := s.options.KeySecret.Seal(id, private)
	if err != nil {
		return err
	}
	now := time.Now()
	if err := tx.Audit([]store.AuditEntry{systemEntry("keys.created", id)}); err != nil {
		return err
	}
	return tx.RotateKey(store.SigningKey{ID: id, PrivateKey: stored}, access.At(now), access.At(now.Add(grace)))
}
