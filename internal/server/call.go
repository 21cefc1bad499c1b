package server

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// call is one request.
type call struct {
	server *Server
	w      http.ResponseWriter
	r      *http.Request
	caller service.Caller
	query  url.Values
	body   []byte
	status int
}

func (c *call) path(name string) string  { return c.r.PathValue(name) }
func (c *call) id(name string) access.ID { return access.ID(c.r.PathValue(name)) }
func (c *call) flag(name string) bool    { return c.query.Get(name) == "true" }

// readBody reads the query and the body, and lets through only text that both databases can hold.
func (c *call) readBody(limit int64) (err error) {
	if c.r.URL.RawQuery != "" {
		if c.query, err = url.ParseQuery(c.r.URL.RawQuery); err != nil {
			return access.Refuse(access.Invalid, "the query string is malformed; percent-encode its values")
		}
	}
	query, _ := url.QueryUnescape(c.r.URL.RawQuery)
	for _, flag := range []string{"dryRun", "force"} { // a misspelt dry run must not write
		if value := c.query.Get(flag); c.query.Has(flag) && value != "true" && value != "false" {
			return access.Refuse(access.Invalid, "%s must be true or false", flag)
		}
	}
	if c.r.ContentLength <= limit {
		c.body, err = io.ReadAll(http.MaxBytesReader(c.w, c.r.Body, limit))
	}
	if _, over := errors.AsType[*http.MaxBytesError](err); over || c.r.ContentLength > limit {
		return access.Refuse(api.TooLarge, "the body is over this route's limit of %d MiB; send less at a time", limit>>20)
	}
	if err != nil {
		return access.Refuse(access.Invalid, "the body did not arrive whole within %s; send it again", readTimeout)
	}
	if !isText(c.r.URL.Path) || !isText(query) || !utf8.Valid(c.body) || holdsNUL(c.body) {
		return access.Refuse(access.Invalid, "the request holds a NUL byte or is not UTF-8; send plain text")
	}
	return nil
}

func holdsNUL(body []byte) bool {
	escaped := []byte(`\u0000`)
	return bytes.IndexByte(body, 0) >= 0 || bytes.Contains(body, escaped) && bytes.Contains(bytes.ReplaceAll(body, []byte(`\\`), []byte("_")), escaped)
}

// decode reads a JSON body. A missing one leaves every field empty.
func decode[In any](body []byte) (in In, err error) {
	if len(bytes.TrimSpace(body)) == 0 {
		return in, nil
	}
	err = json.Unmarshal(body, &in)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		kind, _, _ := strings.Cut(wrong.Value, " ") // the rest may quote the value
		return in, access.Refuse(access.Invalid, "%s cannot be a JSON %s; openapi.yaml gives its type", cmp.Or(wrong.Field, "the body"), kind)
	}
	if err != nil && access.CodeOf(err) == "" {
		return in, access.Refuse(access.Invalid, "the body is not valid JSON; check its quotes and commas")
	}
	return in, err
}

func (c *call) startJSON(status int) {
	c.status = status
	c.w.Header()["Content-Type"] = jsonType
	c.w.WriteHeader(status)
}

func reply[Out any](c *call, status int, body Out) error {
	c.startJSON(status)
	_ = json.NewEncoder(c.w).Encode(body) // fails only if the client has gone
	return nil
}

var statuses = map[access.Code]int{
	access.Invalid: http.StatusBadRequest, access.Forbidden: http.StatusForbidden, access.NotFound: http.StatusNotFound,
	access.Exists: http.StatusConflict, access.InUse: http.StatusConflict, access.Conflict: http.StatusConflict,
	api.Unauthenticated: http.StatusUnauthorized, api.NotServed: http.StatusNotFound,
	api.TooLarge: http.StatusRequestEntityTooLarge, api.Unavailable: http.StatusServiceUnavailable,
}

// fail answers with a refusal. Any other error comes from the database, and its text stays in the log.
func (c *call) fail(err error) {
	refusal, ok := errors.AsType[*access.Error](err)
	if !ok {
		refusal = &access.Error{Code: api.Unavailable, Message: "the server cannot use its database; try again, and look up the request id in its log if this lasts"}
	}
	if refusal.Code == api.Unauthenticated {
		c.w.Header().Set("WWW-Authenticate", "Bearer")
	}
	_ = reply(c, statuses[refusal.Code], api.Error{Code: refusal.Code, Message: refusal.Message, Field: refusal.Field,
		Missing: refusal.Missing, Existing: refusal.Existing, RequestID: c.caller.RequestID})
}

// pageSize reads the pageSize parameter.
func (c *call) pageSize(otherwise int) (int, error) {
	if !c.query.Has("pageSize") {
		return otherwise, nil
	}
	size, err := strconv.Atoi(c.query.Get("pageSize"))
	if err != nil || size < 1 || size > MaxPage {
		return 0, access.Refuse(access.Invalid, "pageSize must be from 1 to the limit of %d", MaxPage)
	}
	return size, nil
}

// baseURL is the server's root URL as its clients know it.
func (c *call) baseURL() string {
	if c.r.TLS != nil {
		return cmp.Or(c.server.PublicURL, "https://"+c.r.Host)
	}
	return cmp.Or(c.server.PublicURL, "http://"+c.r.Host)
}
