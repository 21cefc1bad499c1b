package tfplan

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	hcljson "github.com/hashicorp/hcl/v2/json"
	"github.com/zclconf/go-cty/cty"
)

// arguments is a block's expressions by name.
type arguments = map[string]hclsyntax.Expression

// moduleFiles is the HCL of one module. It has no blocks if the module cannot be evaluated.
type moduleFiles struct {
	dir        string               // as path.module gives it
	blocks     map[string]arguments // by address, with all locals under "local"
	lifecycles map[string]arguments
	newest     time.Time
}

var topLevel = &hcl.BodySchema{Blocks: []hcl.BlockHeaderSchema{
	{Type: "resource", LabelNames: []string{"type", "name"}},
	{Type: "data", LabelNames: []string{"type", "name"}},
	{Type: "module", LabelNames: []string{"name"}},
	{Type: "variable", LabelNames: []string{"name"}},
	{Type: "output", LabelNames: []string{"name"}},
	{Type: "provider", LabelNames: []string{"name"}},
	{Type: "locals"},
}}

// readModule returns no blocks for a folder with .tofu files, as only OpenTofu reads those and the plan does not say who made it.
func readModule(dir string) (moduleFiles, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return moduleFiles{}, err
	}
	var names, overrides []string
	for _, entry := range entries {
		name := entry.Name()
		switch stem := strings.TrimSuffix(name, ".json"); {
		case entry.IsDir() || strings.HasPrefix(name, "."):
		case strings.HasSuffix(stem, ".tofu"):
			return moduleFiles{}, nil
		case strings.HasSuffix("_"+stem, "_override.tf"):
			overrides = append(overrides, name)
		case strings.HasSuffix(stem, ".tf"):
			names = append(names, name)
		}
	}
	files := moduleFiles{blocks: map[string]arguments{}, lifecycles: map[string]arguments{}}
	for _, name := range append(names, overrides...) {
		if err := files.read(filepath.Join(dir, name)); err != nil {
			return moduleFiles{}, err
		}
	}
	return files, nil
}

func (files *moduleFiles) read(name string) error {
	text, err := os.ReadFile(name)
	if err != nil {
		return err
	}
	if info, err := os.Stat(name); err == nil && info.ModTime().After(files.newest) {
		files.newest = info.ModTime()
	}
	var file *hcl.File
	var problems hcl.Diagnostics
	if strings.HasSuffix(name, ".json") {
		file, problems = hcljson.Parse(text, name)
	} else {
		file, problems = hclsyntax.ParseConfig(text, name, hcl.InitialPos)
	}
	if problems.HasErrors() {
		return fmt.Errorf("%s: %s", problems[0].Subject, problems[0].Summary)
	}
	content, _, problems := file.Body.PartialContent(topLevel)
	if problems.HasErrors() {
		return fmt.Errorf("%s: %s", problems[0].Subject, problems[0].Summary)
	}
	for _, block := range content.Blocks {
		files.add(block)
	}
	return nil
}

var lifecycleBlock = &hcl.BodySchema{Blocks: []hcl.BlockHeaderSchema{{Type: "lifecycle"}}}

func (files *moduleFiles) add(block *hcl.Block) {
	found := argumentsOf(block.Body, block.Type == "variable")
	address := blockAddress(block, found)
	merge(files.blocks, address, found)
	if block.Type != "resource" {
		return
	}
	nested, _, _ := block.Body.PartialContent(lifecycleBlock) // Terraform has accepted the file
	for _, lifecycle := range nested.Blocks {
		settings := argumentsOf(lifecycle.Body, false)
		delete(settings, "ignore_changes") // its names are no references
		merge(files.lifecycles, address, settings)
	}
}

func merge(blocks map[string]arguments, address string, more arguments) {
	if blocks[address] == nil {
		blocks[address] = arguments{}
	}
	maps.Copy(blocks[address], more)
}

func argumentsOf(body hcl.Body, ofVariable bool) arguments {
	attributes, _ := body.JustAttributes() // it complains of nested blocks, and returns the attributes all the same
	found := arguments{}
	for name, attribute := range attributes {
		expression, isNative := attribute.Expr.(hclsyntax.Expression)
		switch {
		case isNative:
		case ofVariable && name == "type":
			expression = parseString(attribute.Expr, hclsyntax.ParseExpression)
		case ofVariable: // its strings are no templates
			expression = literalOf(attribute.Expr)
		default:
			expression = nativeOf(attribute.Expr)
		}
		found[name] = guarded(expression)
	}
	return found
}

func literalOf(e hcl.Expression) hclsyntax.Expression {
	value, problems := e.Value(nil)
	if problems.HasErrors() {
		value = cty.DynamicVal
	}
	return &hclsyntax.LiteralValueExpr{Val: value}
}

func parseString(e hcl.Expression, parse func([]byte, string, hcl.Pos) (hclsyntax.Expression, hcl.Diagnostics)) hclsyntax.Expression {
	value, _ := e.Value(nil)
	if value.Type() != cty.String {
		return literalOf(e)
	}
	parsed, problems := parse([]byte(value.AsString()), e.Range().Filename, e.Range().Start)
	if problems.HasErrors() {
		return &hclsyntax.LiteralValueExpr{Val: cty.DynamicVal}
	}
	return parsed
}

// nativeOf rewrites an expression of a .tf.json file in the native syntax, so that one evaluator serves both.
func nativeOf(e hcl.Expression) hclsyntax.Expression {
	if elements, problems := hcl.ExprList(e); !problems.HasErrors() {
		tuple := &hclsyntax.TupleConsExpr{}
		for _, element := range elements {
			tuple.Exprs = append(tuple.Exprs, nativeOf(element))
		}
		return tuple
	}
	if pairs, problems := hcl.ExprMap(e); !problems.HasErrors() {
		object := &hclsyntax.ObjectConsExpr{}
		for _, pair := range pairs {
			object.Items = append(object.Items, hclsyntax.ObjectConsItem{KeyExpr: nativeOf(pair.Key), ValueExpr: nativeOf(pair.Value)})
		}
		return object
	}
	return parseString(e, hclsyntax.ParseTemplate)
}

func blockAddress(block *hcl.Block, found arguments) string {
	labels := strings.Join(block.Labels, ".")
	switch block.Type {
	case "resource":
		return labels
	case "locals":
		return "local"
	case "variable":
		return "var." + labels
	case "provider":
		if alias := found["alias"]; alias != nil {
			value, _ := alias.Value(nil)
			name, _ := textOf(value)
			labels += "." + name
		}
	}
	return block.Type + "." + labels
}
