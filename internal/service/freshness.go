package service

import (
	"context"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// Fresh returns once memory holds every write that was acknowledged, by any server, before the call.
func (s *Service) Fresh(ctx context.Context) error {
	if mark, marked := s.store.Mark(); marked {
		if seen := s.seen.Load(); seen != nil && *seen == mark {
			return nil
		}
	}
	return s.fresh.wait(ctx)
}

// refresh reads the mark first, so memory ends up no older than it.
func (s *Service) refresh() error {
	mark, marked := s.store.Mark()
	err := s.followDatabase()
	if marked && err == nil {
		s.seen.Store(&mark)
	}
	return err
}

func (s *Service) followDatabase() error {
	revision, err := s.store.Revision(context.Background())
	if err != nil || revision == *s.revision.Load() {
		return err
	}
	if own := s.committing.Load(); own != nil && own.revision == revision { // its commit has yet to return
		if own.finish(); revision == *s.revision.Load() {
			return nil
		}
	}
	s.catching.Lock()
	defer s.catching.Unlock()
	if revision == *s.revision.Load() { // it was this server's own write
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), writeTimeout)
	defer cancel()
	return s.store.Read(ctx, s.catchUp)
}

// catchUp brings memory to the transaction's revision. If that does not follow from the one in memory, as
// after a failover that lost writes, it loads everything again. The caller holds s.catching.
func (s *Service) catchUp(tx *store.Tx) error {
	if s.current.Load() == nil {
		return s.reload(tx)
	}
	held := *s.revision.Load()
	if tx.Revision() == held {
		return nil
	}
	deltas, follows, err := tx.Since(held)
	if err != nil {
		return err
	}
	if !follows {
		return s.reload(tx)
	}
	if slices.ContainsFunc(deltas, (*access.Delta).IsEmpty) { // only a change of keys has no records
		if err := s.loadKeys(tx); err != nil {
			return err
		}
	}
	s.prepare(tx.Revision(), deltas...).finish()
	return nil
}

func (s *Service) reload(tx *store.Tx) error {
	state, err := tx.Load()
	if err != nil {
		return err
	}
	if err := s.loadKeys(tx); err != nil {
		return err
	}
	s.install(state, tx.Revision())
	return nil
}
