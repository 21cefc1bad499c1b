package review

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// mask hides the values that a plan marks as sensitive, wherever they stand as whole words, in any letter case.
type mask struct {
	secrets map[string]bool
	longest int
}

const masked = "(sensitive)"

func newMask(secrets []string) mask {
	m := mask{secrets: map[string]bool{}}
	for _, secret := range secrets {
		quoted := strconv.Quote(secret)
		for _, form := range []string{secret, quoted[1 : len(quoted)-1]} {
			form = strings.TrimSpace(form)
			if form != "" {
				m.secrets[strings.ToLower(form)] = true
				m.longest = max(m.longest, utf8.RuneCountInString(form))
			}
		}
	}
	return m
}

func (m mask) text(text string) string {
	if m.longest == 0 {
		return text
	}
	runes := []rune(text)
	isBorder := func(i int) bool { return i == 0 || i == len(runes) || !inWord(runes[i-1]) || !inWord(runes[i]) }
	var out strings.Builder
	for start := 0; start < len(runes); {
		end := min(start+m.longest, len(runes))
		if !isBorder(start) {
			end = start
		}
		for end > start && (!isBorder(end) || !m.secrets[strings.ToLower(string(runes[start:end]))]) {
			end--
		}
		if end > start {
			out.WriteString(masked)
			start = end
		} else {
			out.WriteRune(runes[start])
			start++
		}
	}
	return out.String()
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func (m mask) all(texts []string) {
	for i, text := range texts {
		texts[i] = m.text(text)
	}
}

// review masks all but the addresses of resources, which Terraform itself prints.
func (m mask) review(r *Review) {
	for _, c := range r.Changes {
		for _, texts := range [][]string{c.Subjects, c.Nodes, c.Except, c.Gained, c.Lost, c.By, c.GainedBrief, c.LostBrief} {
			m.all(texts)
		}
	}
	for i := range r.Obtainable {
		c := &r.Obtainable[i]
		for _, texts := range [][]string{c.Subjects, c.Approvers, c.Gained} {
			m.all(texts)
		}
		for _, text := range []*string{&c.Entitlement, &c.Description, &c.Policy, &c.Node} {
			*text = m.text(*text)
		}
	}
	for _, notes := range [][]Note{r.Loosened, r.Refusals, r.MayFail, r.Notes} {
		for i := range notes {
			notes[i].Message = m.text(notes[i].Message)
		}
	}
	for i := range r.Unknowns {
		r.Unknowns[i].Message = m.text(r.Unknowns[i].Message)
	}
	for i, v := range r.Guardrails {
		r.Guardrails[i].Name = m.text(v.Name)
		r.Guardrails[i].Node = m.text(v.Node)
		m.all(v.Breaches)
	}
}
