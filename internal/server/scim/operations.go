package scim

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	syntax "github.com/scim2/filter-parser/v2"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// This file turns every way of writing a change into one list of operations, each on one attribute.

type verb string

const (
	add     verb = "add"
	replace verb = "replace"
	remove  verb = "remove"
)

type operation struct {
	verb
	place
	// selection picks some of the attribute's items, and sub names a part of each. Either may be empty.
	selection syntax.Expression
	sub       string
	value     *value
}

// request is what a body asks for. With a fault it still has all the operations that could be read.
type request struct {
	resourceType
	operations []operation
	// whole is whether they are the entire resource.
	whole   bool
	schemas []*value
	fault   error
}

const mostOperations = 10_000

func (t resourceType) read(c *route.Call) *request {
	body, err := parse(c.Body)
	r := &request{resourceType: t, whole: c.Request.Method != http.MethodPatch, schemas: body.get("schemas").each(), fault: err}
	operations := body.get("Operations").each()
	switch {
	case err != nil:
	case r.whole:
		r.addFields(replace, "", body)
	case len(operations) == 0:
		r.fail(refuse.Input(invalidSyntax, "a PATCH needs a list named Operations; add it"))
	default:
		for _, written := range operations {
			r.addWritten(written)
		}
	}
	return r
}

func (r *request) fail(err error) { r.fault = cmp.Or(r.fault, err) }

func (r *request) addWritten(written *value) {
	do := verb(strings.ToLower(written.get("op").String()))
	path := written.get("path").String()
	v := written.get("value")
	switch {
	case do != add && do != replace && do != remove:
		r.fail(refuse.Input(invalidSyntax, "%q is no operation; use add, replace or remove", do))
	case path != "" && do != remove && written.index("value") < 0:
		r.fail(refuse.Input(invalidValue, "the operation on %q has no value; add one, or use remove", path))
	case path != "":
		r.add(do, path, v, true)
	case do == remove:
		r.fail(refuse.Input(noTarget, "a remove needs a path; name the attribute"))
	case !v.is(objectKind):
		r.fail(refuse.Input(invalidValue, "an operation without a path takes an object of attributes; add a path"))
	default:
		r.addFields(do, "", v)
	}
}

func (r *request) addFields(do verb, prefix string, v *value) {
	for _, f := range v.fields {
		r.add(do, prefix+f.name, f.value, false)
	}
}

// isSchema tells a schema's own URN from one that is followed by an attribute's name.
func (r *request) isSchema(path string) bool {
	isListed := slices.ContainsFunc(r.schemas, func(v *value) bool { return strings.EqualFold(v.String(), path) })
	return strings.Contains(path, ":") && (isListed || strings.HasSuffix(strings.ToLower(path), ":"+strings.ToLower(r.name)))
}

// add takes one attribute. Where it is a key and not a path, what is unknown or read-only is passed over, as clients echo it.
func (r *request) add(do verb, path string, v *value, isPath bool) {
	if len(r.operations) >= mostOperations {
		r.fail(refuse.With(refuse.TooLarge, "the limit is %d operations in one request; send fewer", mostOperations))
		return
	}
	if r.isSchema(path) {
		r.addSchema(do, path, v)
		return
	}
	op, known, err := r.parsePath(path)
	op.verb = do
	op.value = v
	switch {
	case strings.EqualFold(op.name, "password"):
	case !isPath && (err != nil || !known || op.readOnly):
	case err != nil:
		r.fail(err)
	case !known:
		r.fail(refuse.Input(invalidPath, "a %s has no attribute %q; correct the mapping, as Schemas lists them", r.name, path))
	case op.readOnly:
		r.fail(refuse.Input(mutability, "%s cannot be changed; take it out of the mapping", op.name))
	default:
		r.operations = append(r.operations, op)
	}
}

func (r *request) addSchema(do verb, urn string, v *value) {
	if do != remove && v.is(objectKind) {
		r.addFields(do, urn+":", v)
		return
	}
	r.operations = append(r.operations, operation{verb: remove, place: place{attribute: attribute{name: urn}}})
}

func (t resourceType) parsePath(written string) (op operation, known bool, err error) {
	errPath := refuse.Input(invalidPath, "the path %q cannot be read; write one such as name.givenName", written)
	if len(written) > longestFilter {
		return op, false, errPath
	}
	beforeFilter, _, _ := strings.Cut(written, "[")
	colon := strings.LastIndexByte(beforeFilter, ':')
	path, err := syntax.ParsePath([]byte(written[colon+1:]))
	if err != nil {
		return op, false, errPath
	}
	op.place, known = t.locate(written[:max(colon, 0)], path.AttributePath.AttributeName)
	op.selection = path.ValueExpression
	op.sub = cmp.Or(path.SubAttributeName(), path.AttributePath.SubAttributeName())
	isSimple := op.kind != complexAttribute && op.kind != untyped
	if isSimple && (op.sub != "" || op.selection != nil) {
		return op, known, errPath
	}
	return op, known, nil
}

func (op operation) isOn(name string) bool { return op.extension == "" && op.name == name }
