package service

import (
	"slices"
	"sync"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/notify"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// brokenCount keeps the count of broken guardrails for a revision. Only an expiry changes it meanwhile.
type brokenCount struct {
	mu       sync.Mutex
	revision store.Revision
	counted  time.Time
	count    int
}

// BrokenGuardrails counts the guardrails that do not hold.
func (s *Service) BrokenGuardrails() int {
	b := &s.broken
	b.mu.Lock()
	defer b.mu.Unlock()
	revision := *s.revision.Load()
	if revision == b.revision && time.Since(b.counted) < time.Minute {
		return b.count
	}
	b.count = len(s.brokenGuardrails())
	b.revision = revision
	b.counted = time.Now()
	return b.count
}

// brokenGuardrails judges one guardrail at a time, so that no write waits for them all.
func (s *Service) brokenGuardrails() map[access.ID]notify.Breach {
	var all []*access.Guardrail
	s.read(func(state *access.State) { all = slices.Collect(state.AllGuardrails()) })
	broken := map[access.ID]notify.Breach{}
	for _, g := range all {
		s.read(func(state *access.State) {
			if breach, isBroken := s.judge(state, g); isBroken {
				broken[g.ID] = breach
			}
		})
	}
	return broken
}

func (s *Service) judge(state *access.State, g *access.Guardrail) (breach notify.Breach, isBroken bool) {
	if state.Guardrail(g.ID) == nil {
		return breach, false
	}
	rule, err := guardrail.Compile(state.Registry, g)
	if err != nil {
		return notify.BreachOf(state, g, err.Error()), true
	}
	verdict := guardrail.Judge(state, rule, state.Tick(s.now))
	if verdict.Holds {
		return breach, false
	}
	return notify.BreachOf(state, g, verdict.Breaches[0]), true
}
