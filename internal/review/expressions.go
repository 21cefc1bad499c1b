package review

import (
	"path/filepath"
	"strconv"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	tfjson "github.com/hashicorp/terraform-json"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

// evaluator works out a Configuration's expressions on a plan's values, with a stand-in for each id
// that is not made yet. Whatever it cannot work out is unknown and never an error, as try() would
// take an error for an answer.
type evaluator struct {
	*Configuration
	variables map[string]*tfjson.PlanVariable
	standIn   func(source) string // empty for a value that is no id
	cache     map[named]cty.Value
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
	}
	return e.cache[key]
}

// place is one instance of a block.
type place struct {
	module       *module
	address, key string
}

func (e *evaluator) argument(at place, name string) cty.Value {
	attribute := e.modules[at.module.config].blocks[at.address][name]
	if attribute == nil {
		return cty.DynamicVal
	}
	known := tree{}
	for _, traversal := range attribute.Expr.Variables() {
		parts := partsOf(traversal)
		length := 2
		if parts[0].name == "data" {
			length = 3
		}
		if len(parts) < length {
			return cty.DynamicVal
		}
		known.put(parts[:length], e.reference(at, parts[0].name, parts[length-2].name, parts[length-1].name))
	}
	value, problems := attribute.Expr.Value(&hcl.EvalContext{Variables: known.values(), Functions: e.functionsOf(attribute.Expr)})
	if problems.HasErrors() {
		return cty.DynamicVal
	}
	return value
}

// reference returns what kind.name stands for. The root differs from the kind only for a data source.
func (e *evaluator) reference(at place, root, kind, name string) cty.Value {
	m, address := at.module, kind+"."+name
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
		return cty.StringVal(e.modules[m.config].dir)
	case "path.root":
		return cty.StringVal(".")
	case "path.cwd":
		if dir, err := filepath.Abs(e.root); err == nil {
			return cty.StringVal(filepath.ToSlash(dir))
		}
	}
	if root == "data" {
		address = "data." + address
	}
	return e.once(m, address, func() cty.Value {
		switch root {
		case "local":
			return e.argument(place{module: m, address: root}, name)
		case "var":
			return e.variable(m, name)
		case "module":
			return e.instances(m, address, func(key string) cty.Value { return e.outputs(m.child(name, key)) })
		}
		return e.resource(m, address)
	})
}

func (e *evaluator) repetition(m *module, address, how string) cty.Value {
	return e.once(m, address+" "+how, func() cty.Value { return e.argument(place{module: m, address: address}, how) })
}

func (e *evaluator) eachValue(at place) cty.Value {
	over, key := e.repetition(at.module, at.address, "for_each"), cty.StringVal(at.key)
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
	switch block := e.modules[m.config].blocks[address]; {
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
		over, all := e.repetition(m, address, "for_each"), map[string]cty.Value{}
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
		value := valueOf(i.Change.After, i.Change.AfterUnknown)
		if !isMapping(value) {
			continue
		}
		attributes := value.AsValueMap()
		for name, attribute := range attributes {
			if !attribute.IsKnown() {
				if standIn := e.standIn(source{i, name}); standIn != "" {
					attributes[name] = cty.StringVal(standIn)
				}
			}
		}
		planned[keyOf(i.Index)] = cty.ObjectVal(attributes)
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
	at, value := place{module: m, address: "var." + name}, cty.DynamicVal
	if m.parent == nil {
		if given := e.variables[name]; given != nil {
			value = valueOf(given.Value, nil)
		}
	} else if m.call.Expressions[name] == nil {
		value = e.argument(at, "default")
	} else if value = e.argument(place{m.parent, "module." + m.name, m.key}, name); value.IsNull() && e.argument(at, "nullable").RawEquals(cty.False) {
		value = e.argument(at, "default")
	}
	declared := e.modules[m.config].blocks[at.address]["type"]
	if declared == nil {
		return value
	}
	want, defaults, problems := typeexpr.TypeConstraintWithDefaults(declared.Expr)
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
