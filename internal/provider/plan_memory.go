package provider

import (
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// planMemory is what one plan has seen so far. Terraform plans unrelated resources in any order, so whichever
// of two comes second speaks for both.
type planMemory struct {
	thingSets
	activity activity

	created   map[thing]bool
	destroyed map[thing]bool
	freed     map[thing]bool // destroyed, or given up by an update
	released  map[thing]bool // the items of lists that are no longer set
	lists     map[thing]bool // the groups and policies whose list decides
	listed    map[thing]bool // the items of those
	unguarded map[thing]bool // those items whose list shows no change and would not take them over
	written   map[thing]types.List
}

// planPatience is how long a resource waits to see whether the rest of the plan settles what it would warn of.
const planPatience = 300 * time.Millisecond

// noteWritten keeps a list as the configuration has it. Validation sees that; planning sees it after ignore_changes.
func (p *planMemory) noteWritten(owner thing, list types.List) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.written == nil {
		p.written = map[thing]types.List{}
	}
	p.written[owner] = list
}

func (p *planMemory) asWritten(owner thing, otherwise types.List) types.List {
	p.mu.Lock()
	defer p.mu.Unlock()
	if list, seen := p.written[owner]; seen && owner != "" {
		return list
	}
	return otherwise
}

// settles waits until the plan or the apply frees one of the things, or goes quiet.
func (s *session) settles(ctx context.Context, things []thing) bool {
	for waited := time.Now(); time.Since(waited) < firstPatience; {
		seen := s.plan.activity.progress()
		if s.plan.has(&s.plan.freed, things...) || s.apply.has(&s.apply.dropped, things...) {
			return true
		}
		if !s.plan.activity.await(ctx, seen, planPatience) {
			break
		}
	}
	return s.plan.has(&s.plan.freed, things...) || s.apply.has(&s.apply.dropped, things...)
}

// declareList notes a list that decides. The session may be nil.
func (s *session) declareList(ownerID types.String, f listForm, list types.List) {
	if s != nil && known(list) {
		s.plan.note(&s.plan.lists, []thing{thingOf(f.sort, ownerID)})
		s.plan.note(&s.plan.listed, f.items(ownerID, list))
	}
}

// losesAny reports whether a single resource that holds one of an unchanged list's items is being destroyed.
// It is for a list of which the state does not tell whether it was set before.
func (s *session) losesAny(ctx context.Context, ownerID types.String, f listForm, list types.List) bool {
	if s == nil {
		return false
	}
	items := f.items(ownerID, list)
	s.declareList(ownerID, f, list)
	s.apply.note(&s.apply.claimed, items)
	if s.singlesSeen.Load() && s.settles(ctx, items) {
		return true
	}
	s.plan.note(&s.plan.unguarded, items)
	return s.plan.has(&s.plan.freed, items...) || s.apply.has(&s.apply.dropped, items...)
}

// warnOfRenaming notes a thing that the plan creates or destroys, and warns if it also does the other.
func (l *lifecycle[M]) warnOfRenaming(m M, destroys bool, diags *diag.Diagnostics) {
	p := &l.session.plan
	own := &p.created
	other := &p.destroyed
	if destroys {
		own, other = other, own
		p.note(&p.freed, l.things(m))
	}
	var things []thing
	for _, t := range l.things(m) {
		things = append(things, thing(l.name)+t)
	}
	p.note(own, things)
	if !p.has(other, things...) {
		return
	}
	diags.AddWarning("This plan destroys and creates the same thing", fmt.Sprintf(
		"One %s is destroyed and another is created for the same thing, so it is missing for a moment and gets a new id. To keep it as it is, "+
			"add this block with the two addresses; `review` prints it filled in:\n\n  moved {\n    from = %[1]s.OLD\n    to   = %[1]s.NEW\n  }",
		l.typeName(),
	))
}
