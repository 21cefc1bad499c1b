package access

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// The model's limits. The guide "Running the server" states them.
const (
	MaxNameLength    = 128
	MaxTagLength     = 64
	MaxTags          = 64
	MaxAddressLength = 254
	MaxTextLength    = 1024
	MaxMapEntries    = 64
	MaxDepth         = 32
	MaxMembers       = 250_000
	MaxProductItems  = 1000
	MaxSecrets       = 2
	// MaxRefLength is the bytes in the longest path, or label of a subject, that there can be.
	MaxRefLength = (MaxDepth + 2) * (utf8.UTFMax*MaxNameLength + 1)
)

func printable(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) })
}

// CheckLength checks that a text has at most so many characters.
func CheckLength(field, text string, limit int) error {
	if len(text) <= limit {
		return nil
	}
	if n := utf8.RuneCountInString(text); n > limit {
		return refuse.Input(field, "the %s has %d characters and the limit is %d; shorten it", field, n, limit)
	}
	return nil
}

// CheckLabel checks a short text that must be there, on one line.
func CheckLabel(field, text string, limit int) error {
	if err := CheckLength(field, text, limit); err != nil {
		return err
	}
	if strings.TrimSpace(text) == "" {
		return refuse.Input(field, "the %s is empty; give 1 to %d characters", field, limit)
	}
	if !printable(text) {
		return refuse.Input(field, "the %s %q holds a character that cannot be printed; remove it", field, text)
	}
	return nil
}

// CheckName checks the name of a node, policy, group or service account.
func CheckName(name string) error {
	if err := CheckLabel("name", name, MaxNameLength); err != nil {
		return err
	}
	if strings.Contains(name, "/") {
		return refuse.Input("name", "the name %q holds a /, which separates the names of a path; use another character", name)
	}
	return nil
}

// CheckTag checks one tag.
func CheckTag(tag string) error { return CheckLabel("tag", tag, MaxTagLength) }

// FoldName gives names that differ only by letter case one form.
func FoldName(name string) string { return strings.ToLower(strings.ToUpper(name)) }

// FoldAddress lowers an address's letter case. Look-alikes such as the Kelvin sign, which Unicode
// lowers to "k", stay as they are: otherwise the owner of one mailbox could sign in as another.
func FoldAddress(address string) string {
	return strings.Map(func(r rune) rune {
		if lower := unicode.ToLower(r); unicode.ToUpper(lower) == r {
			return lower
		}
		return r
	}, address)
}

// ParseAddress checks an e-mail address and returns the form that identifies its user.
func ParseAddress(address string) (string, error) {
	if err := CheckLength("email", address, MaxAddressLength); err != nil {
		return "", err
	}
	local, domain, _ := strings.Cut(address, "@")
	if local == "" || domain == "" || strings.Contains(domain, "@") || !printable(address) ||
		strings.ContainsAny(address, `/\<>()[],;:"*`) || strings.ContainsFunc(address, unicode.IsSpace) {
		return "", refuse.Input("email", "%q is not an e-mail address; write it as ada@example.com, with no name or spaces", address)
	}
	return FoldAddress(address), nil
}

// ParsePath splits a node's path into its names. A slash at either end is ignored.
func ParsePath(path string) ([]string, error) {
	if len(path) > MaxRefLength {
		return nil, refuse.Input("node", "%q is too long to be a node's id or path", path)
	}
	names := strings.Split(strings.Trim(path, "/"), "/")
	if len(names) > MaxDepth {
		return nil, refuse.Input("node", "the path has %d levels and the limit on tree depth is %d", len(names), MaxDepth)
	}
	if slices.ContainsFunc(names, func(name string) bool { return CheckName(name) != nil }) {
		return nil, refuse.Input("node", "%q is neither a node's id nor a path such as acme/prod", path)
	}
	return names, nil
}
