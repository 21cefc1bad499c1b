package console

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/export"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/impact"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// outcome is who gains and loses what by one write.
type outcome struct {
	*admin.Foresight
	impact.Report
}

func outcomeOf(sight *admin.Foresight) outcome {
	effects := make([]impact.Effect, len(sight.Changes))
	for i, c := range sight.Changes {
		effects[i].Change = c
	}
	return outcome{sight, impact.Compare(sight.Before, sight.After, effects)}
}

// digest leaves out by what each scope comes, as that names times which move with the clock.
func (o outcome) digest() string {
	var lines []string
	for _, c := range o.Report.Changes {
		lines = append(lines, fmt.Sprintf("%q %q %q %q %q", c.Subjects, c.Nodes, c.Except, c.Gained, c.Lost))
	}
	for _, c := range o.Prospects {
		lines = append(lines, fmt.Sprintf("%q %q %q", c.Subjects, c.Phrase(), c.Terms()))
	}
	slices.Sort(lines)
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q %v %q", lines, o.Crowded, o.Breaks)))
}

func (o outcome) summary() string {
	gainers, losers := impact.Count(o.Report.Changes)
	var parts []string
	if gainers > 0 {
		parts = append(parts, phrase.Plural(gainers, "gains access", "gain access"))
	}
	if losers > 0 {
		parts = append(parts, phrase.Plural(losers, "loses access", "lose access"))
	}
	switch {
	case len(parts) == 0 && (o.Partial || o.Crowded):
		return "No gain or loss that can be shown"
	case len(parts) == 0:
		return "Nobody gains or loses access"
	case o.Crowded:
		return "At least " + strings.Join(parts, ", and at least ")
	}
	return strings.Join(parts, ", and ")
}

func (o outcome) describe(notes []string) *effect {
	e := &effect{Summary: o.summary(), Notes: notes, HCL: export.Changes(o.Before, o.After, o.Foresight.Changes)}
	for _, c := range o.Report.Changes {
		where := "on " + phrase.List(c.Nodes)
		if len(c.Except) > 0 {
			where += ", though not in this way on " + phrase.List(c.Except)
		}
		if len(c.Gained) > 0 {
			e.Lines = append(e.Lines, lineOf("+", good, c.Subjects, "would gain, "+where, c.GainedBrief, c.By))
		}
		if len(c.Lost) > 0 {
			e.Lines = append(e.Lines, lineOf("−", bad, c.Subjects, "would lose, "+where, c.LostBrief, c.By))
		}
	}
	for _, c := range o.Prospects {
		e.Lines = append(e.Lines, lineOf("?", warn, c.Subjects, c.Phrase(), nil, []string{c.Terms()}))
	}
	for _, remark := range o.Remarks {
		e.Notes = append(e.Notes, phrase.Sentence(remark.Message))
	}
	if o.Partial {
		e.Notes = append(e.Notes, "You may not read all access there, so the effect may go further, or be held already in another way.")
	}
	e.Notes = slices.Compact(e.Notes)
	return e
}

func lineOf(sign string, t tone, subjects []string, text string, scopes, by []string) effectLine {
	const named, listed = 5, 6
	return effectLine{
		Sign:       sign,
		Tone:       t,
		Who:        phrase.Abridge(subjects, named),
		MoreWho:    subjects[min(len(subjects), named):],
		Text:       text,
		Scopes:     scopes[:min(len(scopes), listed)],
		MoreScopes: scopes[min(len(scopes), listed):],
		By:         by[:min(len(by), named)],
	}
}

func (o outcome) warnings(preview admin.Preview) (all []notice) {
	add := func(applies bool, t tone, title string, lines ...string) {
		if applies {
			all = append(all, notice{Tone: t, Title: title, Lines: lines})
		}
	}
	var declared []string
	for _, c := range o.Foresight.Changes {
		if undone := impact.Undone(o.Before, c); undone != "" {
			declared = append(declared, undone)
		}
	}
	if o.Refusal != nil {
		add(true, bad, "A guardrail refuses this change", phrase.Sentence(o.Refusal.Error()))
	}
	add(len(o.Breaks) > 0, warn, "This breaks a guardrail that does not stop it", o.Breaks...)
	add(len(preview.Loses) > 0, warn, "You would lose access of your own", preview.Loses...)
	add(len(declared) > 0, warn, "Terraform manages this, and its next apply will write it again", phrase.List(declared))
	add(
		o.Crowded,
		warn,
		"More people are affected than can be listed",
		"The effect was worked out for the first 500. It may differ for others.",
	)

	return all
}
