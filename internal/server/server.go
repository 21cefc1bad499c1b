// Package server is the HTTP face of the service: each route decodes, calls and encodes.
package server

import (
	"cmp"
	"crypto/rand"
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// Config is how a server is set up.
type Config struct {
	Version        string
	PublicURL      string // if empty, the URL by which each request came
	TrustedIssuers []string
	LoginIssuer    string
	LoginAudience  string
	Log            *slog.Logger
}

// Server serves the API.
type Server struct {
	Config
	service  *service.Service
	mux      *http.ServeMux
	workload auth.Issuers
	login    auth.Issuers
	throttle auth.Throttle
	metrics  *metrics
}

// New returns a server for a service.
func New(svc *service.Service, config Config) (s *Server, err error) {
	s = &Server{Config: config, service: svc, mux: http.NewServeMux(), metrics: newMetrics(svc)}
	s.PublicURL = strings.TrimSuffix(strings.TrimRight(s.PublicURL, "/"), api.Prefix)
	if s.PublicURL != "" && !strings.HasPrefix(s.PublicURL, "https://") && !strings.HasPrefix(s.PublicURL, "http://") {
		return nil, errors.New("--public-url must be a URL such as https://membership.example.com")
	}
	if (s.LoginIssuer == "") != (s.LoginAudience == "") {
		return nil, errors.New("--login-issuer and --login-audience go together; give both")
	}
	if s.workload, err = auth.NewIssuers(s.TrustedIssuers...); err != nil {
		return nil, err
	}
	if s.login, err = auth.NewIssuers(strings.Fields(s.LoginIssuer)...); err != nil {
		return nil, err
	}
	for _, r := range routes() {
		s.mux.Handle(r.pattern, s.handler(r))
	}
	s.mux.Handle("/", s.handler(route{pattern: "other", serve: notServed}))
	return s, nil
}

func routes() []route {
	return slices.Concat(operationRoutes(), oidcRoutes(), nodeRoutes(), grantRoutes(), subjectRoutes(), catalogRoutes(),
		questionRoutes(), formanceRoutes(), formanceStackRoutes(), formanceClientRoutes(), invitationRoutes(), authzenRoutes())
}

func notServed(c *call) error {
	return access.Refuse(api.NotServed, "this server does not serve %s %q; its routes are listed in openapi.yaml", c.r.Method, c.r.URL.Path)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.mux.ServeHTTP(w, r) }

const maxRequestID = 200

// handler wraps a route in all that no route may skip.
func (s *Server) handler(rt route) http.Handler {
	observe := s.metrics.observer(rt.pattern)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		started := time.Now()
		c := &call{server: s, w: w, r: r, status: http.StatusOK}
		id := r.Header.Get(api.RequestIDHeader)
		if id == "" || len(id) > maxRequestID || strings.ContainsFunc(id, func(r rune) bool { return r < ' ' || r > '~' }) {
			id = rand.Text()
		}
		c.caller.RequestID = id
		header := w.Header()
		header[api.RequestIDHeader], header[api.ServerHeader] = []string{id}, []string{cmp.Or(s.Version, "dev")}
		header["Cache-Control"], header["X-Content-Type-Options"] = noStore, noSniff
		err := c.admit(rt)
		if err == nil {
			err = rt.serve(c)
		}
		if err != nil {
			c.fail(err)
		}
		elapsed := time.Since(started)
		observe(c.status, elapsed)
		if err == nil && rt.quiet {
			return
		}
		level, attrs := slog.LevelInfo, []slog.Attr{slog.String("request_id", id), slog.String("method", r.Method), slog.String("path", r.URL.Path),
			slog.Int("status", c.status), slog.String("caller", string(c.caller.Subject)), slog.Duration("elapsed", elapsed)}
		if c.status >= http.StatusInternalServerError {
			level, attrs = slog.LevelError, append(attrs, slog.String("error", err.Error()))
		}
		s.Log.LogAttrs(r.Context(), level, "request", attrs...)
	})
}

var noStore, noSniff, jsonType = []string{"no-store"}, []string{"nosniff"}, []string{"application/json"}

// admit waits for fresh state, then authenticates the caller, and only then reads the body.
func (c *call) admit(rt route) error {
	if rt.needs != nothing {
		if err := c.server.service.Fresh(c.r.Context()); err != nil {
			return err
		}
	}
	if rt.needs == token {
		if err := c.authenticate(); err != nil {
			return err
		}
	}
	if err := c.readBody(cmp.Or(rt.maxBody, MaxBody)); err != nil {
		return err
	}
	if c.flag("dryRun") && rt.status != 0 && !slices.Contains(rt.query, "dryRun") {
		return access.Refuse(access.Invalid, "this route has no dry run; remove the parameter")
	}
	return nil
}

func (c *call) authenticate() (err error) {
	scheme, bearer, _ := strings.Cut(c.r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") || bearer == "" {
		return access.Refuse(api.Unauthenticated, "this route needs the header Authorization: Bearer TOKEN; get a token with `terraform-provider-membership token --database FILE`")
	}
	s := c.server
	c.caller.Identity, err = s.service.Keys().Verify(bearer, time.Now())
	if errors.Is(err, auth.ErrNotOurs) {
		c.caller.Identity, err = c.person(bearer)
	}
	if err == nil {
		_, err = service.Read(s.service, c.caller, func(*access.View) (none, error) { return none{}, nil })
	}
	return err
}

// person accepts a token of the company's identity provider.
func (c *call) person(bearer string) (auth.Identity, error) {
	s := c.server
	foreign, err := s.login.Verify(c.r.Context(), bearer)
	if err != nil {
		return auth.Identity{}, err
	}
	if !slices.Contains(foreign.Audience, s.LoginAudience) {
		return auth.Identity{}, access.Refuse(api.Unauthenticated, "the token is for another audience; get one for %q", s.LoginAudience)
	}
	if verified, _ := foreign.Claim("email_verified"); verified != "true" {
		return auth.Identity{}, access.Refuse(api.Unauthenticated, "the token has no verified e-mail address; ask the identity provider for the email scope")
	}
	address, _ := foreign.Claim("email")
	return s.service.Person(c.r.Context(), address)
}
