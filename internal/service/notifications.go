package service

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/notify"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// A notification is stored in its write's transaction, and sent by whichever server gets to it first.

const (
	sentAtOnce = 20
	// sendingLease keeps other servers from a batch. One that stops meanwhile leaves it to them afterwards.
	sendingLease access.Seconds = 30
	longestRetry access.Seconds = 10 * 60
	// notificationLife bounds what a webhook that is gone for good can pile up.
	notificationLife access.Seconds = 7 * 24 * 60 * 60
)

// announce queues the events of a write, and reports whether there were any.
func (s *Service) announce(db *store.Tx, log *journal, violations []guardrail.Violation) (bool, error) {
	if !s.options.Notify.IsSet() {
		return false, nil
	}
	var events []notify.Event
	for _, c := range log.changes {
		if r, isRequest := c.After.(*access.Request); isRequest {
			events = append(events, notify.OfRequest(c.Before == nil, r, log.now))
		}
	}
	broken := map[access.ID]notify.Breach{}
	for _, v := range violations {
		broken[v.Guardrail.ID] = notify.BreachOf(log.state, v.Guardrail, asCommitted(v))
	}
	if err := announceBreaches(db, broken, log.now); err != nil {
		return false, err
	}
	return len(events)+len(broken) > 0, queue(db, events)
}

func queue(db *store.Tx, events []notify.Event) error {
	all := make([]store.Notification, len(events))
	for i, e := range events {
		all[i] = store.Notification{ID: e.ID, Event: string(encode(e)), CreatedAt: e.Time, DueAt: e.Time}
	}
	return db.Queue(all)
}

// announceBreaches queues an event for each guardrail that is not known to be broken already.
func announceBreaches(db *store.Tx, broken map[access.ID]notify.Breach, now access.Time) error {
	if len(broken) == 0 {
		return nil
	}
	marked, err := db.MarkedBroken()
	if err != nil {
		return err
	}
	var events []notify.Event
	for id, breach := range broken {
		if slices.Contains(marked, id) {
			continue
		}
		events = append(events, notify.OfBreach(breach, now))
		if err := db.MarkBroken(id); err != nil {
			return err
		}
	}
	return queue(db, events)
}

// keepWatchingGuardrails finds those that no write was seen to break: a new one, or one with too few holders left.
// It rests twenty times as long as it works.
func (s *Service) keepWatchingGuardrails(ctx context.Context) {
	var judged store.Revision
	var judgedAt access.Time
	const lookAgain = 60 // seconds, for what an expiry breaks
	for rest := time.Second; pause(ctx, time.After(rest), nil); {
		revision := *s.revision.Load()
		if revision == judged && s.now() < judgedAt+lookAgain {
			continue
		}
		started := time.Now()
		err := s.watchGuardrails(ctx)
		if s.warnOf("looking for broken guardrails", err); err == nil {
			judged = revision
			judgedAt = s.now()
		}
		rest = max(time.Second, 20*time.Since(started))
	}
}

func (s *Service) watchGuardrails(ctx context.Context) error {
	var marked []access.ID
	err := s.store.Read(ctx, func(db *store.Tx) (err error) {
		marked, err = db.MarkedBroken()
		return err
	})
	if err = cmp.Or(err, s.Fresh(ctx)); err != nil {
		return err
	}
	broken := s.brokenGuardrails()
	var mended []access.ID
	for _, id := range marked {
		if _, still := broken[id]; !still {
			mended = append(mended, id)
		}
		delete(broken, id)
	}
	if len(broken)+len(mended) == 0 {
		return nil
	}
	defer s.wakeSender()
	return s.bookkeep(ctx, func(db *store.Tx) error {
		return cmp.Or(db.MarkMended(mended), announceBreaches(db, broken, s.now()))
	})
}

func (s *Service) wakeSender() {
	select {
	case s.queued <- struct{}{}:
	default:
	}
}

func (s *Service) keepSending(ctx context.Context) {
	for ticks := time.Tick(time.Second); pause(ctx, ticks, s.queued); {
		s.warnOf("sending notifications", s.sendDue(ctx))
	}
}

// claimDue takes the write lock only if something is due.
func (s *Service) claimDue(ctx context.Context) (due []store.Notification, err error) {
	list := func(db *store.Tx) (err error) {
		due, err = db.DueNotifications(s.now(), sentAtOnce)
		return err
	}
	if err := s.store.Read(ctx, list); err != nil || len(due) == 0 {
		return nil, err
	}
	err = s.bookkeep(ctx, func(db *store.Tx) error {
		err := list(db)
		for i := range due {
			due[i].DueAt = s.now().Add(sendingLease)
		}
		return cmp.Or(err, db.Queue(due))
	})
	return due, err
}

func (s *Service) sendDue(ctx context.Context) error {
	due, err := s.claimDue(ctx)
	if err != nil || len(due) == 0 {
		return err
	}
	var done []access.ID
	var again []store.Notification
	for _, n := range due {
		if hasTime := s.now().Add(access.SecondsOf(notify.Timeout)) < n.DueAt; !hasTime || ctx.Err() != nil {
			n.DueAt = s.now()
			again = append(again, n)
		} else if s.deliver(ctx, &n) {
			done = append(done, n.ID)
		} else {
			again = append(again, n)
		}
	}
	if len(done) == sentAtOnce {
		s.wakeSender()
	}
	return s.bookkeep(context.WithoutCancel(ctx), func(db *store.Tx) error { return cmp.Or(db.Dequeue(done), db.Queue(again)) })
}

// deliver makes one attempt. It reports whether the notification is done with, and otherwise sets when it is due again.
func (s *Service) deliver(ctx context.Context, n *store.Notification) (done bool) {
	err := s.options.Notify.Post(ctx, n.Event)
	if err == nil {
		return true
	}
	if n.CreatedAt.Add(notificationLife).Passed(s.now()) {
		s.options.Log.Error("a notification was given up after a week", "event", string(n.ID), "error", err.Error())
		return true
	}
	s.warnOf("delivering the notification "+string(n.ID), err)
	n.DueAt = s.now().Add(min(1<<min(n.Attempts, 10), longestRetry))
	n.Attempts++
	return false
}
