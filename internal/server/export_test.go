package server

import (
	"reflect"
	"strings"
)

// Route is an entry of the route table, for the tests that walk it.
type Route struct {
	Method, Path, Summary string
	Public                bool
	Query                 []string
	Status                int
	In, Out               reflect.Type
}

func Routes() (all []Route) {
	for _, r := range routes() {
		method, path, _ := strings.Cut(r.pattern, " ")
		all = append(all, Route{method, path, r.summary, r.needs != token, r.query, r.status, r.in, r.out})
	}
	return all
}
