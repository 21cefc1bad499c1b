package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"os"
	"slices"
	"strings"
)

// bookkeeping is the tables that hold no records of the model. The change log is not among them:
// a server that opens a copy loads everything anyway.
var bookkeeping = []string{"head", "signing_keys", "receipts", "audit", "audit_spans", "notifications", "broken_guardrails"}

var (
	errEmptySource = errors.New("the source holds no membership data; check that it names the right database")
	errUsedTarget  = errors.New(
		"the target database is in use; choose a new file or an empty PostgreSQL database, and start no server on it first",
	)
	errMovedSource = errors.New("a server started on the source during the copy; run the command again")
)

// Copy copies one consistent revision, ids and all, into an unused database of either dialect.
// It only reads the source, so the copy has the source's format until a server opens it.
func Copy(ctx context.Context, from, to string) error {
	postgres := IsPostgres(from)
	connect := readSQLite
	unchanged := watchFile(from)
	if postgres {
		connect = readPostgres
	}
	db, err := connect(from)
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }()
	format, err := formatOf(ctx, db, postgres)
	if errors.Is(err, errForeign) || err == nil && format == 0 {
		return errEmptySource
	}
	if err != nil {
		return cannotUse(err)
	}
	present, err := columnsOf(ctx, db, postgres)
	if err != nil {
		return err
	}
	source := &Tx{ctx: ctx, postgres: postgres}
	if source.tx, err = db.BeginTx(ctx, txOptions(postgres, true)); err != nil {
		return err
	}
	defer func() { _ = source.tx.Rollback() }()
	if used, err := source.used(); err != nil || !used {
		return cmp.Or(err, errEmptySource)
	}
	names := slices.DeleteFunc(tableNames(), func(name string) bool { return name == "changes" || !present[name] })
	return fill(ctx, to, format, func(target *Tx) error {
		for _, name := range names {
			if err := copyTable(source, target, name); err != nil {
				return err
			}
		}
		return unchanged()
	})
}

// watchFile guards the copy of a SQLite file that nobody has open, which is read without locks.
func watchFile(file string) (unchanged func() error) {
	before, err := os.Stat(file)
	if err != nil || inUse(file) {
		return func() error { return nil }
	}
	return func() error {
		if after, err := os.Stat(file); err != nil || !after.ModTime().Equal(before.ModTime()) {
			return errMovedSource
		}
		return nil
	}
}

// used reports whether a database of any format has had a write.
func (t *Tx) used() (used bool, err error) {
	err = t.tx.QueryRowContext(t.ctx, "SELECT revision > 0 FROM head").Scan(&used)
	return used, err
}

// fill runs do as the one write to an unused database.
func fill(ctx context.Context, database string, format int64, do func(*Tx) error) error {
	s, err := open(ctx, database, format)
	if err != nil {
		return err
	}
	defer func() { _ = s.Close() }()
	t := &Tx{ctx: ctx, postgres: s.postgres}
	if t.tx, err = s.db.BeginTx(ctx, nil); err != nil {
		return err
	}
	defer func() { _ = t.tx.Rollback() }()
	if err := t.exec("UPDATE head SET revision = revision"); err != nil { // takes the write lock
		return err
	}
	if used, err := t.used(); err != nil || used {
		return cmp.Or(err, errUsedTarget)
	}
	if err := do(t); err != nil {
		return err
	}
	return t.tx.Commit()
}

func copyTable(from, to *Tx, name string) error {
	if err := to.exec("DELETE FROM " + name); err != nil {
		return err
	}
	var columns []string
	var pending []row
	flush := func() error {
		defer func() { pending = nil }()
		return to.batch("INSERT INTO "+name+" ("+strings.Join(columns, ", ")+") VALUES ", "", pending)
	}
	err := from.each("SELECT * FROM "+name, nil, func(rows *sql.Rows) (err error) {
		if columns, err = rows.Columns(); err != nil {
			return err
		}
		values := make(row, len(columns))
		places := make(row, len(columns))
		for i := range values {
			places[i] = &values[i]
		}
		if err = rows.Scan(places...); err != nil {
			return err
		}
		pending = append(pending, values)
		if len(pending) == 5000 {
			return flush()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}
