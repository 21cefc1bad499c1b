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
	Event          string // if set, an action to log even though no record changes
}

// receipt returns the request's empty receipt. The key salts the hash of the body, which may hold
// a secret, and is itself stored only hashed.
func (r Request) receipt() store.Receipt {
	hash := func(text string, rest []byte) string {
		return fmt.Sprintf("%x", sha256.Sum256(append([]byte(text), rest...)))
	}
	return store.Receipt{ID: hash(string(r.Subject)+"\x00", []byte(r.IdempotencyKey)), Request: hash(r.IdempotencyKey+"\x00"+r.Operation+"\x00", r.Body)}
}

// Commit runs one operation as one transaction. A repeat with the same idempotency key gets the first
// result and changes nothing.
func (s *Service) Commit(ctx context.Context, r Request, op Operation) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	err := s.commit(ctx, func(db *store.Tx, now access.Time) (*access.Delta, error, error) { return s.plan(db, r, op, now) })
	if err != nil {
		return err
	}
	s.mu.RLock()
	defer s.mu.RUnlock()
	op.Present(admin.ViewOf(s.state, r.Subject, access.At(time.Now())))
	return nil
}

func (s *Service) plan(db *store.Tx, r Request, op Operation, now access.Time) (delta *access.Delta, refusal, err error) {
	if refusal := r.stillValid(s.state, now); refusal != nil {
		return nil, refusal, nil
	}
	receipt := r.receipt()
	if r.IdempotencyKey != "" {
		switch kept, err := db.Receipt(receipt.ID); {
		case err != nil:
			return nil, nil, err
		case kept.ID != "" && kept.Request != receipt.Request:
			return nil, refuse.With(refuse.Invalid, "this Idempotency-Key was used for another request; use a new key for each"), nil
		case kept.ID != "":
			return nil, nil, op.Recall([]byte(kept.Result))
		}
	}
	tx := admin.Begin(s.state, r.Subject, now)
	var changes []access.Change
	if refusal = op.Plan(tx); refusal == nil {
		changes, refusal = tx.Changes()
	}
	log := newJournal(s.state, r, now, changes)
	if err := db.Audit(log.entries(tx.Target(), refusal)); err != nil || refusal != nil {
		return nil, refusal, err
	}
	if r.IdempotencyKey != "" {
		receipt.Result = string(op.Result())
		if err := db.Keep(receipt, now); err != nil {
			return nil, nil, err
		}
	}
	if len(changes) == 0 {
		return nil, nil, nil
	}
	delta = access.DeltaOf(changes)
	return delta, nil, db.Save(delta)
}

// commit runs plan on the newest state under the database's write lock. A refusal is committed too,
// for its audit entry. Memory changes only after a commit that is known to have succeeded; after one
// of unknown outcome, the next freshness read finds whatever the database holds.
func (s *Service) commit(ctx context.Context, plan func(*store.Tx, access.Time) (delta *access.Delta, refusal, err error)) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeTimeout)
	defer cancel()
	var delta *access.Delta
	var refusal error
	var revision int64
	// Holding s.catching keeps the state still, and costs readers nothing: they need it only
	// when the database is ahead of memory, which from here on only this write can cause.
	locked := false
	defer func() {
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
		delta, refusal, err = plan(db, access.At(time.Now()))
		revision = db.Revision()
		return err
	})
	if err != nil {
		return err
	}
	if delta != nil {
		s.advance(s.state, revision, delta)
	}
	return refusal
}

func encode[T any](value T) json.RawMessage {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err) // records are plain data
	}
	return data
}
