package service

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// Request describes a write, for the audit log and for recognising a repeat.
type Request struct {
	Caller
	Operation      string // such as "PUT /nodes/org_x/members/ada@example.com"
	IdempotencyKey string
	Body           []byte
	Receipt        string // names the apply that the write is part of
	Event          string // if set, an action to log even though no record changes
}

// idempotency returns the request's record, without its result. The key salts the hash of the body, which may hold
// a secret, and is itself stored only hashed.
func (r Request) idempotency() store.Receipt {
	hash := func(text string, rest []byte) string {
		return fmt.Sprintf("%x", sha256.Sum256(append([]byte(text), rest...)))
	}
	return store.Receipt{
		ID:      hash(string(r.Subject)+"\x00", []byte(r.IdempotencyKey)),
		Request: hash(r.IdempotencyKey+"\x00"+r.Operation+"\x00", r.Body),
	}
}

// writeTimeout bounds one write, and its wait for a turn.
const writeTimeout = 5 * time.Minute

// Commit runs one operation as one transaction. A repeat with the same idempotency key gets the first
// result and changes nothing.
func (s *Service) Commit(ctx context.Context, r Request, op Operation) error {
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	return s.writing.run(ctx, func() error {
		if err := s.commit(ctx, r, op); err != nil {
			return err
		}
		s.read(func(state *access.State) { op.Present(admin.ViewOf(state, r.Subject, state.Tick(s.now))) })
		return nil
	})
}

// outcome is what a write comes to: a change, a refusal, or neither.
type outcome struct {
	delta     *access.Delta
	refusal   error
	announced bool // it has queued a notification
}

var errReusedKey = refuse.With(refuse.Invalid, "this Idempotency-Key was used for another request; use a new key for each")

func (s *Service) plan(db *store.Tx, r Request, op Operation) (outcome, error) {
	now := s.state().Tick(s.now)
	v, refusal := r.ViewOf(s.state(), now, s.options.Limits)
	if refusal != nil {
		return outcome{refusal: refusal}, nil
	}
	idempotency := r.idempotency()
	if r.IdempotencyKey != "" {
		switch kept, err := db.Receipt(idempotency.ID); {
		case err != nil:
			return outcome{}, err
		case kept.ID != "" && kept.Request != idempotency.Request:
			return outcome{refusal: errReusedKey}, nil
		case kept.ID != "":
			return outcome{}, op.Recall([]byte(kept.Result))
		}
	}
	tx := v.Begin().WithReceipt(r.Receipt)
	var changes []access.Change
	refusal = op.Plan(tx)
	if refusal == nil {
		changes, refusal = tx.Changes()
	}
	log := newJournal(s.state(), r, now, changes)
	if refusal != nil {
		return outcome{refusal: refusal}, s.logRefusal(db, log, tx, refusal)
	}
	if err := db.Audit(append(log.entries(tx.Target()), log.breaches(tx.Violations())...)); err != nil {
		return outcome{}, err
	}
	announced, err := s.announce(db, log, tx.Violations())
	if err != nil {
		return outcome{}, err
	}
	if r.IdempotencyKey != "" {
		idempotency.Result = string(op.Result())
		if err := db.Keep(idempotency, now); err != nil {
			return outcome{}, err
		}
	}
	if len(changes) == 0 {
		return outcome{}, nil
	}
	delta := access.DeltaOf(changes)
	return outcome{delta: delta, announced: announced}, db.Save(delta)
}

func (s *Service) logRefusal(db *store.Tx, log *journal, tx *admin.Tx, refusal error) error {
	if refuse.CodeOf(refusal) == refuse.NotFound { // mostly the deletion of what is gone already
		return nil
	}
	reason := refusal.Error()
	if tx.Crosses() {
		reason = string(refuse.CodeOf(refusal))
	}
	e := log.entry("refused", tx.Target(), log.operation()+": "+reason)
	if !s.refusals.admit(e) {
		return nil
	}
	return db.Audit([]store.AuditEntry{e})
}

// commit plans on the newest state under the database's write lock. A refusal is committed too,
// for its audit entry. Memory changes only after a commit that is known to have succeeded; after one
// of unknown outcome, the next freshness read finds whatever the database holds.
func (s *Service) commit(ctx context.Context, r Request, op Operation) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeTimeout)
	defer cancel()
	var result outcome
	var next *advance
	// Holding s.catching keeps the state still, and costs readers nothing: they need it only
	// when the database is ahead of memory, which from here on only this write can cause.
	locked := false
	defer func() {
		if next != nil {
			next.abandon()
			s.committing.Store(nil)
		}
		if locked {
			s.catching.Unlock()
		}
	}()
	err := s.store.Write(ctx, func(db *store.Tx) (err error) {
		s.catching.Lock()
		locked = true
		if err := s.catchUp(db); err != nil {
			return err
		}
		result, err = s.plan(db, r, op)
		if err == nil && result.delta != nil {
			next = s.prepare(db.Revision(), result.delta)
			s.committing.Store(next)
		}
		return err
	})
	if err != nil {
		return err
	}
	if next != nil {
		next.finish()
	}
	if result.announced {
		s.wakeSender()
	}
	return result.refusal
}

func encode[T any](value T) json.RawMessage {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err) // records are plain data
	}
	return data
}
