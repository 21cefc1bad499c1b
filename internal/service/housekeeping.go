package service

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// keepHouse starts the periodic work. Refusals are settled once more when it is stopped.
func (s *Service) keepHouse() (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		for ticks := time.Tick(time.Minute); ctx.Err() == nil; {
			s.warnOf("pruning the audit log", s.pruneExpired(ctx))
			s.warnOf("dropping lapsed receipts and sessions", s.sweep(ctx))
			pause(ctx, ticks, nil)
			s.warnOf("logging the count of refused writes", s.SettleRefusals(context.WithoutCancel(ctx)))
		}
	})
	running.Go(func() {
		for ticks := time.Tick(time.Second); pause(ctx, ticks, nil); {
			s.warnOf("finishing overdue requests", s.FinishOverdueRequests(ctx))
		}
	})
	if s.options.Notify.IsSet() {
		running.Go(func() { s.keepSending(ctx) })
		running.Go(func() { s.keepWatchingGuardrails(ctx) })
	}
	return func() {
		cancel()
		running.Wait()
	}
}

// pause waits for a tick or a call to wake, and reports false if the work is to stop.
func pause(ctx context.Context, ticks <-chan time.Time, wake <-chan struct{}) bool {
	select {
	case <-ticks:
	case <-wake:
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}

func (s *Service) warnOf(work string, err error) {
	if err != nil && !errors.Is(err, context.Canceled) {
		s.options.Log.Warn(work+" failed", "error", err.Error())
	}
}

// SettleRefusals logs the refused writes that have only been counted so far.
func (s *Service) SettleRefusals(ctx context.Context) error {
	entries := s.refusals.settle(access.At(time.Now()))
	if len(entries) == 0 {
		return nil
	}
	return s.bookkeep(ctx, func(tx *store.Tx) error { return tx.Audit(entries) })
}

// bookkeep is a write that changes no record. It is not cut short, as the writes that wait would fail with it.
func (s *Service) bookkeep(ctx context.Context, do func(*store.Tx) error) error {
	return s.writing.run(ctx, func() error { return s.store.Write(context.WithoutCancel(ctx), do) })
}

func (s *Service) pruneExpired(ctx context.Context) error {
	if s.options.AuditRetention == 0 {
		return nil
	}
	return s.Prune(ctx, time.Now().Add(-s.options.AuditRetention))
}

// Prune deletes the audit entries and finished requests from before a time, a few at once so that other writes get their turn.
func (s *Service) Prune(ctx context.Context, before time.Time) error {
	for more := true; more; {
		err := s.bookkeep(ctx, func(tx *store.Tx) (err error) {
			if more, err = tx.PruneAudit(access.At(before)); more || err != nil {
				return err
			}
			more, err = tx.PruneRequests(access.At(before))
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// sweep drops the remnants and sessions that have lapsed.
func (s *Service) sweep(ctx context.Context) error {
	lapsed := func(v *admin.View) (int, error) { return len(v.Lapsed()), nil }
	drop := func(tx *admin.Tx) error {
		tx.Sweep()
		return nil
	}
	for {
		if count, err := Read(s, Operator, lapsed); err != nil || count == 0 {
			return err
		}
		if err := s.act(ctx, Request{Caller: Operator}, drop); err != nil {
			return err
		}
	}
}
