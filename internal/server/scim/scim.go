// Package scim serves SCIM 2.0 (RFC 7643 and 7644) to a directory, with the departures that Okta and Entra ID make from it.
package scim

import (
	"errors"
	"net/http"
	"slices"
	"strconv"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

type endpoint struct {
	method, path, summary string
	serve                 func(*route.Call) error
}

// Routes lists the routes.
func Routes(svc *service.Service) (all []route.Route) {
	authenticate := func(c *route.Call, bearer string) (auth.Identity, error) {
		return svc.ByDirectoryToken(c.ID("directory"), bearer, c.Peer())
	}
	add := func(mayBulk func(*route.Call, *admin.View) error, endpoints []endpoint) {
		for _, e := range endpoints {
			all = append(all, route.Route{
				Pattern:      e.method + " " + api.SCIMPrefix + "{directory}/" + e.path,
				Summary:      e.summary,
				Serve:        e.serve,
				Authenticate: authenticate,
				MayBulk:      mayBulk,
				ShowFailure:  showFailure,
			})
		}
	}
	add(nil, slices.Concat(userEndpoints, discoveryEndpoints))
	add(isDirectory, groupEndpoints)
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete} {
		add(nil, []endpoint{{method, "{rest...}", "Refuse in SCIM's form", notServed}})
	}
	return all
}

func isDirectory(_ *route.Call, v *admin.View) error {
	_, err := v.OwnRoll()
	return err
}

func notServed(*route.Call) error {
	return refuse.With(refuse.NotServed, "this is not served; use Users, Groups, ServiceProviderConfig, Schemas or ResourceTypes")
}

func baseURL(c *route.Call) string { return c.BaseURL() + api.SCIMPrefix + c.Path("directory") }

func reply(c *route.Call, status int, body *value) error {
	c.Status = status
	c.Writer.Header().Set("Content-Type", "application/scim+json")
	c.Writer.WriteHeader(status)
	if body != nil {
		_, _ = c.Writer.Write(body.encode()) // fails only if the client has gone
	}
	return nil
}

// write makes one transaction of a request, which is logged even if it changes nothing.
func write[T any](c *route.Call, do func(*admin.Provisioning) (T, error)) (T, error) {
	request := service.Request{Caller: c.Caller, Operation: c.Request.Method + " " + c.Request.URL.Path, Event: "directories.request"}
	provision := func(tx *admin.Tx) (result T, err error) {
		p, err := tx.Provision()
		if err != nil {
			return result, err
		}
		return do(p)
	}
	return service.Write(c.Request.Context(), c.Ledger, request, provision, service.AsIs)
}

func act(c *route.Call, do func(*admin.Provisioning) error) error {
	_, err := write(c, func(p *admin.Provisioning) (api.None, error) { return api.None{}, do(p) })
	return err
}

// takeAwayAnyway makes the part of a refused request that only takes access away, and adds to the refusal that it did.
func takeAwayAnyway(c *route.Call, err error, what string, do func(*admin.Provisioning) error) error {
	refusal, isRefusal := errors.AsType[*refuse.Error](err)
	if !isRefusal {
		return err
	}
	if err := act(c, do); err != nil {
		return err
	}
	told := *refusal
	told.Message += ". The " + what + " in this request took effect all the same, and nothing else did"
	return &told
}

// The values of scimType, from RFC 7644, section 3.12. A refusal carries one in its field.
const (
	invalidFilter = "invalidFilter"
	invalidPath   = "invalidPath"
	invalidSyntax = "invalidSyntax"
	invalidValue  = "invalidValue"
	mutability    = "mutability"
	noTarget      = "noTarget"
	uniqueness    = "uniqueness"
)

func showFailure(c *route.Call, status int, refusal *refuse.Error) {
	body := object().
		set("schemas", texts("urn:ietf:params:scim:api:messages:2.0:Error")).
		set("status", text(strconv.Itoa(status))).
		set("detail", text(refusal.Message))
	switch {
	case refusal.Code == refuse.Exists:
		body.set("scimType", text(uniqueness))
	case slices.Contains([]string{invalidFilter, invalidPath, invalidSyntax, mutability, noTarget}, refusal.Field):
		body.set("scimType", text(refusal.Field))
	case refusal.Code == refuse.Invalid:
		body.set("scimType", text(invalidValue))
	case refusal.Code == refuse.Unauthenticated:
		c.Writer.Header().Set("WWW-Authenticate", "Bearer")
	case refusal.Code == refuse.Throttled:
		c.Writer.Header().Set("Retry-After", "60")
	}
	_ = reply(c, status, body)
}
