package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// A connection that goes silent cannot be told from a slow one, so every wait on PostgreSQL has an end.
const (
	// silenceLimit is how long a small statement may go unanswered.
	silenceLimit = 3 * time.Second
	// abandonedAfter is when PostgreSQL ends a write whose server has gone quiet, and frees the lock.
	abandonedAfter = 4 * time.Second
	// heartbeat keeps a write that is busy planning from looking abandoned.
	heartbeat = 500 * time.Millisecond
	// lockLimit is how long a write waits for that of another server.
	lockLimit = 5 * time.Second
)

var errStandby = errors.New("the database is a standby, whose answers may be stale; point the server at the primary")

// postgresConfig keeps no state in the session, so that PgBouncer works in either mode.
func postgresConfig(database string) (*pgx.ConnConfig, error) {
	config, err := pgx.ParseConfig(database)
	if err != nil { // its text may hold the password
		return nil, errors.New(
			"the PostgreSQL URL cannot be read; write it as postgres://user:password@host:5432/name, with special characters percent-encoded",
		)
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, silenceLimit)
	config.DefaultQueryExecMode = pgx.QueryExecModeExec
	return config, nil
}

func readPostgres(database string) (*sql.DB, error) {
	config, err := postgresConfig(database)
	if err != nil {
		return nil, err
	}
	return stdlib.OpenDB(*config), nil
}

func openPostgres(_ context.Context, database string) (*Store, error) {
	config, err := postgresConfig(database)
	if err != nil {
		return nil, err
	}
	if config.ValidateConnect == nil { // of several hosts, this picks the primary
		config.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsPrimary
	}
	return &Store{
		postgres: true,
		db:       pooled(stdlib.OpenDB(*config)),
		searches: pooled(stdlib.OpenDB(*config)),
		head:     &postgresHead{config: config},
	}, nil
}

type postgresHead struct {
	config *pgx.ConnConfig
	conn   *pgx.Conn
	mode   pgx.QueryExecMode
}

func (h *postgresHead) read(ctx context.Context) (Revision, error) {
	ctx, cancel := context.WithTimeout(ctx, silenceLimit)
	defer cancel()
	wasOpen := h.conn != nil
	revision, err := h.try(ctx)
	if err != nil && wasOpen && ctx.Err() == nil { // the database may have restarted since the last request
		revision, err = h.try(ctx)
	}
	return revision, err
}

func (h *postgresHead) try(ctx context.Context) (r Revision, err error) {
	if h.conn == nil {
		err = h.connect(ctx)
	}
	standby := false
	if err == nil {
		err = h.conn.QueryRow(ctx, "SELECT revision, stamp, pg_is_in_recovery() FROM head", h.mode).Scan(&r.Number, &r.Stamp, &standby)
	}
	if standby {
		err = errStandby
	}
	if err != nil {
		_ = h.close() // the failure to report is the first
	}
	return r, err
}

// connect prepares the query unless a pooler stands in between, which shows in a made-up process id.
func (h *postgresHead) connect(ctx context.Context) (err error) {
	if h.conn, err = pgx.ConnectConfig(ctx, h.config); err != nil {
		return err
	}
	var backend int64
	if err := h.conn.QueryRow(ctx, "SELECT pg_backend_pid()").Scan(&backend); err != nil {
		return err
	}
	h.mode = pgx.QueryExecModeExec
	if backend == int64(h.conn.PgConn().PID()) {
		h.mode = pgx.QueryExecModeCacheStatement
	}
	return nil
}

func (h *postgresHead) close() error {
	if h.conn == nil {
		return nil
	}
	conn := h.conn
	h.conn = nil
	ctx, cancel := context.WithTimeout(context.Background(), heartbeat)
	defer cancel()
	return conn.Close(ctx)
}
