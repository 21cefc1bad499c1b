package testbed

import (
	"sync/atomic"
	"time"
)

// Clock is a time that passes only when a test says so.
type Clock struct{ unix atomic.Int64 }

// NewClock returns one that stands at the present.
func NewClock() *Clock {
	c := &Clock{}
	c.unix.Store(time.Now().Unix())
	return c
}

// Now tells the time.
func (c *Clock) Now() time.Time { return time.Unix(c.unix.Load(), 0) }

// Pass lets time go by.
func (c *Clock) Pass(d time.Duration) { c.unix.Add(int64(d / time.Second)) }
