package store

import (
	"context"
	"database/sql"
	"errors"
	"strconv"
	"strings"
)

// Tx is one transaction. It sees one revision throughout.
type Tx struct {
	ctx      context.Context
	tx       *sql.Tx
	postgres bool
	revision int64
	auditSeq int64
}

// Read runs do on a consistent view of the database.
func (s *Store) Read(ctx context.Context, do func(*Tx) error) error {
	options := &sql.TxOptions{ReadOnly: true}
	if s.postgres {
		options.Isolation = sql.LevelRepeatableRead
	}
	return s.transact(ctx, options, "", do)
}

// Write runs do as the only writer of all servers, and commits unless it fails.
func (s *Store) Write(ctx context.Context, do func(*Tx) error) error {
	if s.postgres {
		return s.transact(ctx, &sql.TxOptions{Isolation: sql.LevelReadCommitted}, " FOR UPDATE", do)
	}
	return s.transact(ctx, nil, "", do)
}

func (s *Store) transact(ctx context.Context, options *sql.TxOptions, lock string, do func(*Tx) error) error {
	inner, err := s.db.BeginTx(ctx, options)
	if err != nil {
		return err
	}
	defer func() { _ = inner.Rollback() }() // does nothing after a commit
	tx := &Tx{ctx: ctx, tx: inner, postgres: s.postgres}
	if err := inner.QueryRowContext(ctx, "SELECT revision, audit_seq FROM head"+lock).Scan(&tx.revision, &tx.auditSeq); err != nil {
		return err
	}
	if err := do(tx); err != nil {
		return err
	}
	return inner.Commit()
}

// Revision returns the revision that the transaction sees.
func (t *Tx) Revision() int64 { return t.revision }

// bind numbers the ? placeholders for PostgreSQL. Queries hold no user text, so each ? is one.
func (t *Tx) bind(query string) string {
	if !t.postgres {
		return query
	}
	var numbered strings.Builder
	for i, part := range strings.Split(query, "?") {
		if i > 0 {
			numbered.WriteString("$" + strconv.Itoa(i))
		}
		numbered.WriteString(part)
	}
	return numbered.String()
}

// row is the values of one row, as database/sql takes and gives them.
type row = []any

func (t *Tx) exec(query string, args ...any) error {
	_, err := t.tx.ExecContext(t.ctx, t.bind(query), args...)
	return err
}

// each runs a query and calls scan for every row.
func (t *Tx) each(query string, args row, scan func(*sql.Rows) error) error {
	rows, err := t.tx.QueryContext(t.ctx, t.bind(query), args...)
	if err != nil {
		return err
	}
	for err == nil && rows.Next() {
		err = scan(rows)
	}
	return errors.Join(err, rows.Err(), rows.Close())
}

// batch runs prefix (…), (…) suffix over many rows, a bounded number at a time.
func (t *Tx) batch(prefix, suffix string, rows []row) error {
	size := 20 // SQLite's driver binds in quadratic time, and has no round trip to save
	if t.postgres {
		size = 1000
	}
	for len(rows) > 0 {
		n := min(size, len(rows))
		tuple := "(" + strings.Repeat("?,", len(rows[0])-1) + "?)"
		statement, err := t.tx.PrepareContext(t.ctx, t.bind(prefix+strings.Repeat(tuple+",", n-1)+tuple+suffix))
		if err != nil {
			return err
		}
		for ; err == nil && len(rows) >= n; rows = rows[n:] {
			var args row
			for _, r := range rows[:n] {
				args = append(args, r...)
			}
			_, err = statement.ExecContext(t.ctx, args...)
		}
		if err = errors.Join(err, statement.Close()); err != nil {
			return err
		}
	}
	return nil
}
