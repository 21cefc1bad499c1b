// Package phrase words the lists, quotations and suggestions that messages share.
package phrase

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// NamesListed is how many names a message lists before it counts the rest.
const NamesListed = 10

// List joins names in order, without repeats, and counts those past the first few.
func List(names []string) string { return Abridge(SortedSet(names), NamesListed) }

// Abridge joins at most limit names and says how many it left out.
func Abridge(names []string, limit int) string {
	if len(names) <= limit {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:limit], ", "), len(names)-limit)
}

// SortedSet returns the names in order, without repeats.
func SortedSet(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }

// Plural counts a noun or a verb.
func Plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// Clip cuts a text to at most so many bytes, and says how many it left out.
func Clip(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return fmt.Sprintf("%s… (%d more bytes)", strings.ToValidUTF8(text[:limit], ""), len(text)-limit)
}

// Sentence turns a message for a terminal into one for a page.
func Sentence(message string) string {
	first, _, _ := strings.Cut(message, " ")
	if initial, size := utf8.DecodeRuneInString(message); size > 0 && !strings.ContainsAny(first, "@:_/") {
		message = string(unicode.ToUpper(initial)) + message[size:]
	}
	return strings.TrimSuffix(strings.ReplaceAll(message, "`", ""), ".") + "."
}
