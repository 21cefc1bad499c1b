package phrase

import (
	"fmt"
	"iter"
	"strings"
)

const longestMisspelling = 254

// DidYouMean returns ` (did you mean "x"?)` for the candidate nearest to a misspelt name,
// or "" if none is near.
func DidYouMean(name string, candidates iter.Seq[string]) string {
	if len(name) > longestMisspelling {
		return ""
	}
	wanted := []rune(strings.ToLower(name))
	best, least := "", len(wanted)/2+1
	for candidate := range candidates {
		d := editDistance(wanted, []rune(strings.ToLower(candidate)))
		if d < least || d == least && candidate < best {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" (did you mean %q?)", best)
}

// editDistance is written out because this package keeps to the standard library.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i, x := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j, y := range b {
			if x != y {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
