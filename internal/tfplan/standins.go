package tfplan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function"
)

// A replay makes up the ids of new things. While HCL is evaluated, each is hidden behind a stand-in, which
// answers only what is true of every real id: it can be passed on, stored, and told from other values.

// The marks of a stand-in. No name or id holds either. One sorts before every real id with the same prefix, and one after.
const (
	lowMark  = "\x00"
	highMark = "\U0010FFFF"
)

// trials is in how many orders the stand-ins are tried. Real ids are random, so an answer that depends on their order is no answer.
const trials = 4

// standIns translates between the ids of a replay and the stand-ins of one trial.
type standIns struct {
	trial  int
	prefix func(id string) (prefix string, madeUp bool)
	byID   map[string]string
	ids    map[string]string
}

// hide puts stand-ins in place of the made-up ids in a text, which may be an id such as NODE/EMAIL.
func (s *standIns) hide(text string) string {
	pieces := strings.Split(text, "/")
	for i, id := range pieces {
		prefix, madeUp := s.prefix(id)
		if !madeUp {
			continue
		}
		if s.byID[id] == "" {
			s.byID[id] = prefix + s.rank(len(s.byID))
			s.ids[s.byID[id]] = id
		}
		pieces[i] = s.byID[id]
	}
	return strings.Join(pieces, "/")
}

// rank places the nth stand-in: in order, in reverse, and in two orders that interleave.
func (s *standIns) rank(n int) string {
	const middle = 500_000_000
	switch s.trial {
	case 0:
		return fmt.Sprint(lowMark, middle+n)
	case 1:
		return fmt.Sprint(highMark, middle-n)
	case 2:
		return fmt.Sprint([]string{lowMark, highMark}[n%2], middle+n)
	}
	return fmt.Sprint([]string{highMark, lowMark, lowMark}[n%3], middle+n)
}

func isMarked(text string) bool {
	return strings.Contains(text, lowMark) || strings.Contains(text, highMark)
}

// anyText reports whether any string or key in the values passes a test.
func anyText(test func(string) bool, values ...cty.Value) bool {
	for _, value := range values {
		if text, isText := textOf(value); isText && test(text) {
			return true
		}
		if !isCollection(value) {
			continue
		}
		for key, element := range value.Elements() {
			if isMapping(value) && test(key.AsString()) || anyText(test, element) {
				return true
			}
		}
	}
	return false
}

// mayCoincide reports whether the values hold both the stand-in of an id that is a mere number, and a number that it could turn out to be.
func mayCoincide(values ...cty.Value) bool {
	bareStandIn := func(text string) bool { return strings.HasPrefix(text, lowMark) || strings.HasPrefix(text, highMark) }
	longNumber := func(text string) bool { return len(text) > 3 && strings.Trim(text, "0123456789") == "" }
	return anyText(bareStandIn, values...) && anyText(longNumber, values...)
}

// blindTo makes a function answer "unknown" for the arguments that it would misjudge.
func blindTo(misjudged func(...cty.Value) bool, f function.Function) function.Function {
	return variadic(func(args []cty.Value) (cty.Value, error) {
		if misjudged(args...) {
			return cty.DynamicVal, nil
		}
		return call(f, args)
	})
}

func holdsStandIn(values ...cty.Value) bool { return anyText(isMarked, values...) }

// variadic makes a function that takes anything, unknown values included.
func variadic(do func([]cty.Value) (cty.Value, error)) function.Function {
	return function.New(&function.Spec{
		VarParam: &anything,
		Type:     function.StaticReturnType(cty.DynamicPseudoType),
		Impl:     func(args []cty.Value, _ cty.Type) (cty.Value, error) { return do(args) },
	})
}

var anything = function.Parameter{Type: cty.DynamicPseudoType, AllowNull: true, AllowUnknown: true, AllowDynamicType: true}

// call converts the arguments as HCL would, and calls.
func call(f function.Function, args []cty.Value) (result cty.Value, err error) {
	args = slices.Clone(args)
	for i := range args {
		parameter := f.VarParam()
		if i < len(f.Params()) {
			parameter = &f.Params()[i]
		}
		if parameter == nil {
			return cty.NilVal, errArgument
		}
		if args[i], err = convert.Convert(args[i], parameter.Type); err != nil {
			return cty.NilVal, err
		}
	}
	return f.Call(args)
}

// guarded makes an expression's operators answer "unknown" where a stand-in would mislead them, or raise an error for try() to catch.
func guarded(expression hclsyntax.Expression) hclsyntax.Expression {
	_ = hclsyntax.VisitAll(expression, func(node hclsyntax.Node) hcl.Diagnostics { // reports only what the visitor does
		switch e := node.(type) {
		case *hclsyntax.BinaryOpExpr:
			e.Op = guardedOperation(e.Op)
		case *hclsyntax.UnaryOpExpr:
			e.Op = guardedOperation(e.Op)
		}
		return nil
	})
	return expression
}

func guardedOperation(op *hclsyntax.Operation) *hclsyntax.Operation {
	misjudged := holdsStandIn
	switch op {
	case hclsyntax.OpLogicalAnd, hclsyntax.OpLogicalOr, hclsyntax.OpLogicalNot:
		return op
	case hclsyntax.OpEqual, hclsyntax.OpNotEqual:
		misjudged = mayCoincide
	}
	blind := blindTo(misjudged, op.Impl)
	return &hclsyntax.Operation{
		Type: op.Type,
		Impl: function.New(&function.Spec{
			Params: slices.Repeat([]function.Parameter{anything}, len(op.Impl.Params())),
			Type:   function.StaticReturnType(cty.DynamicPseudoType),
			Impl:   func(args []cty.Value, _ cty.Type) (cty.Value, error) { return blind.Call(args) },
		}),
	}
}

// startsWith knows the prefix of an id, and nothing past it.
func startsWith(args []cty.Value) (cty.Value, error) {
	text, isText := textOf(args[0])
	start, isStart := textOf(args[1])
	if !isText || !isStart {
		return cty.NilVal, errArgument
	}
	certain := text
	if mark := strings.IndexAny(text, lowMark+highMark); mark >= 0 {
		certain = text[:mark]
	}
	switch {
	case strings.HasPrefix(text, start):
		return cty.True, nil
	case isMarked(start) || certain != text && strings.HasPrefix(start, certain):
		return cty.UnknownVal(cty.Bool), nil
	}
	return cty.False, nil
}
