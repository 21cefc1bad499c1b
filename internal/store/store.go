// Package store keeps the record in SQLite or PostgreSQL: one implementation, two dialects.
package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
	_ "modernc.org/sqlite" // registers the driver
)

//go:embed migrations/*.sql
var migrations embed.FS

// Store is an open database.
type Store struct {
	db       *sql.DB
	postgres bool
	revision *sql.Stmt
}

const maxConnections = 8

// IsPostgres tells a PostgreSQL URL from the name of a SQLite file.
func IsPostgres(database string) bool {
	return strings.HasPrefix(database, "postgres://") || strings.HasPrefix(database, "postgresql://")
}

// Open opens a database, creating a SQLite file if need be, and migrates it.
func Open(ctx context.Context, database string) (*Store, error) {
	s := &Store{postgres: IsPostgres(database)}
	var err error
	if s.postgres {
		s.db, err = openPostgres(database)
	} else {
		s.db, err = openSQLite(database)
	}
	if err != nil {
		return nil, err
	}
	s.db.SetMaxOpenConns(maxConnections)
	s.db.SetMaxIdleConns(maxConnections)
	if err = s.migrate(ctx); err == nil {
		s.revision, err = s.db.PrepareContext(ctx, "SELECT revision FROM head")
	}
	if err == nil && !s.postgres { // only now is it sure that the file is a database
		err = keepPrivate(database)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot use the database; check its file name or URL: %w", err), s.db.Close())
	}
	return s, nil
}

func openPostgres(database string) (*sql.DB, error) {
	config, err := pgx.ParseConfig(database)
	if err != nil { // its text may hold the password
		return nil, errors.New("the PostgreSQL URL cannot be read; write it as postgres://user:password@host:5432/name, with special characters percent-encoded")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 5 * time.Second
	}
	// A server that vanishes in a write must not keep the others from writing.
	config.RuntimeParams["idle_in_transaction_session_timeout"] = "60000"
	return stdlib.OpenDB(*config), nil
}

func openSQLite(file string) (*sql.DB, error) {
	if file == "" || strings.Contains(file, "://") {
		return nil, errors.New("--database takes the name of a SQLite file, or a postgres:// URL")
	}
	// SQLite gives its -wal and -shm files the mode of this one. An existing file is not opened here,
	// because closing it would drop the locks that this process holds on it.
	created, err := os.OpenFile(file, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err == nil {
		err = created.Close()
	} else if info, statErr := os.Stat(file); statErr == nil && info.Mode().IsRegular() {
		err = nil
	}
	absolute, absErr := filepath.Abs(file)
	if err = errors.Join(err, absErr); err != nil {
		return nil, fmt.Errorf("cannot use the database file; choose a file that you own in a folder that exists: %w", err)
	}
	// temp_store keeps each statement's undo journal off the disk, where it costs a bulk write a quarter of its time.
	location := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"),
		RawQuery: "_txlock=immediate&_pragma=busy_timeout(60000)&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)&_pragma=cache_size(-8000)&_pragma=temp_store(MEMORY)"}
	return sql.Open("sqlite", location.String())
}

// keepPrivate closes a database that was copied or made with a looser mode to all but its owner.
func keepPrivate(file string) error {
	for _, suffix := range []string{"", "-wal", "-shm"} {
		if err := os.Chmod(file+suffix, 0o600); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (s *Store) migrate(ctx context.Context) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	dialect, options := goose.DialectSQLite3, []goose.ProviderOption{}
	if s.postgres {
		locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 300))
		if err != nil {
			return err
		}
		dialect, options = goose.DialectPostgres, append(options, goose.WithSessionLocker(locker))
	}
	provider, err := goose.NewProvider(dialect, s.db, files, options...)
	if err != nil {
		return err
	}
	// Goose has no lock for SQLite, and makes its own table before locking. Each migration is one
	// transaction, so the process that loses a race fails whole, and finds the work done on its next try.
	for try := range 5 {
		time.Sleep(time.Duration(try) * 100 * time.Millisecond)
		if _, err = provider.Up(ctx); err == nil {
			break
		}
	}
	if err != nil {
		return err
	}
	found, known, err := provider.GetVersions(ctx)
	if err == nil && found > known {
		return fmt.Errorf("it has format %d, from a newer release, and this program knows up to %d; upgrade the program", found, known)
	}
	return err
}

// Close closes the database.
func (s *Store) Close() error { return errors.Join(s.revision.Close(), s.db.Close()) }

// Revision returns the number of the last committed write.
func (s *Store) Revision(ctx context.Context) (revision int64, err error) {
	if !s.postgres { // a local read never waits, and watching for cancellation would cost more than it does
		ctx = context.WithoutCancel(ctx)
	}
	err = s.revision.QueryRowContext(ctx).Scan(&revision)
	return revision, err
}
