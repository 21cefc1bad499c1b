package scim

import (
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

const coreURN = "urn:ietf:params:scim:schemas:core:2.0:"

var discoveryEndpoints = []endpoint{
	{http.MethodGet, "ServiceProviderConfig", "Say what of SCIM is supported", showConfig},
	{http.MethodGet, "Schemas", "List the schemas", listing(describeSchemas)},
	{http.MethodGet, "Schemas/{id}", "Read a schema", picking(describeSchemas)},
	{http.MethodGet, "ResourceTypes", "List the resource types", listing(describeResourceTypes)},
	{http.MethodGet, "ResourceTypes/{id}", "Read a resource type", picking(describeResourceTypes)},
}

func listing(describe func(base string) []*value) func(*route.Call) error {
	return func(c *route.Call) error {
		all := describe(baseURL(c))
		return reply(c, http.StatusOK, listResponse(all, len(all), 1))
	}
}

func picking(describe func(base string) []*value) func(*route.Call) error {
	return func(c *route.Call) error {
		for _, v := range describe(baseURL(c)) {
			if v.get("id").String() == c.Path("id") {
				return reply(c, http.StatusOK, v)
			}
		}
		return refuse.With(refuse.NotFound, "there is no %q; list them to see which there are", c.Path("id"))
	}
}

func described(kind, location string) *value {
	meta := object().set("resourceType", text(kind)).set("location", text(location))
	return object().set("schemas", texts(coreURN+kind)).set("meta", meta)
}

func showConfig(c *route.Call) error {
	supported := func(is bool) *value { return object().set("supported", boolean(is)) }
	bearer := object().
		set("type", text("oauthbearertoken")).
		set("name", text("Bearer token")).
		set("description", text("The token_wo of the membership_directory."))
	return reply(c, http.StatusOK, described("ServiceProviderConfig", baseURL(c)+"/ServiceProviderConfig").
		set("patch", supported(true)).
		set("filter", supported(true).set("maxResults", number(route.MaxPage))).
		set("bulk", supported(false).set("maxOperations", number(0)).set("maxPayloadSize", number(0))).
		set("changePassword", supported(false)).
		set("sort", supported(false)).
		set("etag", supported(false)).
		set("authenticationSchemes", list(bearer)))
}

func describeResourceTypes(base string) (all []*value) {
	for _, t := range []resourceType{userType, groupType} {
		extensions := list()
		for _, e := range t.extensions {
			extensions.items = append(extensions.items, object().set("schema", text(e.urn)).set("required", boolean(false)))
		}
		all = append(all, described("ResourceType", base+"/ResourceTypes/"+t.name).
			set("id", text(t.name)).
			set("name", text(t.name)).
			set("endpoint", text("/"+t.name+"s")).
			set("schema", text(t.urn)).
			set("schemaExtensions", extensions))
	}
	return all
}

func describeSchemas(base string) (all []*value) {
	for _, s := range append([]schema{userType.schema, groupType.schema}, userType.extensions...) {
		all = append(all, described("Schema", base+"/Schemas/"+s.urn).
			set("id", text(s.urn)).
			set("name", text(s.name)).
			set("attributes", s.describe(false)))
	}
	return all
}

func (all attributes) describe(readOnly bool) *value {
	descriptions := list()
	for _, a := range all {
		v := object().
			set("name", text(a.name)).
			set("type", text(a.kind)).
			set("multiValued", boolean(a.multi)).
			set("required", boolean(a.required)).
			set("caseExact", boolean(a.caseExact)).
			set("mutability", text("readWrite")).
			set("returned", text("default")).
			set("uniqueness", text("none"))
		if readOnly || a.readOnly {
			v.set("mutability", text("readOnly"))
		}
		if a.required { // both are names
			v.set("uniqueness", text("server"))
		}
		if a.subs != nil {
			v.set("subAttributes", a.subs.describe(a.readOnly))
		}
		descriptions.items = append(descriptions.items, v)
	}
	return descriptions
}
