package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/pressly/goose/v3"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

//go:embed migrations/*.sql
var migrations embed.FS

func newestFormat() int64 {
	files, _ := migrations.ReadDir("migrations") // embedded, so it is there
	return int64(len(files))
}

const versionTable = "goose_db_version"

var errForeign = errors.New("it holds another program's tables")

// tableNames lists all tables of the newest format.
func tableNames() []string {
	names := append([]string{"changes"}, bookkeeping...)
	for _, table := range tables {
		names = append(names, string(table.name))
	}
	return names
}

// columnsOf lists each table of a database, and each column as table.column.
func columnsOf(ctx context.Context, db *sql.DB, postgres bool) (map[string]bool, error) {
	query := "SELECT lower(m.name), p.name FROM sqlite_master m, " +
		"pragma_table_info(m.name) p WHERE m.type = 'table' AND m.sql NOT LIKE 'CREATE VIRTUAL%'"
	if postgres {
		query = `SELECT c.relname::text, a.attname::text FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid
			JOIN pg_namespace n ON n.oid = c.relnamespace WHERE n.nspname = ANY (current_schemas(false))`
	}
	rows, err := db.QueryContext(ctx, query)
	if err != nil {
		return nil, err
	}
	found := map[string]bool{}
	for err == nil && rows.Next() {
		var table, column string
		err = rows.Scan(&table, &column)
		found[table] = true
		found[table+"."+column] = true
	}
	return found, errors.Join(err, rows.Err(), rows.Close())
}

// formatOf returns the format of a database, or 0 if it holds nothing of ours. It changes nothing.
func formatOf(ctx context.Context, db *sql.DB, postgres bool) (format int64, err error) {
	// The version is read first: a migration that commits in between then shows as tables of ours, not as a stranger's version.
	versionErr := db.QueryRowContext(ctx, "SELECT COALESCE(MAX(version_id), 0) FROM "+versionTable).Scan(&format)
	found, err := columnsOf(ctx, db, postgres)
	if err != nil {
		return 0, err
	}
	if found["head.audit_seq"] && found["audit_spans.first_seq"] {
		if format > newestFormat() {
			return 0, fmt.Errorf(
				"it has format %d, from a newer release, and this program knows up to %d; upgrade the program",
				format,
				newestFormat(),
			)
		}
		return format, versionErr
	}
	taken := slices.DeleteFunc(tableNames(), func(name string) bool { return !found[name] })
	if format > 0 {
		taken = append(taken, versionTable)
	}
	if len(taken) > 0 {
		return 0, fmt.Errorf(
			"%w (%s), and nothing was changed; choose a new file, or a database or schema of its own",
			errForeign,
			phrase.List(taken),
		)
	}
	return 0, nil
}

// migrate brings the database up to a format.
func (s *Store) migrate(ctx context.Context, format int64) (err error) {
	if s.postgres {
		return s.migratePostgres(ctx, format)
	}
	// SQLite has no lock to take. Each migration is one transaction, so the process that loses a race
	// fails whole, and finds the work done on its next try.
	for try := range 5 {
		time.Sleep(time.Duration(try) * 100 * time.Millisecond)
		var found int64
		found, err = formatOf(ctx, s.db, false)
		if err == nil && found < format {
			err = s.runMigrations(ctx, goose.DialectSQLite3, format)
		}
		if err == nil || errors.Is(err, errForeign) {
			break
		}
	}
	return err
}

// migrationLock is the advisory lock that goose takes, and so the one that servers of format 1 wait for.
const migrationLock = 4097083626

// migratePostgres holds its lock in a transaction, as a lock of the session would stray behind PgBouncer.
func (s *Store) migratePostgres(ctx context.Context, format int64) error {
	lock, err := s.searches.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = lock.Rollback() }()
	if _, err := lock.ExecContext(ctx, "SELECT pg_advisory_xact_lock($1)", int64(migrationLock)); err != nil {
		return err
	}
	if found, err := formatOf(ctx, s.db, true); err != nil || found >= format {
		return err
	}
	var role, schema string
	var mayCreate bool
	const rights = "SELECT current_user, COALESCE(current_schema(), 'public'), COALESCE(has_schema_privilege(current_schema(), " +
		"'CREATE'), false)"
	if err := s.db.QueryRowContext(ctx, rights).Scan(&role, &schema, &mayCreate); err != nil {
		return err
	}
	if !mayCreate {
		return fmt.Errorf(
			"the role may not create tables; have the database's owner run: GRANT USAGE, CREATE ON SCHEMA %q TO %q",
			schema,
			role,
		)
	}
	return s.runMigrations(ctx, goose.DialectPostgres, format)
}

func (s *Store) runMigrations(ctx context.Context, dialect goose.Dialect, format int64) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, s.db, files)
	if err != nil {
		return err
	}
	_, err = provider.UpTo(ctx, format)
	return err
}
