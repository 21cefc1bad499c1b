package scim

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// value is a JSON value. An object keeps its fields in order, and finds them in any letter case. Nil is null.
type value struct {
	kind   kind
	text   string // of a string, or as a number or a boolean is written
	fields []field
	items  []*value
}

type field struct {
	name string
	*value
}

type kind uint8

const (
	nullKind kind = iota
	textKind
	numberKind
	booleanKind
	objectKind
	listKind
)

func text[T ~string](s T) *value  { return &value{kind: textKind, text: string(s)} }
func number(n int) *value         { return &value{kind: numberKind, text: strconv.Itoa(n)} }
func boolean(b bool) *value       { return &value{kind: booleanKind, text: strconv.FormatBool(b)} }
func object() *value              { return &value{kind: objectKind} }
func list(items ...*value) *value { return &value{kind: listKind, items: items} }

func texts(all ...string) *value {
	v := list()
	for _, s := range all {
		v.items = append(v.items, text(s))
	}
	return v
}

func (v *value) is(k kind) bool { return v != nil && v.kind == k }

func (v *value) isTrue() bool { return v.is(booleanKind) && v.text == "true" }

// String returns a scalar's text, or "".
func (v *value) String() string {
	if v == nil {
		return ""
	}
	return v.text
}

// each returns a list's items, and any other value as the only one.
func (v *value) each() []*value {
	switch {
	case v == nil:
		return nil
	case v.kind == listKind:
		return v.items
	}
	return []*value{v}
}

func (v *value) index(name string) int {
	return slices.IndexFunc(v.fields, func(f field) bool { return strings.EqualFold(f.name, name) })
}

func (v *value) get(name string) *value {
	if v == nil {
		return nil
	}
	if i := v.index(name); i >= 0 {
		return v.fields[i].value
	}
	return nil
}

// set gives a field a value, or with nil removes it.
func (v *value) set(name string, to *value) *value {
	switch i := v.index(name); {
	case i >= 0 && to == nil:
		v.fields = slices.Delete(v.fields, i, i+1)
	case i >= 0:
		v.fields[i].value = to
	case to != nil:
		v.fields = append(v.fields, field{name, to})
	}
	return v
}

// inner returns the object in a field, and makes it if need be.
func (v *value) inner(name string) *value {
	if !v.get(name).is(objectKind) {
		v.set(name, object())
	}
	return v.get(name)
}

func (v *value) encode() []byte { return v.appendTo(nil) }

func (v *value) appendTo(out []byte) []byte {
	closed := func(out []byte, with byte) []byte { return append(bytes.TrimSuffix(out, []byte(",")), with) }
	switch {
	case v == nil:
		return append(out, "null"...)
	case v.kind == textKind:
		out, _ = jsontext.AppendQuote(out, v.text) // it mends what is not UTF-8
		return out
	case v.kind == listKind:
		out = append(out, '[')
		for _, item := range v.items {
			out = append(item.appendTo(out), ',')
		}
		return closed(out, ']')
	case v.kind == objectKind:
		out = append(out, '{')
		for _, f := range v.fields {
			out = append(text(f.name).appendTo(out), ':')
			out = append(f.appendTo(out), ',')
		}
		return closed(out, '}')
	}
	return append(out, v.text...)
}

// What one body may hold.
const (
	deepest    = 10
	mostFields = 200
	mostValues = 4*access.MaxMembers + 1000
)

var (
	errSyntax  = refuse.Input(invalidSyntax, "the body is not a JSON object; check its quotes and commas")
	errTooMuch = refuse.With(
		refuse.TooLarge,
		"the body is too deep, or has too many values; send up to %d members at once",
		access.MaxMembers,
	)
)

type parser struct {
	*jsontext.Decoder
	values int
}

// parse reads an object. Its errors quote nothing, as the body may hold a password.
func parse(data []byte) (*value, error) {
	p := &parser{Decoder: jsontext.NewDecoder(bytes.NewBuffer(data), jsontext.AllowDuplicateNames(true))}
	v, err := p.next()
	if errors.Is(err, errTooMuch) {
		return nil, err
	}
	if _, end := p.ReadToken(); err != nil || !errors.Is(end, io.EOF) || !v.is(objectKind) {
		return nil, errSyntax
	}
	return v, nil
}

func (p *parser) next() (*value, error) {
	if p.values++; p.values > mostValues || p.StackDepth() > deepest {
		return nil, errTooMuch
	}
	token, err := p.ReadToken()
	if err != nil {
		return nil, err
	}
	switch token.Kind() {
	case '"':
		return text(token.String()), nil
	case '0':
		return &value{kind: numberKind, text: token.String()}, nil
	case 't', 'f':
		return boolean(token.Bool()), nil
	case '[':
		return p.rest(list(), ']', p.addItem)
	case '{':
		return p.rest(object(), '}', p.addField)
	}
	return nil, nil
}

func (p *parser) rest(v *value, end jsontext.Kind, add func(*value) error) (*value, error) {
	for p.PeekKind() != end {
		if err := add(v); err != nil {
			return nil, err
		}
	}
	_, err := p.ReadToken()
	return v, err
}

func (p *parser) addItem(to *value) error {
	item, err := p.next()
	to.items = append(to.items, item)
	return err
}

// addField keeps a null, which in a PATCH removes.
func (p *parser) addField(to *value) error {
	token, err := p.ReadToken()
	if err != nil {
		return err
	}
	if len(to.fields) == mostFields {
		return errTooMuch
	}
	name := token.String()
	v, err := p.next()
	to.fields = append(to.set(name, nil).fields, field{name, v})
	return err
}
