package phrase

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	longestMisspelling = 254
	// searchBudget bounds one search, in pairs of characters compared.
	searchBudget = 2_000_000
)

// NearMiss reports whether two names are the same but for a slip of the hand.
func NearMiss(a, b string) bool {
	const shortName, mostBytesApart = 5, 2 * utf8.UTFMax
	if gap := len(a) - len(b); gap > mostBytesApart || -gap > mostBytesApart {
		return false
	}
	x := []rune(a)
	y := []rune(b)
	swapped := len(x) == len(y) && slices.Equal(slices.Sorted(slices.Values(x)), slices.Sorted(slices.Values(y)))
	distance := editDistance(x, y)
	return distance <= 1 || distance == 2 && (swapped || min(len(x), len(y)) > shortName)
}

// NearAddress reports whether two addresses differ in the domain alone, or by a slip in what comes before it.
func NearAddress(a, b string) bool {
	local, domain, _ := strings.Cut(a, "@")
	otherLocal, otherDomain, _ := strings.Cut(b, "@")
	if domain != otherDomain {
		return local == otherLocal
	}
	return local != otherLocal && NearMiss(local, otherLocal)
}

// DidYouMean returns ` (did you mean "x"?)` for the candidate nearest to a misspelt name,
// or "" if none is near.
func DidYouMean(name string, candidates iter.Seq[string]) string {
	if len(name) > longestMisspelling {
		return ""
	}
	wanted := []rune(strings.ToLower(name))
	best := ""
	least := len(wanted)/2 + 1
	budget := searchBudget
	for candidate := range candidates {
		known := []rune(strings.ToLower(candidate))
		if gap := len(wanted) - len(known); gap > least || -gap > least {
			continue
		}
		budget -= len(wanted) * len(known)
		if budget < 0 {
			break
		}
		d := editDistance(wanted, known)
		if d < least || d == least && candidate < best {
			best = candidate
			least = d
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
