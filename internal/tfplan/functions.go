package tfplan

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/tryfunc"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	yaml "github.com/zclconf/go-cty-yaml"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"
)

// arranging is the functions that move values about without looking into them, so they serve for stand-ins too.
// Where Terraform's differs from the library's of the same name, ours is a loose one below.
var arranging = map[string]function.Function{
	"chunklist":    stdlib.ChunklistFunc,
	"coalesce":     loose(1, coalesce),
	"coalescelist": stdlib.CoalesceListFunc,
	"compact":      stdlib.CompactFunc,
	"concat":       stdlib.ConcatFunc,
	"element":      stdlib.ElementFunc,
	"flatten":      stdlib.FlattenFunc,
	"join":         stdlib.JoinFunc,
	"keys":         stdlib.KeysFunc,
	"merge":        stdlib.MergeFunc,
	"one":          loose(1, one),
	"reverse":      stdlib.ReverseListFunc,
	"setproduct":   stdlib.SetProductFunc,
	"slice":        stdlib.SliceFunc,
	"sort":         stdlib.SortFunc,
	"values":       stdlib.ValuesFunc,
	"zipmap":       stdlib.ZipmapFunc,
	"distinct":     stdlib.DistinctFunc,
	"setunion":     stdlib.SetUnionFunc,
	"tostring":     stdlib.MakeToFunc(cty.String),
	"tolist":       stdlib.MakeToFunc(cty.List(cty.DynamicPseudoType)),
	"tomap":        stdlib.MakeToFunc(cty.Map(cty.DynamicPseudoType)),
	"toset":        stdlib.MakeToFunc(cty.Set(cty.DynamicPseudoType)),
	"sensitive":    loose(1, same),
	"nonsensitive": loose(1, same),
	"can":          tryfunc.CanFunc,
	"try":          tryfunc.TryFunc,
	"length":       loose(1, length),
	"lookup":       loose(2, lookup),
	"startswith":   loose(2, startsWith),
}

// comparing is the functions that only tell values apart.
var comparing = map[string]function.Function{
	"contains":        stdlib.ContainsFunc,
	"index":           loose(2, index),
	"setintersection": stdlib.SetIntersectionFunc,
	"setsubtract":     stdlib.SetSubtractFunc,
}

// inspecting is the functions that look into their arguments.
var inspecting = map[string]function.Function{
	"csvdecode":   stdlib.CSVDecodeFunc,
	"jsondecode":  stdlib.JSONDecodeFunc,
	"jsonencode":  stdlib.JSONEncodeFunc,
	"yamldecode":  yaml.YAMLDecodeFunc,
	"abs":         stdlib.AbsoluteFunc,
	"ceil":        stdlib.CeilFunc,
	"floor":       stdlib.FloorFunc,
	"max":         stdlib.MaxFunc,
	"min":         stdlib.MinFunc,
	"chomp":       stdlib.ChompFunc,
	"format":      stdlib.FormatFunc,
	"formatlist":  stdlib.FormatListFunc,
	"range":       stdlib.RangeFunc,
	"lower":       stdlib.LowerFunc,
	"regex":       stdlib.RegexFunc,
	"regexall":    stdlib.RegexAllFunc,
	"split":       stdlib.SplitFunc,
	"substr":      stdlib.SubstrFunc,
	"title":       stdlib.TitleFunc,
	"trim":        stdlib.TrimFunc,
	"trimprefix":  stdlib.TrimPrefixFunc,
	"trimspace":   stdlib.TrimSpaceFunc,
	"trimsuffix":  stdlib.TrimSuffixFunc,
	"upper":       stdlib.UpperFunc,
	"replace":     loose(3, replace),
	"tobool":      stdlib.MakeToFunc(cty.Bool),
	"tonumber":    stdlib.MakeToFunc(cty.Number),
	"endswith":    textTest(strings.HasSuffix),
	"strcontains": textTest(strings.Contains),
	"basename":    ofText(filepath.Base),
	"dirname":     ofText(filepath.Dir),
}

func textTest(test func(text, part string) bool) function.Function {
	return function.New(&function.Spec{
		Params: []function.Parameter{{Type: cty.String}, {Type: cty.String}},
		Type:   function.StaticReturnType(cty.Bool),
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			return cty.BoolVal(test(args[0].AsString(), args[1].AsString())), nil
		},
	})
}

func ofText(change func(string) string) function.Function {
	return function.New(&function.Spec{
		Params: []function.Parameter{{Type: cty.String}},
		Type:   function.StaticReturnType(cty.String),
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			return cty.StringVal(change(args[0].AsString())), nil
		},
	})
}

func same(args []cty.Value) (cty.Value, error) { return args[0], nil }

func index(args []cty.Value) (cty.Value, error) {
	if !isSequence(args[0]) || args[0].Type().IsSetType() {
		return cty.NilVal, errArgument
	}
	for position, element := range args[0].Elements() {
		if equal := element.Equals(args[1]); !equal.IsKnown() {
			return cty.DynamicVal, nil
		} else if equal.True() {
			return position, nil
		}
	}
	return cty.NilVal, errArgument
}

// functionsOf returns the functions that an expression calls.
func (e *evaluator) functionsOf(expression hclsyntax.Expression) map[string]function.Function {
	called := map[string]function.Function{}
	_ = hclsyntax.VisitAll(expression, func(node hclsyntax.Node) hcl.Diagnostics { // reports only what the visitor does
		if call, is := node.(*hclsyntax.FunctionCallExpr); is {
			called[call.Name] = e.function(call.Name)
		}
		return nil
	})
	return called
}

// function gives an unknown value for one that we lack, such as timestamp.
func (e *evaluator) function(name string) function.Function {
	name = strings.TrimPrefix(name, "core::")
	if f, have := arranging[name]; have {
		return f
	}
	if f, have := comparing[name]; have {
		return blindTo(mayCoincide, f)
	}
	if f, have := inspecting[name]; have {
		return blindTo(holdsStandIn, f)
	}
	if f, have := e.fileFunction(name); have {
		return f
	}
	if parts := strings.Split(name, "::"); len(parts) == 3 && e.replay.Functions != nil {
		if f, have := e.replay.Functions(parts[1])[parts[2]]; have {
			return blindTo(holdsStandIn, f)
		}
	}
	return variadic(func([]cty.Value) (cty.Value, error) { return cty.DynamicVal, nil })
}

// loose makes a function of at least so many arguments of any type. If one is unknown, so is the result.
func loose(atLeast int, call func([]cty.Value) (cty.Value, error)) function.Function {
	parameter := function.Parameter{Type: cty.DynamicPseudoType, AllowNull: true, AllowDynamicType: true}
	spec := &function.Spec{
		VarParam: &parameter,
		Type:     function.StaticReturnType(cty.DynamicPseudoType),
		Impl:     func(args []cty.Value, _ cty.Type) (cty.Value, error) { return call(args) },
	}
	for range atLeast {
		spec.Params = append(spec.Params, parameter)
	}
	return function.New(spec)
}

var errArgument = errors.New("an argument does not fit")

func coalesce(args []cty.Value) (cty.Value, error) {
	for _, v := range args {
		if !v.IsNull() && !v.RawEquals(cty.StringVal("")) {
			return v, nil
		}
	}
	return cty.NilVal, errArgument
}

func length(args []cty.Value) (cty.Value, error) {
	if isCollection(args[0]) {
		return args[0].Length(), nil
	}
	if holdsStandIn(args[0]) {
		return cty.UnknownVal(cty.Number), nil
	}
	return stdlib.Strlen(args[0])
}

func lookup(args []cty.Value) (cty.Value, error) {
	if !isMapping(args[0]) {
		return cty.NilVal, errArgument
	}
	if value, problems := hcl.Index(args[0], args[1], nil); !problems.HasErrors() {
		return value, nil
	}
	if len(args) < 3 {
		return cty.NilVal, errArgument
	}
	return args[2], nil
}

func one(args []cty.Value) (cty.Value, error) {
	switch {
	case !isSequence(args[0]):
		return cty.NilVal, errArgument
	case !args[0].Length().IsKnown():
		return cty.DynamicVal, nil
	case args[0].LengthInt() == 0:
		return cty.NullVal(cty.DynamicPseudoType), nil
	case args[0].LengthInt() == 1:
		return args[0].AsValueSlice()[0], nil
	}
	return cty.NilVal, errArgument
}

func replace(args []cty.Value) (cty.Value, error) {
	for i := range args {
		text, ok := textOf(args[i])
		if !ok {
			return cty.NilVal, errArgument
		}
		args[i] = cty.StringVal(text)
	}
	if old := args[1].AsString(); len(old) > 1 && old[0] == '/' && old[len(old)-1] == '/' {
		return stdlib.RegexReplace(args[0], cty.StringVal(old[1:len(old)-1]), args[2])
	}
	return stdlib.Replace(args[0], args[1], args[2])
}
