package cli

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func serveCommand(version string) *cobra.Command {
	config := server.Config{Version: version, Log: slog.New(slog.NewJSONHandler(os.Stderr, nil))}
	var listen, certFile, keyFile string
	cmd := &cobra.Command{Use: "serve", Short: "Run the membership server", Args: arguments(0, 0),
		Example: example("serve --database membership.db", "serve --listen :8484 --database postgres://membership@db.example.com/membership --tls-cert tls.crt --tls-key tls.key")}
	database, flags := databaseFlag(cmd), cmd.Flags()
	flags.StringVar(&listen, "listen", "127.0.0.1:8484", "the address to listen on")
	flags.StringVar(&config.PublicURL, "public-url", "", "the server's root URL as clients know it (default: that of each request)")
	flags.StringVar(&certFile, "tls-cert", "", "a PEM certificate chain, to serve HTTPS")
	flags.StringVar(&keyFile, "tls-key", "", "the certificate's PEM key")
	flags.StringArrayVar(&config.TrustedIssuers, "trusted-issuer", nil, "an OIDC issuer of pipelines' tokens; repeatable")
	flags.StringVar(&config.LoginIssuer, "login-issuer", "", "the OIDC issuer whose tokens people sign in with")
	flags.StringVar(&config.LoginAudience, "login-audience", "", "the audience that those tokens must have")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var certificate *tls.Certificate
		if certFile != "" || keyFile != "" {
			pair, err := tls.LoadX509KeyPair(certFile, keyFile)
			if certificate = &pair; err != nil {
				return fmt.Errorf("--tls-cert and --tls-key must name a PEM certificate and its key: %w", err)
			}
		}
		if os.Getenv("GOGC") == "" { // nearly all of the heap is the state, which stays
			debug.SetGCPercent(40)
			ballast := make([]byte, 48<<20) // never touched, so never resident; keeps a small server from collecting all the time
			defer runtime.KeepAlive(ballast)
		}
		done := progress("Opening the database")
		svc, err := service.Open(cmd.Context(), database())
		if done(); err != nil {
			return err
		}
		return errors.Join(serve(cmd, svc, config, listen, certificate), svc.Close())
	}
	return cmd
}

func serve(cmd *cobra.Command, svc *service.Service, config server.Config, listen string, certificate *tls.Certificate) error {
	s, err := server.New(svc, config)
	if err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(cmd.Context(), "tcp", listen)
	if err != nil {
		return fmt.Errorf("cannot listen; stop what uses the address, or choose another with --listen HOST:PORT: %w", err)
	}
	scheme := "https"
	if certificate == nil {
		scheme = "http"
		if host, _, _ := net.SplitHostPort(listener.Addr().String()); !api.IsLoopback(host) {
			config.Log.Warn("serving plain HTTP beyond this machine; set --tls-cert and --tls-key, or put a TLS proxy in front")
		}
	}
	config.Log.Info("listening", "url", scheme+"://"+listener.Addr().String(), "version", config.Version)
	return s.Serve(cmd.Context(), listener, certificate)
}
