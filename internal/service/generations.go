package service

import (
	"sync"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// This file lets memory change without keeping a check waiting. A small write is applied in place, in microseconds, once
// no long read is under way. A large one, or one that a long read holds up, is applied to a copy, which then takes over.

// generation is a state with those who are reading it.
type generation struct {
	state *access.State
	// checking is held by reads that take microseconds. A writer waits for those, and new ones wait for the writer.
	checking sync.RWMutex
	// reading is held by all others. A writer only ever tries it, so that nobody queues behind a long read.
	reading sync.RWMutex
}

// mostRetired bounds the earlier generations that long reads keep in memory.
const mostRetired = 2

// advance is a change of memory that is ready to be made in an instant.
type advance struct {
	revision store.Revision
	// finish makes it, and abandon gives it up. Only the first call of either counts.
	finish, abandon func()
}

// prepare gets ready to bring memory to a revision. The caller holds s.catching.
func (s *Service) prepare(revision store.Revision, deltas ...*access.Delta) *advance {
	var once sync.Once
	only := func(do func()) func() { return func() { once.Do(do) } }
	current := s.current.Load()
	apply := func(state *access.State) {
		for _, delta := range deltas {
			state.Apply(delta)
		}
	}
	if s.claim(current, deltas) {
		inPlace := func() {
			defer current.reading.Unlock()
			current.checking.Lock()
			defer current.checking.Unlock()
			apply(current.state)
			s.revision.Store(&revision)
		}
		return &advance{revision: revision, finish: only(inPlace), abandon: only(current.reading.Unlock)}
	}
	next := current.state.Clone()
	apply(next)
	takeOver := func() {
		s.install(next, revision)
		go s.retire(current)
	}
	return &advance{revision: revision, finish: only(takeOver), abandon: only(func() { <-s.retired })}
}

// claim gets the generation's reading lock and reports true, or else gets room for a copy. It waits for long reads
// about as long as copying would take.
func (s *Service) claim(g *generation, deltas []*access.Delta) (inPlace bool) {
	const (
		alwaysInPlace = 2000 // records
		leastPatience = 50 * time.Millisecond
	)
	size := 0
	for _, delta := range deltas {
		size += delta.Size()
	}
	isLarge := size > max(alwaysInPlace, g.state.Size()/50)
	patience := time.Now().Add(max(leastPatience, time.Duration(g.state.Size())*time.Microsecond))
	for {
		if isLarge || time.Now().After(patience) {
			select {
			case s.retired <- struct{}{}:
				return false
			default:
			}
		}
		if g.reading.TryLock() {
			return true
		}
		time.Sleep(100 * time.Microsecond)
	}
}

// retire gives a generation's room back once its readers have left.
func (s *Service) retire(g *generation) {
	for !g.reading.TryLock() {
		time.Sleep(time.Millisecond)
	}
	g.reading.Unlock()
	<-s.retired
}

func (s *Service) install(state *access.State, revision store.Revision) {
	state.Tick(s.now)
	s.current.Store(&generation{state: state})
	s.revision.Store(&revision)
}

// state is for the holder of s.catching, under whom nothing changes.
func (s *Service) state() *access.State { return s.current.Load().state }

// read runs do on the state, however long it takes.
func (s *Service) read(do func(*access.State)) {
	g := s.current.Load()
	g.reading.RLock()
	defer g.reading.RUnlock()
	do(g.state)
}

// View runs do on the caller's view. The request must have waited for Fresh, as every route does.
func (s *Service) View(caller Caller, do func(*admin.View) error) error {
	g := s.current.Load()
	g.reading.RLock()
	defer g.reading.RUnlock()
	return s.view(g.state, caller, do)
}

// Glance is View for a question whose cost does not grow with the state. It never waits for a write to be stored.
func (s *Service) Glance(caller Caller, do func(*admin.View) error) error {
	g := s.current.Load()
	g.checking.RLock()
	defer g.checking.RUnlock()
	return s.view(g.state, caller, do)
}

func (s *Service) view(state *access.State, caller Caller, do func(*admin.View) error) error {
	v, err := caller.ViewOf(state, state.Tick(s.now), s.options.Limits)
	if err != nil {
		return err
	}
	return do(v)
}
