package review

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/provider"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/tfplan"
)

// Terraform runs the steps that do not wait for each other in any order. This file runs them again in the orders that
// could matter: each block as early as it can be, which puts it ahead of everything that it does not wait for.

const (
	// parallelism is Terraform's default. That many writes that wait for another leave no slot for it.
	parallelism = 10
	// stepBudget bounds the steps of all further runs together.
	stepBudget = 60_000
)

var errCrowded = fmt.Errorf("%d or more writes wait for a removal, and fill all of Terraform's slots", parallelism)

// order is one way to go through the graph.
type order struct {
	graph *tfplan.Graph
	rank  func(*tfplan.Vertex) int
	// until, if set, is the steps after which nothing is left to learn.
	until []*tfplan.Vertex
	// absolves means that the order rests on an assumption, so it can only clear a step of a certain refusal.
	absolves bool
}

func (r *replay) explore(ctx context.Context, all []*tfplan.Step) {
	if len(r.steps) < 2 {
		return
	}
	expected := r.outcome()
	first := r.stage.Undo()
	defer func() { r.stage.Redo(first) }()
	budget := stepBudget
	for o := range r.orders(all) {
		if budget <= 0 || ctx.Err() != nil {
			r.notes = append(
				r.notes,
				Note{Message: "the plan is too large to try every order of its steps, so one that fails may have been missed"},
			)
			return
		}
		again := &rerun{replay: r, order: o, apply: provider.Rehearse(r.stage.Client()), ids: map[string]string{}}
		if whole := again.run(ctx); whole && !o.absolves && !r.anyRefused() {
			r.compareOutcome(expected)
		}
		budget -= again.tries
		r.stage.Undo()
	}
}

func (r *replay) anyRefused() bool {
	for _, s := range r.steps {
		if s.refusal != nil || s.stumble != nil {
			return true
		}
	}
	return false
}

func (r *replay) orders(all []*tfplan.Step) iter.Seq[order] {
	return func(yield func(order) bool) {
		backwards := func(v *tfplan.Vertex) int { return -v.Index - removalsFirst(v)*len(all) }
		if !yield(order{graph: r.graph, rank: backwards}) {
			return
		}
		if r.anyRefused() && !yield(order{graph: r.Plan.Graph(all, tfplan.OrphansGoLast), rank: removalsFirst, absolves: true}) {
			return
		}
		for _, block := range r.blocks() {
			early := r.graph.Ancestry(block...)
			o := order{
				graph: r.graph,
				rank: func(v *tfplan.Vertex) int {
					if early[v.Index] {
						return 0
					}
					return 1
				},
			}
			if !slices.ContainsFunc(block, r.mayHinderOthers) {
				o.until = block
			}
			if !yield(o) {
				return
			}
		}
	}
}

// mayHinderOthers is true of a step that changes or removes something, or that uses up room under a guardrail.
func (r *replay) mayHinderOthers(v *tfplan.Vertex) bool {
	s := r.steps[v.Step]
	return s.takes || s.refusal != nil || provider.Restricts(s.Type)
}

// blocks groups the steps by block, with removals apart. Those that only add come first, as their runs are short.
func (r *replay) blocks() (groups [][]*tfplan.Vertex) {
	places := map[string]int{}
	for _, v := range r.graph.Vertices {
		if s := r.steps[v.Step]; s == nil || !s.resolved {
			continue
		}
		key := fmt.Sprint(v.Step.Removes, v.Step.Block())
		if _, seen := places[key]; !seen {
			places[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], v)
	}
	long := func(group []*tfplan.Vertex) bool { return slices.ContainsFunc(group, r.mayHinderOthers) }
	return slices.Concat(
		slices.DeleteFunc(slices.Clone(groups), long),
		slices.DeleteFunc(groups, func(g []*tfplan.Vertex) bool { return !long(g) }),
	)
}

// rerun goes through the plan as the apply would: a refused step waits only if the provider would, and one that fails stops those after it.
type rerun struct {
	*replay
	order
	apply   *provider.Rehearsal
	walk    *tfplan.Walk
	ids     map[string]string // from those of the first run to this one's
	waiting []waiter
	done    map[*tfplan.Vertex]bool
	failed  bool
	tries   int
}

type waiter struct {
	vertex *tfplan.Vertex
	err    error
}

// run reports whether it made every step.
func (a *rerun) run(ctx context.Context) (whole bool) {
	a.walk = a.order.graph.Walk(a.rank)
	a.done = map[*tfplan.Vertex]bool{}
	for left := a.until; ctx.Err() == nil; {
		for len(left) > 0 && a.done[left[0]] {
			left = left[1:]
		}
		if a.until != nil && len(left) == 0 {
			return false
		}
		v := a.walk.Next()
		switch {
		case v != nil && len(a.waiting) >= parallelism && !a.retry(ctx):
			a.fail(a.waiting[0].vertex, fmt.Errorf("%w: %s", errCrowded, message(a.waiting[0].err)))
			return false
		case v != nil:
			a.try(ctx, v)
		case len(a.waiting) == 0:
			return !a.failed
		case !a.retry(ctx):
			for _, w := range a.waiting {
				a.fail(w.vertex, w.err)
			}
			return false
		}
	}
	return false
}

// retry reports whether any of the waiting steps stopped waiting.
func (a *rerun) retry(ctx context.Context) bool {
	waiting := a.waiting
	a.waiting = nil
	for _, w := range waiting {
		a.try(ctx, w.vertex)
	}
	return len(a.waiting) < len(waiting)
}

func (a *rerun) try(ctx context.Context, v *tfplan.Vertex) {
	s := a.steps[v.Step]
	if s == nil || !s.resolved {
		a.finish(v)
		return
	}
	a.tries++
	write := s.write
	write.Planned = tfplan.MapTexts(write.Planned, func(text string) string { return cmp.Or(a.ids[text], text) })
	state, err := a.apply.Try(ctx, write)
	switch {
	case err == nil:
		if first, made := a.results[s.Instance]; made && !s.Removes {
			a.pairIDs(first, state)
		}
		s.stumble = cmp.Or(s.refusal, s.stumble)
		s.refusal = nil
		a.finish(v)
	case state.IsNull() && a.apply.MayYetPass(err):
		a.waiting = append(a.waiting, waiter{v, err})
	default:
		a.apply.GiveUp(ctx, write)
		a.fail(v, err)
	}
}

func (a *rerun) finish(v *tfplan.Vertex) {
	a.done[v] = true
	a.walk.Finish(v)
}

func (a *rerun) fail(v *tfplan.Vertex, err error) {
	a.failed = true
	a.done[v] = true
	if s := a.steps[v.Step]; !a.absolves {
		s.stumble = cmp.Or(s.stumble, err)
	}
}

func (a *rerun) pairIDs(first, again cty.Value) {
	for name, value := range first.AsValueMap() {
		other := again.GetAttr(name)
		if value.Type() == cty.String && value.IsKnown() && !value.IsNull() && a.madeUp[value.AsString()] && other.IsKnown() &&
			!other.IsNull() {
			a.ids[value.AsString()] = other.AsString()
		}
	}
}

// outcome sums up what the stage's writes come to, in words that do not depend on made-up ids.
func (r *replay) outcome() map[string]int {
	net := map[string]int{}
	for _, c := range slices.Concat(r.stage.Writes()...) {
		net[r.describe(c.Before)]--
		net[r.describe(c.After)]++
	}
	maps.DeleteFunc(net, func(fact string, count int) bool { return fact == "" || count == 0 })
	return net
}

func (r *replay) describe(record access.Record) string {
	s := r.after()
	policy := func(id catalog.PolicyID) string {
		if p := cmp.Or(s.PolicyByID(id), r.before.PolicyByID(id)); p != nil {
			return p.Label()
		}
		return ""
	}
	switch record := record.(type) {
	case *access.Binding:
		return fmt.Sprintf(
			"%s has %s on %s (%s %s)",
			s.Label(record.Subject),
			policy(record.Policy),
			s.Path(record.Node),
			record.Reach,
			record.Tag,
		)
	case *access.GroupMember:
		return fmt.Sprintf("%s is in %s", s.Label(record.Subject), s.Label(record.Group))
	case *access.Policy:
		return fmt.Sprintf("%s has the scopes %s", record.Label(), s.Names(record.Scopes))
	case *access.Node:
		return fmt.Sprintf("%s is in %s with the tags %s and the defaults %q and %q",
			record.Name, s.Path(record.Parent), record.Tags, policy(record.DefaultPolicy), policy(record.DefaultStackPolicy))
	}
	return ""
}

func (r *replay) compareOutcome(expected map[string]int) {
	var differing []string
	found := r.outcome()
	for _, fact := range slices.Concat(slices.Collect(maps.Keys(expected)), slices.Collect(maps.Keys(found))) {
		if found[fact] != expected[fact] {
			differing = append(differing, fact)
		}
	}
	const why = "the order that Terraform chooses decides whether "
	if len(differing) == 0 || slices.ContainsFunc(r.mayFail, func(n Note) bool { return strings.HasPrefix(n.Message, why) }) {
		return
	}
	note := Note{Message: why + phrase.Abridge(phrase.SortedSet(differing), 3) + ". Two resources manage the same thing; keep one"}
	r.mayFail = append(r.mayFail, note)
	r.unknowns = append(r.unknowns, Unknown{Note: note, mayTake: true})
}
