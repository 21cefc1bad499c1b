package service

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// How many refused writes one server logs one by one in a minute. It counts the rest.
const (
	RefusalsLoggedPerCaller = 10
	RefusalsLoggedPerLog    = 100
)

// refusalTally keeps refused writes, which anyone with a token can make, from filling a log.
type refusalTally struct {
	mu   sync.Mutex
	logs map[access.ID]*refusedIn // by organization
}

type refusedIn struct {
	logged   int
	byCaller map[access.ID]int
	unlogged int
	callers  map[string]bool // a few of those whose refusals were not logged
	first    store.AuditEntry
}

// admit reports whether to log a refusal, and counts it if not.
func (t *refusalTally) admit(e store.AuditEntry) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.logs == nil {
		t.logs = map[access.ID]*refusedIn{}
	}
	in := t.logs[e.Organization]
	if in == nil {
		in = &refusedIn{byCaller: map[access.ID]int{}, callers: map[string]bool{}}
		t.logs[e.Organization] = in
	}
	if in.logged < RefusalsLoggedPerLog && in.byCaller[e.ActorID] < RefusalsLoggedPerCaller {
		in.logged++
		in.byCaller[e.ActorID]++
		return true
	}
	if in.unlogged == 0 {
		in.first = e
	}
	in.unlogged++
	if len(in.callers) <= phrase.NamesListed {
		in.callers[e.Data.Actor] = true
	}
	return false
}

// settle starts a new minute, and returns an entry for each log with refusals that were only counted.
func (t *refusalTally) settle(now access.Time) (entries []store.AuditEntry) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, in := range t.logs {
		if in.unlogged == 0 {
			continue
		}
		e := in.first
		e.Date = now
		e.Data.Count = in.unlogged
		e.Data.Summary = fmt.Sprintf("%s, by %s; the server's log has each",
			phrase.Plural(in.unlogged, "more refused write", "more refused writes"), phrase.List(slices.Collect(maps.Keys(in.callers))))
		entries = append(entries, e)
	}
	t.logs = nil
	return entries
}
