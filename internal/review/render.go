package review

import (
	"fmt"
	"strings"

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

func plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

func (r *Review) headline() string {
	if !r.HasPlan {
		return "Guardrails on live access"
	}
	gain, lose := map[string]bool{}, map[string]bool{}
	for _, c := range r.Changes {
		for _, subject := range c.Subjects {
			if len(c.Gained) > 0 {
				gain[subject] = true
			}
			if len(c.Lost) > 0 {
				lose[subject] = true
			}
		}
	}
	text := "Access review: nobody gains or loses access"
	if len(r.Changes) > 0 {
		text = fmt.Sprintf("Access review: %s access, %s access", plural(len(gain), "gains", "gain"), plural(len(lose), "loses", "lose"))
	}
	if len(r.Unknowns) > 0 {
		text += ", apart from " + plural(len(r.Unknowns), "change", "changes") + " of unknown effect"
	}
	return text
}

func (c Change) item() item {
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
		out.mark, out.colour = "+", terminal.Green
	} else if len(c.Gained) == 0 {
		out.mark, out.colour = "-", terminal.Red
	}
	detail := func(label string, names []string, limit int) {
		if len(names) > 0 {
			out.details = append(out.details, fmt.Sprintf("%-6s %s", label, phrase.Abridge(names, limit)))
		}
	}
	detail("gain:", c.gainedBrief, namesShown)
	detail("lose:", c.lostBrief, namesShown)
	detail("by:", c.By, 2)
	detail("cause:", c.Causes, 3)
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

func (r *Review) outline() (all []section) {
	var broken, refused, unknown, changes, notes, kept []item
	var holding []string
	for _, v := range r.Guardrails {
		if v.Holds {
			holding = append(holding, v.Name)
		} else {
			broken = append(broken, item{"x", terminal.Red, v.Name, abridged(v.Breaches, 10)})
		}
	}
	for _, n := range r.Refusals {
		refused = append(refused, n.item("x", terminal.Red))
	}
	for _, u := range r.Unknowns {
		unknown = append(unknown, u.item("?", terminal.Yellow))
	}
	for _, c := range r.Changes {
		changes = append(changes, c.item())
	}
	for _, n := range r.Notes {
		notes = append(notes, n.item("!", terminal.Yellow))
	}
	if len(holding) > 0 {
		kept = []item{{head: strings.Join(holding, ", ")}}
	}
	for _, s := range []section{{"Broken guardrails", broken}, {"The server would refuse", refused}, {"Unknown until apply", unknown},
		{"Changes, riskiest first (a node stands for all below it)", changes}, {"Worth knowing", notes}, {"Guardrails that hold", kept}} {
		if n := len(s.items); n > itemsShown {
			s.items = append(s.items[:itemsShown], item{head: fmt.Sprintf("and %d more; --format json lists all", n-itemsShown)})
		}
		if len(s.items) > 0 {
			all = append(all, s)
		}
	}
	return all
}

// Text renders the review for a terminal.
func (r *Review) Text(palette terminal.Palette) string {
	var out strings.Builder
	out.WriteString(palette.Paint(terminal.Bold, r.headline()) + "\n")
	for _, s := range r.outline() {
		out.WriteString("\n" + palette.Paint(terminal.Bold, s.title) + "\n")
		for _, i := range s.items {
			out.WriteString("  " + palette.Paint(i.colour, strings.TrimSpace(i.mark+" "+i.head)) + "\n")
			for _, detail := range i.details {
				out.WriteString("      " + terminal.Plain(detail) + "\n")
			}
		}
	}
	return out.String()
}

// Markdown renders the review for a pull request. Everything that users wrote stands in fenced
// blocks, after a mark or an indent, so it can close no fence, link nowhere and mention nobody.
func (r *Review) Markdown() string {
	var out strings.Builder
	out.WriteString("### " + r.headline() + "\n")
	for _, s := range r.outline() {
		out.WriteString("\n**" + s.title + "**\n\n```diff\n")
		for _, i := range s.items {
			mark := map[string]string{"+": "+", "-": "-", "x": "-", "": "#"}[i.mark]
			if mark == "" {
				mark = "!"
			}
			out.WriteString(mark + " " + terminal.Plain(i.head) + "\n")
			for _, detail := range i.details {
				out.WriteString("      " + terminal.Plain(detail) + "\n")
			}
		}
		out.WriteString("```\n")
	}
	return out.String()
}
