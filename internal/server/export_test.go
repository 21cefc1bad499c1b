package server

import (
	"reflect"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// Route is an entry of the route table, for the tests that walk it.
type Route struct {
	Method, Path, Summary string
	Public, Page          bool
	Query                 []string
	Status                int
	In, Out               reflect.Type
}

func Routes() (all []Route) {
	for _, r := range new(Server).routes() {
		method, path, _ := strings.Cut(r.Pattern, " ")
		all = append(all, Route{method, path, r.Summary, r.Needs != route.NeedsToken, r.ShowFailure != nil, r.Query, r.Status, r.In, r.Out})
	}
	return all
}
