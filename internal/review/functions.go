package review

import (
	"errors"
	"os"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/tryfunc"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	yaml "github.com/zclconf/go-cty-yaml"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"
)

// functions are those of Terraform that shape data. Where Terraform's differs from the library's
// of the same name, ours is a loose one below.
var functions = map[string]function.Function{
	"can": tryfunc.CanFunc, "try": tryfunc.TryFunc,

	"csvdecode": stdlib.CSVDecodeFunc, "jsondecode": stdlib.JSONDecodeFunc, "yamldecode": yaml.YAMLDecodeFunc,

	"abs": stdlib.AbsoluteFunc, "ceil": stdlib.CeilFunc, "floor": stdlib.FloorFunc, "max": stdlib.MaxFunc, "min": stdlib.MinFunc,

	"chomp": stdlib.ChompFunc, "format": stdlib.FormatFunc, "formatlist": stdlib.FormatListFunc, "join": stdlib.JoinFunc,
	"lower": stdlib.LowerFunc, "regex": stdlib.RegexFunc, "regexall": stdlib.RegexAllFunc, "split": stdlib.SplitFunc,
	"substr": stdlib.SubstrFunc, "title": stdlib.TitleFunc, "trim": stdlib.TrimFunc, "trimprefix": stdlib.TrimPrefixFunc,
	"trimspace": stdlib.TrimSpaceFunc, "trimsuffix": stdlib.TrimSuffixFunc, "upper": stdlib.UpperFunc,

	"chunklist": stdlib.ChunklistFunc, "coalescelist": stdlib.CoalesceListFunc, "compact": stdlib.CompactFunc, "concat": stdlib.ConcatFunc,
	"contains": stdlib.ContainsFunc, "distinct": stdlib.DistinctFunc, "element": stdlib.ElementFunc, "flatten": stdlib.FlattenFunc,
	"keys": stdlib.KeysFunc, "merge": stdlib.MergeFunc, "range": stdlib.RangeFunc, "reverse": stdlib.ReverseListFunc,
	"setintersection": stdlib.SetIntersectionFunc, "setproduct": stdlib.SetProductFunc, "setsubtract": stdlib.SetSubtractFunc,
	"setunion": stdlib.SetUnionFunc, "slice": stdlib.SliceFunc, "sort": stdlib.SortFunc, "values": stdlib.ValuesFunc, "zipmap": stdlib.ZipmapFunc,

	"tobool": stdlib.MakeToFunc(cty.Bool), "tonumber": stdlib.MakeToFunc(cty.Number), "tostring": stdlib.MakeToFunc(cty.String),
	"tolist": stdlib.MakeToFunc(cty.List(cty.DynamicPseudoType)), "tomap": stdlib.MakeToFunc(cty.Map(cty.DynamicPseudoType)),
	"toset": stdlib.MakeToFunc(cty.Set(cty.DynamicPseudoType)),

	"coalesce": loose(1, coalesce), "length": loose(1, length), "lookup": loose(2, lookup), "one": loose(1, one), "replace": loose(3, replace),
	"startswith": textTest(strings.HasPrefix), "endswith": textTest(strings.HasSuffix),
}

// functionsOf returns the functions that an expression calls. One that we lack gives an unknown value.
func (c *Configuration) functionsOf(expression hclsyntax.Expression) map[string]function.Function {
	called := map[string]function.Function{}
	_ = hclsyntax.VisitAll(expression, func(node hclsyntax.Node) hcl.Diagnostics { // reports only what the visitor does
		if call, is := node.(*hclsyntax.FunctionCallExpr); is {
			f, have := functions[call.Name]
			if call.Name == "file" {
				f = loose(1, c.file)
			} else if !have {
				f = loose(0, func([]cty.Value) (cty.Value, error) { return cty.DynamicVal, nil })
			}
			called[call.Name] = f
		}
		return nil
	})
	return called
}

// loose makes a function of at least so many arguments of any type. If one is unknown, so is the result.
func loose(atLeast int, call func([]cty.Value) (cty.Value, error)) function.Function {
	parameter := function.Parameter{Type: cty.DynamicPseudoType, AllowNull: true, AllowDynamicType: true}
	spec := &function.Spec{VarParam: &parameter, Type: function.StaticReturnType(cty.DynamicPseudoType),
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) { return call(args) }}
	for range atLeast {
		spec.Params = append(spec.Params, parameter)
	}
	return function.New(spec)
}

var errArgument = errors.New("an argument does not fit")

func textTest(test func(text, part string) bool) function.Function {
	return function.New(&function.Spec{Params: []function.Parameter{{Type: cty.String}, {Type: cty.String}}, Type: function.StaticReturnType(cty.Bool),
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			return cty.BoolVal(test(args[0].AsString(), args[1].AsString())), nil
		}})
}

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

// file gives an unknown value for a file that is not here, as it may have been where the plan was made.
func (c *Configuration) file(args []cty.Value) (cty.Value, error) {
	name, _ := textOf(args[0])
	if info, err := os.Stat(c.path(name)); err == nil && info.Mode().IsRegular() {
		if text, err := os.ReadFile(c.path(name)); err == nil {
			return cty.StringVal(string(text)), nil
		}
	}
	return cty.DynamicVal, nil
}
