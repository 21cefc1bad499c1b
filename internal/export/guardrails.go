package export

import (
	"slices"

	"github.com/zclconf/go-cty/cty"
)

func (e *exporter) guardrails() {
	for _, g := range e.state.SortGuardrails(slices.Collect(e.state.AllGuardrails())) {
		if !e.inside[g.Node] {
			continue
		}
		r := e.resource("guardrails.tf", "guardrail", g.Name, string(g.ID))
		r.ref("node_id", string(g.Node)).text("name", g.Name)
		if g.Scope != "" {
			r.ref("scope", g.Scope)
		}
		if g.Only != nil {
			r.list("only", *g.Only)
		}
		if len(g.Never) > 0 {
			r.list("never", g.Never)
		}
		if g.NeverTogether != nil {
			r.list("never_together", g.NeverTogether)
		}
		r.count("at_most", g.AtMost)
		r.count("at_least", g.AtLeast)
		if g.ExceptApproved {
			r.SetAttributeValue("except_approved", cty.True)
		}
		if !g.Enforce {
			r.SetAttributeValue("enforce", cty.False)
		}
		r.finish()
	}
}

func (r *resource) count(name string, count *int) {
	if count != nil {
		r.SetAttributeValue(name, cty.NumberIntVal(int64(*count)))
	}
}
