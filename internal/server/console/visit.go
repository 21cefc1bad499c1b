package console

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// visit is one request for a page.
type visit struct {
	*route.Call
	service *service.Service
	// root is the path under which browsers reach the server.
	root string
	// form is the query, or the body of a POST.
	form url.Values
}

func newVisit(c *route.Call, svc *service.Service) *visit {
	v := &visit{Call: c, service: svc, form: c.Query}
	if public, err := url.Parse(c.PublicURL); err == nil {
		v.root = public.EscapedPath()
	}
	if c.Request.Method == http.MethodPost {
		v.form, _ = url.ParseQuery(string(c.Body)) // what cannot be read counts as missing
	}
	return v
}

func (v *visit) get(name string) string { return strings.TrimSpace(v.form.Get(name)) }

// to is the address of a page, with a query of names and values in turn.
func (v *visit) to(path string, query ...string) string {
	values := url.Values{}
	for pair := range slices.Chunk(query, 2) {
		if pair[1] != "" {
			values.Set(pair[0], pair[1])
		}
	}
	return strings.TrimSuffix(v.root+api.ConsolePage+path+"?"+values.Encode(), "?")
}

// with is the address of this page with another value for one parameter.
func (v *visit) with(name, value string) string {
	values := url.Values{}
	maps.Copy(values, v.form)
	values.Del(doneParameter)
	if values.Del(name); value != "" {
		values.Set(name, value)
	}
	return strings.TrimSuffix(v.root+v.Request.URL.EscapedPath()+"?"+values.Encode(), "?")
}

// scene is a page being built on the caller's view.
type scene struct {
	*visit
	*page
	view  *admin.View
	state *access.State
	// place is the node that the page is about, to which the menu then leads.
	place     *access.TreeNode
	footholds []*access.TreeNode
}

func (v *visit) build(fill func(*scene) error) (*page, error) {
	return service.Read(v.Ledger, v.Caller, func(view *admin.View) (*page, error) {
		s := &scene{visit: v, page: &page{}, view: view, state: view.State(), footholds: view.Footholds()}
		if done, known := actions[v.get(doneParameter)]; known {
			s.Notices = append(s.Notices, notice{Tone: good, Title: done.done})
		}
		err := fill(s)
		s.Visitor = view.Caller().Name
		s.Menu = s.menu()
		return s.page, err
	})
}

func (s *scene) menu() (all []link) {
	section, _, _ := strings.Cut(strings.TrimPrefix(s.Request.URL.Path, api.ConsolePage), "/")
	add := func(text, path string, query ...string) {
		all = append(all, link{Text: text, Href: s.to(path, query...), Current: path == section})
	}
	add("Home", "")
	add("Browse", "nodes")
	if s.place == nil && len(s.footholds) > 0 {
		s.place = s.footholds[0]
	}
	if s.place == nil {
		add("Why?", "why")
		return all
	}
	may := s.view.AbilitiesOn(s.place)
	here := []string{"node", string(s.place.ID)}
	add("Policies", "policies", here...)
	add("Why?", "why", "node", s.place.Path())
	if may.ReadGuardrails {
		add("Guardrails", "guardrails", here...)
	}
	if may.ReadLog {
		add("Log", "log", here...)
	}
	return all
}

var errNowhere = refuse.With(refuse.NotFound, "you have no access anywhere yet; ask an administrator to add you, or to invite you")

// settle takes the node of the query, or else the caller's first, and offers the others.
func (s *scene) settle(fits func(admin.Abilities) bool) (err error) {
	const mostOffered = 20
	others := access.Keep(slices.Values(s.footholds), func(n *access.TreeNode) bool { return fits(s.view.AbilitiesOn(n)) })
	offered := access.Take(others, mostOffered)
	switch {
	case s.get("node") != "":
		s.place, err = s.view.Place(s.get("node"))
	case len(s.footholds) == 0:
		err = errNowhere
	default:
		s.place = append(offered, s.footholds[0])[0]
	}
	if err != nil {
		return err
	}
	s.Crumbs = s.crumbs(s.place)
	for _, n := range offered {
		if path := strings.TrimPrefix(s.Request.URL.Path, api.ConsolePage); n != s.place {
			s.Elsewhere = append(s.Elsewhere, link{Text: n.Path(), Href: s.to(path, "node", string(n.ID))})
		}
	}
	return nil
}

// pageSize is how many rows a list shows at once.
const pageSize = 25

// turn cuts a list that has one item more than a page if it goes on, and links to where it does.
func turn[T any](s *scene, into *section, items []T, startOf func(T) string) []T {
	if s.get(into.ID) != "" {
		into.Pages = append(into.Pages, link{Text: "First page", Href: s.with(into.ID, "") + "#" + into.ID})
	}
	if len(items) <= pageSize {
		return items
	}
	into.Pages = append(into.Pages, link{Text: "Next page", Href: s.with(into.ID, startOf(items[pageSize])) + "#" + into.ID})
	return items[:pageSize]
}

// list fills a section with one page of a list that is at hand in full.
func list[T any](s *scene, into *section, all []T, describe func(T) row) *section {
	skip, _ := strconv.Atoi(s.get(into.ID))
	skip = min(max(skip, 0), len(all))
	for _, item := range turn(s, into, all[skip:], func(T) string { return strconv.Itoa(skip + pageSize) }) {
		into.Rows = append(into.Rows, describe(item))
	}
	return into
}

func encodePosition(p access.Position) string {
	return string(p.Kind) + " " + p.Ref + " " + string(p.Binding)
}

func decodePosition(text string) access.Position {
	kind, rest, _ := strings.Cut(text, " ")
	ref, binding, _ := strings.Cut(rest, " ")
	return access.Position{Kind: access.SubjectKind(kind), Ref: ref, Binding: access.ID(binding)}
}
