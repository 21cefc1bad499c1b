package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	_ "modernc.org/sqlite"
)

// temp_store keeps each statement's undo journal off the disk, where it costs a bulk write a quarter of its time.
const sqliteForWriting = "_txlock=immediate&_pragma=busy_timeout(60000)&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)" +
	"&_pragma=foreign_keys(1)&_pragma=cache_size(-8000)&_pragma=temp_store(MEMORY)"

func sqliteAt(file, settings string) (*sql.DB, error) {
	absolute, err := filepath.Abs(file)
	if err != nil {
		return nil, err
	}
	location := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"), RawQuery: settings}
	return sql.Open("sqlite", location.String())
}

// inUse reports whether a program has the file open in WAL mode, or stopped without closing it.
func inUse(file string) bool {
	_, err := os.Stat(file + "-wal")
	return err == nil
}

// readSQLite opens a file so that neither it nor its folder changes.
func readSQLite(file string) (*sql.DB, error) {
	if inUse(file) {
		return sqliteAt(file, "mode=ro&_pragma=busy_timeout(60000)")
	}
	return sqliteAt(file, "mode=ro&immutable=1") // otherwise SQLite would leave -wal and -shm files beside it
}

func openSQLite(ctx context.Context, file string) (*Store, error) {
	if file == "" || strings.Contains(file, "://") {
		return nil, errors.New("--database takes the name of a SQLite file, or a postgres:// URL")
	}
	if err := ensureFile(file); err != nil {
		return nil, fmt.Errorf("cannot use the database file; choose a file that you own in a folder that exists: %w", err)
	}
	if err := refuseForeignFile(ctx, file); err != nil {
		return nil, cannotUse(err)
	}
	var pools [3]*sql.DB
	for i := range pools {
		db, err := sqliteAt(file, sqliteForWriting)
		if err != nil {
			return nil, err
		}
		pools[i] = pooled(db)
	}
	return &Store{db: pools[0], searches: pools[1], head: &sqliteHead{db: pools[2]}}, nil
}

// ensureFile makes the file with the mode that SQLite then gives its -wal and -shm files. An existing
// file is not opened here, because closing it would drop the locks that this process holds on it.
func ensureFile(file string) error {
	created, err := os.OpenFile(file, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err == nil {
		return created.Close()
	}
	if info, statErr := os.Stat(file); statErr == nil && info.Mode().IsRegular() {
		return nil
	}
	return err
}

// refuseForeignFile looks before the file is opened for writing, which alone would change its journal mode.
// Any other fault shows again when the file is migrated.
func refuseForeignFile(ctx context.Context, file string) error {
	db, err := readSQLite(file)
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }()
	if _, err := formatOf(ctx, db, false); errors.Is(err, errForeign) {
		return err
	}
	return nil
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

type sqliteHead struct {
	db    *sql.DB
	query *sql.Stmt
	held  *sql.Conn // keeps SQLite from replacing the WAL index
}

func (h *sqliteHead) read(ctx context.Context) (r Revision, err error) {
	ctx = context.WithoutCancel(ctx) // a local read never waits, and watching for cancellation would cost more than it does
	if h.query == nil {
		if h.query, err = h.db.PrepareContext(ctx, "SELECT revision, stamp FROM head"); err != nil {
			return r, err
		}
	}
	err = h.query.QueryRowContext(ctx).Scan(&r.Number, &r.Stamp)
	return r, err
}

func (h *sqliteHead) index(ctx context.Context, file string) *os.File {
	var err error
	if h.held, err = h.db.Conn(ctx); err != nil {
		return nil
	}
	var mode string
	if err := h.held.QueryRowContext(ctx, "SELECT journal_mode FROM head, pragma_journal_mode").Scan(&mode); err != nil || mode != "wal" {
		return nil
	}
	resolved, err := filepath.EvalSymlinks(file) // as SQLite does
	if err != nil {
		return nil
	}
	return openIndex(resolved)
}

func (h *sqliteHead) close() (err error) {
	if h.held != nil {
		err = h.held.Close()
	}
	return errors.Join(err, h.db.Close())
}
