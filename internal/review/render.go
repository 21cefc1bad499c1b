package review

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/impact"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
)

// How much of a list the text and Markdown forms show. JSON has everything.
const (
	namesShown = 4
	itemsShown = 40
)

// section is the outline that the text and Markdown forms share.
type section struct {
	title string
	items []item
}

type item struct {
	mark    string
	colour  terminal.Colour
	head    string
	details []string
}

func (r *Review) headline() string {
	if !r.HasPlan {
		return "Guardrails on live access"
	}
	text := "Access review: nobody gains or loses access"
	if len(r.Changes) > 0 {
		text = fmt.Sprintf(
			"Access review: %s access, %s access",
			phrase.Plural(r.gainers, "gains", "gain"),
			phrase.Plural(r.losers, "loses", "lose"),
		)
	}
	if len(r.Obtainable) > 0 {
		text += "; " + phrase.Plural(len(r.Obtainable), "change", "changes") + " to what can be requested"
	}
	if len(r.Unknowns) > 0 {
		text += ", apart from " + phrase.Plural(len(r.Unknowns), "change", "changes") + " of unknown effect"
	}
	return text
}

func changeItem(c impact.Change) item {
	who := phrase.Abridge(c.Subjects, namesShown)
	where := phrase.Abridge(c.Nodes, namesShown)
	if c.Lifecycle != "" {
		where += " (" + c.Lifecycle + ")"
	}
	if len(c.Except) > 0 {
		where += ", apart from " + phrase.Abridge(c.Except, namesShown)
	}
	out := item{mark: "~", colour: terminal.Yellow, head: where + ": " + who}
	if len(c.Lost) == 0 {
		out.mark = "+"
		out.colour = terminal.Green
	} else if len(c.Gained) == 0 {
		out.mark = "-"
		out.colour = terminal.Red
	}
	detail := func(label string, names []string, limit int) {
		if len(names) > 0 {
			out.details = append(out.details, fmt.Sprintf("%-6s %s", label, phrase.Abridge(names, limit)))
		}
	}
	detail("gain:", c.GainedBrief, namesShown)
	detail("lose:", c.LostBrief, namesShown)
	detail("by:", c.By, 2)
	detail("cause:", c.Causes, 3)
	return out
}

func prospectItem(c impact.ProspectChange) item {
	out := item{mark: "+", colour: terminal.Green, head: phrase.Abridge(c.Subjects, namesShown) + " " + c.Phrase()}
	if c.Lost {
		out.mark = "-"
		out.colour = terminal.Red
	}
	out.details = []string{"terms: " + c.Terms()}
	if len(c.Causes) > 0 {
		out.details = append(out.details, "cause: "+phrase.Abridge(c.Causes, 3))
	}
	return out
}

func (n Note) item(mark string, colour terminal.Colour) item {
	if n.Address == "" {
		return item{mark: mark, colour: colour, head: n.Message}
	}
	return item{mark, colour, n.Address, []string{n.Message}}
}

func abridged(lines []string, limit int) []string {
	if len(lines) <= limit {
		return lines
	}
	return append(lines[:limit:limit], fmt.Sprintf("and %d more; --format json lists all", len(lines)-limit))
}

func items(notes []Note, mark string, colour terminal.Colour) (all []item) {
	for _, n := range notes {
		all = append(all, n.item(mark, colour))
	}
	return all
}

func (v Verdict) title() string {
	if v.Node == "" {
		return v.Name
	}
	return v.Name + " on " + v.Node
}

func (r *Review) outline() (all []section) {
	var broken, brokenAlready, unknown, changes, obtainable, declared, kept []item
	var holding []string
	for _, v := range r.Guardrails {
		switch {
		case v.Holds:
			holding = append(holding, v.title())
		case v.fails():
			broken = append(broken, item{"x", terminal.Red, v.title(), abridged(v.Breaches, 10)})
		default:
			brokenAlready = append(brokenAlready, item{"!", terminal.Yellow, v.title(), abridged(v.Breaches, 3)})
		}
	}
	for _, u := range r.Unknowns {
		unknown = append(unknown, u.item("?", terminal.Yellow))
	}
	for _, c := range r.Changes {
		changes = append(changes, changeItem(c))
	}
	for _, c := range r.Obtainable {
		obtainable = append(obtainable, prospectItem(c))
	}
	for _, what := range r.Declared {
		declared = append(declared, item{mark: "!", colour: terminal.Yellow, head: what})
	}
	if len(holding) > 0 {
		kept = []item{{head: strings.Join(holding, ", ")}}
	}
	sections := []section{
		{"Guardrails that this plan loosens", items(r.Loosened, "!", terminal.Red)},
		{"Broken guardrails", broken},
		{"The server would refuse", items(r.Refusals, "x", terminal.Red)},
		{"The apply may fail", items(r.MayFail, "x", terminal.Red)},
		{"Unknown until apply", unknown},
		{"Changes, riskiest first (a node stands for all below it)", changes},
		{"On request, apart from what is held", obtainable},
		{"The next apply will undo this, as Terraform manages", declared},
		{"Worth knowing", items(r.Notes, "!", terminal.Yellow)},
		{"Guardrails that are broken, but no worse for this plan", brokenAlready},
		{"Guardrails that hold", kept},
	}
	return slices.DeleteFunc(sections, func(s section) bool { return len(s.items) == 0 })
}

// upTo returns the section's first items, and a last one that counts the rest.
func (s section) upTo(limit int) []item {
	if len(s.items) <= limit {
		return s.items
	}
	return append(s.items[:limit:limit], item{head: fmt.Sprintf("and %d more; --format json lists all", len(s.items)-limit)})
}

// Text renders the review for a terminal.
func (r *Review) Text(palette terminal.Palette) string {
	var out strings.Builder
	out.WriteString(palette.Paint(terminal.Bold, r.headline()) + "\n")
	for _, s := range r.outline() {
		out.WriteString("\n" + palette.Paint(terminal.Bold, s.title) + "\n")
		for _, i := range s.upTo(itemsShown) {
			out.WriteString("  " + palette.Paint(i.colour, strings.TrimSpace(i.mark+" "+i.head)) + "\n")
			for _, detail := range i.details {
				out.WriteString("      " + terminal.Plain(detail) + "\n")
			}
		}
	}
	return out.String()
}
