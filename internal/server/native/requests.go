package native

import (
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

const defaultRequestPage = 100

func (s Server) requestRoutes() []route.Route {
	return []route.Route{
		route.Write("POST /requests", "Ask for an entitlement", http.StatusCreated, ask, service.AsIs),
		route.Plain(route.Under("GET /requests"), "List requests, open and finished, newest first", s.listRequests).
			Taking("pageSize", "cursor"),
		route.List("/open-requests", "List the pending and active requests", listOpenRequests, service.AsIs),
		route.Plain(route.Under("GET /requests/{request}"), "Read a request", s.readRequest).Quietly(),
		s.answering("approval", "Approve a request", (*admin.Tx).Approve),
		s.answering("denial", "Deny a request", (*admin.Tx).Deny),
		s.answering("ending", "Withdraw a pending request, or end an active one", (*admin.Tx).End),
	}
}

func ask(_ *route.Call, tx *admin.Tx, in admin.RequestInput) (*access.Request, error) {
	return tx.Ask(in)
}

func listOpenRequests(_ *route.Call, v *admin.View) ([]*access.Request, error) {
	return v.OpenRequests(), nil
}

func (s Server) readRequest(c *route.Call) (out api.Data[*access.Request], err error) {
	out.Data, err = s.Service.AccessRequest(c.Request.Context(), c.Caller, c.ID("request"))
	return out, err
}

// listRequests may give a short page that is not the last, as it leaves out what the caller may not read.
func (s Server) listRequests(c *route.Call) (page api.Page[*access.Request], err error) {
	if err := c.OpenCursor(); err != nil {
		return page, err
	}
	size, err := c.PageSize(defaultRequestPage)
	if err != nil {
		return page, err
	}
	before, err := access.RequestAt(c.Query.Get("before"))
	if err != nil {
		return page, err
	}
	found, last, err := s.Service.AccessRequests(c.Request.Context(), c.Caller, before, size)
	page.Data = append([]*access.Request{}, found...)
	if last != nil {
		page.Next = c.CursorWith("before", last.Position())
	}
	return page, err
}

func (s Server) answering(step, summary string, do func(*admin.Tx, access.ID, admin.Answer) (*access.Request, error)) route.Route {
	write := func(c *route.Call, tx *admin.Tx, in admin.Answer) (*access.Request, error) {
		return do(tx, c.ID("request"), in)
	}
	r := route.Write("POST /requests/{request}/"+step, summary, http.StatusOK, write, service.AsIs)
	serve := r.Serve
	r.Serve = func(c *route.Call) error {
		return s.Service.OrSettled(c.Request.Context(), c.Caller, c.ID("request"), serve(c))
	}
	return r
}
