package server

import (
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// The limits of HTTP. The guide "Running the server" states them.
const (
	MaxHeader       = 64 << 10
	headerTimeout   = 10 * time.Second
	writeTimeout    = 10 * time.Minute
	shutdownTimeout = 30 * time.Second
)

// Serve answers on a listener, with TLS if it is given a certificate, until the context ends.
// It then lets the requests under way finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener, certificate *Certificate) error {
	server := &http.Server{
		Handler:           s,
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       route.ReadTimeout,
		WriteTimeout:      writeTimeout,
		IdleTimeout:       route.ReadTimeout,
		MaxHeaderBytes:    MaxHeader,
		ErrorLog:          slog.NewLogLogger(s.Log.Handler(), slog.LevelWarn),
	}
	if certificate != nil {
		listener = tls.NewListener(listener, &tls.Config{GetCertificate: certificate.get, MinVersion: tls.VersionTLS12})
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	s.Log.Info("stopping")
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	return errors.Join(server.Shutdown(ctx), server.Close())
}
