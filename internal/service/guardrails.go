package service

import (
	"slices"
	"sync"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// brokenCount keeps the count of broken guardrails for a revision. Only an invitation's expiry changes it meanwhile.
type brokenCount struct {
	mu       sync.Mutex
	revision store.Revision
	counted  time.Time
	count    int
}

// BrokenGuardrails counts the guardrails that do not hold. It judges one at a time, so that no write waits for them all.
func (s *Service) BrokenGuardrails() int {
	b := &s.broken
	b.mu.Lock()
	defer b.mu.Unlock()
	revision := *s.revision.Load()
	if revision == b.revision && time.Since(b.counted) < time.Minute {
		return b.count
	}
	s.mu.RLock()
	all := slices.Collect(s.state.AllGuardrails())
	s.mu.RUnlock()
	b.count = len(slices.DeleteFunc(all, s.holds))
	b.revision = revision
	b.counted = time.Now()
	return b.count
}

func (s *Service) holds(g *access.Guardrail) bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	rule, err := guardrail.Compile(s.state.Registry, g)
	return err == nil && guardrail.Judge(s.state, rule, access.At(time.Now())).Holds
}
