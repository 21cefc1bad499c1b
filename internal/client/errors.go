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
	return fmt.Errorf("%s answered %d but is not a membership server, or is a proxy that cannot reach one; check endpoint or MEMBERSHIP_ENDPOINT", address, response.StatusCode)
}

func (c *connection) unreachable(err error) error {
	failed, ok := errors.AsType[*url.Error](err)
	if !ok || errors.Is(err, context.Canceled) {
		return err
	}
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return fmt.Errorf("the certificate of %s is not trusted; set ca_file or MEMBERSHIP_CA_FILE to its authority's: %w", c.root, failed.Err)
	}
	return fmt.Errorf("cannot reach a membership server at %s (%w); start one with `terraform-provider-membership serve`, or correct endpoint or MEMBERSHIP_ENDPOINT", c.root, failed.Err)
}
