package review

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/gohcl"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/textfile"
)

// Guardrail is a rule about who may hold what on a node and all that it contains.
type Guardrail struct {
	Name          string    `hcl:"name,label"`
	Node          string    `hcl:"node"`
	Scope         string    `hcl:"scope,optional"`
	Only          *[]string `hcl:"only,optional"`
	Never         []string  `hcl:"never,optional"`
	AtLeast       *int      `hcl:"at_least,optional"`
	AtMost        *int      `hcl:"at_most,optional"`
	NeverTogether []string  `hcl:"never_together,optional"`
	Range         hcl.Range `hcl:",def_range"`
}

func (g Guardrail) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: guardrail %q: %s", g.Range.Filename, g.Range.Start.Line, g.Name, fmt.Sprintf(format, args...))
}

// ReadGuardrails reads a file of guardrail blocks. It refuses any guardrail that could never fail.
func ReadGuardrails(name string, data []byte) ([]Guardrail, error) {
	data, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	var content struct {
		Guardrails []Guardrail `hcl:"guardrail,block"`
	}
	file, diags := hclsyntax.ParseConfig(data, name, hcl.InitialPos)
	if !diags.HasErrors() {
		diags = gohcl.DecodeBody(file.Body, nil, &content)
	}
	problems, seen := diags.Errs(), map[string]bool{}
	if len(problems) > 0 {
		return nil, errors.Join(problems...)
	}
	if len(content.Guardrails) == 0 {
		return nil, fmt.Errorf("%s holds no guardrail block; add one, or leave out --guardrails", name)
	}
	for _, g := range content.Guardrails {
		if fault := g.fault(); fault != "" {
			problems = append(problems, g.errorf("%s", fault))
		} else if seen[g.Name] {
			problems = append(problems, g.errorf("the name is used twice; rename one"))
		}
		seen[g.Name] = true
	}
	return content.Guardrails, errors.Join(problems...)
}

func (g Guardrail) fault() string {
	aboutScope := g.Only != nil || len(g.Never) > 0 || g.AtLeast != nil || g.AtMost != nil
	switch {
	case g.NeverTogether != nil && (aboutScope || g.Scope != ""):
		return "never_together stands alone; move scope and its rules to another guardrail"
	case g.NeverTogether != nil && len(sortedSet(g.NeverTogether)) < 2:
		return "never_together needs two or more different scopes"
	case g.NeverTogether != nil:
		return ""
	case g.Scope == "" || !aboutScope:
		return "it has no rule; set scope with one or more of only, never, at_least and at_most, or set never_together"
	case g.AtLeast != nil && *g.AtLeast < 1 || g.AtMost != nil && *g.AtMost < 0:
		return "at_least must be 1 or more, and at_most 0 or more"
	case g.AtLeast != nil && g.AtMost != nil && *g.AtLeast > *g.AtMost:
		return "at_least is more than at_most; swap them"
	}
	return ""
}

// matches reports whether an address fits a pattern, in which * stands for any characters.
func matches(pattern, address string) bool {
	pieces := strings.Split(pattern, "*")
	rest, ok := strings.CutPrefix(address, pieces[0])
	if len(pieces) == 1 || !ok {
		return ok && rest == ""
	}
	for _, piece := range pieces[1 : len(pieces)-1] {
		if _, rest, ok = strings.Cut(rest, piece); !ok {
			return false
		}
	}
	return strings.HasSuffix(rest, pieces[len(pieces)-1])
}
