package store

import (
	"database/sql"
	"errors"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// changesKept is how far a server may fall behind before it has to load everything again.
const changesKept = 1000

// Save stores a write as the next revision.
func (t *Tx) Save(delta *access.Delta) error {
	if err := t.saveRecords(delta); err != nil {
		return err
	}
	t.revision++
	if err := t.exec("INSERT INTO changes (revision, delta) VALUES (?, ?)", t.revision, document(delta)); err != nil {
		return err
	}
	if err := t.exec("DELETE FROM changes WHERE revision <= ?", t.revision-changesKept); err != nil {
		return err
	}
	return t.exec("UPDATE head SET revision = ?", t.revision)
}

// Since returns the writes after a revision, in order. It reports false if some are no longer kept.
func (t *Tx) Since(revision int64) (deltas []*access.Delta, whole bool, err error) {
	err = t.each("SELECT delta FROM changes WHERE revision > ? ORDER BY revision", row{revision}, func(rows *sql.Rows) error {
		deltas = append(deltas, &access.Delta{})
		return rows.Scan(document(deltas[len(deltas)-1]))
	})
	return deltas, int64(len(deltas)) == t.revision-revision, err
}

// Receipt is the result of a write, kept so that a repeat of the request gets it again.
type Receipt struct {
	ID, Request, Result string
}

const receiptLife = 24 * 60 * 60 // seconds

// Receipt returns a kept result, or one with no ID.
func (t *Tx) Receipt(id string) (r Receipt, err error) {
	err = t.each("SELECT id, request, result FROM receipts WHERE id = ?", row{id}, func(rows *sql.Rows) error {
		return rows.Scan(&r.ID, &r.Request, &r.Result)
	})
	return r, err
}

// Keep stores a result for a day.
func (t *Tx) Keep(r Receipt, now access.Time) error {
	if err := t.exec("DELETE FROM receipts WHERE created_at < ?", int64(now)-receiptLife); err != nil {
		return err
	}
	return t.exec("INSERT INTO receipts (id, request, result, created_at) VALUES (?, ?, ?, ?)", r.ID, r.Request, r.Result, int64(now))
}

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
