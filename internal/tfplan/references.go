package tfplan

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	tfjson "github.com/hashicorp/terraform-json"
)

// part is one name or key of a reference.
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
			if key, isText := textOf(step.Key); isText {
				parts = append(parts, part{name: key, isKey: true})
			}
		}
	}
	return parts
}

// subjectOf splits a reference into the block or value that it names, and what follows.
func subjectOf(parts []part) (subject string, rest []part) {
	length := 2
	if len(parts) > 0 && (parts[0].name == "data" || parts[0].name == "ephemeral") {
		length = 3
	}
	if len(parts) < length {
		return "", nil
	}
	names := make([]string, length)
	for i := range names {
		names[i] = parts[i].name
	}
	return strings.Join(names, "."), parts[length:]
}

func keyOf(index any) string {
	if number, isNumber := index.(float64); isNumber {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	key, _ := index.(string)
	return key
}

// referencesOf lists what an expression of the plan refers to. Terraform lists each reference and then its prefixes, which are left out.
func referencesOf(e *tfjson.Expression) (fullest [][]part) {
	if e == nil || e.ExpressionData == nil {
		return nil
	}
	var previous []part
	for _, reference := range e.References {
		parts := splitReference(reference)
		if isPrefix := len(parts) < len(previous) && slices.Equal(parts, previous[:len(parts)]); !isPrefix {
			fullest = append(fullest, parts)
		}
		previous = parts
	}
	for _, block := range e.NestedBlocks {
		for _, nested := range block {
			fullest = append(fullest, referencesOf(nested)...)
		}
	}
	return fullest
}

// need is a block, or one instance of it, that something refers to.
type need struct {
	block string
	key   string
	keyed bool
}

// needs follows references through variables, locals and outputs to the resources behind them.
type needs struct {
	plan  *Plan
	found map[need]*module // with a module in which the block stands
	seen  map[string]bool
	// blind is whether a local could not be followed for want of the files.
	blind bool
}

func (p *Plan) newNeeds() *needs {
	return &needs{plan: p, found: map[need]*module{}, seen: map[string]bool{}}
}

// ofBlock adds all that a resource block waits for, which includes what the calls of its modules wait for.
func (n *needs) ofBlock(m *module, block *tfjson.ConfigResource) *needs {
	for _, expression := range block.Expressions {
		n.follow(m, referencesOf(expression))
	}
	n.followMeta(m, block.CountExpression, block.ForEachExpression, block.DependsOn)
	if files := n.plan.filesOf(m); files.lifecycles[block.Address] != nil {
		for _, expression := range files.lifecycles[block.Address] {
			n.followHCL(m, expression)
		}
	}
	for ; m.parent != nil; m = m.parent {
		n.followMeta(m.parent, m.call.CountExpression, m.call.ForEachExpression, m.call.DependsOn)
	}
	return n
}

func (n *needs) followMeta(m *module, count, forEach *tfjson.Expression, dependsOn []string) {
	n.follow(m, referencesOf(count))
	n.follow(m, referencesOf(forEach))
	for _, reference := range dependsOn {
		parts := splitReference(reference)
		if len(parts) >= 2 && parts[0].name == "module" {
			n.wholeModule(m.child(parts[1].name, ""))
		} else {
			n.follow(m, [][]part{parts})
		}
	}
}

func (n *needs) wholeModule(m *module) {
	for address := range m.blocks {
		n.found[need{block: m.path + address}] = m
	}
	for name := range m.config.ModuleCalls {
		n.wholeModule(m.child(name, ""))
	}
}

func (n *needs) followHCL(m *module, expression hclsyntax.Expression) {
	for _, traversal := range expression.Variables() {
		n.follow(m, [][]part{partsOf(traversal)})
	}
}

func (n *needs) follow(m *module, references [][]part) {
	for _, parts := range references {
		subject, rest := subjectOf(parts)
		visit := fmt.Sprint(m.path, parts)
		if subject == "" || n.seen[visit] {
			continue
		}
		n.seen[visit] = true
		switch name := parts[1].name; parts[0].name {
		case "var":
			if m.parent != nil {
				n.follow(m.parent, referencesOf(m.call.Expressions[name]))
			}
		case "local":
			if expression := n.plan.filesOf(m).blocks["local"][name]; expression != nil {
				n.followHCL(m, expression)
			} else {
				n.blind = true
			}
		case "module":
			n.followOutputs(m.child(name, ""), rest)
		default:
			n.addResource(m, subject, rest)
		}
	}
}

func (n *needs) followOutputs(m *module, rest []part) {
	if len(rest) > 0 && rest[0].isKey {
		rest = rest[1:]
	}
	if len(rest) == 0 { // the module as a whole is ready only when all in it is
		n.wholeModule(m)
	}
	for name, output := range m.config.Outputs {
		if output != nil && (len(rest) == 0 || rest[0].name == name) {
			n.follow(m, referencesOf(output.Expression))
			n.followMeta(m, nil, nil, output.DependsOn)
		}
	}
}

func (n *needs) addResource(m *module, address string, rest []part) {
	if m.blocks[address] == nil {
		return
	}
	wanted := need{block: m.path + address}
	if len(rest) > 0 && rest[0].isKey {
		wanted.key = rest[0].name
		wanted.keyed = true
	}
	n.found[wanted] = m
}

// Sources lists the blocks that an argument refers to, directly or through variables, locals and outputs.
func (p *Plan) Sources(i *Instance, attribute string) (blocks []string) {
	if i.config == nil {
		return nil
	}
	n := p.newNeeds()
	n.follow(i.module, referencesOf(i.config.Expressions[attribute]))
	for needed := range n.found {
		blocks = append(blocks, needed.block)
	}
	slices.Sort(blocks)
	return slices.Compact(blocks)
}
