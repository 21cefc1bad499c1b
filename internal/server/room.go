package server

import (
	"context"
	"sync"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// The memory that the bodies of requests under way may take.
const (
	roomForAll       = 256 << 20
	roomForOneCaller = route.MaxBulkBody + 8<<20
	roomWait         = 5 * time.Second
)

var errNoRoom = refuse.With(refuse.Unavailable, "the server is busy with other large requests; try again")

// room shares out the memory for bodies, so that no caller can take it all. The zero value is ready.
type room struct {
	mu    sync.Mutex
	total int64
	taken map[access.ID]int64
	freed chan struct{}
}

// lease is the room of one request.
type lease struct {
	room   *room
	caller access.ID
	size   int64
}

// grow waits a little for the lease to be of a size.
func (l *lease) grow(ctx context.Context, size int64) error {
	ctx, cancel := context.WithTimeout(ctx, roomWait)
	defer cancel()
	for {
		freed := l.room.take(l.caller, size-l.size)
		if freed == nil {
			l.size = size
			return nil
		}
		select {
		case <-freed:
		case <-ctx.Done():
			return errNoRoom
		}
	}
}

// take returns nil if there was room, and otherwise a channel that closes when there may be.
func (r *room) take(caller access.ID, size int64) <-chan struct{} {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.taken == nil {
		r.taken = map[access.ID]int64{}
		r.freed = make(chan struct{})
	}
	if r.total+size > roomForAll || r.taken[caller]+size > roomForOneCaller {
		return r.freed
	}
	r.total += size
	r.taken[caller] += size
	return nil
}

func (l *lease) release() {
	if l.size == 0 {
		return
	}
	r := l.room
	r.mu.Lock()
	defer r.mu.Unlock()
	r.total -= l.size
	r.taken[l.caller] -= l.size
	if r.taken[l.caller] == 0 {
		delete(r.taken, l.caller)
	}
	close(r.freed)
	r.freed = make(chan struct{})
}
