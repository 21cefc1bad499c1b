package provider

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Terraform applies resources one by one, in an order of its own, and the server's removals cascade. One provider
// process serves a whole apply, so this file can make sure that an apply takes away only what its plan shows.

// thing names what a resource stands for on the server, whatever its address and its form in HCL.
type thing string

// applyMemory is what one apply has done so far.
type applyMemory struct {
	thingSets
	gate gate

	claimed  map[thing]bool // made or listed by a resource that stays, so another's delete must leave it
	asked    map[thing]bool // wanted by a resource that failed, so another's delete must not go ahead
	released map[thing]bool // given up by a list, for a single resource to take over
	dropped  map[thing]bool // deleted
	// removals counts the writes that may have taken something along, and settled how many of them have nothing waiting.
	removals, settled int
}

// thingSets guards the sets of things of the struct that it is in.
type thingSets struct{ mu sync.Mutex }

func (a *thingSets) note(set *map[thing]bool, things []thing) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if *set == nil {
		*set = map[thing]bool{}
	}
	for _, t := range things {
		(*set)[t] = t != ""
	}
}

// has reports whether a set holds any of the things.
func (a *thingSets) has(set *map[thing]bool, things ...thing) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.ContainsFunc(things, func(t thing) bool { return (*set)[t] })
}

func (a *applyMemory) noteRemoval() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.removals++
}

// unsettled returns the count of removals, and whether any of them may still have something to put back.
func (a *applyMemory) unsettled() (removals int, waiting bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.removals, a.removals > a.settled
}

// mayYetPass reports whether another write of the same apply could clear the way for one that was refused.
func (a *applyMemory) mayYetPass(err error) bool {
	switch client.CodeOf(err) {
	case refuse.Exists, refuse.Conflict, refuse.InUse, refuse.Guardrail:
		return true
	case refuse.NotFound, refuse.Invalid: // what it needs may be between its removal and its return
		removals, _ := a.unsettled()
		return removals > 0
	}
	return false
}

// restore has the server put back what this apply's removals took along, as far as it can come back now.
// It returns the ids of what came back without its credentials or invitations.
func (s *session) restore(ctx context.Context) (incomplete []string, err error) {
	removals, waiting := s.apply.unsettled()
	var refused []string
	for waiting {
		round, err := s.Restore(ctx)
		if err != nil && client.CodeOf(err) != refuse.NotServed { // an older server keeps nothing
			return nil, fmt.Errorf("what an earlier step took along could not be put back, so apply again: %w", err)
		}
		refused = append(refused, round.Refused...)
		incomplete = append(incomplete, round.Incomplete...)
		if round.Waiting+round.Restored == 0 {
			s.apply.mu.Lock()
			s.apply.settled = max(s.apply.settled, removals)
			s.apply.mu.Unlock()
		}
		waiting = round.Restored > 0
	}
	if len(refused) > 0 {
		return nil, fmt.Errorf("some of what an earlier step took along could not be put back: %s. The next plan shows what is missing",
			strings.Join(refused, "; "))
	}
	return incomplete, nil
}

// tryPut makes one attempt at a create, or with a prior state at an update.
func (l *lifecycle[M]) tryPut(ctx context.Context, m, prior *M) error {
	s := l.session
	defer s.apply.gate.enter(putting)()
	attempt := *m
	var err error
	switch {
	case prior == nil:
		err = l.create(ctx, s, &attempt)
	case l.update != nil:
		err = l.update(ctx, s, &attempt, *prior)
	}
	if client.CodeOf(err) == refuse.Exists && l.takeOver != nil && s.apply.has(&s.apply.released, l.things(*m)...) {
		attempt = *m
		err = l.takeOver(ctx, s, &attempt)
	}
	if err != nil {
		return err
	}
	*m = attempt
	gained := l.things(*m)
	if prior != nil { // what it had before may be another resource's, under ignore_changes
		had := map[thing]bool{}
		s.apply.note(&had, l.things(*prior))
		gained = slices.DeleteFunc(gained, func(t thing) bool { return had[t] })
	}
	s.apply.note(&s.apply.claimed, gained)
	if prior != nil && l.cascades {
		s.apply.noteRemoval()
	}
	return nil
}

// giveUp notes a create or an update that has failed for good.
func (l *lifecycle[M]) giveUp(m M) { l.session.apply.note(&l.session.apply.asked, l.things(m)) }

var errAskedFor = errors.New(
	"another resource of this apply asks for the same, and could not be applied; deleting this one would take " +
		"away what the configuration keeps. Nothing was deleted. Add a moved block from this address to the other, or apply again",
)

// tryDelete makes one attempt at a delete.
func (l *lifecycle[M]) tryDelete(ctx context.Context, m M) error {
	a := &l.session.apply
	defer a.gate.enter(deleting)()
	things := l.things(m)
	if l.idless && a.has(&a.claimed, things...) { // what is there now is another resource's
		return nil
	}
	if a.has(&a.asked, things...) {
		return errAskedFor
	}
	if err := l.remove(ctx, l.session, m); err != nil && !gone(err) {
		return err
	}
	a.note(&a.dropped, things)
	a.noteRemoval()
	return nil
}

// things lists what a resource stands for, as far as its arguments are known.
func (d *definition[M]) things(m M) []thing {
	if d.standsFor == nil {
		return nil
	}
	return slices.DeleteFunc(d.standsFor(m), func(t thing) bool { return t == "" })
}

// thingOf names a thing by its sort and the values that tell it from others. It is empty if one is unknown.
func thingOf(sort string, values ...types.String) thing {
	parts := []string{sort}
	for _, value := range values {
		if value.IsUnknown() {
			return ""
		}
		parts = append(parts, access.FoldAddress(value.ValueString()))
	}
	return thing(strings.Join(parts, "\x00"))
}

// side is a sort of write that may run beside others of its sort.
type side int

const (
	putting side = iota
	deleting
)

// gate keeps creates and deletes apart, so that a delete sees every claim that was made before it reaches the server.
// It is a readers' lock for each of two sides, which take turns while both wait.
type gate struct {
	turnstile sync.Mutex
	mu        sync.Mutex
	emptied   *sync.Cond
	inside    [2]int
}

func (g *gate) enter(own side) (leave func()) {
	g.turnstile.Lock()
	defer g.turnstile.Unlock()
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.emptied == nil {
		g.emptied = sync.NewCond(&g.mu)
	}
	for g.inside[1-own] > 0 {
		g.emptied.Wait()
	}
	g.inside[own]++
	return func() {
		g.mu.Lock()
		defer g.mu.Unlock()
		g.inside[own]--
		g.emptied.Broadcast()
	}
}
