package scim

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// collection is how a directory's users, or its groups, are read.
type collection[T access.Entry] struct {
	resourceType
	register func(*access.Roll) *access.Register[T]
	render   func(entry T, base string) *value
	// relation is the attribute that lists the other kind: a user's groups, a group's members.
	relation string
	// related lists those. With ids it lists only the ones among them.
	related func(s *access.State, roll *access.Roll, entry T, ids []access.ID) []reference
}

type reference struct {
	serial  int64
	id      access.ID
	display string
}

func references(all []reference) *value {
	slices.SortFunc(all, func(a, b reference) int { return int(a.serial - b.serial) })
	items := make([]*value, len(all))
	for i, r := range all {
		items[i] = &value{kind: objectKind, fields: []field{{"value", text(r.id)}, {"display", text(r.display)}}}
	}
	return list(items...)
}

func (t resourceType) begin(id access.ID, created, updated access.Time, base string) *value {
	meta := object().
		set("resourceType", text(t.name)).
		set("created", text(created.String())).
		set("lastModified", text(updated.String())).
		set("location", text(base+"/"+t.name+"s/"+string(id)))
	return object().set("schemas", texts(t.urn)).set("id", text(id)).set("meta", meta)
}

func (k collection[T]) find(roll *access.Roll, id string) (T, error) {
	if entry := k.register(roll).One(access.ByID, id); entry != nil {
		return entry, nil
	}
	return nil, refuse.With(refuse.NotFound, "this directory has no %s %q; look it up by its name", k.name, id)
}

func viewRoll[Out any](c *route.Call, read func(*access.State, *access.Roll) (Out, error)) (Out, error) {
	return route.View(c, func(_ *route.Call, v *admin.View) (out Out, err error) {
		roll, err := v.OwnRoll()
		if err != nil {
			return out, err
		}
		return read(v.State(), roll)
	})
}

var errTooManyMembers = refuse.With(refuse.TooLarge,
	"these groups have too many members for one answer; lower count, or set excludedAttributes=members")

// present renders entries as the request asks.
func (k collection[T]) present(c *route.Call, entries []T) ([]*value, error) {
	wanted := k.projectionOf(c)
	related, err := viewRoll(c, func(s *access.State, roll *access.Roll) (all [][]reference, _ error) {
		total := 0
		for i := 0; i < len(entries) && wanted.shows(k.relation); i++ {
			all = append(all, k.related(s, roll, entries[i], nil))
			if total += len(all[i]); total > 2*access.MaxMembers && i > 0 {
				return nil, errTooManyMembers
			}
		}
		return all, nil
	})
	resources := make([]*value, len(entries))
	for i, entry := range entries {
		resource := k.render(entry, baseURL(c))
		if related != nil {
			resource.set(k.relation, references(related[i]))
		}
		resources[i] = wanted.of(resource)
	}
	return resources, err
}

func (k collection[T]) reply(c *route.Call, status int, entry T) error {
	resources, err := k.present(c, []T{entry})
	if err != nil {
		return err
	}
	if status == http.StatusCreated {
		c.Writer.Header().Set("Location", baseURL(c)+"/"+k.name+"s/"+resources[0].get("id").String())
	}
	return reply(c, status, resources[0])
}

func (k collection[T]) get(c *route.Call) error {
	entry, err := viewRoll(c, func(_ *access.State, roll *access.Roll) (T, error) { return k.find(roll, c.Path("id")) })
	if err != nil {
		return err
	}
	return k.reply(c, http.StatusOK, entry)
}

// page is the part of a list that a request asks for.
type page struct{ skip, size int }

const defaultPageSize = 100

func pageOf(c *route.Call) (page, error) {
	start := 1
	size := defaultPageSize
	for name, target := range map[string]*int{"startIndex": &start, "count": &size} {
		if c.Query.Get(name) == "" {
			continue
		}
		n, err := strconv.Atoi(c.Query.Get(name))
		if err != nil {
			return page{}, refuse.Input(invalidValue, "%s takes a whole number; correct it", name)
		}
		*target = n
	}
	return page{skip: max(start, 1) - 1, size: min(max(size, 0), route.MaxPage)}, nil
}

// window is one page of all that match.
type window[T access.Entry] struct {
	entries []T
	total   int
}

func windowOf[T access.Entry](all []T, p page) window[T] {
	rest := all[min(p.skip, len(all)):]
	return window[T]{slices.Clone(rest[:min(p.size, len(rest))]), len(all)}
}

func (k collection[T]) list(c *route.Call) error {
	p, err := pageOf(c)
	if err != nil {
		return err
	}
	found, err := k.search(c, p)
	if err != nil {
		return err
	}
	resources, err := k.present(c, found.entries)
	if err != nil {
		return err
	}
	return reply(c, http.StatusOK, listResponse(resources, found.total, p.skip+1))
}

func (k collection[T]) search(c *route.Call, p page) (found window[T], err error) {
	if !c.Query.Has("filter") {
		return viewRoll(c, func(_ *access.State, roll *access.Roll) (window[T], error) {
			return windowOf(k.register(roll).All(), p), nil
		})
	}
	f, err := k.parseFilter(c.Query.Get("filter"))
	if err != nil {
		return found, err
	}
	asked := map[T][]reference{}
	candidates, err := viewRoll(c, func(s *access.State, roll *access.Roll) (all []T, _ error) {
		if f.handle != nil {
			all = k.register(roll).Find(*f.handle)
		} else {
			all = slices.Clone(k.register(roll).All())
		}
		for i := 0; i < len(all) && f.members != nil; i++ {
			asked[all[i]] = k.related(s, roll, all[i], f.members)
		}
		return all, nil
	})
	base := baseURL(c)
	differs := func(entry T) bool { return !f.matches(k.render(entry, base).set(k.relation, references(asked[entry]))) }
	return windowOf(slices.DeleteFunc(candidates, differs), p), err
}

func listResponse(resources []*value, total, start int) *value {
	return object().
		set("schemas", texts("urn:ietf:params:scim:api:messages:2.0:ListResponse")).
		set("totalResults", number(total)).
		set("startIndex", number(start)).
		set("itemsPerPage", number(len(resources))).
		set("Resources", list(resources...))
}

// deleting is the route that deletes one entry.
func (k collection[T]) deleting(drop func(*admin.Provisioning, T)) func(*route.Call) error {
	return func(c *route.Call) error {
		if err := act(c, k.on(c, drop)); err != nil {
			return err
		}
		return reply(c, http.StatusNoContent, nil)
	}
}

// on is a write to the entry that the path names, which cannot be refused.
func (k collection[T]) on(c *route.Call, do func(*admin.Provisioning, T)) func(*admin.Provisioning) error {
	return func(p *admin.Provisioning) error {
		entry, err := k.find(p.Roll, c.Path("id"))
		if err == nil {
			do(p, entry)
		}
		return err
	}
}

// put makes an entry, or changes the one that the path names.
func (k collection[T]) put(c *route.Call, r *request, do func(p *admin.Provisioning, old T) (T, error)) (T, error) {
	return write(c, func(p *admin.Provisioning) (old T, err error) {
		if c.Request.Method != http.MethodPost {
			old, err = k.find(p.Roll, c.Path("id"))
		}
		if err != nil || r.fault != nil {
			return nil, cmp.Or(err, r.fault)
		}
		return do(p, old)
	})
}

func statusOf(c *route.Call) int {
	if c.Request.Method == http.MethodPost {
		return http.StatusCreated
	}
	return http.StatusOK
}
