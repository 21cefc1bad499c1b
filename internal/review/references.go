package review

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	tfjson "github.com/hashicorp/terraform-json"
	"github.com/zclconf/go-cty/cty"
)

// A JSON plan gives no expressions, only what each refers to. This file follows those references
// to the new resources whose ids an unknown value could be.

type part struct {
	name  string
	isKey bool
}

func splitReference(reference string) []part {
	traversal, _ := hclsyntax.ParseTraversalAbs([]byte(reference), "", hcl.InitialPos)
	return partsOf(traversal)
}

func partsOf(traversal hcl.Traversal) (parts []part) {
	for _, step := range traversal {
		switch step := step.(type) {
		case hcl.TraverseRoot:
			parts = append(parts, part{name: step.Name})
		case hcl.TraverseAttr:
			parts = append(parts, part{name: step.Name})
		case hcl.TraverseIndex:
			if step.Key.Type() == cty.String {
				parts = append(parts, part{step.Key.AsString(), true})
			} else if step.Key.Type() == cty.Number {
				parts = append(parts, part{step.Key.AsBigFloat().Text('f', -1), true})
			}
		}
	}
	return parts
}

func keyOf(index any) string {
	if index == nil {
		return ""
	}
	return fmt.Sprint(index)
}

// source is a resource that an unknown value may come from.
type source struct {
	*instance
	attribute string // empty if the plan does not say which
}

// site is where an expression stands: in which module, and for which key of which for_each.
type site struct {
	module  *module
	key     string
	forEach *tfjson.Expression
}

// tracer follows one attribute's references.
type tracer struct {
	variables map[string]*tfjson.PlanVariable
	fits      func(source) bool
	opaque    string // why the references cannot be followed, if they cannot
	byKey     bool   // whether it chose among instances by their keys
}

func referencesOf(e *tfjson.Expression) []string {
	if e == nil || e.ExpressionData == nil {
		return nil
	}
	var fullest []string
	for i, reference := range e.References { // Terraform lists each reference, then its prefixes
		rest, isPrefix := "", false
		if i > 0 {
			rest, isPrefix = strings.CutPrefix(e.References[i-1], reference)
		}
		if !isPrefix || rest == "" || rest[0] != '.' && rest[0] != '[' {
			fullest = append(fullest, reference)
		}
	}
	return fullest
}

func (t *tracer) trace(at site, e *tfjson.Expression) (found []source) {
	var keys []string
	for _, reference := range referencesOf(e) {
		parts := splitReference(reference)
		if len(parts) < 2 {
			t.opaque = reference
			continue
		}
		switch head, name, rest := parts[0].name, parts[1].name, parts[2:]; head {
		case "count":
			keys = append(keys, at.key)
		case "each":
			if name == "key" {
				keys = append(keys, at.key)
			} else if key, ok := t.eachValue(at, rest); ok {
				keys = append(keys, key)
			} else {
				found = append(found, t.eachSources(at, rest)...)
			}
		case "var":
			if m := at.module; m.parent != nil {
				outer := t.trace(site{m.parent, m.key, m.call.ForEachExpression}, m.call.Expressions[name])
				found = append(found, t.pick(outer, rest)...)
			} else if key, ok := dig(t.variable(name), rest); ok {
				keys = append(keys, key)
			}
		case "module":
			found = append(found, t.outputs(at.module.children[name], rest)...)
		case "local":
			t.opaque = reference + ", and a plan does not show locals"
		case "path", "terraform":
		case "data":
			if len(rest) > 0 && len(at.module.resources["data."+name+"."+rest[0].name]) > 0 { // read during the apply
				t.opaque = reference
			}
		default:
			found = append(found, t.resources(at.module.resources[head+"."+name], rest)...)
		}
	}
	if len(keys) == 1 {
		found = t.narrow(found, keys[0])
	}
	var distinct []source
	seen := map[source]bool{}
	for _, s := range found {
		if !seen[s] {
			seen[s], distinct = true, append(distinct, s)
		}
	}
	return distinct
}

func (t *tracer) variable(name string) any {
	if v := t.variables[name]; v != nil {
		return v.Value
	}
	return nil
}

// dig finds a string or number inside a known value.
func dig(value any, path []part) (string, bool) {
	for _, p := range path {
		fields, _ := value.(map[string]any)
		value = fields[p.name]
	}
	switch value.(type) {
	case string, float64:
		return keyOf(value), true
	}
	return "", false
}

// eachValue returns each.value, or a field of it, if the plan shows what for_each ranges over.
func (t *tracer) eachValue(at site, path []part) (string, bool) {
	var over any
	references := referencesOf(at.forEach)
	if len(references) == 1 && at.module.parent == nil {
		over = t.variable(strings.TrimPrefix(references[0], "var."))
	} else if len(references) == 0 && at.forEach != nil && at.forEach.ExpressionData != nil {
		over = at.forEach.ConstantValue
	}
	if entries, isMap := over.(map[string]any); isMap {
		return dig(entries[at.key], path)
	}
	_, isList := over.([]any)
	return at.key, len(path) == 0 && (isList || len(references) == 0) // a set, whose values are its keys
}

func (t *tracer) eachSources(at site, path []part) []source {
	found := t.narrow(t.trace(site{module: at.module}, at.forEach), at.key)
	for i := range found {
		if len(path) > 0 && found[i].attribute == "" {
			found[i].attribute = path[0].name
		}
	}
	return found
}

func (t *tracer) resources(instances []*instance, rest []part) (found []source) {
	key, keyed := "", len(rest) > 0 && rest[0].isKey
	if keyed {
		key, rest = rest[0].name, rest[1:]
	}
	for _, i := range instances {
		s := source{instance: i}
		if len(rest) > 0 {
			s.attribute = rest[0].name
		}
		switch pending := s.attribute == "" && i.isUnknown("id") || i.isUnknown(s.attribute); {
		case keyed && keyOf(i.Index) != key:
		case i.kind == "" && (pending || s.attribute == "" && !i.Change.Actions.NoOp()):
			t.opaque = i.Address
		case pending && t.fits(s):
			found = append(found, s)
		}
	}
	return found
}

func (t *tracer) outputs(modules []*module, rest []part) (found []source) {
	if len(rest) > 0 && rest[0].isKey {
		key := rest[0].name
		modules, rest = slices.DeleteFunc(slices.Clone(modules), func(m *module) bool { return m.key != key }), rest[1:]
	}
	for _, m := range modules {
		for name, output := range m.config.Outputs {
			if len(rest) == 0 || rest[0].name == name {
				found = append(found, t.pick(t.trace(site{module: m}, output.Expression), rest[min(1, len(rest)):])...)
			}
		}
	}
	return found
}

// pick applies what follows a variable or an output: a key, an attribute, or both.
func (t *tracer) pick(found []source, path []part) []source {
	for _, p := range path {
		found = t.narrow(found, p.name)
		for i, s := range found {
			if s.attribute == "" && s.isUnknown(p.name) {
				found[i].attribute = p.name
			}
		}
	}
	return found
}

// narrow keeps the one source that has the key, or stands in a module that has, if exactly one does.
func (t *tracer) narrow(found []source, key string) []source {
	keyed := slices.DeleteFunc(slices.Clone(found), func(s source) bool {
		if s.Index != nil {
			return keyOf(s.Index) != key
		}
		return s.module.key != key || key == ""
	})
	if len(found) < 2 || len(keyed) != 1 {
		return found
	}
	t.byKey = true
	return keyed
}
