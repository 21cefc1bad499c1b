package store

import (
	"context"
	"database/sql"
	"errors"
	"strings"
)

// bookkeeping is the tables that hold no records of the model. The change log is not copied:
// a server that opens the copy loads everything anyway.
var bookkeeping = []string{"head", "signing_keys", "receipts", "audit", "audit_spans"}

// CopyTo copies one consistent revision, ids and all, into an unused database of either dialect.
func (s *Store) CopyTo(ctx context.Context, target *Store) error {
	names := append([]string{}, bookkeeping...)
	for _, table := range tables {
		names = append(names, string(table.name))
	}
	return s.Read(ctx, func(from *Tx) error {
		if from.revision == 0 {
			return errors.New("the source holds no membership data; check that it names the right database")
		}
		return target.Write(ctx, func(to *Tx) error {
			if to.revision != 0 {
				return errors.New("the target database is in use; choose a new file or an empty PostgreSQL database, and start no server on it first")
			}
			for _, name := range names {
				if err := copyTable(from, to, name); err != nil {
					return err
				}
			}
			return nil
		})
	})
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
		values, places := make(row, len(columns)), make(row, len(columns))
		for i := range values {
			places[i] = &values[i]
		}
		if err = rows.Scan(places...); err != nil {
			return err
		}
		if pending = append(pending, values); len(pending) == 5000 {
			return flush()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}
