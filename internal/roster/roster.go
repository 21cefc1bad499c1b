// Package roster reads a list of members as people save it from a spreadsheet.
package roster

import (
	"encoding/base64"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/textfile"
)

var (
	emailHeadings  = []string{"email", "e-mail", "mail", "email address", "e-mail address", "address", "user"}
	policyHeadings = []string{"policy", "role"}
	separators     = []rune{',', ';', '\t', '|'}
)

// table is where the rows of a roster are, and how to split them.
type table struct {
	separator     rune
	headingLine   int // from 1
	email, policy int
	width         int
}

// Read returns each address with its policy. What it cannot read without guessing is an error that names the line.
func Read(data []byte) (map[string]string, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(string(text), "\n")
	t, err := findTable(lines)
	if err != nil {
		return nil, err
	}
	members, err := t.rows(strings.Join(lines[t.headingLine:], "\n"))
	if err == nil && len(members) == 0 {
		return nil, errors.New("the roster has headings and no members; if that is meant, write members = {} instead")
	}
	return members, err
}

func reader(text string, separator rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma = separator
	r.FieldsPerRecord = -1
	r.TrimLeadingSpace = separator != '\t' // with tabs it would swallow an empty cell
	return r
}

// clean drops the spaces around a cell, those that cannot be seen included.
func clean(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

// findTable passes over a title above the headings, but never over a line with an address.
func findTable(lines []string) (table, error) {
	for i, line := range lines {
		if strings.Contains(line, "@") {
			break
		}
		for _, separator := range separators {
			headings, err := reader(line, separator).Read()
			emails := columns(headings, emailHeadings)
			policies := columns(headings, policyHeadings)
			if err != nil || len(emails) == 0 || len(policies) == 0 {
				continue
			}
			if len(emails) > 1 || len(policies) > 1 {
				return table{}, fmt.Errorf(
					"line %d has several columns that could be the address or the policy (%q); rename all but one of each",
					i+1,
					headings,
				)
			}
			return table{separator: separator, headingLine: i + 1, email: emails[0], policy: policies[0], width: len(headings)}, nil
		}
	}
	return table{}, errors.New("the roster has no headings; start it with the line email,policy")
}

// columns finds the columns with one of the names. The first name, if it is there, wins over the others.
func columns(headings, names []string) (found []int) {
	var exact []int
	for i, heading := range headings {
		switch slices.Index(names, strings.ToLower(clean(heading))) {
		case -1:
		case 0:
			exact = append(exact, i)
		default:
			found = append(found, i)
		}
	}
	if exact != nil {
		return exact
	}
	return found
}

func (t table) rows(text string) (map[string]string, error) {
	members := map[string]string{}
	firstSeen := map[string]string{}
	r := reader(text, t.separator)
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return members, nil
		}
		if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, fmt.Errorf("line %d has a stray or unclosed quote; remove or close it", t.headingLine+malformed.StartLine)
		}
		line, _ := r.FieldPos(0)
		address, policy, err := t.member(cells)
		folded := access.FoldAddress(address)
		switch earlier, again := firstSeen[folded]; {
		case err != nil:
			return nil, fmt.Errorf("line %d: %w", t.headingLine+line, err)
		case again && members[earlier] != policy:
			return nil, fmt.Errorf(
				"line %d gives %s the policy %q, and an earlier line %q; keep one",
				t.headingLine+line,
				address,
				policy,
				members[earlier],
			)
		case !again && address != "":
			firstSeen[folded] = address
			members[address] = policy
		}
	}
}

// member reads one row. An empty row has no address.
func (t table) member(cells []string) (address, policy string, err error) {
	filled := func(cell string) bool { return clean(cell) != "" }
	if !slices.ContainsFunc(cells, filled) {
		return "", "", nil
	}
	if len(cells) > t.width && slices.ContainsFunc(cells[t.width:], filled) {
		return "", "", fmt.Errorf("it has more cells than there are headings; put quotes around a cell that holds %q", t.separator)
	}
	cells = append(cells, make([]string, t.width)...)
	address = clean(cells[t.email])
	policy = clean(cells[t.policy])
	if _, err := access.ParseAddress(address); err != nil {
		return "", "", err
	}
	if policy == "" {
		return "", "", fmt.Errorf("%s has no policy; write one, or NoAccess", address)
	}
	return address, policy, nil
}

// ReadContent reads a roster that is text or base64. The text of one is never base64, as it holds a separator.
func ReadContent(content string) (map[string]string, error) {
	if decoded, err := base64.StdEncoding.DecodeString(content); err == nil {
		return Read(decoded)
	}
	return Read([]byte(content))
}
