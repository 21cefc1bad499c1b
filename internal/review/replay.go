package review

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/impact"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/provider"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/rehearsal"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/tfplan"
)

// replay is one review under way.
type replay struct {
	Input
	before  *access.State
	stage   *rehearsal.Stage
	applier access.ID

	graph *tfplan.Graph
	steps map[*tfplan.Step]*step // those that are replayed
	// results and madeUp are from the first run, which resolves the arguments and gives the effects.
	results map[*tfplan.Instance]cty.Value
	madeUp  map[string]bool
	effects []impact.Effect

	refusals, mayFail, notes []Note
	unknowns                 []Unknown
	sensitive                []string
	lacksFiles               bool
	byHand                   bool // it is of one write, not of a plan
}

// step is a write of our provider on this server, with what the first run found out.
type step struct {
	*tfplan.Step
	write    provider.Step
	resolved bool
	unnamed  bool
	// refusal is the error that no order has got round so far, and stumble one that some order does.
	refusal, stumble error
	forced           bool // it was refused, and then made as the operator to show its effect
	lost             bool // it could not be made at all
	takes            bool // it changed or removed something
}

func newReplay(in Input) *replay {
	r := &replay{
		Input:   in,
		applier: in.Snapshot.Caller,
		steps:   map[*tfplan.Step]*step{},
		results: map[*tfplan.Instance]cty.Value{},
		madeUp:  map[string]bool{},
	}
	var loading sync.WaitGroup
	loading.Go(func() { r.before = in.Snapshot.Load() })
	r.stage = rehearsal.New(in.Snapshot)
	loading.Wait()
	if in.Plan != nil {
		r.sensitive = in.Plan.Sensitive()
	}
	return r
}

func (r *replay) after() *access.State { return r.stage.State }

func (r *replay) run(ctx context.Context) {
	r.stage.Caller = r.applier
	all := r.selectSteps()
	r.graph = r.Plan.Graph(all, tfplan.OrphansGoFirst)
	r.dropStale(ctx)
	first := &firstRun{replay: r, apply: provider.Rehearse(r.stage.Client()), tainted: make([]bool, len(r.graph.Vertices))}
	first.resolver = r.Plan.NewResolver(tfplan.Replay{Result: r.result, Prefix: r.prefix, Functions: r.functions})
	first.run(ctx)
	r.explore(ctx, all)
	for _, planned := range all {
		if s := r.steps[planned]; s != nil {
			r.classify(s)
		}
	}
}

// dropStale sets aside the removals of what the snapshot does not hold, which the provider would take for done.
func (r *replay) dropStale(ctx context.Context) {
	r.stage.Caller = access.Operator
	defer func() { r.stage.Caller = r.applier }()
	for _, v := range r.graph.Vertices {
		s := r.steps[v.Step]
		if s == nil || !s.Removes {
			continue
		}
		_, err := provider.Rehearse(r.stage.Client()).Try(ctx, s.write)
		r.stage.Undo()
		if err == nil && refuse.CodeOf(r.stage.Refusal) == refuse.NotFound {
			const why = "what it removes is not in the snapshot: the plan is stale or for another server, or you may not read it"
			r.unknowns = append(r.unknowns, Unknown{Note: Note{s.Address, why}, mayTake: true, onlyTakes: true})
			delete(r.steps, v.Step)
		}
	}
}

// result gives the resolver what a finished step has made known.
func (r *replay) result(i *tfplan.Instance) (cty.Value, bool) {
	state, finished := r.results[i]
	if !finished {
		return cty.NilVal, false
	}
	attributes := i.After().AsValueMap()
	for name, planned := range attributes {
		role := provider.RoleOf(i.Type, name)
		if planned.IsWhollyKnown() || role != provider.Decisive && role != provider.Foreseen || !state.Type().HasAttribute(name) {
			continue
		}
		if value := state.GetAttr(name); !strings.Contains(value.GoString(), unnamedMark) {
			attributes[name] = value
		}
	}
	return cty.ObjectVal(attributes), true
}

func (r *replay) prefix(id string) (prefix string, madeUp bool) {
	return id[:strings.IndexByte(id, '_')+1], r.madeUp[id]
}

// functions serves the provider under whichever name the configuration has for it.
func (r *replay) functions(localName string) map[string]function.Function {
	for _, p := range r.Plan.Providers() {
		if p.Key == localName && r.isOurs(p) {
			return provider.OfflineFunctions()
		}
	}
	return nil
}

// classify says what the runs make of a step that was refused in any of them.
func (r *replay) classify(s *step) {
	const remedy = ". Add a reference or depends_on that settles the order, or apply in two steps"
	switch {
	case s.refusal == nil && s.stumble != nil:
		r.mayFail = append(r.mayFail, Note{s.Address, "in some orders that Terraform may choose, " + message(s.stumble) + remedy})
	case s.refusal == nil:
	case r.As != "" && client.CodeOf(s.refusal) == refuse.Forbidden && r.hidesBindings():
		r.mayFail = append(r.mayFail, Note{s.Address, "unless a binding that you may not read allows it, " + message(s.refusal)})
	case slices.ContainsFunc(r.unknowns, func(u Unknown) bool { return !u.onlyTakes }) && !s.forced:
		r.mayFail = append(r.mayFail, Note{s.Address, "unless a change of unknown effect clears the way, " + message(s.refusal)})
	default:
		r.refusals = append(r.refusals, Note{s.Address, message(s.refusal)})
	}
}

func (r *replay) hidesBindings() bool {
	return slices.ContainsFunc(r.Snapshot.Gaps, func(gap access.Gap) bool { return gap.Of == access.GapBindings })
}

// message leaves out the id of the request, which no log has.
func message(err error) string {
	if refusal, ok := errors.AsType[*client.Error](err); ok {
		return refusal.Body.Message
	}
	return err.Error()
}
