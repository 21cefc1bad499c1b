package cli_test

import (
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func runSQL(t *testing.T, database string, statements ...string) {
	t.Helper()
	db := Must(sql.Open(map[bool]string{true: "pgx", false: "sqlite"}[store.IsPostgres(database)], database))
	for _, statement := range statements {
		Must(db.Exec(statement))
	}
	Check(t, db.Close())
}

// fingerprint tells any change to a SQLite file or its folder, or to the tables of a PostgreSQL database.
func fingerprint(t *testing.T, database string) (text string) {
	if !store.IsPostgres(database) {
		return fmt.Sprint(sha256.Sum256(Must(os.ReadFile(database))), Must(filepath.Glob(database+"*")), Must(os.Stat(database)).Mode())
	}
	db := Must(sql.Open("pgx", database))
	Check(t, errors.Join(db.QueryRow("SELECT string_agg(tablename, ' ' ORDER BY tablename) FROM pg_tables WHERE schemaname = 'public'").Scan(&text), db.Close()))
	return text
}

func TestNoCommandTouchesAnotherProgramsDatabase(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s, w := started(t)
		runSQL(t, database, "CREATE TABLE orders (id TEXT)")
		before := fingerprint(t, database)
		Contains(t, w.Program(2, "backup", "--database", database, "--out", "out.db").Stderr, "no membership data")
		Contains(t, w.Program(2, "restore", "--from", database, "--database", "out.db").Stderr, "no membership data")
		if fingerprint(t, database) != before {
			t.Error("a source was changed")
		}
		runSQL(t, database, "CREATE TABLE products (sku TEXT)")
		before = fingerprint(t, database)
		for _, command := range [][]string{{"token"}, {"serve"}, {"rotate-key"}, {"restore", "--from", s.Database}} {
			Contains(t, w.Program(2, append(command, "--database", database)...).Stderr, "another program's tables (products)")
		}
		if fingerprint(t, database) != before {
			t.Error("it was adopted")
		}
	})
}

func TestABackupOfAnEarlierFormatOnlyReadsIt(t *testing.T) {
	_, w := started(t)
	source := SQLite(t)
	Check(t, os.WriteFile(source, Must(os.ReadFile("testdata/formats/1/database.sqlite")), 0o400))
	before := fingerprint(t, source)
	w.Program(0, "backup", "--database", source, "--out", "copy.db")
	target := Postgres(t)
	w.Program(0, "restore", "--from", source, "--database", target)
	if fingerprint(t, source) != before {
		t.Error("the source was changed")
	}
	for _, database := range []string{filepath.Join(w.Dir, "copy.db"), target} {
		if !Start(t, Options{Database: database}).Allows("ada@example.com", "stack:Write", "acme/prod") {
			t.Error("a copy lacks a grant")
		}
	}
}

func TestPostgreSQLIsNamedByKeywordsTooAndAMissingRightIsNamed(t *testing.T) {
	_, w := started(t)
	database := Postgres(t)
	address := Must(url.Parse(database))
	role := "role_" + address.Path[1:]
	runSQL(t, database, "CREATE ROLE "+role+" LOGIN PASSWORD 'hunter2'", "REVOKE CREATE ON SCHEMA public FROM PUBLIC")
	keywords := fmt.Sprintf("host=%s port=%s dbname=%s user=%s password=hunter2", address.Hostname(), address.Port(), address.Path[1:], role)
	Contains(t, w.Program(2, "token", "--database", keywords).Stderr, "may not create tables", "GRANT USAGE, CREATE ON SCHEMA", "!hunter2")
	runSQL(t, database, "GRANT CREATE ON SCHEMA public TO "+role)
	w.Program(0, "token", "--database", keywords)
	if made := Must(filepath.Glob(filepath.Join(w.Dir, "host=*"))); len(made) > 0 {
		t.Errorf("it made %q", made)
	}
}
