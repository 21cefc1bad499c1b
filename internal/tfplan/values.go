package tfplan

import (
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

// valueOf joins a value of the plan, which terraform-json leaves untyped, with the marks of its unknown parts.
func valueOf(value, unknown any) cty.Value {
	if unknown == true {
		return cty.DynamicVal
	}
	switch value := value.(type) {
	case string:
		return cty.StringVal(value)
	case float64:
		return cty.NumberFloatVal(value)
	case bool:
		return cty.BoolVal(value)
	case []any:
		marks, _ := unknown.([]any)
		elements := make([]cty.Value, len(value))
		for i := range value {
			if i < len(marks) {
				elements[i] = valueOf(value[i], marks[i])
			} else {
				elements[i] = valueOf(value[i], nil)
			}
		}
		return cty.TupleVal(elements)
	case map[string]any:
		marks, _ := unknown.(map[string]any)
		attributes := map[string]cty.Value{}
		for name := range marks { // the value leaves unknown ones out
			attributes[name] = valueOf(nil, marks[name])
		}
		for name := range value {
			attributes[name] = valueOf(value[name], marks[name])
		}
		return cty.ObjectVal(attributes)
	}
	return cty.NullVal(cty.DynamicPseudoType)
}

func isCollection(v cty.Value) bool { return v.IsKnown() && !v.IsNull() && v.CanIterateElements() }

func isMapping(v cty.Value) bool {
	return isCollection(v) && (v.Type().IsMapType() || v.Type().IsObjectType())
}

func isSequence(v cty.Value) bool { return isCollection(v) && !isMapping(v) }

// textOf returns a known string, number or bool as text.
func textOf(v cty.Value) (string, bool) {
	text, err := convert.Convert(v, cty.String)
	if err != nil || !text.IsKnown() || text.IsNull() {
		return "", false
	}
	return text.AsString(), true
}

// agrees reports whether a value could be the planned one, comparing only what both know.
func agrees(planned, v cty.Value) bool {
	if !isCollection(planned) || !isCollection(v) {
		want, plannedKnown := textOf(planned)
		got, known := textOf(v)
		return !plannedKnown || !known || got == want || isMarked(got)
	}
	if planned.LengthInt() != v.LengthInt() {
		return false
	}
	if isSequence(planned) || isSequence(v) { // a set has no order to compare in
		return true
	}
	entries := v.AsValueMap()
	for key, want := range planned.AsValueMap() {
		if got, there := entries[key]; !there || !agrees(want, got) {
			return false
		}
	}
	return true
}

// tree collects values under dotted names, as an HCL context wants them.
type tree map[string]branch

type branch struct {
	leaf  cty.Value
	below tree
}

func (t tree) put(path []part, value cty.Value) {
	name := path[0].name
	if len(path) == 1 {
		t[name] = branch{leaf: value}
		return
	}
	if t[name].below == nil {
		t[name] = branch{below: tree{}}
	}
	t[name].below.put(path[1:], value)
}

func (t tree) values() map[string]cty.Value {
	all := map[string]cty.Value{}
	for name, b := range t {
		all[name] = b.leaf
		if b.below != nil {
			all[name] = cty.ObjectVal(b.below.values())
		}
	}
	return all
}

// MapTexts rewrites each string and each key in a value. Lists and maps come back as tuples and objects, and sets as they are.
func MapTexts(value cty.Value, rewrite func(string) string) cty.Value {
	switch {
	case isMapping(value):
		entries := map[string]cty.Value{}
		for key, element := range value.Elements() {
			entries[rewrite(key.AsString())] = MapTexts(element, rewrite)
		}
		return cty.ObjectVal(entries)
	case isSequence(value) && !value.Type().IsSetType():
		var elements []cty.Value
		for _, element := range value.Elements() {
			elements = append(elements, MapTexts(element, rewrite))
		}
		return cty.TupleVal(elements)
	case value.Type() == cty.String && value.IsKnown() && !value.IsNull():
		return cty.StringVal(rewrite(value.AsString()))
	}
	return value
}
