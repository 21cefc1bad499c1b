package store

import (
	"crypto/rand"
	"database/sql"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// changesKept is how far a server may fall behind before it has to load everything again.
const changesKept = 1000

// Save stores a write as the next revision.
func (t *Tx) Save(delta *access.Delta) error {
	if err := t.saveRecords(delta); err != nil {
		return err
	}
	previous := t.revision
	t.revision = Revision{Number: previous.Number + 1, Stamp: rand.Text()}
	if err := t.exec(
		"INSERT INTO changes (revision, previous_stamp, delta) VALUES (?, ?, ?)",
		t.revision.Number,
		previous.Stamp,
		document(delta),
	); err != nil {
		return err
	}
	if err := t.exec("DELETE FROM changes WHERE revision <= ?", t.revision.Number-changesKept); err != nil {
		return err
	}
	return t.exec("UPDATE head SET revision = ?, stamp = ?", t.revision.Number, t.revision.Stamp)
}

// Since returns the writes after a revision, in order. It reports false if some are no longer kept,
// or if the revision is no part of this database's history.
func (t *Tx) Since(held Revision) (deltas []*access.Delta, follows bool, err error) {
	var texts []string
	err = t.each(
		"SELECT previous_stamp, delta FROM changes WHERE revision > ? ORDER BY revision",
		row{held.Number},
		func(rows *sql.Rows) error {
			var previous, text string
			err := rows.Scan(&previous, &text)
			if texts == nil {
				follows = previous == held.Stamp
			}
			texts = append(texts, text)
			return err
		},
	)
	if err != nil || !follows || int64(len(texts)) != t.revision.Number-held.Number {
		return nil, false, err
	}
	for _, text := range texts {
		delta := &access.Delta{}
		if err := document(delta).Scan(text); err != nil {
			return nil, false, err
		}
		deltas = append(deltas, delta)
	}
	return deltas, true, nil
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
