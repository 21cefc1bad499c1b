// Package store keeps the record in SQLite or PostgreSQL: one implementation, two dialects.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
)

// Store is an open database. Checks, writes and log searches have connections of their own, so none starves another.
type Store struct {
	postgres bool
	db       *sql.DB // for writes and for catching up
	searches *sql.DB
	head     headReader
	index    *os.File // SQLite's WAL index, if its mark can be read
}

// headReader reads the last revision on a connection of its own. It serves one caller at a time.
type headReader interface {
	read(context.Context) (Revision, error)
	close() error
}

// Revision identifies one point of one history.
type Revision struct {
	Number int64
	Stamp  string
}

const poolSize = 4

func pooled(db *sql.DB) *sql.DB {
	db.SetMaxOpenConns(poolSize)
	db.SetMaxIdleConns(poolSize)
	return db
}

var keywordForm = regexp.MustCompile(`(^|\s)(host|hostaddr|port|dbname|user|password|service|sslmode)\s*=`)

// IsPostgres tells a PostgreSQL URL or keyword string from the name of a SQLite file.
func IsPostgres(database string) bool {
	if strings.HasPrefix(database, "postgres://") || strings.HasPrefix(database, "postgresql://") {
		return true
	}
	if !keywordForm.MatchString(database) {
		return false
	}
	_, err := os.Stat(database)
	return err != nil // a file that has such a name stays in use
}

// Open opens a database, creating a SQLite file if need be, and migrates it.
func Open(ctx context.Context, database string) (*Store, error) {
	return open(ctx, database, newestFormat())
}

func open(ctx context.Context, database string, format int64) (*Store, error) {
	connect := openSQLite
	if IsPostgres(database) {
		connect = openPostgres
	}
	s, err := connect(ctx, database)
	if err != nil {
		return nil, err
	}
	err = s.migrate(ctx, format)
	if err == nil && !s.postgres { // only now is it sure that the file is a database
		err = keepPrivate(database)
	}
	if err != nil {
		return nil, errors.Join(cannotUse(err), s.Close())
	}
	if head, isSQLite := s.head.(*sqliteHead); isSQLite {
		s.index = head.index(ctx, database)
	}
	return s, nil
}

func cannotUse(err error) error {
	return fmt.Errorf("cannot use the database; check its file name or URL: %w", err)
}

// Close closes the database.
func (s *Store) Close() error { return errors.Join(s.head.close(), s.searches.Close(), s.db.Close()) }

// Revision returns the last committed write. Only one call may run at a time.
func (s *Store) Revision(ctx context.Context) (Revision, error) {
	revision, err := s.head.read(ctx)
	if err != nil {
		s.dropIdleConnections()
	}
	return revision, err
}

// dropIdleConnections follows a failure. What broke one connection has likely broken the others,
// and each would cost a request its time to find out.
func (s *Store) dropIdleConnections() {
	if !s.postgres {
		return
	}
	for _, db := range []*sql.DB{s.db, s.searches} {
		db.SetMaxIdleConns(0)
		db.SetMaxIdleConns(poolSize)
	}
}
