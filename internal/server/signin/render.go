package signin

import (
	_ "embed"
	"html/template"
	"net/url"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/look"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

var (
	//go:embed pages.html
	pagesText string
	pages     = template.Must(template.New("pages").Parse(pagesText))
)

// There is no form-action: browsers apply it to redirects too, and a form may lead on to the identity provider.
var securityPolicy = look.Policy + "; frame-ancestors 'none'"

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
	v.Style = look.Style
	c.Status = status
	c.Writer.Header().Set("Content-Type", route.HTMLType)
	c.Writer.WriteHeader(status)
	_ = pages.Execute(c.Writer, v) // fails only if the browser has gone
	return nil
}

// page is a route for a browser. It refuses other sites' forms, and shows a refusal as a page.
func page(pattern, summary string, serve func(*route.Call, url.Values) error) route.Route {
	guarded := func(c *route.Call) error {
		if err := c.GuardPage(securityPolicy); err != nil {
			return err
		}
		form, _ := url.ParseQuery(string(c.Body)) // what cannot be read counts as missing
		return serve(c, form)
	}
	showFailure := func(c *route.Call, status int, refusal *refuse.Error) {
		_ = show(c, status, view{Page: "failure", Title: "That did not work", Message: phrase.Sentence(refusal.Message)})
	}
	return route.Route{Pattern: pattern, Summary: summary, Needs: route.NeedsDatabase, Serve: guarded, ShowFailure: showFailure}
}
