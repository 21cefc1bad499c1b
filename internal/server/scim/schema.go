package scim

import (
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// attribute describes one attribute, as RFC 7643 does in section 7.
type attribute struct {
	name      string
	kind      attributeKind
	multi     bool
	required  bool
	caseExact bool
	readOnly  bool
	subs      attributes
}

type attributeKind string

const (
	stringAttribute   attributeKind = "string"
	booleanAttribute  attributeKind = "boolean"
	dateTimeAttribute attributeKind = "dateTime"
	complexAttribute  attributeKind = "complex"
	// untyped is an attribute of an extension that only the client knows.
	untyped attributeKind = ""
)

type attributes []attribute

func (all attributes) find(name string) (attribute, bool) {
	if i := slices.IndexFunc(all, func(a attribute) bool { return strings.EqualFold(a.name, name) }); i >= 0 {
		return all[i], true
	}
	return attribute{name: name}, false
}

func stringsNamed(names string) (all attributes) {
	for name := range strings.FieldsSeq(names) {
		all = append(all, attribute{name: name, kind: stringAttribute})
	}
	return all
}

func single(name, subs string) attribute {
	return attribute{name: name, kind: complexAttribute, subs: stringsNamed(subs)}
}

func plural(name, subs string) attribute {
	a := single(name, subs+" type")
	a.multi = true
	a.subs = append(a.subs, attribute{name: "primary", kind: booleanAttribute})
	return a
}

// schema is a resource's own attributes, or an extension's.
type schema struct {
	urn, name string
	attributes
}

// resourceType is User or Group.
type resourceType struct {
	schema
	extensions []schema
	// handles is the attributes that are indexed, by their paths.
	handles map[string]access.HandleKind
}

var common = attributes{
	{name: "id", kind: stringAttribute, caseExact: true, readOnly: true},
	{name: "schemas", kind: stringAttribute, multi: true, readOnly: true},
	{name: "externalId", kind: stringAttribute, caseExact: true},
	{name: "meta", kind: complexAttribute, readOnly: true, subs: append(
		stringsNamed("resourceType location"),
		attribute{name: "created", kind: dateTimeAttribute},
		attribute{name: "lastModified", kind: dateTimeAttribute},
	)},
}

var userType = resourceType{
	schema: schema{urn: "urn:ietf:params:scim:schemas:core:2.0:User", name: "User", attributes: slices.Concat(
		attributes{
			{name: "userName", kind: stringAttribute, required: true},
			{name: "active", kind: booleanAttribute},
			single("name", "formatted familyName givenName middleName honorificPrefix honorificSuffix"),
			plural("emails", "value display"),
			plural("phoneNumbers", "value display"),
			plural("ims", "value display"),
			plural("photos", "value display"),
			plural("addresses", "formatted streetAddress locality region postalCode country"),
			plural("entitlements", "value display"),
			plural("roles", "value display"),
			plural("x509Certificates", "value display"),
			{name: "groups", kind: complexAttribute, multi: true, readOnly: true, subs: stringsNamed("value display")},
		},
		stringsNamed("displayName nickName profileUrl title userType preferredLanguage locale timezone"),
	)},
	extensions: []schema{{
		urn:  "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User",
		name: "EnterpriseUser",
		attributes: append(
			stringsNamed("employeeNumber costCenter organization division department"),
			single("manager", "value displayName"),
		),
	}},
	handles: map[string]access.HandleKind{
		"id":           access.ByID,
		"userName":     access.ByName,
		"externalId":   access.ByExternalID,
		"emails.value": access.ByEmail,
	},
}

var groupType = resourceType{
	schema: schema{urn: "urn:ietf:params:scim:schemas:core:2.0:Group", name: "Group", attributes: attributes{
		{name: "displayName", kind: stringAttribute, required: true},
		{name: "members", kind: complexAttribute, multi: true, subs: stringsNamed("value display")},
	}},
	handles: map[string]access.HandleKind{"id": access.ByID, "displayName": access.ByName, "externalId": access.ByExternalID},
}

// place is where an attribute stands in a resource.
type place struct {
	extension string
	attribute
}

// locate finds an attribute by its name and its schema's URN, which may be empty.
func (t resourceType) locate(urn, name string) (found place, known bool) {
	isCore := urn == "" || strings.EqualFold(urn, t.urn)
	for _, own := range []attributes{t.attributes, common} {
		if a, there := own.find(name); there && isCore {
			return place{attribute: a}, true
		}
	}
	for _, e := range t.extensions {
		if a, there := e.find(name); strings.EqualFold(urn, e.urn) || there && urn == "" {
			return place{e.urn, a}, true
		}
	}
	return place{urn, attribute{name: name}}, !isCore
}

// in returns the attribute's value in a resource.
func (p place) in(resource *value) *value {
	if p.extension != "" {
		resource = resource.get(p.extension)
	}
	return resource.get(p.name)
}

// conform returns one of an attribute's values in its proper form.
func (a attribute) conform(v *value) (*value, error) {
	switch {
	case v == nil || a.kind == untyped:
		return v, nil
	case a.kind == complexAttribute:
		return a.conformComplex(v)
	case a.kind == booleanAttribute: // Entra ID sends "False"
		if written := strings.ToLower(v.text); written == "true" || written == "false" {
			return boolean(written == "true"), nil
		}
	case v.is(textKind) || v.is(numberKind):
		return text(v.text), nil
	}
	return nil, refuse.Input(invalidValue, "%s takes a %s; correct the attribute's mapping", a.name, a.kind)
}

func (a attribute) conformComplex(v *value) (*value, error) {
	if _, hasValue := a.subs.find("value"); hasValue && v.is(textKind) { // as Entra ID sends a manager
		return object().set("value", v), nil
	}
	if !v.is(objectKind) {
		return nil, refuse.Input(invalidValue, "%s takes an object; correct the attribute's mapping", a.name)
	}
	proper := object()
	for _, f := range v.fields {
		sub, _ := a.subs.find(f.name)
		conformed, err := sub.conform(f.value)
		if err != nil {
			return nil, err
		}
		proper.fields = append(proper.fields, field{sub.name, conformed})
	}
	return proper, nil
}
