package service

import (
	"context"
	"errors"
	"sync"
)

// sharedRead lets concurrent callers share one run of a function that started after they arrived.
// singleflight would not do: it joins a run already under way, which may have missed a write.
type sharedRead struct {
	mu      sync.Mutex
	next    *round
	wake    chan struct{}
	stopped chan struct{}
}

type round struct {
	done chan struct{}
	err  error
}

func newSharedRead(read func() error) *sharedRead {
	s := &sharedRead{wake: make(chan struct{}, 1), stopped: make(chan struct{})}
	go func() {
		for {
			select {
			case <-s.stopped:
				return
			case <-s.wake:
			}
			s.mu.Lock()
			r := s.next
			s.next = nil
			s.mu.Unlock()
			r.err = read()
			close(r.done)
		}
	}()
	return s
}

func (s *sharedRead) wait(ctx context.Context) error {
	s.mu.Lock()
	if s.next == nil {
		s.next = &round{done: make(chan struct{})}
		s.wake <- struct{}{} // never blocks: there is one token for each round
	}
	r := s.next
	s.mu.Unlock()
	select {
	case <-r.done:
		return r.err
	case <-ctx.Done():
		return ctx.Err()
	case <-s.stopped:
		return errors.New("the server is stopping")
	}
}

func (s *sharedRead) stop() { close(s.stopped) }
