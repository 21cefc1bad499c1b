package access

import "math"

// This file gives a state its time, by which the evaluator tells the bindings that have ended.

// instant is a Time in four bytes, so that it fits beside a binding in the evaluator's index.
type instant = uint32

const (
	never instant = math.MaxUint32
	// lastInstant is the time of a state that was told none, in which whatever can end has ended.
	lastInstant = never - 1
)

func instantOf(t Time) instant { return instant(min(max(t, 1), Time(lastInstant))) }

func endOf(b *Binding) instant {
	if b.ExpiresAt == 0 {
		return never
	}
	return instantOf(b.ExpiresAt)
}

// Now returns the state's time.
func (s *State) Now() Time { return Time(s.now.Load()) }

// SetTime sets the time of a state that one goroutine has to itself.
func (s *State) SetTime(now Time) *State {
	s.now.Store(instantOf(now))
	return s
}

// Tick sets the time from a clock, and returns it. Readers may call it side by side: one that read the clock
// earlier never takes the time back from one that read it later.
func (s *State) Tick(clock func() Time) Time {
	for {
		seen := s.now.Load()
		now := clock()
		if instantOf(now) == seen || s.now.CompareAndSwap(seen, instantOf(now)) {
			return now
		}
	}
}

// HasEnded reports whether a binding's expiry has come.
func (s *State) HasEnded(b *Binding) bool { return endOf(b) <= s.now.Load() }
