package server

import (
	"math"
	"net/http"
	"reflect"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

type none = api.None

// route is one entry of the route table, from which openapi.yaml is generated.
type route struct {
	pattern string
	summary string
	serve   func(*call) error
	needs   need
	quiet   bool // too frequent to log when it succeeds
	maxBody int64
	query   []string
	status  int
	in, out reflect.Type
}

// need is what a route requires before it runs. The zero value is the strictest.
type need int

const (
	token need = iota
	database
	nothing
)

func (r route) taking(query ...string) route { r.query = append(r.query, query...); return r }
func (r route) bulk() route                  { r.maxBody = MaxBulkBody; return r }
func (r route) open(needs need) route        { r.needs = needs; return r }
func (r route) quietly() route               { r.quiet = true; return r }

// under puts a pattern such as "GET /me" under the API's prefix.
func under(pattern string) string { return strings.Replace(pattern, " ", " "+api.Prefix, 1) }

// plain is a route whose response is exactly what it returns.
func plain[Out any](pattern, summary string, answer func(*call) (Out, error)) route {
	return route{pattern: pattern, summary: summary, status: http.StatusOK, out: reflect.TypeFor[Out](), serve: func(c *call) error {
		out, err := answer(c)
		if err != nil {
			return err
		}
		return reply(c, http.StatusOK, out)
	}}
}

func view[Out any](c *call, read func(*call, *access.View) (Out, error)) (Out, error) {
	return service.Read(c.server.service, c.caller, func(v *access.View) (Out, error) { return read(c, v) })
}

// get is a route that reads one thing.
func get[T, Out any](path, summary string, read func(*call, *access.View) (T, error), present func(*access.View, T) Out) route {
	return plain(under("GET "+path), summary, func(c *call) (api.Data[Out], error) {
		return view(c, func(c *call, v *access.View) (out api.Data[Out], err error) {
			found, err := read(c, v)
			if err == nil {
				out.Data = present(v, found)
			}
			return out, err
		})
	})
}

func listed[T access.Record, Out any](c *call, read func(*call, *access.View) ([]T, error), present func(*access.View, T) Out) (api.Page[Out], error) {
	size, err := c.pageSize(math.MaxInt) // Formance's clients expect whole lists
	if err != nil {
		return api.Page[Out]{}, err
	}
	return view(c, func(c *call, v *access.View) (page api.Page[Out], err error) {
		items, err := read(c, v)
		if err == nil {
			items, page.Next, err = cut(items, sortKey, c.query.Get("cursor"), size)
		}
		page.Data = make([]Out, len(items))
		for i, item := range items {
			page.Data[i] = present(v, item)
		}
		return page, err
	})
}

// sortKey orders integer ids by value, and all others alphabetically.
func sortKey[T access.Record](record T) string {
	id := record.Key().ID
	return strings.Repeat("0", max(10-len(id), 0)) + id
}

// list is a route that reads many things, in pages if asked.
func list[T access.Record, Out any](path, summary string, read func(*call, *access.View) ([]T, error), present func(*access.View, T) Out) route {
	return plain(under("GET "+path), summary, func(c *call) (api.Page[Out], error) { return listed(c, read, present) }).taking("pageSize", "cursor")
}

func (c *call) request() service.Request {
	return service.Request{Caller: c.caller, Operation: c.r.Method + " " + strings.TrimPrefix(c.r.URL.RequestURI(), api.Prefix),
		IdempotencyKey: c.r.Header.Get(api.IdempotencyHeader), Body: c.body}
}

// write is a route that changes something, or with dryRun=true says whether it could.
func write[In, T, Out any](pattern, summary string, status int, do func(*call, *access.Tx, In) (T, error), present func(*access.View, T) Out) route {
	r := route{pattern: under(pattern), summary: summary, status: status, in: reflect.TypeFor[In](), query: []string{"dryRun"}}
	if reflect.TypeFor[Out]() != reflect.TypeFor[none]() {
		r.out = reflect.TypeFor[api.Data[Out]]()
	}
	r.serve = func(c *call) error {
		in, err := decode[In](c.body)
		if err != nil {
			return err
		}
		operation := func(tx *access.Tx) (T, error) { return do(c, tx, in) }
		if c.flag("dryRun") {
			preview, err := service.DryRun(c.server.service, c.caller, operation)
			if err != nil {
				return err
			}
			return reply(c, http.StatusOK, api.Data[access.Preview]{Data: preview})
		}
		out, err := service.Write(c.r.Context(), c.server.service, c.request(), operation, present)
		if err != nil {
			return err
		}
		if r.out == nil {
			c.status = status
			c.w.WriteHeader(status)
			return nil
		}
		return reply(c, status, api.Data[Out]{Data: out})
	}
	return r
}

// act is a write that answers with no body.
func act[In any](pattern, summary string, status int, do func(*call, *access.Tx, In) error) route {
	return write(pattern, summary, status, func(c *call, tx *access.Tx, in In) (none, error) { return none{}, do(c, tx, in) }, service.AsIs)
}

// remove is a DELETE.
func remove(path, summary string, do func(*call, *access.Tx) error) route {
	return act("DELETE "+path, summary, http.StatusNoContent, func(c *call, tx *access.Tx, _ none) error { return do(c, tx) })
}

// only drops a result.
func only[T any](_ T, err error) error { return err }
