package tfplan

import (
	"cmp"
	"errors"
	"slices"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
)

// Replay is what the caller knows beyond the plan, as it runs the plan's steps on a copy.
type Replay struct {
	// Result returns an instance's attributes once its step has run, with those that it cannot foresee unknown.
	Result func(*Instance) (cty.Value, bool)
	// Prefix reports whether a text is an id that the replay made up, and what every real one in its place starts with.
	Prefix func(id string) (prefix string, madeUp bool)
	// Functions is the functions of providers, by the last part of their name.
	Functions func(provider string) map[string]function.Function
}

// Why an argument stays unknown.
var (
	ErrNoFiles   = errors.New("a plan does not show expressions, and its files are not at hand")
	ErrComputed  = errors.New("it depends on a value that is computed then, or on HCL that review does not evaluate")
	ErrOrder     = errors.New("it depends on the order of new ids, which are random")
	ErrOtherText = errors.New("the files give other values than the plan; plan again")
)

// Resolver works out the arguments that a plan leaves unknown.
type Resolver struct {
	plan       *Plan
	evaluators [trials]*evaluator
	agreed     map[*Instance]bool
}

// NewResolver returns a resolver. It must be asked for an instance's arguments only after the steps that it waits for have run.
func (p *Plan) NewResolver(replay Replay) *Resolver {
	r := &Resolver{plan: p, agreed: map[*Instance]bool{}}
	for trial := range r.evaluators {
		r.evaluators[trial] = p.newEvaluator(replay, trial)
	}
	return r
}

// Finished tells the resolver that one more instance has a result.
func (r *Resolver) Finished() {
	for _, e := range r.evaluators {
		e.stale = true
	}
}

// settled evaluates an argument, and again without what was cached as unknown if steps have finished since.
func (e *evaluator) settled(at place, attribute string) cty.Value {
	value := e.argument(at, attribute)
	if value.IsWhollyKnown() || !e.stale {
		return value
	}
	for _, key := range e.provisional {
		delete(e.cache, key)
	}
	e.provisional = nil
	e.stale = false
	return e.argument(at, attribute)
}

// Argument returns an argument with the replay's ids in it.
func (r *Resolver) Argument(i *Instance, attribute string) (cty.Value, error) {
	if !r.plan.HasFiles() || i.config == nil {
		return cty.DynamicVal, ErrNoFiles
	}
	at := place{i.module, i.local, keyOf(i.Index)}
	if !r.agrees(i, at) {
		return cty.DynamicVal, ErrOtherText
	}
	var answer cty.Value
	for trial, e := range r.evaluators {
		again, err := e.reveal(e.settled(at, attribute))
		if err != nil {
			return cty.DynamicVal, err
		}
		if trial > 0 && !answer.RawEquals(again) {
			return cty.DynamicVal, ErrOrder
		}
		answer = again
	}
	return answer, nil
}

// agrees compares the files with the values that the plan knows. An update may keep the state's spelling, so it tells nothing.
func (r *Resolver) agrees(i *Instance, at place) bool {
	if agreed, checked := r.agreed[i]; checked {
		return agreed
	}
	r.agreed[i] = true
	if after := i.After(); !i.Change.Actions.Update() && isMapping(after) {
		for name, planned := range after.AsValueMap() {
			r.agreed[i] = r.agreed[i] && agrees(planned, r.evaluators[0].argument(at, name))
		}
	}
	return r.agreed[i]
}

// reveal puts ids back in the place of stand-ins. Lists come sorted, as their order means nothing to the caller.
func (e *evaluator) reveal(value cty.Value) (cty.Value, error) {
	switch {
	case !value.IsWhollyKnown():
		return cty.NilVal, ErrComputed
	case isMapping(value):
		entries := map[string]cty.Value{}
		for key, element := range value.Elements() {
			name, keyErr := e.reveal(key)
			revealed, err := e.reveal(element)
			if err := cmp.Or(keyErr, err); err != nil {
				return cty.NilVal, err
			}
			entries[name.AsString()] = revealed
		}
		return cty.ObjectVal(entries), nil
	case isSequence(value):
		var list []cty.Value
		for _, element := range value.Elements() {
			revealed, err := e.reveal(element)
			if err != nil {
				return cty.NilVal, err
			}
			list = append(list, revealed)
		}
		slices.SortFunc(list, func(a, b cty.Value) int { return cmp.Compare(a.GoString(), b.GoString()) })
		return cty.TupleVal(list), nil
	}
	text, _ := textOf(value)
	if id := e.standIns.ids[text]; id != "" {
		return cty.StringVal(id), nil
	}
	if isMarked(text) {
		return cty.NilVal, ErrComputed
	}
	return value, nil
}
