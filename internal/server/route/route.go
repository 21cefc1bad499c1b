// Package route is what the protocols share: a route's description, one request, and the helpers
// that make a handler of a function which decodes, calls and encodes.
package route

import (
	"reflect"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// The limits of a request. The guide "Running the server" states them.
const (
	MaxBody     = 1 << 20
	MaxBulkBody = 64 << 20
	MaxOpenBody = 64 << 10 // on a route that needs no token
	MaxPage     = 1000
	ReadTimeout = 2 * time.Minute
)

// Route is one entry of the route table, from which openapi.yaml is generated.
type Route struct {
	Pattern string
	Summary string
	Serve   func(*Call) error
	Needs   Need
	Quiet   bool // too frequent to log when it succeeds
	// Authenticate, if set, takes a token of its own kind in place of the server's.
	Authenticate func(c *Call, bearer string) (auth.Identity, error)
	// MayBulk, if set, authorizes a body of over MaxBody before it is read.
	MayBulk func(*Call, *admin.View) error
	// ShowFailure is set on a page, or by a protocol with errors of its own, and answers in place of ours.
	ShowFailure func(c *Call, status int, refusal *refuse.Error)
	Query       []string
	Status      int
	In, Out     reflect.Type
}

// Need is what a route requires before it runs. The zero value is the strictest.
type Need int

// The needs of a route.
const (
	NeedsToken Need = iota
	NeedsDatabase
	NeedsNothing
)

// Taking names the route's query parameters.
func (r Route) Taking(query ...string) Route {
	r.Query = append(r.Query, query...)
	return r
}

// Bulk lets the route take a large body from those who pass a check.
func (r Route) Bulk(may func(*Call, *admin.View) error) Route {
	r.MayBulk = may
	return r
}

// Open lets the route answer without a token.
func (r Route) Open(needs Need) Route {
	r.Needs = needs
	return r
}

// Quietly keeps the route's successes out of the server's log.
func (r Route) Quietly() Route {
	r.Quiet = true
	return r
}

// Under puts a pattern such as "GET /me" under the API's prefix.
func Under(pattern string) string { return strings.Replace(pattern, " ", " "+api.Prefix, 1) }

// BodyLimit is the size of the largest body that the route takes.
func (r Route) BodyLimit() int64 {
	switch {
	case r.Needs != NeedsToken:
		return MaxOpenBody
	case r.MayBulk != nil:
		return MaxBulkBody
	}
	return MaxBody
}
