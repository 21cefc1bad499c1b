package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"time"
)

// Tx is one transaction. It sees one revision throughout.
type Tx struct {
	ctx      context.Context
	tx       *sql.Tx
	postgres bool
	revision Revision
	auditSeq int64

	busy    sync.Mutex // held for each statement, so that a heartbeat never cuts in
	watch   watchdog
	written int // bytes, roughly
}

// watchdog ends a transaction whose connection has gone silent. The zero value never does.
type watchdog struct{ timer *time.Timer }

// expect gives the database so long to answer.
func (w watchdog) expect(limit time.Duration) {
	if w.timer != nil {
		w.timer.Reset(limit)
	}
}

func (w watchdog) rest() {
	if w.timer != nil {
		w.timer.Stop()
	}
}

var errSilent = errors.New("the database did not answer in time")

// workLimit is how long the database may take over so many bytes.
func workLimit(size int) time.Duration {
	const bytesPerSecond = 200_000
	return silenceLimit + time.Duration(size)*time.Second/bytesPerSecond
}

// Read runs do on a consistent view of the database.
func (s *Store) Read(ctx context.Context, do func(*Tx) error) error {
	return s.transact(ctx, s.db, true, do)
}

// Search is Read on the connections that are kept for reading the audit log.
func (s *Store) Search(ctx context.Context, do func(*Tx) error) error {
	return s.transact(ctx, s.searches, true, do)
}

// Write runs do as the only writer of all servers, and commits unless it fails.
func (s *Store) Write(ctx context.Context, do func(*Tx) error) error {
	return s.transact(ctx, s.db, false, do)
}

func (s *Store) transact(ctx context.Context, db *sql.DB, readOnly bool, do func(*Tx) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	t := &Tx{ctx: ctx, postgres: s.postgres}
	if s.postgres {
		t.watch.timer = time.AfterFunc(silenceLimit, func() { cancel(errSilent) })
		defer t.watch.rest()
	}
	err := t.run(db, readOnly, do)
	if neverBegan := t.tx == nil; neverBegan && s.postgres && ctx.Err() == nil { // the pool may be from before a restart
		s.dropIdleConnections()
		err = t.run(db, readOnly, do)
	}
	if err != nil && errors.Is(context.Cause(ctx), errSilent) {
		s.dropIdleConnections()
		return fmt.Errorf("%w: %w", errSilent, err)
	}
	return err
}

func (t *Tx) run(db *sql.DB, readOnly bool, do func(*Tx) error) (err error) {
	if t.tx, err = db.BeginTx(t.ctx, txOptions(t.postgres, readOnly)); err != nil {
		return err
	}
	defer func() {
		t.watch.expect(silenceLimit)
		_ = t.tx.Rollback() // does nothing after a commit
	}()
	if err := t.readHead(readOnly); err != nil {
		return err
	}
	stop := t.keepAlive(t.postgres && !readOnly)
	err = do(t)
	stop()
	if err != nil {
		return err
	}
	t.watch.expect(workLimit(t.written)) // foreign keys are checked now
	return t.tx.Commit()
}

func txOptions(postgres, readOnly bool) *sql.TxOptions {
	options := &sql.TxOptions{ReadOnly: readOnly}
	switch {
	case postgres && readOnly:
		options.Isolation = sql.LevelRepeatableRead
	case postgres:
		options.Isolation = sql.LevelReadCommitted
	}
	return options
}

func (t *Tx) readHead(readOnly bool) error {
	query := "SELECT revision, stamp, audit_seq, false FROM head"
	if t.postgres {
		query = "SELECT revision, stamp, audit_seq, pg_is_in_recovery() FROM head"
	}
	t.watch.expect(silenceLimit)
	if t.postgres && !readOnly {
		const limits = "SELECT set_config('idle_in_transaction_session_timeout', ?, true), set_config('lock_timeout', ?, true)"
		if err := t.exec(limits, abandonedAfter.String(), lockLimit.String()); err != nil {
			return err
		}
		query += " FOR UPDATE"
		t.watch.expect(lockLimit + time.Second)
	}
	defer t.watch.rest()
	standby := false
	err := t.tx.QueryRowContext(t.ctx, query).Scan(&t.revision.Number, &t.revision.Stamp, &t.auditSeq, &standby)
	if standby {
		return errStandby
	}
	return err
}

// keepAlive sends a statement now and then until it is stopped.
func (t *Tx) keepAlive(wanted bool) (stop func()) {
	if !wanted {
		return func() {}
	}
	done := make(chan struct{})
	var beating sync.WaitGroup
	beating.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(heartbeat):
				_ = t.exec("SELECT 1") // a failure shows in the next statement
			}
		}
	})
	return func() {
		close(done)
		beating.Wait()
	}
}

// Revision returns the revision that the transaction sees.
func (t *Tx) Revision() Revision { return t.revision }
