package cli

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/notify"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

const shortestRetention = 24 * time.Hour

// notifyVariable keeps a webhook's URL, which is its secret, out of the list of processes.
const notifyVariable = "MEMBERSHIP_NOTIFY_URL"

func serveCommand(version string) *cobra.Command {
	config := server.Config{Version: version, Log: slog.New(slog.NewJSONHandler(os.Stderr, nil))}
	var listen, certFile, keyFile string
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the membership server",
		Args:  arguments(0, 0),
		Example: example(
			"serve --database membership.db",
			"serve --listen :8484 --database postgres://membership@db.example.com/membership --tls-cert tls.crt --tls-key tls.key",
		),
	}
	database := databaseFlag(cmd)
	flags := cmd.Flags()
	flags.StringVar(&listen, "listen", "127.0.0.1:8484", "the address to listen on")
	flags.StringVar(&config.PublicURL, "public-url", "", "the server's root URL as clients know it (default: that of each request)")
	flags.StringVar(&certFile, "tls-cert", "", "a PEM certificate chain, to serve HTTPS")
	flags.StringVar(&keyFile, "tls-key", "", "the certificate's PEM key")
	flags.StringArrayVar(&config.TrustedIssuers, "trusted-issuer", nil, "an OIDC issuer of pipelines' tokens; repeatable")
	flags.StringVar(&config.LoginIssuer, "login-issuer", "", "the OIDC issuer at which people sign in")
	flags.StringVar(
		&config.LoginAudience,
		"login-audience",
		"",
		"this server's client id there; a secret goes in "+auth.LoginSecretVariable,
	)
	flags.StringArrayVar(
		&config.LoginDomains,
		"login-domain",
		nil,
		"a domain whose addresses that issuer need not call verified; repeatable",
	)
	config.LoginSecret = strings.TrimSpace(os.Getenv(auth.LoginSecretVariable))
	options := serviceOptions()
	options.Log = config.Log
	flags.Var(&options.Limits, "limit", "the most that one top-level organization may have of something; repeatable")
	flags.Var(
		(*span)(&options.AuditRetention),
		"audit-retention",
		"delete audit entries and finished requests older than this, such as 365d (default: keep all)",
	)
	notifyURL := flags.String("notify-url", "", "a webhook to tell of requests and broken guardrails; or set "+notifyVariable)
	options.SessionLife = service.DefaultSessionLife
	flags.Var((*span)(&options.SessionLife), "session-life", "how long a person stays signed in, up to 30d")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if options.SessionLife < time.Second || options.SessionLife > service.MaxSessionLife {
			return errors.New("--session-life must be from 1s to 30d; write one such as 12h")
		}
		if options.AuditRetention != 0 && options.AuditRetention < shortestRetention {
			return errors.New("--audit-retention deletes entries for good, so it must be a day or more; write one such as 365d")
		}
		if options.Notify, err = notify.NewWebhook(cmp.Or(*notifyURL, os.Getenv(notifyVariable))); err != nil {
			return err
		}
		var certificate *server.Certificate
		if certFile != "" || keyFile != "" {
			if certificate, err = server.LoadCertificate(certFile, keyFile, config.Log); err != nil {
				return err
			}
		}
		tuneRuntime()
		done := progress("Opening the database")
		svc, err := options.Open(cmd.Context(), database())
		done()
		if err != nil {
			return err
		}
		return errors.Join(serve(cmd, svc, config, listen, certificate), svc.Close())
	}
	return cmd
}

func serve(cmd *cobra.Command, svc *service.Service, config server.Config, listen string, certificate *server.Certificate) error {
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
