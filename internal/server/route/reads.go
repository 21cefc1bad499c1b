package route

import (
	"cmp"
	"math"
	"net/http"
	"reflect"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// Reader finds something on the caller's view.
type Reader[T any] = func(*Call, *admin.View) (T, error)

// Presenter gives a result its form on the wire.
type Presenter[T, Out any] = func(*admin.View, T) Out

// Plain is a route whose response is exactly what it returns.
func Plain[Out any](pattern, summary string, answer func(*Call) (Out, error)) Route {
	serve := func(c *Call) error {
		out, err := answer(c)
		if err != nil {
			return err
		}
		return Reply(c, http.StatusOK, out)
	}
	return Route{Pattern: pattern, Summary: summary, Status: http.StatusOK, Out: reflect.TypeFor[Out](), Serve: serve}
}

// View runs a read as the caller.
func View[Out any](c *Call, read Reader[Out]) (Out, error) {
	return service.Read(c.Ledger, c.Caller, func(v *admin.View) (Out, error) { return read(c, v) })
}

// Glance is View for a question whose cost does not grow with the state.
func Glance[Out any](c *Call, read Reader[Out]) (out Out, err error) {
	err = c.Ledger.Glance(c.Caller, func(v *admin.View) (err error) {
		out, err = read(c, v)
		return err
	})
	return out, err
}

// Get is a route that reads one thing.
func Get[T, Out any](path, summary string, read Reader[T], present Presenter[T, Out]) Route {
	answer := func(c *Call, v *admin.View) (out api.Data[Out], err error) {
		found, err := read(c, v)
		if err == nil {
			out.Data = present(v, found)
		}
		return out, err
	}
	return Plain(Under("GET "+path), summary, func(c *Call) (api.Data[Out], error) { return View(c, answer) })
}

// List is a route that reads many things, in pages if asked.
func List[T access.Record, Out any](path, summary string, read Reader[[]T], present Presenter[T, Out]) Route {
	answer := func(c *Call) (api.Page[Out], error) { return Listed(c, read, present) }
	return Plain(Under("GET "+path), summary, answer).Taking("pageSize", "cursor")
}

// Listed reads the page of a list that the request asks for.
func Listed[T access.Record, Out any](c *Call, read Reader[[]T], present Presenter[T, Out]) (api.Page[Out], error) {
	size, err := c.PageSize(math.MaxInt) // Formance's clients expect whole lists
	if err != nil {
		return api.Page[Out]{}, err
	}
	return View(c, func(c *Call, v *admin.View) (page api.Page[Out], err error) {
		items, err := read(c, v)
		if err != nil {
			return page, err
		}
		items, page.Next, err = Cut(items, sortKey, Paging{Query: c.Request.URL.Path, Cursor: c.Query.Get("cursor"), Size: size})
		page.Data = make([]Out, len(items))
		for i, item := range items {
			page.Data[i] = present(v, item)
		}
		return page, err
	})
}

// Members is a route that reads a node's members by address, and goes through no more of them than it answers with.
func Members[Out any](path, summary string, node Reader[string], present Presenter[access.Bound, Out]) Route {
	read := func(c *Call, v *admin.View) (page api.Page[Out], err error) {
		size, sizeErr := c.PageSize(math.MaxInt - 1)
		paging := Paging{Query: "members of " + c.Request.URL.Path, Cursor: c.Query.Get("cursor"), Size: size}
		after, cursorErr := paging.After()
		ref, nodeErr := node(c, v)
		if err := cmp.Or(sizeErr, nodeErr, cursorErr); err != nil {
			return page, err
		}
		members, err := v.Members(ref, access.After(access.User, after), size+1)
		if err != nil {
			return page, err
		}
		members, page.Next, err = Cut(members, func(b access.Bound) string { return b.Who.Name }, paging)
		page.Data = make([]Out, len(members))
		for i, b := range members {
			page.Data[i] = present(v, b)
		}
		return page, err
	}
	return Plain(Under("GET "+path), summary, func(c *Call) (api.Page[Out], error) { return View(c, read) }).Taking("pageSize", "cursor")
}

// sortKey orders integer ids by value, and all others alphabetically.
func sortKey[T access.Record](record T) string {
	id := record.Key().ID
	return strings.Repeat("0", max(10-len(id), 0)) + id
}
