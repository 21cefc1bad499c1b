package server_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/go-jose/go-jose/v4"
	"go.yaml.in/yaml/v3"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

var update = flag.Bool("update", false, "rewrite openapi.yaml")

func TestMain(m *testing.M) { Main(m) }

// schemas describes Go types as encoding/json writes them. kin-openapi's own generator marks no
// field as required, which would let a response lose one unnoticed.
type schemas openapi3.Schemas

func (all schemas) of(t reflect.Type, response bool) *openapi3.SchemaRef {
	inline := func(s *openapi3.Schema) *openapi3.SchemaRef { return s.NewRef() }
	switch t {
	case reflect.TypeFor[access.Time]():
		return inline(openapi3.NewDateTimeSchema())
	case reflect.TypeFor[catalog.ScopeSet]():
		return inline(openapi3.NewArraySchema().WithItems(openapi3.NewIntegerSchema()))
	case reflect.TypeFor[json.RawMessage](), reflect.TypeFor[jose.JSONWebKey](), reflect.TypeFor[api.None]():
		return inline(openapi3.NewObjectSchema())
	}
	if t.Name() == "nullablePolicy" {
		return inline(openapi3.NewIntegerSchema().WithNullable())
	}
	switch t.Kind() {
	case reflect.Pointer:
		ref := all.of(t.Elem(), response)
		ref.Value.Nullable = ref.Ref == ""
		return ref
	case reflect.String:
		return inline(openapi3.NewStringSchema())
	case reflect.Bool:
		return inline(openapi3.NewBoolSchema())
	case reflect.Slice:
		return inline(&openapi3.Schema{Type: &openapi3.Types{"array"}, Items: all.of(t.Elem(), response)})
	case reflect.Map:
		return inline(&openapi3.Schema{Type: &openapi3.Types{"object"}, AdditionalProperties: openapi3.AdditionalProperties{Schema: all.of(t.Elem(), response)}})
	case reflect.Struct:
		object := openapi3.NewObjectSchema()
		if all.addFields(object, t, response, response); response {
			object.WithoutAdditionalProperties()
		}
		if t.Name() == "" || strings.Contains(t.Name(), "[") {
			return inline(object)
		}
		name := map[bool]string{true: "", false: "in."}[response] + t.String()
		all[name] = inline(object)
		return openapi3.NewSchemaRef("#/components/schemas/"+name, object)
	}
	return inline(openapi3.NewIntegerSchema())
}

func (all schemas) addFields(object *openapi3.Schema, t reflect.Type, response, required bool) {
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous && field.Type.Kind() == reflect.Pointer:
			all.addFields(object, field.Type.Elem(), response, false)
		case field.Anonymous:
			all.addFields(object, field.Type, response, required)
		case name != "" && name != "-":
			if object.Properties[name] = all.of(field.Type, response); options == "string" {
				object.Properties[name] = openapi3.NewStringSchema().NewRef()
			}
			if required && !strings.HasPrefix(options, "omit") {
				object.Required = append(object.Required, name)
			}
		}
	}
}

var forms = map[string]string{
	"/oauth/token":  "grant_type client_id client_secret subject_token subject_token_type scope device_code refresh_token",
	"/oauth/device": "client_id scope organization_id id_token_hint",
	"/oauth/revoke": "token",
}

var parameter = regexp.MustCompile(`\{(\w+)\}`)

func (all schemas) operation(r server.Route) *openapi3.Operation {
	op := &openapi3.Operation{Summary: r.Summary, Responses: openapi3.NewResponsesWithCapacity(2)}
	respond := func(status, description string, bodies ...reflect.Type) {
		response := openapi3.NewResponse().WithDescription(description)
		if len(bodies) == 2 {
			response.WithJSONSchema(&openapi3.Schema{AnyOf: openapi3.SchemaRefs{all.of(bodies[0], true), all.of(bodies[1], true)}})
		} else if bodies[0] != nil {
			response.WithJSONSchemaRef(all.of(bodies[0], true))
		}
		op.Responses.Set(status, &openapi3.ResponseRef{Value: response})
	}
	respond(strconv.Itoa(r.Status), "Done", r.Out)
	respond("default", "Refused", reflect.TypeFor[api.Error]())
	if preview := reflect.TypeFor[api.Data[admin.Preview]](); slices.Contains(r.Query, "dryRun") && r.Status == http.StatusOK {
		respond("200", "Done, or with dryRun=true a preview", r.Out, preview)
	} else if slices.Contains(r.Query, "dryRun") {
		respond("200", "With dryRun=true, a preview", preview)
	}
	for _, match := range parameter.FindAllStringSubmatch(r.Path, -1) {
		op.AddParameter(openapi3.NewPathParameter(match[1]).WithSchema(openapi3.NewStringSchema()))
	}
	for _, name := range r.Query {
		op.AddParameter(openapi3.NewQueryParameter(name).WithSchema(openapi3.NewStringSchema()))
	}
	if r.In != nil && r.In != reflect.TypeFor[api.None]() {
		op.RequestBody = &openapi3.RequestBodyRef{Value: openapi3.NewRequestBody().WithJSONSchemaRef(all.of(r.In, false))}
	}
	if fields, isForm := forms[strings.TrimPrefix(r.Path, api.Prefix)]; isForm {
		form := openapi3.NewObjectSchema()
		for name := range strings.FieldsSeq(fields) {
			form.WithProperty(name, openapi3.NewStringSchema())
		}
		op.RequestBody = &openapi3.RequestBodyRef{Value: openapi3.NewRequestBody().WithSchema(form, []string{"application/x-www-form-urlencoded"})}
		respond("default", "Refused", reflect.TypeFor[api.Error](), reflect.TypeFor[struct {
			Code        string `json:"error"`
			Description string `json:"error_description"`
		}]())
	}
	if r.Public {
		op.Security = openapi3.NewSecurityRequirements()
	}
	return op
}

func TestOpenAPIFileIsCurrent(t *testing.T) {
	all := schemas{}
	doc := &openapi3.T{OpenAPI: "3.0.3", Paths: openapi3.NewPaths(), Security: openapi3.SecurityRequirements{{"bearer": {}}},
		Info:       &openapi3.Info{Title: "Membership", Version: "1", Description: "Generated from the route table by make generate. Every write takes an Idempotency-Key header."},
		Components: &openapi3.Components{Schemas: openapi3.Schemas(all), SecuritySchemes: openapi3.SecuritySchemes{"bearer": {Value: openapi3.NewJWTSecurityScheme()}}}}
	for _, r := range server.Routes() {
		if !r.Page {
			doc.AddOperation(r.Path, r.Method, all.operation(r))
		}
	}
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if Check(t, encoder.Encode(doc)); *update {
		Check(t, os.WriteFile(Root("openapi.yaml"), text.Bytes(), 0o644))
	}
	if !bytes.Equal(text.Bytes(), Must(os.ReadFile(Root("openapi.yaml")))) {
		t.Error("openapi.yaml is stale; run make generate")
	}
	Check(t, spec().Validate(t.Context()))
}

var spec = sync.OnceValue(func() *openapi3.T { return Must(openapi3.NewLoader().LoadFromFile(Root("openapi.yaml"))) })

// start starts a server whose every response is held to openapi.yaml.
func start(t *testing.T, o Options) *Server {
	o.Wrap = func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			recorded := httptest.NewRecorder()
			next.ServeHTTP(recorded, r)
			if _, path, routed := strings.Cut(r.Pattern, " "); routed && spec().Paths.Value(path) != nil {
				input := &openapi3filter.ResponseValidationInput{Status: recorded.Code, Header: recorded.Header(), Options: &openapi3filter.Options{IncludeResponseStatus: true},
					RequestValidationInput: &openapi3filter.RequestValidationInput{Request: r, Route: &routers.Route{Spec: spec(), Operation: spec().Paths.Value(path).GetOperation(r.Method)}}}
				if err := openapi3filter.ValidateResponse(t.Context(), input.SetBodyBytes(recorded.Body.Bytes())); err != nil {
					t.Errorf("%s answered %d against openapi.yaml: %.400s", r.Pattern, recorded.Code, err)
				}
			}
			maps.Copy(w.Header(), recorded.Header())
			w.WriteHeader(recorded.Code)
			_, _ = fmt.Fprint(w, recorded.Body)
		})
	}
	return Start(t, o)
}
