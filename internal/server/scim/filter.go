package scim

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	syntax "github.com/scim2/filter-parser/v2"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// longestFilter also bounds a path.
const longestFilter = 1024

type predicate func(*value) bool

// filter is a compiled filter on resources.
type filter struct {
	resourceType
	matches predicate
	// handle, if set, is had by all that match.
	handle *access.Handle
	// members is those that it asks about. A group is matched as if it had no others.
	members []access.ID
}

// trailing is Entra ID's emails[type eq "work"].value eq "x", which the RFC's grammar has only inside the brackets.
var trailing = regexp.MustCompile(
	`"(?:[^"\\]|\\.)*"|\[((?:[^\]"]|"(?:[^"\\]|\\.)*")*)\]\.(\w+ +(?:(?i:pr)\b|\w+ +(?:"(?:[^"\\]|\\.)*"|\w+)))`,
)

func standardize(written string) string {
	return trailing.ReplaceAllStringFunc(written, func(match string) string {
		if parts := trailing.FindStringSubmatch(match); parts[2] != "" {
			return "[" + parts[1] + " and " + parts[2] + "]"
		}
		return match // a string, which stays as it is
	})
}

func unsupported(format string, name string) error {
	return refuse.Input(invalidFilter, "the filter %s; try one such as userName eq \"ada@example.com\"", refuse.Sprintf(format, name))
}

func (t resourceType) parseFilter(written string) (*filter, error) {
	if len(written) > longestFilter {
		return nil, unsupported("is over %s characters", fmt.Sprint(longestFilter))
	}
	expression, err := syntax.ParseFilter([]byte(standardize(strings.TrimSpace(written))))
	if err != nil {
		return nil, unsupported("%q cannot be read", written)
	}
	f := &filter{resourceType: t}
	f.matches, err = f.compile(expression, nil, true)
	return f, err
}

// compile takes an expression on a resource, or on the items of one attribute. It is needed if no match can do without it.
func (f *filter) compile(expression syntax.Expression, of *attribute, needed bool) (predicate, error) {
	switch e := expression.(type) {
	case *syntax.AttributeExpression:
		return f.compileComparison(e, of, needed)
	case *syntax.NotExpression:
		inner, err := f.compile(e.Expression, of, false)
		return func(v *value) bool { return !inner(v) }, err
	case *syntax.LogicalExpression:
		both := e.Operator == syntax.AND
		left, leftErr := f.compile(e.Left, of, needed && both)
		right, rightErr := f.compile(e.Right, of, needed && both)
		if both {
			return func(v *value) bool { return left(v) && right(v) }, cmp.Or(leftErr, rightErr)
		}
		return func(v *value) bool { return left(v) || right(v) }, cmp.Or(leftErr, rightErr)
	case *syntax.ValuePath:
		p, known := f.locate(e.AttributePath.URI(), e.AttributePath.AttributeName)
		if !known {
			return nil, unsupported("names the unknown attribute %q", p.name)
		}
		inner, err := f.compile(e.ValueFilter, &p.attribute, needed && p.extension == "")
		return func(v *value) bool { return slices.ContainsFunc(p.in(v).each(), inner) }, err
	}
	return nil, unsupported("has a part that is not supported: %s", fmt.Sprint(expression))
}

func (f *filter) compileComparison(e *syntax.AttributeExpression, of *attribute, needed bool) (predicate, error) {
	path := e.AttributePath
	if of != nil {
		a, known := of.subs.find(path.AttributeName)
		if !known && of.kind != untyped {
			return nil, unsupported("names the unknown attribute %q", of.name+"."+a.name)
		}
		test, err := a.comparison(e)
		return func(v *value) bool { return test(v.get(a.name)) }, cmp.Or(err, f.note(of.name+"."+a.name, e, needed))
	}
	p, known := f.locate(path.URI(), path.AttributeName)
	if !known {
		return nil, unsupported("names the unknown attribute %q", p.name)
	}
	needed = needed && p.extension == ""
	if path.SubAttribute == nil && (p.kind != complexAttribute || e.Operator == syntax.PR) {
		test, err := p.comparison(e)
		return func(v *value) bool { return test(p.in(v)) }, cmp.Or(err, f.note(p.name, e, needed))
	}
	onItems := *e
	onItems.AttributePath = syntax.AttributePath{AttributeName: cmp.Or(path.SubAttributeName(), "value")}
	inner, err := f.compileComparison(&onItems, &p.attribute, needed)
	return func(v *value) bool { return slices.ContainsFunc(p.in(v).each(), inner) }, err
}

// note keeps what lets the filter be answered without going through everything.
func (f *filter) note(path string, e *syntax.AttributeExpression, needed bool) error {
	wanted := literalOf(e)
	isLookUp := e.Operator == syntax.EQ && wanted.is(textKind) && wanted.text != ""
	by, indexed := f.handles[path]
	name, _, _ := strings.Cut(path, ".")
	switch {
	case path == "members.value" && isLookUp:
		f.members = append(f.members, access.ID(wanted.text))
	case name == "members" || name == "groups":
		return unsupported("can ask only for one member of a group by its value, not about %s", path)
	case indexed && isLookUp && needed:
		f.handle = &access.Handle{By: by, Text: wanted.text}
	}
	return nil
}

func literalOf(e *syntax.AttributeExpression) *value {
	switch literal := e.CompareValue.(type) {
	case nil:
		return nil
	case bool:
		return boolean(literal)
	case string: // the parser leaves JSON's escapes in
		_ = json.Unmarshal([]byte(`"`+literal+`"`), &literal)
		return text(literal)
	}
	return text(fmt.Sprint(e.CompareValue))
}

var comparisons = map[syntax.CompareOperator]func(has, wanted string) bool{
	syntax.EQ: func(has, wanted string) bool { return has == wanted },
	syntax.CO: strings.Contains,
	syntax.SW: strings.HasPrefix,
	syntax.EW: strings.HasSuffix,
	syntax.GT: func(has, wanted string) bool { return has > wanted },
	syntax.GE: func(has, wanted string) bool { return has >= wanted },
	syntax.LT: func(has, wanted string) bool { return has < wanted },
	syntax.LE: func(has, wanted string) bool { return has <= wanted },
}

func isPresent(v *value) bool { return v != nil && (v.text != "" || len(v.items)+len(v.fields) > 0) }

// comparison returns the test of the attribute's value.
func (a attribute) comparison(e *syntax.AttributeExpression) (predicate, error) {
	wanted := literalOf(e)
	switch {
	case e.Operator == syntax.PR:
		return isPresent, nil
	case e.Operator == syntax.NE:
		equal, err := a.comparison(&syntax.AttributeExpression{Operator: syntax.EQ, CompareValue: e.CompareValue})
		return func(v *value) bool { return !equal(v) }, err
	case e.Operator == syntax.EQ && wanted == nil:
		return func(v *value) bool { return !isPresent(v) }, nil
	case wanted == nil || a.kind == booleanAttribute && e.Operator != syntax.EQ:
		return nil, unsupported("cannot compare %s in that way", a.name)
	case a.kind == dateTimeAttribute:
		var at access.Time
		if at.UnmarshalText([]byte(wanted.text)) != nil {
			return nil, unsupported("compares %s with what is no time", a.name)
		}
		wanted = text(at.String())
	}
	fold := access.FoldName
	if a.caseExact {
		fold = strings.Clone
	}
	compare := comparisons[e.Operator]
	folded := fold(wanted.text)
	fits := func(item *value) bool { return item != nil && compare(fold(item.text), folded) }
	return func(v *value) bool { return slices.ContainsFunc(v.each(), fits) }, nil
}
