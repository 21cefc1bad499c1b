package server

import (
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

type health struct {
	Status string `json:"status"`
}

func operationRoutes() []route {
	ok := func(*call) (health, error) { return health{"ok"}, nil }
	return []route{
		plain("GET /healthz", "Say that the process is up", ok).open(nothing).quietly(),
		plain("GET /readyz", "Say that the database can be reached", ok).open(database).quietly(),
		{pattern: "GET /metrics", summary: "Read Prometheus metrics", status: http.StatusOK, quiet: true, serve: func(c *call) error {
			_, err := view(c, func(_ *call, v *access.View) (none, error) { return none{}, v.MayReadMetrics() })
			if err == nil {
				c.server.metrics.handler.ServeHTTP(c.w, c.r)
			}
			return err
		}},
	}
}

type metrics struct {
	handler   http.Handler
	requests  *prometheus.CounterVec
	durations *prometheus.HistogramVec
}

func newMetrics(svc *service.Service) *metrics {
	registry := prometheus.NewRegistry()
	m := &metrics{
		handler:   promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		requests:  prometheus.NewCounterVec(prometheus.CounterOpts{Name: "membership_requests_total", Help: "Requests answered."}, []string{"route", "status"}),
		durations: prometheus.NewHistogramVec(prometheus.HistogramOpts{Name: "membership_request_seconds", Help: "Time to answer."}, []string{"route"}),
	}
	registry.MustRegister(m.requests, m.durations, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: "membership_revision", Help: "The last write that this server holds."},
			func() float64 { return float64(svc.Revision()) }))
	return m
}

func (m *metrics) observer(pattern string) func(status int, elapsed time.Duration) {
	return func(status int, elapsed time.Duration) {
		m.requests.WithLabelValues(pattern, strconv.Itoa(status)).Inc()
		m.durations.WithLabelValues(pattern).Observe(elapsed.Seconds())
	}
}
