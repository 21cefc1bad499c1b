package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

func guardrailsPage(s *scene) error {
	if err := s.settle(func(may admin.Abilities) bool { return may.ReadGuardrails }); err != nil {
		return err
	}
	all, err := s.view.Guardrails(string(s.place.ID), true)
	if err != nil {
		return err
	}
	s.Title = "Guardrails"
	s.Lead = plain("Rules on who holds what, however they come to hold it. The server refuses a change that would break an enforced one.")
	var broken, holding []admin.Standing
	for _, g := range all {
		if standing := s.view.Standing(g); standing.Holds {
			holding = append(holding, standing)
		} else {
			broken = append(broken, standing)
		}
	}
	intact := &section{ID: "holding", Title: "Holding"}
	if len(all) == 0 {
		intact.Empty = "There is none here that you can see. Declare one with the resource membership_guardrail."
	}
	s.Main = []*section{list(s, &section{ID: "broken", Title: "Broken"}, broken, s.guardrailRow), list(s, intact, holding, s.guardrailRow)}
	return nil
}

func (s *scene) guardrailRow(g admin.Standing) row {
	r := row{Title: link{Text: g.Name}, Tags: []tag{{Text: "holds", Tone: good}}, Lines: g.Breaches}
	if !g.Holds {
		r.Tags = []tag{{Text: "broken", Tone: bad}}
	}
	if !g.Enforce {
		r.Tags = append(r.Tags, tag{Text: "only reports"})
	}
	node := link{Text: g.Path, Href: s.nodeLink(s.state.TreeNode(g.Node)).Href}
	r.Detail = []link{{Text: "On "}, node, {Text: ", " + s.rule(g.GuardrailRule)}}
	return r
}

func (s *scene) rule(g access.GuardrailRule) string {
	var parts []string
	if g.NeverTogether != nil {
		parts = append(parts, "nobody may hold "+strings.Join(g.NeverTogether, " together with "))
	}
	if g.Only != nil {
		parts = append(parts, fmt.Sprintf("%s is only for %s", g.Scope, cmp.Or(s.entries(*g.Only), "nobody")))
	}
	if len(g.Never) > 0 {
		parts = append(parts, fmt.Sprintf("%s is never for %s", g.Scope, s.entries(g.Never)))
	}
	if g.AtMost != nil {
		parts = append(parts, fmt.Sprintf("at most %d may hold %s", *g.AtMost, g.Scope))
	}
	if g.AtLeast != nil {
		parts = append(parts, fmt.Sprintf("at least %d must hold %s", *g.AtLeast, g.Scope))
	}
	if g.ExceptApproved {
		parts = append(parts, "approved requests are exempt")
	}
	return strings.Join(parts, "; ") + "."
}

func (s *scene) entries(written []string) string {
	names := slices.Clone(written)
	for i, entry := range names {
		if u := s.state.Principal(access.ID(entry)); u != nil && u.Kind != access.User {
			names[i] = s.view.SubjectLabel(u)
		}
	}
	return phrase.List(names)
}
