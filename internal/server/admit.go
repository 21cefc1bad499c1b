package server

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// admit waits for fresh state, then authenticates the caller, and only then reads the body.
func (s *Server) admit(c *route.Call, rt route.Route, space *lease) error {
	if rt.Needs != route.NeedsNothing {
		if err := s.service.Fresh(c.Request.Context()); err != nil {
			return err
		}
	}
	if rt.Needs == route.NeedsToken {
		if err := s.authenticate(c, rt); err != nil {
			return err
		}
	}
	if err := c.ReadQuery(); err != nil {
		return err
	}
	if err := readBody(c, rt, space); err != nil {
		return err
	}
	if c.Flag("dryRun") && rt.Status != 0 && !slices.Contains(rt.Query, "dryRun") {
		return refuse.With(refuse.Invalid, "this route has no dry run; remove the parameter")
	}
	return nil
}

var errNoToken = refuse.With(
	refuse.Unauthenticated,
	"this route needs the header Authorization: Bearer TOKEN; "+
		"get a token with `membership whoami --token` or `membership token --database FILE`",
)

func (s *Server) authenticate(c *route.Call, rt route.Route) (err error) {
	scheme, bearer, _ := strings.Cut(c.Request.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		bearer = ""
	}
	if rt.Authenticate != nil {
		c.Caller.Identity, err = rt.Authenticate(c, bearer)
		return err
	}
	if bearer == "" {
		return errNoToken
	}
	c.Caller.Identity, err = s.service.Keys().Verify(bearer, time.Now())
	if errors.Is(err, auth.ErrNotOurs) {
		c.Caller.Identity, err = s.person(c.Request.Context(), bearer)
	}
	if err != nil {
		return err
	}
	return s.service.Admit(c.Caller)
}

// person accepts a token of the company's identity provider.
func (s *Server) person(ctx context.Context, bearer string) (auth.Identity, error) {
	person, err := s.people.Verify(ctx, bearer)
	if errors.Is(err, auth.ErrNotOurs) && auth.LooksOurs(bearer) {
		err = auth.ErrOtherDatabase
	}
	if err != nil {
		return auth.Identity{}, err
	}
	return s.service.Person(ctx, person)
}

// readBody gives a stranger little memory for little time, and a bulk body only to a caller who may send one.
func readBody(c *route.Call, rt route.Route, space *lease) error {
	if rt.Needs != route.NeedsToken && c.Request.ContentLength != 0 {
		_ = http.NewResponseController(c.Writer).SetReadDeadline(time.Now().Add(headerTimeout)) // else ReadTimeout holds
	}
	space.caller = c.Caller.Subject
	return c.ReadBody(rt.BodyLimit(), func(size int64) error {
		if size > route.MaxBody {
			if err := c.Ledger.View(c.Caller, func(v *admin.View) error { return rt.MayBulk(c, v) }); err != nil {
				return err
			}
		}
		return space.grow(c.Request.Context(), size)
	})
}
