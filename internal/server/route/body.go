package route

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// ReadBody reads the query and the body, and lets through only text that both databases can hold.
func (c *Call) ReadBody(limit int64) (err error) {
	if c.Request.URL.RawQuery != "" {
		if c.Query, err = url.ParseQuery(c.Request.URL.RawQuery); err != nil {
			return refuse.With(refuse.Invalid, "the query string is malformed; percent-encode its values")
		}
	}
	query, _ := url.QueryUnescape(c.Request.URL.RawQuery)
	for _, flag := range []string{"dryRun", "force"} { // a misspelt dry run must not write
		if value := c.Query.Get(flag); c.Query.Has(flag) && value != "true" && value != "false" {
			return refuse.With(refuse.Invalid, "%s must be true or false", flag)
		}
	}
	if c.Request.ContentLength <= limit {
		c.Body, err = io.ReadAll(http.MaxBytesReader(c.Writer, c.Request.Body, limit))
	}
	if _, over := errors.AsType[*http.MaxBytesError](err); over || c.Request.ContentLength > limit {
		return refuse.With(refuse.TooLarge, "the body is over this route's limit of %d MiB; send less at a time", limit>>20)
	}
	if err != nil {
		return refuse.With(refuse.Invalid, "the body did not arrive whole within %s; send it again", ReadTimeout)
	}
	if !isText(c.Request.URL.Path) || !isText(query) || !utf8.Valid(c.Body) || holdsNUL(c.Body) {
		return refuse.With(refuse.Invalid, "the request holds a NUL byte or is not UTF-8; send plain text")
	}
	return nil
}

func holdsNUL(body []byte) bool {
	escaped := []byte(`\u0000`)
	return bytes.IndexByte(body, 0) >= 0 || bytes.Contains(body, escaped) && bytes.Contains(bytes.ReplaceAll(body, []byte(`\\`), []byte("_")), escaped)
}

// Decode reads a JSON body. A missing one leaves every field empty.
func Decode[In any](body []byte) (in In, err error) {
	if len(bytes.TrimSpace(body)) == 0 {
		return in, nil
	}
	err = json.Unmarshal(body, &in)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		kind, _, _ := strings.Cut(wrong.Value, " ") // the rest may quote the value
		return in, refuse.With(refuse.Invalid, "%s cannot be a JSON %s; openapi.yaml gives its type", cmp.Or(wrong.Field, "the body"), kind)
	}
	if err != nil && refuse.CodeOf(err) == "" {
		return in, refuse.With(refuse.Invalid, "the body is not valid JSON; check its quotes and commas")
	}
	return in, err
}
