package provider

import (
	"context"
	"sync"
	"time"
)

// How long a refused write waits for the rest of its apply. Terraform does not say what is still to come, so the end of
// the apply shows only as silence.
const (
	firstPatience = 3 * time.Second
	// laterPatience holds once one write has waited in vain, so that many real conflicts do not add up to minutes.
	laterPatience = 200 * time.Millisecond
	retryPause    = 25 * time.Millisecond
)

// activity follows the writes of an apply, or the resources of a plan.
type activity struct {
	mu       sync.Mutex
	underWay int
	finished int
	last     time.Time
	inVain   bool
}

// during runs work, which counts as progress if it succeeds.
func (a *activity) during(work func() error) error {
	a.mu.Lock()
	a.underWay++
	a.mu.Unlock()
	err := work()
	a.mu.Lock()
	defer a.mu.Unlock()
	a.underWay--
	if err == nil {
		a.finished++
		a.last = time.Now()
		a.inVain = false
	}
	return err
}

func (a *activity) progress() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.finished
}

// await reports whether there was progress beyond seen before all went quiet. Waiters give up one at a
// time: each frees one of Terraform's slots, which may be all that the next write was waiting for.
func (a *activity) await(ctx context.Context, seen int, patience time.Duration) bool {
	for since := time.Now(); ctx.Err() == nil; {
		time.Sleep(retryPause)
		if progressed, settled := a.look(seen, since, patience); settled {
			return progressed
		}
	}
	return false
}

func (a *activity) look(seen int, since time.Time, patience time.Duration) (progressed, settled bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.finished > seen {
		return true, true
	}
	if a.inVain {
		patience = min(patience, laterPatience)
	}
	if a.underWay > 0 || time.Since(since) < patience || time.Since(a.last) < patience {
		return false, false
	}
	a.inVain = true
	a.last = time.Now()
	return false, true
}

// patiently repeats a refused write for as long as the apply's other writes may clear its way.
func (s *session) patiently(ctx context.Context, try func() error) error {
	for {
		seen := s.writing.progress()
		err := s.writing.during(try)
		if !s.apply.mayYetPass(err) || !s.writing.await(ctx, seen, firstPatience) {
			return err
		}
	}
}
