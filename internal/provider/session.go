package provider

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
)

// session is the provider as configured for one Terraform command.
type session struct {
	*client.Client
	*memory
}

func newSession(c *client.Client) *session {
	c.StartApply()
	return &session{Client: c, memory: &memory{}}
}

var errUnconfigured = errors.New(
	"the provider's configuration is not known until apply; " +
		"add depends_on to put this off until then, or apply what it comes from first with -target",
)

// memory holds answers that many resources share. What goes into state is forgotten at each write,
// so it is never older than the command's start or its last write.
type memory struct {
	caller   shared[struct{}, api.Caller]
	policies shared[struct{}, []api.Policy]
	scopes   shared[struct{}, []api.Scope]
	rosters  shared[access.ID, api.Roster]
	previews shared[string, admin.Preview]

	plan    planMemory
	apply   applyMemory
	writing activity
	// singlesSeen is whether the state holds a resource for one item of a list.
	singlesSeen atomic.Bool

	mu    sync.Mutex
	reads map[access.ID]int
	since int64
}

// shared runs each fetch once per key and epoch, however many ask at a time.
type shared[K comparable, V any] struct {
	mu      sync.Mutex
	epoch   int64
	fetches map[K]func() (V, error)
}

func (s *shared[K, V]) get(epoch int64, key K, fetch func() (V, error)) (V, error) {
	s.mu.Lock()
	if s.fetches == nil || epoch > s.epoch {
		s.epoch = epoch
		s.fetches = map[K]func() (V, error){}
	}
	if s.fetches[key] == nil {
		s.fetches[key] = sync.OnceValues(fetch)
	}
	fetch = s.fetches[key]
	s.mu.Unlock()
	return fetch()
}

// singleReads is how many members of a node are read one by one before all are fetched at once:
// a few members of a huge organization stay cheap, and so do many.
const singleReads = 10

func (s *session) manyReads(node access.ID) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if writes := s.Writes(); s.reads == nil || writes != s.since {
		s.reads = map[access.ID]int{}
		s.since = writes
	}
	s.reads[node]++
	return s.reads[node] > singleReads
}

// member reads one member, through the node's shared roster once that pays.
func (s *session) member(ctx context.Context, node access.ID, address string) (api.Binding, error) {
	if s.manyReads(node) {
		roster, err := s.rosters.get(s.Writes(), node, func() (api.Roster, error) { return s.Roster(ctx, node, true) })
		folded := access.FoldAddress(address)
		if policy, found := roster.Members[folded]; err == nil && found {
			return api.Binding{
				Binding:    access.Binding{Node: node, Subject: access.ID(roster.UserIDs[folded])},
				SubjectRef: folded,
				PolicyRef:  policy,
				Suspended:  slices.Contains(roster.Suspended, folded),
			}, nil
		}
	}
	return s.Member(ctx, node, address)
}

// policyID returns the id that a policy reference stands for, or the reference if that is not known.
func (s *session) policyID(ctx context.Context, ref string) string {
	if p, err := catalog.FindPolicy(ref); err == nil {
		return p.ID.String()
	}
	if s != nil && catalog.HasProductForm(ref) {
		policies, _ := s.protected(ctx)
		for _, p := range policies {
			if p.Name == ref {
				return p.ID.String()
			}
		}
	}
	return ref
}

func (s *session) samePolicy(ctx context.Context, a, b string) bool {
	return a == b || s.policyID(ctx, a) == s.policyID(ctx, b)
}

// isCaller errs towards yes, which only costs a request.
func (s *session) isCaller(ctx context.Context, address string) bool {
	me, err := s.caller.get(0, struct{}{}, func() (api.Caller, error) { return s.Me(ctx) })
	return err != nil || me.Email == access.FoldAddress(address)
}
