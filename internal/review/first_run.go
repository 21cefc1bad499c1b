package review

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/impact"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/provider"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/tfplan"
)

// firstRun goes through the plan in one order. It resolves the arguments, and it keeps going past a
// refusal, so that the review shows the effect of the whole plan.
type firstRun struct {
	*replay
	apply    *provider.Rehearsal
	resolver *tfplan.Resolver
	walk     *tfplan.Walk
	stuck    []*tfplan.Vertex
	tainted  []bool // by vertex: whether a step before it could not be made
}

// removalsFirst is the order that Terraform tends to take, as a removal waits for no evaluation.
func removalsFirst(v *tfplan.Vertex) int {
	if v.Step.Removes {
		return 0
	}
	return 1
}

func (f *firstRun) run(ctx context.Context) {
	f.walk = f.graph.Walk(removalsFirst)
	reached := map[*tfplan.Step]bool{}
	for ctx.Err() == nil {
		if v := f.walk.Next(); v != nil {
			reached[v.Step] = true
			f.start(ctx, v)
			continue
		}
		if len(f.stuck) == 0 {
			break
		}
		count := len(f.stuck)
		f.stuck = slices.DeleteFunc(f.stuck, func(v *tfplan.Vertex) bool { return f.try(ctx, v) })
		if len(f.stuck) == count {
			f.giveUp(ctx)
		}
	}
	for _, v := range f.graph.Vertices {
		if s := f.steps[v.Step]; s != nil && !reached[v.Step] {
			f.lose(v, "its place in the order of the apply cannot be told")
		}
	}
}

func (f *firstRun) start(ctx context.Context, v *tfplan.Vertex) {
	s := f.steps[v.Step]
	if s == nil {
		f.walk.Finish(v)
		return
	}
	if err := f.resolve(s); err != nil {
		f.lose(v, err.Error())
		f.walk.Finish(v)
	} else if !f.try(ctx, v) {
		f.stuck = append(f.stuck, v)
	}
}

// unnamedMark begins the name that stands for one that is not known.
const unnamedMark = "(name unknown "

// resolve fills in the arguments that the plan leaves unknown. With an error, it still fills in those that it can.
func (f *firstRun) resolve(s *step) (failure error) {
	if s.Removes || s.write.Planned.IsNull() {
		return nil
	}
	attributes := s.write.Planned.AsValueMap()
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		role := provider.RoleOf(s.Type, name)
		if attributes[name].IsWhollyKnown() || role >= provider.Foreseen || !s.Sets(name) {
			continue
		}
		value, err := f.resolver.Argument(s.Instance, name)
		switch {
		case err == nil:
			attributes[name] = value
			f.sensitive = append(f.sensitive, s.SensitiveIn(name, value)...)
		case role == provider.Immaterial:
			attributes[name] = cty.NullVal(cty.DynamicPseudoType)
		case role == provider.Label:
			s.unnamed = true
			attributes[name] = cty.StringVal(fmt.Sprint(unnamedMark, len(f.results)+len(f.stuck)+1, ")"))
		case failure == nil:
			failure = fmt.Errorf("%s is not known until apply: %w", name, f.blame(s, name, err))
		}
	}
	s.write.Planned = cty.ObjectVal(attributes)
	s.resolved = failure == nil
	return failure
}

// blame names the resource that an unknown argument comes from, where there is one.
func (f *firstRun) blame(s *step, attribute string, err error) error {
	sources := f.Plan.Sources(s.Instance, attribute)
	for _, v := range f.graph.Vertices {
		if v.Step == nil || v.Step.Removes || !slices.Contains(sources, v.Step.Block()) {
			continue
		}
		if source := f.steps[v.Step]; source == nil || source.lost && !errors.Is(err, tfplan.ErrNoFiles) {
			return errors.New("it depends on " + v.Step.Address)
		}
	}
	f.lacksFiles = f.lacksFiles || errors.Is(err, tfplan.ErrNoFiles)
	return err
}

// try makes a step, and reports whether it is done with it.
func (f *firstRun) try(ctx context.Context, v *tfplan.Vertex) bool {
	s := f.steps[v.Step]
	made := len(f.stage.Writes())
	state, err := f.apply.Try(ctx, s.write)
	if err != nil && state.IsNull() {
		if !f.apply.MayYetPass(err) { // the apply would not wait, as this run does
			s.stumble = cmp.Or(s.stumble, err)
		}
		if !s.forced {
			s.refusal = err
		}
		return false
	}
	if !s.forced {
		s.refusal = err
	}
	f.record(s, state, f.stage.Writes()[made:])
	f.walk.Finish(v)
	return true
}

func (f *firstRun) record(s *step, state cty.Value, writes [][]access.Change) {
	for _, c := range slices.Concat(writes...) {
		key := c.Record().Key()
		if key.Table == access.Remnants || key.Table == access.Counters {
			continue
		}
		s.takes = s.takes || c.Before != nil
		f.effects = append(f.effects, impact.Effect{Change: c, Cause: s.Address})
		if c.Before == nil && key.Table != access.Products && !f.existedBefore(key) {
			f.madeUp[key.ID] = true
		}
	}
	if !s.Removes {
		f.results[s.Instance] = state
		f.resolver.Finished()
	}
}

// existedBefore tells a record that comes back with its id from a new one.
func (r *replay) existedBefore(key access.Key) bool {
	id := access.ID(key.ID)
	_, notAPolicy := r.before.Policy(key.ID)
	return key.Table == access.Policies && notAPolicy == nil ||
		r.before.TreeNode(id) != nil || r.before.Principal(id) != nil || r.before.Binding(id) != nil || r.before.Guardrail(id) != nil
}

// giveUp ends the wait of the steps that nothing else can help.
func (f *firstRun) giveUp(ctx context.Context) {
	stuck := f.stuck
	f.stuck = nil
	for _, v := range stuck {
		s := f.steps[v.Step]
		code := client.CodeOf(s.refusal)
		hidden := len(f.Snapshot.Gaps) > 0 && (code == refuse.Invalid || code == refuse.NotFound)
		switch {
		case f.tainted[v.Index]:
			f.lose(v, "it follows a change that could not be replayed, and may be refused: "+message(s.refusal))
		case hidden:
			f.lose(v, "it cannot be replayed on what you may read, and may be refused: "+message(s.refusal))
		case errors.Is(s.refusal, provider.ErrOtherRelease):
			f.lose(v, s.refusal.Error())
		case f.force(ctx, v):
			continue
		default:
			s.lost = true
			f.taint(v)
		}
		f.walk.Finish(v)
	}
}

// force makes a refused step as the operator and past the guardrails.
func (f *firstRun) force(ctx context.Context, v *tfplan.Vertex) bool {
	s := f.steps[v.Step]
	s.forced = true
	f.stage.Caller = access.Operator
	f.stage.Unguarded = true
	s.forced = f.try(ctx, v)
	f.stage.Caller = f.applier
	f.stage.Unguarded = false
	return s.forced
}

// lose records a step that cannot be replayed, with what is known of the access that it could change.
func (f *firstRun) lose(v *tfplan.Vertex, why string) {
	s := f.steps[v.Step]
	u := Unknown{Note: Note{s.Address, why}, mayTake: !s.Creates, onlyTakes: s.Removes}
	if s.Creates {
		u.extent = provider.ExtentOf(context.Background(), s.Type, s.write.Planned)
	}
	f.unknowns = append(f.unknowns, u)
	s.lost = true
	s.resolved = false
	s.refusal = nil
	s.stumble = nil
	f.taint(v)
}

func (f *firstRun) taint(v *tfplan.Vertex) {
	for _, next := range v.After {
		if !f.tainted[next.Index] {
			f.tainted[next.Index] = true
			f.taint(next)
		}
	}
}
