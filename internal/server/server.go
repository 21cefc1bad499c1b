// Package server is what no route may skip: freshness, authentication, limits and logging. Each protocol has a package below it.
package server

import (
	"cmp"
	"crypto/rand"
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/authzen"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/console"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/formance"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/gateway"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/native"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/oauth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/scim"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/signin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// Config is how a server is set up.
type Config struct {
	Version        string
	PublicURL      string // if empty, the URL by which each request came
	TrustedIssuers []string
	LoginIssuer    string
	LoginAudience  string
	LoginSecret    string
	LoginDomains   []string
	Log            *slog.Logger
}

// Server serves the API.
type Server struct {
	Config
	service  *service.Service
	mux      *http.ServeMux
	workload auth.Issuers
	people   auth.People
	room     room
	metrics  *metrics
}

// New returns a server for a service.
func New(svc *service.Service, config Config) (s *Server, err error) {
	s = &Server{Config: config, service: svc, mux: http.NewServeMux(), metrics: newMetrics(svc)}
	s.PublicURL = strings.TrimSuffix(strings.TrimRight(s.PublicURL, "/"), api.Prefix)
	public, err := url.Parse(s.PublicURL)
	if err != nil || s.PublicURL != "" && !isRootURL(public) {
		return nil, errors.New("--public-url must be a URL such as https://membership.example.com")
	}
	if s.workload, err = auth.NewIssuers(s.TrustedIssuers...); err != nil {
		return nil, err
	}
	if s.people, err = auth.NewPeople(s.LoginIssuer, s.LoginAudience, s.LoginSecret, s.LoginDomains); err != nil {
		return nil, err
	}
	for _, r := range s.routes() {
		s.mux.Handle(r.Pattern, s.handler(r))
	}
	if public.Path != "" {
		metadata := authzen.Metadata(public.EscapedPath())
		s.mux.Handle(metadata.Pattern, s.handler(metadata))
	}
	s.mux.Handle("/", s.handler(route.Route{Pattern: "other", Serve: notServed}))
	return s, nil
}

func (s *Server) routes() []route.Route {
	issuer := &oauth.Issuer{Service: s.service, Workloads: s.workload}
	own := native.Server{Service: s.service, Issuers: append([]string{}, s.TrustedIssuers...)}
	pages := &signin.Pages{Service: s.service, People: s.people}
	return slices.Concat(
		s.operationRoutes(),
		issuer.Routes(),
		pages.Routes(),
		console.Routes(s.service),
		own.Routes(),
		formance.Routes(s.Version),
		authzen.Routes(),
		gateway.Routes(),
		scim.Routes(s.service),
	)
}

func notServed(c *route.Call) error {
	return refuse.With(
		refuse.NotServed,
		"this server does not serve %s %q; its routes are listed in openapi.yaml",
		c.Request.Method,
		c.Request.URL.Path,
	)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.mux.ServeHTTP(w, r) }

// What of a request's own text the server's log keeps.
const longestLogged = 300

// handler wraps a route in all that no route may skip.
func (s *Server) handler(rt route.Route) http.Handler {
	observe := s.metrics.observer(rt.Pattern)
	version := []string{cmp.Or(s.Version, "dev")}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		started := time.Now()
		c := &route.Call{Writer: w, Request: r, Ledger: s.service, Status: http.StatusOK, PublicURL: s.PublicURL, ShowFailure: rt.ShowFailure}
		id := r.Header.Get(api.RequestIDHeader)
		if id == "" { // net/http has refused any value that is not valid in a header
			id = rand.Text()
		}
		c.Caller.RequestID = phrase.Clip(strings.ToValidUTF8(id, "?"), longestLogged)
		header := w.Header()
		header[api.RequestIDHeader] = []string{id}
		header[api.ServerHeader] = version
		header["Cache-Control"] = noStore
		header["X-Content-Type-Options"] = noSniff
		space := lease{room: &s.room}
		defer space.release()
		err := s.admit(c, rt, &space)
		if err == nil {
			err = rt.Serve(c)
		}
		if err != nil {
			c.Fail(err)
		}
		elapsed := time.Since(started)
		observe(c.Status, elapsed)
		if err == nil && rt.Quiet {
			return
		}
		level := slog.LevelInfo
		attrs := []slog.Attr{
			slog.String("request_id", c.Caller.RequestID),
			slog.String("method", phrase.Clip(r.Method, longestLogged)),
			slog.String("path", phrase.Clip(r.URL.Path, longestLogged)),
			slog.Int("status", c.Status),
			slog.String("caller", string(c.Caller.Subject)),
			slog.Duration("elapsed", elapsed),
		}
		if c.Status >= http.StatusInternalServerError {
			level = slog.LevelError
			attrs = append(attrs, slog.String("error", err.Error()))
		}
		s.Log.LogAttrs(r.Context(), level, "request", attrs...)
	})
}

var (
	noStore = []string{"no-store"}
	noSniff = []string{"nosniff"}
)

func isRootURL(u *url.URL) bool {
	isWeb := u.Scheme == "https" || u.Scheme == "http"
	return isWeb && (u.Path == "" || u.Path == path.Clean(u.Path))
}
