package client

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Error is a refusal by the server.
type Error struct {
	Status int
	Body   api.Error
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s (request %s)", e.Body.Message, e.Body.RequestID)
}

// CodeOf returns the code of a refusal by the server, or "" for any other error.
func CodeOf(err error) refuse.Code {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal.Body.Code
	}
	return ""
}

func notOurServer(address string, response *http.Response) error {
	if location, err := response.Location(); err == nil && response.StatusCode/100 == 3 {
		target := url.URL{Scheme: location.Scheme, Host: location.Host, Path: location.Path} // its query may hold a secret
		return fmt.Errorf("%s redirects to %s, and credentials follow no redirect; "+
			"set endpoint or MEMBERSHIP_ENDPOINT to the server's final URL, or exempt the API from the proxy's sign-in", address, &target)
	}
	if response.StatusCode == http.StatusRequestEntityTooLarge {
		return fmt.Errorf(
			"a proxy in front of %s refused the request as too large; let it pass 64 MiB, as with nginx's client_max_body_size",
			address,
		)
	}
	if wait := retryAfter(response); wait > longestRetryAfter {
		return fmt.Errorf("a proxy in front of %s answered %d and asks for a wait of %s; try again then", address, response.StatusCode, wait)
	}
	return fmt.Errorf(
		"%s answered %d but is not a membership server, or is a proxy that cannot reach one; check endpoint or MEMBERSHIP_ENDPOINT",
		address,
		response.StatusCode,
	)
}

func (c *connection) unreachable(err error) error {
	failed, ok := errors.AsType[*url.Error](err)
	if !ok || errors.Is(err, context.Canceled) {
		return err
	}
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return fmt.Errorf(
			"the certificate of %s is not trusted; set ca_file or MEMBERSHIP_CA_FILE to its authority's: %w",
			c.root,
			failed.Err,
		)
	}
	return fmt.Errorf(
		"cannot reach a membership server at %s (%w); start one with `membership serve`, "+
			"or correct endpoint or MEMBERSHIP_ENDPOINT",
		c.root,
		failed.Err,
	)
}
