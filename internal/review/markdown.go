package review

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
)

// MaxMarkdown leaves room under GitHub's limit of 65,536 characters for a line or two of the poster's own.
const MaxMarkdown = 64_000

// brevity is how much of a review is shown.
type brevity struct{ items, details, lineLength int }

// Markdown renders the review for a pull request, more briefly if it would be too long for a comment.
func (r *Review) Markdown() string {
	text := r.markdown(brevity{items: itemsShown, details: math.MaxInt, lineLength: math.MaxInt})
	for _, b := range []brevity{{itemsShown, 3, 600}, {itemsShown / 2, 2, 400}, {5, 2, 300}} {
		if len(text) <= MaxMarkdown {
			break
		}
		text = r.markdown(b) + fmt.Sprintf("\nTo fit into a comment, this shows %d entries of each list and %d lines of each entry, "+
			"and cuts long lines. `--format json` has everything.\n", b.items, b.details)
	}
	return text
}

// markdown puts everything that users wrote in fenced blocks, after a mark or an indent,
// so it can close no fence, link nowhere and mention nobody.
func (r *Review) markdown(b brevity) string {
	marks := map[string]string{"+": "+", "-": "-", "x": "-", "": "#"}
	var out strings.Builder
	line := func(indent, text string) {
		out.WriteString(indent + phrase.Clip(terminal.Plain(text), b.lineLength) + "\n")
	}
	out.WriteString("### " + r.headline() + "\n")
	for _, s := range r.outline() {
		out.WriteString("\n**" + s.title + "**\n\n```diff\n")
		for _, i := range s.upTo(b.items) {
			line(cmp.Or(marks[i.mark], "!")+" ", i.head)
			for _, detail := range i.details[:min(b.details, len(i.details))] {
				line("      ", detail)
			}
		}
		out.WriteString("```\n")
	}
	return out.String()
}
