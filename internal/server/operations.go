package server

import (
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

type health struct {
	Status string `json:"status"`
}

func healthy(*route.Call) (health, error) { return health{"ok"}, nil }

func (s *Server) operationRoutes() []route.Route {
	return []route.Route{
		route.Plain("GET /healthz", "Say that the process is up", healthy).Open(route.NeedsNothing).Quietly(),
		route.Plain("GET /readyz", "Say that the database can be reached", healthy).Open(route.NeedsDatabase).Quietly(),
		{Pattern: "GET /metrics", Summary: "Read Prometheus metrics", Status: http.StatusOK, Quiet: true, Serve: s.serveMetrics},
	}
}

func (s *Server) serveMetrics(c *route.Call) error {
	if err := c.Ledger.View(c.Caller, (*admin.View).MayReadMetrics); err != nil {
		return err
	}
	s.metrics.handler.ServeHTTP(c.Writer, c.Request)
	return nil
}

type metrics struct {
	handler   http.Handler
	requests  *prometheus.CounterVec
	durations *prometheus.HistogramVec
}

func newMetrics(svc *service.Service) *metrics {
	registry := prometheus.NewRegistry()
	m := &metrics{
		handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		requests: prometheus.NewCounterVec(
			prometheus.CounterOpts{Name: "membership_requests_total", Help: "Requests answered."},
			[]string{"route", "status"},
		),
		durations: prometheus.NewHistogramVec(
			prometheus.HistogramOpts{Name: "membership_request_seconds", Help: "Time to answer."},
			[]string{"route"},
		),
	}
	registry.MustRegister(
		m.requests,
		m.durations,
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: "membership_revision", Help: "The last write that this server holds."},
			func() float64 { return float64(svc.Revision()) }),
	)
	broken := prometheus.GaugeOpts{Name: "membership_guardrails_broken", Help: "Guardrails that do not hold."}
	registry.MustRegister(prometheus.NewGaugeFunc(broken, func() float64 { return float64(svc.BrokenGuardrails()) }))
	return m
}

// observer looks up the series of a route's usual answer once, at its first request.
func (m *metrics) observer(pattern string) func(status int, elapsed time.Duration) {
	count := func(status int) prometheus.Counter { return m.requests.WithLabelValues(pattern, strconv.Itoa(status)) }
	successes := sync.OnceValue(func() prometheus.Counter { return count(http.StatusOK) })
	durations := sync.OnceValue(func() prometheus.Observer { return m.durations.WithLabelValues(pattern) })
	return func(status int, elapsed time.Duration) {
		if status == http.StatusOK {
			successes().Inc()
		} else {
			count(status).Inc()
		}
		durations().Observe(elapsed.Seconds())
	}
}
