package signin

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"net/http"
	"net/url"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

var (
	//go:embed pages.html
	pagesText string
	//go:embed pages.css
	style string

	pages       = template.Must(template.New("pages").Parse(pagesText))
	styleDigest = sha256.Sum256([]byte(style))
	// There is no form-action: browsers apply it to redirects too, and a form may lead on to the identity provider.
	securityPolicy = "default-src 'none'; base-uri 'none'; frame-ancestors 'none'; style-src 'sha256-" +
		base64.StdEncoding.EncodeToString(styleDigest[:]) + "'"
)

// view is what a page shows. Page names the part that is its own.
type view struct {
	Page, Title, Message string
	Root                 string
	Style                template.CSS
	Visitor              service.Visitor
	Invited, Secret      string
	Code                 auth.UserCode
	Device               *access.Session
}

func show(c *route.Call, status int, v view) error {
	v.Root = c.BaseURL()
	v.Style = template.CSS(style)
	c.Status = status
	c.Writer.Header().Set("Content-Type", route.HTMLType)
	c.Writer.WriteHeader(status)
	_ = pages.Execute(c.Writer, v) // fails only if the browser has gone
	return nil
}

func redirect(c *route.Call, target string) error {
	c.Status = http.StatusSeeOther
	c.Writer.Header().Set("Location", target)
	c.Writer.WriteHeader(c.Status)
	return nil
}

func sentence(message string) string {
	first, _, _ := strings.Cut(message, " ")
	if !strings.Contains(first, "@") {
		message = strings.ToUpper(message[:1]) + message[1:]
	}
	return strings.ReplaceAll(message, "`", "") + "."
}

var errCrossOrigin = refuse.With(refuse.Forbidden, "this form was sent from another site; open the page yourself, and try again")

// page is a route for a browser. It refuses other sites' forms, and shows a refusal as a page.
func page(pattern, summary string, serve func(*route.Call, url.Values) error) route.Route {
	guarded := func(c *route.Call) error {
		header := c.Writer.Header()
		header.Set("Content-Security-Policy", securityPolicy)
		header.Set("Referrer-Policy", "same-origin")
		if new(http.CrossOriginProtection).Check(c.Request) != nil {
			return errCrossOrigin
		}
		form, _ := url.ParseQuery(string(c.Body)) // what cannot be read counts as missing
		return serve(c, form)
	}
	showFailure := func(c *route.Call, status int, refusal *refuse.Error) {
		_ = show(c, status, view{Page: "failure", Title: "That did not work", Message: sentence(refusal.Message)})
	}
	return route.Route{Pattern: pattern, Summary: summary, Needs: route.NeedsDatabase, Serve: guarded, ShowFailure: showFailure}
}
