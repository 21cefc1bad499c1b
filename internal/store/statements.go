package store

import (
	"database/sql"
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// row is the values of one row, as database/sql takes and gives them.
type row = []any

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

// plain turns columns into their values, so that the time to encode them is not taken for the database's.
func plain(args row) (size int, err error) {
	const sizeOfAValue = 8
	for i := range args {
		if c, is := args[i].(column); is {
			if args[i], err = c.Value(); err != nil {
				return 0, err
			}
		}
		text, _ := args[i].(string)
		size += sizeOfAValue + len(text)
	}
	return size, nil
}

func (t *Tx) exec(query string, args ...any) error {
	size, err := plain(args)
	if err != nil {
		return err
	}
	t.busy.Lock()
	defer t.busy.Unlock()
	t.written += size
	t.watch.expect(workLimit(size))
	defer t.watch.rest()
	_, err = t.tx.ExecContext(t.ctx, t.bind(query), args...)
	return err
}

// each runs a query and calls scan for every row, which must be quick: no heartbeat passes meanwhile.
func (t *Tx) each(query string, args row, scan func(*sql.Rows) error) error {
	t.busy.Lock()
	defer t.busy.Unlock()
	t.watch.expect(silenceLimit)
	defer t.watch.rest()
	rows, err := t.tx.QueryContext(t.ctx, t.bind(query), args...)
	if err != nil {
		return err
	}
	for err == nil && rows.Next() {
		err = scan(rows)
		t.watch.expect(silenceLimit)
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
		whole := len(rows) - len(rows)%n
		if err := t.repeat(prefix+strings.Repeat(tuple+",", n-1)+tuple+suffix, slices.Chunk(rows[:whole], n)); err != nil {
			return err
		}
		rows = rows[whole:]
	}
	return nil
}

// repeat runs one statement for each chunk of rows. PostgreSQL gets no prepared statement, which PgBouncer would lose.
func (t *Tx) repeat(query string, chunks iter.Seq[[]row]) error {
	run := func(args row) error { return t.exec(query, args...) }
	if !t.postgres {
		statement, err := t.tx.PrepareContext(t.ctx, query)
		if err != nil {
			return err
		}
		defer func() { _ = statement.Close() }()
		run = func(args row) error {
			_, err := statement.ExecContext(t.ctx, args...)
			return err
		}
	}
	for chunk := range chunks {
		if err := run(slices.Concat(chunk...)); err != nil {
			return err
		}
	}
	return nil
}
