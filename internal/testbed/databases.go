package testbed

import (
	"context"
	"crypto/rand"
	"errors"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
)

// EachDatabase runs a test on a new SQLite database and on a new PostgreSQL one.
func EachDatabase(t *testing.T, test func(t *testing.T, database string)) {
	t.Run("sqlite", func(t *testing.T) { test(t, SQLite(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, Postgres(t)) })
}

// SQLite returns the name of a file that does not exist yet.
func SQLite(t testing.TB) string { return filepath.Join(t.TempDir(), "membership.db") }

// Postgres returns the URL of a new, empty database.
func Postgres(t testing.TB) string {
	t.Helper()
	cluster, err := sharedCluster()
	if errors.Is(err, ErrNoPostgres) {
		Lacking(t, err.Error())
	}
	Check(t, err)
	name := "membership_test_" + strings.ToLower(rand.Text()[:10])
	run := func(statement string) error {
		conn, err := pgx.Connect(context.Background(), cluster)
		if err == nil {
			_, err = conn.Exec(context.Background(), statement)
			err = errors.Join(err, conn.Close(context.Background()))
		}
		return err
	}
	Check(t, run("CREATE DATABASE "+name))
	t.Cleanup(func() { Check(t, run("DROP DATABASE "+name+" WITH (FORCE)")) })
	address := Must(url.Parse(cluster))
	address.Path = name
	return address.String()
}

var sharedCluster = sync.OnceValues(func() (string, error) {
	if given := os.Getenv("MEMBERSHIP_TEST_POSTGRES"); given != "" {
		return given, nil
	}
	cluster, stop, err := StartPostgres()
	if err == nil {
		cleanups = append(cleanups, stop)
	}
	return cluster, err
})

// ErrNoPostgres means that there are no binaries to start.
var ErrNoPostgres = errors.New("PostgreSQL is not installed; install it, or set MEMBERSHIP_TEST_POSTGRES to a URL")

// FreePort returns a loopback port that was free a moment ago.
func FreePort() int {
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))
	defer func() { _ = listener.Close() }()
	return listener.Addr().(*net.TCPAddr).Port
}
