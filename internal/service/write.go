package service

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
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

// Write runs one operation as one transaction, and presents its result on the state that it leaves.
// A repeat with the same idempotency key gets the first result and changes nothing.
func Write[T, Out any](ctx context.Context, s *Service, r Request, do func(*access.Tx) (T, error), present func(*access.View, T) Out) (out Out, err error) {
	var result T
	s.writing.Lock()
	defer s.writing.Unlock()
	err = s.commit(ctx, func(db *store.Tx, now access.Time) (delta *access.Delta, refusal, err error) {
		if refusal := r.stillValid(s.state, now); refusal != nil {
			return nil, refusal, nil
		}
		receipt := r.receipt()
		if r.IdempotencyKey != "" {
			switch kept, err := db.Receipt(receipt.ID); {
			case err != nil:
				return nil, nil, err
			case kept.ID != "" && kept.Request != receipt.Request:
				return nil, access.Refuse(access.Invalid, "this Idempotency-Key was used for another request; use a new key for each"), nil
			case kept.ID != "":
				return nil, nil, json.Unmarshal([]byte(kept.Result), &result)
			}
		}
		tx := s.state.Begin(r.Subject, now)
		var changes []access.Change
		if result, refusal = do(tx); refusal == nil {
			changes, refusal = tx.Changes()
		}
		log := newJournal(s.state, r, now, changes)
		if err := db.Audit(log.entries(tx.Target(), refusal)); err != nil || refusal != nil {
			return nil, refusal, err
		}
		if r.IdempotencyKey != "" {
			receipt.Result = string(encode(result))
			if err := db.Keep(receipt, now); err != nil {
				return nil, nil, err
			}
		}
		if len(changes) == 0 {
			return nil, nil, nil
		}
		delta = access.DeltaOf(changes)
		return delta, nil, db.Save(delta)
	})
	if err != nil {
		return out, err
	}
	s.mu.RLock()
	defer s.mu.RUnlock()
	return present(s.state.As(r.Subject, access.At(time.Now())), result), nil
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

// DryRun checks a write as Write would, and changes and logs nothing.
func DryRun[T any](s *Service, caller Caller, do func(*access.Tx) (T, error)) (access.Preview, error) {
	return Read(s, caller, func(v *access.View) (access.Preview, error) {
		tx := v.State().Begin(caller.Subject, v.Now())
		_, err := do(tx)
		if err == nil {
			_, err = tx.Changes()
		}
		if err != nil {
			return access.Preview{}, err
		}
		return tx.Preview(), nil
	})
}

// AsIs presents a result unchanged.
func AsIs[T any](_ *access.View, result T) T { return result }

func encode[T any](value T) json.RawMessage {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err) // records are plain data
	}
	return data
}
