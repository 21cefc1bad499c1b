package auth

import (
	"crypto/sha256"
	"sync"
	"time"
)

// The limit on guessing secrets.
const (
	MaxFailedSignIns  = 10
	FailedSignInsSpan = time.Minute
)

// Throttle counts failed sign-ins by client, in fixed spans. The zero value is ready.
type Throttle struct {
	mu       sync.Mutex
	settled  sync.Cond
	started  time.Time
	failures map[clientKey]int
	underWay map[clientKey]int
}

type clientKey [sha256.Size]byte

// Attempt runs a sign-in, unless the client must wait; then it returns for how long. Attempts under way count
// as failures until they end, so parallel guesses get no more tries than those in a row.
func (t *Throttle) Attempt(client string, try func() (failed bool)) (wait time.Duration) {
	key := clientKey(sha256.Sum256([]byte(client)))
	if wait := t.enter(key); wait > 0 {
		return wait
	}
	failed := true
	defer func() { t.leave(key, failed) }()
	failed = try()
	return 0
}

func (t *Throttle) enter(key clientKey) (wait time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.underWay == nil {
		t.underWay = map[clientKey]int{}
		t.settled.L = &t.mu
	}
	for {
		now := time.Now()
		if now.Sub(t.started) >= FailedSignInsSpan {
			t.started = now
			t.failures = map[clientKey]int{}
		}
		if t.failures[key] >= MaxFailedSignIns {
			return t.started.Add(FailedSignInsSpan).Sub(now)
		}
		if t.failures[key]+t.underWay[key] < MaxFailedSignIns {
			t.underWay[key]++
			return 0
		}
		t.settled.Wait()
	}
}

func (t *Throttle) leave(key clientKey, failed bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.underWay[key]--
	if t.underWay[key] == 0 {
		delete(t.underWay, key)
	}
	if failed {
		t.failures[key]++
	}
	t.settled.Broadcast()
}
