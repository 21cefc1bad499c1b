package tfplan

import (
	"encoding/base64"
	"os"
	"path/filepath"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
)

// A file that is not here may have been where the plan was made, so its absence gives an unknown value, never an error.

func (e *evaluator) fileFunction(name string) (function.Function, bool) {
	switch name {
	case "file":
		return e.reading(func(data []byte) string { return string(data) }), true
	case "filebase64":
		return e.reading(base64.StdEncoding.EncodeToString), true
	case "fileexists":
		return blindTo(holdsStandIn, loose(1, e.fileExists)), true
	case "fileset":
		return blindTo(holdsStandIn, loose(2, e.fileSet)), true
	case "templatefile":
		return loose(2, e.templateFile), true
	}
	return function.Function{}, false
}

func (e *evaluator) readFile(name cty.Value) ([]byte, bool) {
	text, _ := textOf(name)
	if info, err := os.Stat(e.path(text)); err != nil || !info.Mode().IsRegular() {
		return nil, false
	}
	data, err := os.ReadFile(e.path(text))
	return data, err == nil
}

func (e *evaluator) reading(encode func([]byte) string) function.Function {
	return loose(1, func(args []cty.Value) (cty.Value, error) {
		if data, found := e.readFile(args[0]); found {
			return cty.StringVal(encode(data)), nil
		}
		return cty.DynamicVal, nil
	})
}

func (e *evaluator) fileExists(args []cty.Value) (cty.Value, error) {
	_, found := e.readFile(args[0])
	return cty.BoolVal(found), nil
}

func (e *evaluator) fileSet(args []cty.Value) (cty.Value, error) {
	dir, _ := textOf(args[0])
	pattern, _ := textOf(args[1])
	base := e.path(dir)
	matches, err := doublestar.FilepathGlob(filepath.Join(base, pattern), doublestar.WithFilesOnly(), doublestar.WithFailOnIOErrors())
	if _, missing := os.Stat(base); err != nil || missing != nil {
		return cty.DynamicVal, nil
	}
	if len(matches) == 0 {
		return cty.SetValEmpty(cty.String), nil
	}
	names := make([]cty.Value, len(matches))
	for i, match := range matches {
		relative, err := filepath.Rel(base, match)
		if err != nil {
			return cty.DynamicVal, nil
		}
		names[i] = cty.StringVal(filepath.ToSlash(relative))
	}
	return cty.SetVal(names), nil
}

const deepestTemplate = 16

func (e *evaluator) templateFile(args []cty.Value) (cty.Value, error) {
	data, found := e.readFile(args[0])
	if !found || !isMapping(args[1]) || e.templateDepth == deepestTemplate {
		return cty.DynamicVal, nil
	}
	template, problems := hclsyntax.ParseTemplate(data, "", hcl.InitialPos)
	if problems.HasErrors() {
		return cty.NilVal, problems
	}
	e.templateDepth++
	defer func() { e.templateDepth-- }()
	value, problems := guarded(template).Value(&hcl.EvalContext{Variables: args[1].AsValueMap(), Functions: e.functionsOf(template)})
	if problems.HasErrors() {
		return cty.NilVal, problems
	}
	return value, nil
}
