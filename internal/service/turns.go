package service

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// turns lets one write run at a time. When the database fails one, those that wait fail with it:
// each would otherwise add its own time-out to the wait of all behind it.
type turns struct {
	taken   chan struct{}
	failure atomic.Pointer[error]
}

func newTurns() *turns { return &turns{taken: make(chan struct{}, 1)} }

func (t *turns) run(ctx context.Context, write func() error) error {
	earlier := t.failure.Load()
	select {
	case t.taken <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	defer func() { <-t.taken }()
	if latest := t.failure.Load(); latest != earlier {
		return fmt.Errorf("the write ahead of this one failed: %w", *latest)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	err := write()
	if err != nil && refuse.CodeOf(err) == "" {
		t.failure.Store(&err)
	}
	return err
}
