package route

import (
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

var errCrossOrigin = refuse.With(refuse.Forbidden, "this form was sent from another site; open the page yourself, and try again")

// GuardPage sets the headers of a page for a browser, and refuses another site's form.
func (c *Call) GuardPage(securityPolicy string) error {
	header := c.Writer.Header()
	header.Set("Content-Security-Policy", securityPolicy)
	header.Set("X-Frame-Options", "DENY")
	header.Set("Referrer-Policy", "same-origin")
	if new(http.CrossOriginProtection).Check(c.Request) != nil {
		return errCrossOrigin
	}
	return nil
}

// Redirect sends a browser on.
func (c *Call) Redirect(target string) error {
	c.Status = http.StatusSeeOther
	c.Writer.Header().Set("Location", target)
	c.Writer.WriteHeader(c.Status)
	return nil
}
