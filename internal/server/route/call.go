package route

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// Call is one request.
type Call struct {
	Writer  http.ResponseWriter
	Request *http.Request
	Ledger  service.Ledger
	Caller  service.Caller
	Query   url.Values
	Body    []byte
	Status  int
	// PublicURL is the server's root URL, if it was told one.
	PublicURL string
	// ShowFailure is the route's.
	ShowFailure func(c *Call, status int, refusal *refuse.Error)
}

// Path returns a parameter of the path.
func (c *Call) Path(name string) string { return c.Request.PathValue(name) }

// ID returns a parameter of the path as an id.
func (c *Call) ID(name string) access.ID { return access.ID(c.Request.PathValue(name)) }

// Flag reports whether a parameter of the query is true.
func (c *Call) Flag(name string) bool { return c.Query.Get(name) == "true" }

// BaseURL is the server's root URL as its clients know it.
func (c *Call) BaseURL() string {
	if c.Request.TLS != nil {
		return cmp.Or(c.PublicURL, "https://"+c.Request.Host)
	}
	return cmp.Or(c.PublicURL, "http://"+c.Request.Host)
}

// Peer is the address that the request came from. Behind a proxy it is the proxy's.
func (c *Call) Peer() string {
	host, _, _ := net.SplitHostPort(c.Request.RemoteAddr)
	return host
}

// Issuer is the name under which the server signs tokens.
func (c *Call) Issuer() string { return c.BaseURL() + api.Prefix }

// AsWrite describes the request for the audit log and for recognising a repeat.
func (c *Call) AsWrite() service.Request {
	return service.Request{
		Caller:         c.Caller,
		Operation:      c.Request.Method + " " + strings.TrimPrefix(c.Request.URL.RequestURI(), api.Prefix),
		IdempotencyKey: c.Request.Header.Get(api.IdempotencyHeader),
		Body:           c.Body,
		Receipt:        c.receipt(),
	}
}

// The types of a body.
const (
	JSONType = "application/json"
	HTMLType = "text/html; charset=utf-8"
)

var jsonHeader = []string{JSONType}

// StartJSON sends the status and headers of a JSON response.
func (c *Call) StartJSON(status int) {
	c.Status = status
	c.Writer.Header()["Content-Type"] = jsonHeader
	c.Writer.WriteHeader(status)
}

// Reply sends a JSON response.
func Reply[Out any](c *Call, status int, body Out) error {
	c.StartJSON(status)
	_ = json.NewEncoder(c.Writer).Encode(body) // fails only if the client has gone
	return nil
}

var statuses = map[refuse.Code]int{
	refuse.Invalid:         http.StatusBadRequest,
	refuse.Forbidden:       http.StatusForbidden,
	refuse.NotFound:        http.StatusNotFound,
	refuse.Guardrail:       http.StatusConflict,
	refuse.OverLimit:       http.StatusConflict,
	refuse.Exists:          http.StatusConflict,
	refuse.InUse:           http.StatusConflict,
	refuse.Conflict:        http.StatusConflict,
	refuse.Unauthenticated: http.StatusUnauthorized,
	refuse.NotServed:       http.StatusNotFound,
	refuse.TooLarge:        http.StatusRequestEntityTooLarge,
	refuse.Unavailable:     http.StatusServiceUnavailable,
	refuse.Throttled:       http.StatusTooManyRequests,
}

// StatusOf returns the status of a refusal.
func StatusOf(refusal error) int { return statuses[refuse.CodeOf(refusal)] }

// Fail answers with a refusal. Any other error comes from the database, and its text stays in the log.
func (c *Call) Fail(err error) {
	refusal, ok := errors.AsType[*refuse.Error](err)
	if !ok {
		refusal = &refuse.Error{
			Code:    refuse.Unavailable,
			Message: "the server cannot use its database; try again, and look up the request id in its log if this lasts",
		}
	}
	if c.ShowFailure != nil {
		c.ShowFailure(c, statuses[refusal.Code], refusal)
		return
	}
	if refusal.Code == refuse.Unauthenticated {
		c.Writer.Header().Set("WWW-Authenticate", "Bearer")
	}
	_ = Reply(c, statuses[refusal.Code], api.Error{
		Code:      refusal.Code,
		Message:   refusal.Message,
		Field:     refusal.Field,
		Missing:   refusal.Missing,
		Existing:  refusal.Existing,
		Outsider:  refusal.Outsider,
		RequestID: c.Caller.RequestID,
	})
}

// PageSize reads the pageSize parameter.
func (c *Call) PageSize(otherwise int) (int, error) {
	if !c.Query.Has("pageSize") {
		return otherwise, nil
	}
	size, err := strconv.Atoi(c.Query.Get("pageSize"))
	if err != nil || size < 1 || size > MaxPage {
		return 0, refuse.With(refuse.Invalid, "pageSize must be from 1 to the limit of %d", MaxPage)
	}
	return size, nil
}

// receipt gives the client's name for its apply a fixed length.
func (c *Call) receipt() string {
	name := c.Request.Header.Get(api.ReceiptHeader)
	if name == "" {
		return ""
	}
	sum := sha256.Sum256([]byte(name))
	return hex.EncodeToString(sum[:16])
}
