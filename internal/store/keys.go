package store

import (
	"database/sql"
	"errors"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// SigningKey is a key for tokens. The one that signs has no retirement time.
type SigningKey struct {
	ID, PrivateKey string
	RetiresAt      access.Time
}

// SigningKeys reads the keys.
func (t *Tx) SigningKeys() (keys []SigningKey, err error) {
	err = t.each("SELECT id, private_key, retires_at FROM signing_keys ORDER BY id", nil, func(rows *sql.Rows) error {
		var key SigningKey
		err := rows.Scan(&key.ID, &key.PrivateKey, number(&key.RetiresAt))
		keys = append(keys, key)
		return err
	})
	return keys, err
}

// RotateKey adds a key, and has all others retire no later than a time. It counts as a revision,
// so that every server reads the keys again.
func (t *Tx) RotateKey(key SigningKey, now, retireBy access.Time) error {
	return errors.Join(
		t.exec("UPDATE signing_keys SET retires_at = ? WHERE retires_at = 0 OR retires_at > ?", int64(retireBy), int64(retireBy)),
		t.exec("DELETE FROM signing_keys WHERE retires_at <= ?", int64(now)),
		t.exec("INSERT INTO signing_keys (id, private_key, retires_at) VALUES (?, ?, 0)", key.ID, key.PrivateKey),
		t.Save(&access.Delta{}))
}

// RewriteKey stores a key in another form. SQLite is told to wipe the old one from the file.
func (t *Tx) RewriteKey(key SigningKey) error {
	if !t.postgres {
		if err := t.exec("PRAGMA secure_delete = FAST"); err != nil {
			return err
		}
	}
	return t.exec("UPDATE signing_keys SET private_key = ? WHERE id = ?", key.PrivateKey, key.ID)
}
