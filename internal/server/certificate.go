package server

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/textfile"
)

// Certificate is a TLS certificate that follows its files, so that a renewal needs no restart.
type Certificate struct {
	certFile, keyFile string
	log               *slog.Logger

	mu      sync.Mutex
	current *tls.Certificate
	checked time.Time
	failing bool
}

const certificateCheck = time.Second

// LoadCertificate reads a certificate chain and its key.
func LoadCertificate(certFile, keyFile string, log *slog.Logger) (*Certificate, error) {
	c := &Certificate{certFile: certFile, keyFile: keyFile, log: log}
	return c, c.load()
}

func (c *Certificate) load() error {
	chain, chainErr := textfile.Read(c.certFile)
	key, keyErr := textfile.Read(c.keyFile)
	pair, pairErr := tls.X509KeyPair(chain, key)
	if err := cmp.Or(chainErr, keyErr, pairErr); err != nil {
		return fmt.Errorf("--tls-cert and --tls-key must name a PEM certificate and its key: %w", err)
	}
	c.current = &pair
	return nil
}

// get keeps the last good pair while the files do not fit, as they do not halfway through a renewal.
func (c *Certificate) get(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if time.Since(c.checked) < certificateCheck {
		return c.current, nil
	}
	c.checked = time.Now()
	err := c.load()
	if err != nil && !c.failing {
		c.log.Warn("keeping the earlier certificate", "error", err.Error())
	}
	c.failing = err != nil
	return c.current, nil
}
