package scim

import (
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// projection is the parameter attributes or excludedAttributes.
type projection struct {
	// paths has, for each attribute named, the names of the fields that lead to it.
	paths    [][]string
	excludes bool
}

const mostProjected = 100

func (t resourceType) projectionOf(c *route.Call) (p projection) {
	names := c.Query.Get("attributes")
	if names == "" {
		names = c.Query.Get("excludedAttributes")
		p.excludes = true
	}
	for name := range strings.SplitSeq(names, ",") {
		if name = strings.TrimSpace(name); name == "" || len(p.paths) >= mostProjected {
			continue
		}
		p.paths = append(p.paths, []string{name}) // it may be a whole extension
		if op, known, err := t.parsePath(name); known && err == nil {
			path := []string{op.extension, op.name, op.sub}
			p.paths = append(p.paths, slices.DeleteFunc(path, func(step string) bool { return step == "" }))
		}
	}
	return p
}

// below returns the projection of one field, and whether it names the field as a whole.
func (p projection) below(name string) (inner projection, whole bool) {
	inner.excludes = p.excludes
	for _, path := range p.paths {
		switch {
		case !strings.EqualFold(path[0], name):
		case len(path) == 1:
			whole = true
		default:
			inner.paths = append(inner.paths, path[1:])
		}
	}
	return inner, whole
}

// shows reports whether any of a field is wanted.
func (p projection) shows(name string) bool {
	inner, whole := p.below(name)
	if p.excludes {
		return !whole
	}
	return whole || len(inner.paths) > 0
}

// of cuts a resource down. Its schemas and id always stay.
func (p projection) of(resource *value) *value {
	shown := object().set("schemas", resource.get("schemas")).set("id", resource.get("id"))
	for _, f := range p.cut(resource).fields {
		shown.set(f.name, f.value)
	}
	return shown
}

func (p projection) cut(v *value) *value {
	if v == nil || len(p.paths) == 0 && p.excludes {
		return v
	}
	shown := &value{kind: v.kind, text: v.text}
	for _, item := range v.items {
		shown.items = append(shown.items, p.cut(item))
	}
	for _, f := range v.fields {
		switch inner, whole := p.below(f.name); {
		case !p.shows(f.name):
		case whole:
			shown.fields = append(shown.fields, f)
		default:
			shown.fields = append(shown.fields, field{f.name, inner.cut(f.value)})
		}
	}
	return shown
}
