package tfplan

import (
	"path/filepath"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

// evaluator works out a configuration's expressions on a plan's values, with a stand-in for each new id.
// Whatever it cannot work out is unknown and never an error, as try() would take an error for an answer.
type evaluator struct {
	*Configuration
	plan     *Plan
	replay   Replay
	standIns *standIns
	cache    map[named]cty.Value
	results  map[*Instance]cty.Value

	// provisional is what is cached with unknown parts, which a later step may settle.
	provisional   []named
	stale         bool
	templateDepth int
}

func (p *Plan) newEvaluator(replay Replay, trial int) *evaluator {
	return &evaluator{
		Configuration: p.configuration,
		plan:          p,
		replay:        replay,
		standIns:      &standIns{trial: trial, prefix: replay.Prefix, byID: map[string]string{}, ids: map[string]string{}},
		cache:         map[named]cty.Value{},
		results:       map[*Instance]cty.Value{},
	}
}

type named struct {
	module *module
	name   string
}

// once computes a named value once. On a cycle it is unknown.
func (e *evaluator) once(m *module, name string, compute func() cty.Value) cty.Value {
	key := named{m, name}
	if _, started := e.cache[key]; !started {
		e.cache[key] = cty.DynamicVal
		e.cache[key] = compute()
		if !e.cache[key].IsWhollyKnown() {
			e.provisional = append(e.provisional, key)
		}
	}
	return e.cache[key]
}

// place is one instance of a block.
type place struct {
	module       *module
	address, key string
}

func (e *evaluator) argument(at place, name string) cty.Value {
	attribute := e.modules[at.module.path].blocks[at.address][name]
	if attribute == nil {
		return cty.DynamicVal
	}
	known := tree{}
	for _, traversal := range attribute.Variables() {
		parts := partsOf(traversal)
		subject, rest := subjectOf(parts)
		if subject == "" {
			return cty.DynamicVal
		}
		known.put(parts[:len(parts)-len(rest)], e.reference(at, subject))
	}
	value, problems := attribute.Value(&hcl.EvalContext{Variables: known.values(), Functions: e.functionsOf(attribute)})
	if problems.HasErrors() {
		return cty.DynamicVal
	}
	return value
}

// reference returns what an address such as var.name stands for.
func (e *evaluator) reference(at place, address string) cty.Value {
	m := at.module
	root, name, _ := strings.Cut(address, ".")
	switch address {
	case "each.key":
		return cty.StringVal(at.key)
	case "each.value":
		return e.eachValue(at)
	case "count.index":
		if index, err := cty.ParseNumberVal(at.key); err == nil {
			return index
		}
	case "path.module":
		return cty.StringVal(e.modules[m.path].dir)
	case "terraform.workspace":
		return cty.StringVal(e.workspace())
	case "path.root":
		return cty.StringVal(".")
	case "path.cwd":
		if dir, err := filepath.Abs(e.root); err == nil {
			return cty.StringVal(filepath.ToSlash(dir))
		}
	}
	return e.once(m, address, func() cty.Value {
		switch root {
		case "local":
			return e.argument(place{module: m, address: root}, name)
		case "module":
			return e.instances(m, address, func(key string) cty.Value { return e.outputs(m.child(name, key)) })
		case "var":
			return e.variable(m, name)
		}
		return e.resource(m, address)
	})
}

func (e *evaluator) repetition(m *module, address, how string) cty.Value {
	return e.once(m, address+" "+how, func() cty.Value { return e.argument(place{module: m, address: address}, how) })
}

func (e *evaluator) eachValue(at place) cty.Value {
	over := e.repetition(at.module, at.address, "for_each")
	key := cty.StringVal(at.key)
	if isSequence(over) {
		return key
	}
	if value, problems := hcl.Index(over, key, nil); !problems.HasErrors() {
		return value
	}
	return cty.DynamicVal
}

// instances gives a block the shape of its count or for_each.
func (e *evaluator) instances(m *module, address string, instance func(key string) cty.Value) cty.Value {
	switch block := e.modules[m.path].blocks[address]; {
	case block == nil:
	case block["count"] != nil:
		text, _ := textOf(e.repetition(m, address, "count"))
		if count, err := strconv.ParseUint(text, 10, 20); err == nil {
			all := make([]cty.Value, count)
			for i := range all {
				all[i] = instance(strconv.Itoa(i))
			}
			return cty.TupleVal(all)
		}
	case block["for_each"] != nil:
		over := e.repetition(m, address, "for_each")
		all := map[string]cty.Value{}
		if !isCollection(over) {
			break
		}
		for key, value := range over.Elements() {
			if isSequence(over) {
				key = value
			}
			text, known := textOf(key)
			if !known {
				return cty.DynamicVal
			}
			all[text] = instance(text)
		}
		return cty.ObjectVal(all)
	default:
		return instance("")
	}
	return cty.DynamicVal
}

func (e *evaluator) resource(m *module, address string) cty.Value {
	planned := map[string]cty.Value{}
	for _, data := range m.data[address] {
		planned[keyOf(data.Index)] = valueOf(data.AttributeValues, nil)
	}
	for _, i := range m.resources[address] {
		if value := e.valueOf(i); isMapping(value) {
			planned[keyOf(i.Index)] = value
		}
	}
	one := func(key string) cty.Value {
		if value, there := planned[key]; there {
			return value
		}
		return cty.DynamicVal
	}
	return e.instances(m, address, one)
}

func (e *evaluator) outputs(m *module) cty.Value {
	all := map[string]cty.Value{}
	for name := range m.config.Outputs {
		all[name] = e.argument(place{module: m, address: "output." + name}, "value")
	}
	return cty.ObjectVal(all)
}

func (e *evaluator) variable(m *module, name string) cty.Value {
	at := place{module: m, address: "var." + name}
	value := cty.DynamicVal
	if m.parent == nil {
		if given := e.plan.raw.Variables[name]; given != nil {
			value = valueOf(given.Value, nil)
		}
	} else if m.call.Expressions[name] == nil {
		value = e.argument(at, "default")
	} else {
		value = e.argument(place{m.parent, "module." + m.name, m.key}, name)
		if value.IsNull() && e.argument(at, "nullable").RawEquals(cty.False) {
			value = e.argument(at, "default")
		}
	}
	declared := e.modules[m.path].blocks[at.address]["type"]
	if declared == nil {
		return value
	}
	want, defaults, problems := typeexpr.TypeConstraintWithDefaults(declared)
	if problems.HasErrors() {
		return cty.DynamicVal
	}
	if defaults != nil && !value.IsNull() {
		value = defaults.Apply(value)
	}
	if value, err := convert.Convert(value, want); err == nil {
		return value
	}
	return cty.DynamicVal
}

// valueOf returns an instance's attributes: as its step has left them, or else as they are planned.
func (e *evaluator) valueOf(i *Instance) cty.Value {
	if known, kept := e.results[i]; kept {
		return known
	}
	if e.replay.Result == nil {
		return i.After()
	}
	result, finished := e.replay.Result(i)
	if !finished {
		return i.After()
	}
	e.results[i] = MapTexts(result, e.standIns.hide)
	return e.results[i]
}
