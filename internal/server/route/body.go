package route

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// SmallBody is how much of a body is read before it must have room reserved.
const SmallBody = 16 << 10

// ReadQuery reads the query, and lets through only text that both databases can hold.
func (c *Call) ReadQuery() (err error) {
	raw := c.Request.URL.RawQuery
	if !isText(c.Request.URL.Path) {
		return errNotText
	}
	if raw == "" {
		return nil
	}
	if c.Query, err = url.ParseQuery(raw); err != nil {
		return refuse.With(refuse.Invalid, "the query string is malformed; percent-encode its values")
	}
	for _, flag := range []string{"dryRun", "force"} { // a misspelt dry run must not write
		if value := c.Query.Get(flag); c.Query.Has(flag) && value != "true" && value != "false" {
			return refuse.With(refuse.Invalid, "%s must be true or false", flag)
		}
	}
	if query, _ := url.QueryUnescape(raw); !isText(query) {
		return errNotText
	}
	return nil
}

var errNotText = refuse.With(refuse.Invalid, "the request holds a NUL byte or is not UTF-8; send plain text")

// ReadBody reads the body. Before it reads more than a small one, it asks for room for so many bytes.
func (c *Call) ReadBody(limit int64, reserve func(size int64) error) error {
	declared := c.Request.ContentLength
	if declared > limit {
		return tooLarge(limit)
	}
	if declared == 0 {
		return nil
	}
	err := c.read(limit, reserve)
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return tooLarge(limit)
	}
	switch {
	case refuse.CodeOf(err) != "":
		return err
	case err != nil:
		return refuse.With(refuse.Invalid, "the body did not arrive whole in time; send it again")
	case !utf8.Valid(c.Body) || holdsNUL(c.Body):
		return errNotText
	}
	return nil
}

func (c *Call) read(limit int64, reserve func(size int64) error) error {
	if declared := c.Request.ContentLength; declared > 0 && declared <= SmallBody {
		c.Body = make([]byte, declared)
		_, err := io.ReadFull(c.Request.Body, c.Body)
		return err
	}
	body := http.MaxBytesReader(c.Writer, c.Request.Body, limit)
	if err := c.readUpTo(body, SmallBody); err != nil || len(c.Body) <= SmallBody {
		return err
	}
	return c.readRest(body, limit, reserve)
}

// readRest takes a body of unknown length in two stages, as only the second needs the right to send a bulk one.
func (c *Call) readRest(body io.Reader, limit int64, reserve func(size int64) error) error {
	stages := []int64{c.Request.ContentLength}
	if c.Request.ContentLength < 0 {
		stages = slices.Compact([]int64{min(limit, MaxBody), limit})
	}
	for _, size := range stages {
		if err := reserve(size); err != nil {
			return err
		}
		if err := c.readUpTo(body, size); err != nil || int64(len(c.Body)) <= size {
			return err
		}
	}
	return nil
}

// readUpTo reads on until the body ends or c.Body is longer than size.
func (c *Call) readUpTo(body io.Reader, size int64) error {
	buffer := bytes.NewBuffer(c.Body)
	if declared := c.Request.ContentLength; declared > 0 {
		buffer.Grow(int(min(declared, size)) + bytes.MinRead)
	}
	_, err := buffer.ReadFrom(io.LimitReader(body, size+1-int64(len(c.Body))))
	c.Body = buffer.Bytes()
	return err
}

func tooLarge(limit int64) error {
	size := fmt.Sprintf("%d MiB", limit>>20)
	if limit < 1<<20 {
		size = fmt.Sprintf("%d KiB", limit>>10)
	}
	return refuse.With(refuse.TooLarge, "the body is over this route's limit of %s; send less at a time", size)
}

func holdsNUL(body []byte) bool {
	escaped := []byte(`\u0000`)
	if bytes.IndexByte(body, 0) >= 0 {
		return true
	}
	return bytes.Contains(body, escaped) && bytes.Contains(bytes.ReplaceAll(body, []byte(`\\`), []byte("_")), escaped)
}

// mostValues bounds what a body decodes to: two lists of members, and a little more.
const mostValues = 2*access.MaxMembers + 10_000

// Decode reads a JSON body. A missing one leaves every field empty. A key that is nearly a field is
// refused, unless it is one of Echoed, the type that a client may have read and sent back.
func Decode[In, Echoed any](body []byte) (in In, err error) {
	if len(bytes.TrimSpace(body)) == 0 {
		return in, nil
	}
	if bytes.Count(body, []byte(",")) > mostValues {
		return in, refuse.Input("members", "the body has too many values; the limit for one request is %d members", access.MaxMembers)
	}
	err = json.Unmarshal(body, &in)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		kind, _, _ := strings.Cut(wrong.Value, " ") // the rest may quote the value
		return in, refuse.With(refuse.Invalid, "%s cannot be a JSON %s; openapi.yaml gives its type", cmp.Or(wrong.Field, "the body"), kind)
	}
	if err != nil && refuse.CodeOf(err) == "" {
		return in, refuse.With(refuse.Invalid, "the body is not valid JSON; check its quotes and commas")
	}
	if err != nil {
		return in, err
	}
	return in, checkKeys(keysOf(body), FieldsOf(reflect.TypeFor[In]()), FieldsOf(reflect.TypeFor[Echoed]()))
}

const mostKeysChecked = 100

// keysOf lists the first keys of a valid JSON object.
func keysOf(body []byte) (keys []string) {
	decoder := jsontext.NewDecoder(bytes.NewBuffer(body), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	if opening, err := decoder.ReadToken(); err != nil || opening.Kind() != '{' {
		return nil
	}
	for decoder.PeekKind() == '"' && len(keys) < mostKeysChecked {
		key, err := decoder.ReadToken()
		if err != nil {
			break
		}
		keys = append(keys, key.String())
		if decoder.SkipValue() != nil {
			break
		}
	}
	return keys
}

// FieldsOf lists the JSON names of a struct's fields.
func FieldsOf(t reflect.Type) (names []string) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	for _, field := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && name != "-" {
			names = append(names, name)
		}
	}
	return names
}

// checkKeys lets other unknown keys pass: Formance's clients send fields that mean nothing here.
func checkKeys(keys, fields, echoed []string) error {
	among := func(names []string, name string) bool {
		return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
	}
	for _, key := range keys {
		if among(fields, key) || among(echoed, key) {
			continue
		}
		for _, field := range fields {
			if !among(keys, field) && phrase.NearMiss(stem(key), stem(field)) {
				return refuse.With(refuse.Invalid, "the body has no field %q (did you mean %q?); nothing was changed", key, field)
			}
		}
	}
	return nil
}

var separators = strings.NewReplacer("_", "", "-", "")

// stem gives policy_id, policyId and policy one form.
func stem(name string) string {
	name = strings.ToLower(separators.Replace(phrase.Clip(name, access.MaxNameLength)))
	return cmp.Or(strings.TrimSuffix(name, "id"), name)
}
