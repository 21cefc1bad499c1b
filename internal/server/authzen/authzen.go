// Package authzen serves the OpenID AuthZEN Authorization API 1.0.
package authzen

import (
	"mime"
	"reflect"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

type viewer[Out any] = func(*route.Call, route.Reader[Out]) (Out, error)

func endpoint[In, Out any](path, summary string, view viewer[Out], answer func(*admin.View, In) (Out, error)) route.Route {
	r := route.Plain("POST /access/v1/"+path, summary, func(c *route.Call) (out Out, err error) {
		if kind := c.Request.Header.Get("Content-Type"); kind != route.JSONType {
			kind, _, _ = mime.ParseMediaType(kind)
			if kind != route.JSONType {
				return out, refuse.With(refuse.Invalid, "send the header Content-Type: application/json")
			}
		}
		in, err := decode[In](c.Body)
		if err != nil {
			return out, err
		}
		return view(c, func(_ *route.Call, v *admin.View) (Out, error) { return answer(v, in) })
	})
	r.In = reflect.TypeFor[In]()
	return r.Quietly()
}

func discover(c *route.Call) (configuration, error) {
	base := c.BaseURL() + "/access/v1/"
	return configuration{
		Point:          c.BaseURL(),
		Evaluation:     base + "evaluation",
		Evaluations:    base + "evaluations",
		SearchSubject:  base + "search/subject",
		SearchResource: base + "search/resource",
		SearchAction:   base + "search/action",
	}, nil
}

// Metadata is the route of the metadata of a server whose root URL has a path, which may be empty.
// The specification puts that path after the well-known one.
func Metadata(rootPath string) route.Route {
	return route.Plain("GET /.well-known/authzen-configuration"+rootPath, "Discover the AuthZEN endpoints", discover).
		Open(route.NeedsNothing)
}

// Routes lists the routes.
func Routes() []route.Route {
	byID := func(e entity) string { return e.ID }
	return []route.Route{
		Metadata(""),
		endpoint("evaluation", "Evaluate one access request", route.Glance, evaluate),
		endpoint("evaluations", "Evaluate a batch of access requests", route.Glance, evaluateBatch),
		searchRoute("subject", searchSubjects, byID),
		searchRoute("resource", searchResources, byID),
		searchRoute("action", searchActions, func(a action) string { return a.Name }),
	}
}
