// Package service runs reads and writes for a caller. It keeps the state in memory, never older
// than the request, and makes each write one transaction: authorize, judge, store, log.
package service

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// Service is one server's hold on a database.
type Service struct {
	store *store.Store
	fresh *sharedRead

	writing  sync.Mutex   // one write at a time, so that waiting ones hold no connection
	catching sync.Mutex   // held while memory is brought to a newer revision
	mu       sync.RWMutex // guards state
	state    *access.State
	revision atomic.Int64
	keys     atomic.Pointer[auth.Keyring]
}

// Open opens a database, loads it, and gives a new one its first signing key.
func Open(ctx context.Context, database string) (*Service, error) {
	db, err := store.Open(ctx, database)
	if err != nil {
		return nil, err
	}
	s := &Service{store: db}
	if err = s.rotateKey(ctx, 0, true); err == nil {
		err = db.Read(ctx, s.catchUp)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	s.fresh = newSharedRead(s.refresh)
	return s, nil
}

// Close closes the database.
func (s *Service) Close() error {
	s.fresh.stop()
	return s.store.Close()
}

// Fresh returns once memory holds every write that was acknowledged, by any server, before the call.
func (s *Service) Fresh(ctx context.Context) error { return s.fresh.wait(ctx) }

// Revision returns the revision that memory holds.
func (s *Service) Revision() int64 { return s.revision.Load() }

// Keys returns the signing keys.
func (s *Service) Keys() *auth.Keyring { return s.keys.Load() }

const (
	freshnessTimeout = 3 * time.Second
	writeTimeout     = 5 * time.Minute
)

func (s *Service) refresh() error {
	ctx, cancel := context.WithTimeout(context.Background(), freshnessTimeout)
	defer cancel()
	known := s.revision.Load()
	revision, err := s.store.Revision(ctx)
	if err != nil || revision == known {
		return err
	}
	s.catching.Lock()
	defer s.catching.Unlock()
	if revision > known && revision <= s.revision.Load() { // it was this server's own write
		return nil
	}
	long, cancel := context.WithTimeout(context.Background(), writeTimeout)
	defer cancel()
	return s.store.Read(long, s.catchUp)
}

// catchUp brings memory to the transaction's revision. The caller holds s.catching.
func (s *Service) catchUp(tx *store.Tx) (err error) {
	var deltas []*access.Delta
	whole, state := false, s.state
	if state != nil {
		if tx.Revision() == s.revision.Load() {
			return nil
		}
		if deltas, whole, err = tx.Since(s.revision.Load()); err != nil {
			return err
		}
	}
	if !whole {
		if state, err = tx.Load(); err != nil {
			return err
		}
		deltas = nil
	}
	keysChanged := !whole
	for _, delta := range deltas { // a rotation is the only revision without records
		keysChanged = keysChanged || len(delta.Put.All())+len(delta.Removed.All()) == 0
	}
	if keysChanged {
		if err := s.loadKeys(tx); err != nil {
			return err
		}
	}
	s.advance(state, tx.Revision(), deltas...)
	return nil
}

func (s *Service) advance(state *access.State, revision int64, deltas ...*access.Delta) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, delta := range deltas {
		state.Apply(delta)
	}
	s.state = state
	s.revision.Store(revision)
}

// Caller is who makes a request.
type Caller struct {
	auth.Identity
	RequestID string
}

// Operator is the caller for commands that hold the database itself.
var Operator = Caller{Identity: auth.Identity{Subject: access.Operator}}

// stillValid refuses a token whose subject, or anything that it came from, is gone.
func (c Caller) stillValid(state *access.State, now access.Time) error {
	valid := state.Subject(string(c.Subject)) != nil
	for _, id := range c.Needs {
		credential := state.Credential(id)
		valid = valid && (credential != nil && !credential.ExpiresAt.Passed(now) || state.Subject(string(id)) != nil)
	}
	if !valid {
		return refuse.With(refuse.Unauthenticated, "the account or credential behind this token has been deleted or has expired; sign in again")
	}
	return nil
}

// View runs do on the caller's view. The request must have waited for Fresh, as every route does.
func (s *Service) View(caller Caller, do func(*admin.View) error) error {
	s.mu.RLock()
	defer s.mu.RUnlock()
	now := access.At(time.Now())
	if err := caller.stillValid(s.state, now); err != nil {
		return err
	}
	return do(admin.ViewOf(s.state, caller.Subject, now))
}

// Log reads the audit log of a node.
func (s *Service) Log(ctx context.Context, caller Caller, node string, q store.AuditQuery) (entries []api.LogEntry, err error) {
	if q.Log, err = Read(s, caller, func(v *admin.View) (access.ID, error) { return v.LogScope(node) }); err != nil {
		return nil, err
	}
	err = s.store.Read(ctx, func(tx *store.Tx) (err error) {
		entries, err = tx.AuditLog(q)
		return err
	})
	return entries, err
}
