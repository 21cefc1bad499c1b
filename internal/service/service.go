// Package service runs reads and writes for a caller. It keeps the state in memory, never older
// than the request, and makes each write one transaction: authorize, judge, store, log.
package service

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/notify"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// Options is how a service is set up. The zero value has the defaults.
type Options struct {
	KeySecret auth.KeySecret
	Limits    admin.Limits
	// AuditRetention is how long audit entries are kept. Zero keeps them for ever.
	AuditRetention time.Duration
	// SessionLife is how long a browser stays signed in, and with it the programs that it approves.
	SessionLife time.Duration
	// Notify is where events are posted, if anywhere.
	Notify notify.Webhook
	// Clock tells the time by which access ends. Tests set it.
	Clock func() time.Time
	Log   *slog.Logger
}

// Service is one server's hold on a database.
type Service struct {
	options     Options
	store       *store.Store
	fresh       *sharedRead
	refusals    refusalTally
	broken      brokenCount
	directories directoryTokens
	stop        func()        // ends the housekeeping
	queued      chan struct{} // wakes the sender of notifications

	writing    *turns     // one write at a time, so that waiting ones hold no connection
	catching   sync.Mutex // held while memory is brought to a newer revision
	current    atomic.Pointer[generation]
	retired    chan struct{}              // a token for each earlier generation that is still being read
	committing atomic.Pointer[advance]    // that of this server's own write, from just before its commit
	seen       atomic.Pointer[store.Mark] // the last whose writes are all in memory
	revision   atomic.Pointer[store.Revision]
	keys       atomic.Pointer[auth.Keyring]
}

// Open opens a database with the default options.
func Open(ctx context.Context, database string) (*Service, error) {
	return Options{}.Open(ctx, database)
}

// Open opens a database, loads it, and gives a new one its first signing key.
func (o Options) Open(ctx context.Context, database string) (*Service, error) {
	s, err := o.connect(ctx, database)
	if err != nil {
		return nil, err
	}
	if err = s.prepareKeys(ctx); err == nil {
		err = s.store.Read(ctx, s.catchUp)
	}
	if err != nil {
		return nil, errors.Join(err, s.store.Close())
	}
	s.fresh = newSharedRead(s.refresh)
	s.stop = s.keepHouse()
	return s, nil
}

func (o Options) connect(ctx context.Context, database string) (*Service, error) {
	if err := o.KeySecret.Check(); err != nil {
		return nil, err
	}
	db, err := store.Open(ctx, database)
	if err != nil {
		return nil, err
	}
	o.Log = cmp.Or(o.Log, slog.Default())
	if o.Clock == nil {
		o.Clock = time.Now
	}
	return &Service{
		options: o,
		store:   db,
		writing: newTurns(),
		queued:  make(chan struct{}, 1),
		retired: make(chan struct{}, mostRetired),
	}, nil
}

// Close closes the database.
func (s *Service) Close() error {
	s.stop()
	s.fresh.stop()
	return s.store.Close()
}

// Revision returns the number of the revision that memory holds.
func (s *Service) Revision() int64 { return s.revision.Load().Number }

func (s *Service) now() access.Time { return access.At(s.options.Clock()) }

// searchTimeout bounds one search of the audit log.
const searchTimeout = time.Minute

// Log reads the audit log of a node.
func (s *Service) Log(ctx context.Context, caller Caller, node string, q store.AuditQuery) (entries []api.LogEntry, err error) {
	scope, err := Read(s, caller, func(v *admin.View) (admin.LogScope, error) { return v.LogScope(node) })
	if err != nil {
		return nil, err
	}
	q.Log = scope.Node
	q.Organization = scope.Organization
	ctx, cancel := context.WithTimeout(ctx, searchTimeout)
	defer cancel()
	err = s.store.Search(ctx, func(tx *store.Tx) (err error) {
		entries, err = tx.AuditLog(q)
		return err
	})
	return entries, err
}
