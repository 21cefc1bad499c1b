package review

import (
	"errors"
	"fmt"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/gohcl"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/textfile"
)

// Guardrail is a rule about who may hold what on a node and all that it contains.
type Guardrail struct {
	Name           string    `hcl:"name,label"`
	Node           string    `hcl:"node"`
	Scope          string    `hcl:"scope,optional"`
	Only           *[]string `hcl:"only,optional"`
	Never          []string  `hcl:"never,optional"`
	AtLeast        *int      `hcl:"at_least,optional"`
	AtMost         *int      `hcl:"at_most,optional"`
	NeverTogether  []string  `hcl:"never_together,optional"`
	ExceptApproved bool      `hcl:"except_approved,optional"`
	Range          hcl.Range `hcl:",def_range"`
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
	problems := diags.Errs()
	seen := map[string]bool{}
	if len(problems) > 0 {
		return nil, errors.Join(problems...)
	}
	if len(content.Guardrails) == 0 {
		return nil, fmt.Errorf("%s holds no guardrail block; add one, or leave out --guardrails", name)
	}
	for _, g := range content.Guardrails {
		if fault := guardrail.Check(g.rule()); fault != nil {
			problems = append(problems, g.errorf("%s", fault))
		} else if seen[g.Name] {
			problems = append(problems, g.errorf("the name is used twice; rename one"))
		}
		seen[g.Name] = true
	}
	return content.Guardrails, errors.Join(problems...)
}

func (g Guardrail) rule() access.GuardrailRule {
	return access.GuardrailRule{
		Scope:          g.Scope,
		Only:           g.Only,
		Never:          g.Never,
		AtMost:         g.AtMost,
		AtLeast:        g.AtLeast,
		NeverTogether:  g.NeverTogether,
		ExceptApproved: g.ExceptApproved,
	}
}
