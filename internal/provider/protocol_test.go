package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/querycheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/hashicorp/terraform-plugin-testing/tfversion"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// value builds an object with some strings set, and every other attribute null.
func value(of tftypes.Type, texts map[string]string) *tfprotov6.DynamicValue {
	fields := map[string]tftypes.Value{}
	for name, kind := range of.(tftypes.Object).AttributeTypes {
		if fields[name] = tftypes.NewValue(kind, nil); texts[name] != "" {
			fields[name] = tftypes.NewValue(kind, texts[name])
		}
	}
	return new(Must(tfprotov6.NewDynamicValue(of, tftypes.NewValue(of, fields))))
}

func clean(t *testing.T, diagnostics []*tfprotov6.Diagnostic) {
	t.Helper()
	for _, d := range diagnostics {
		t.Fatalf("%s: %s", d.Summary, d.Detail)
	}
}

func TestWhatIsListedImportsByItsIdentity(t *testing.T) {
	s, ctx := started(t), t.Context()
	org := s.Make(access.KindOrganization, "acme")
	for _, kind := range []access.Kind{"organization", "folder", "project", "stack", "environment"} {
		s.Make(kind, "acme/"+string(kind))
	}
	for _, node := range []string{"acme", "acme/stack", "acme/environment"} {
		s.Add(node, "ada@example.com", "Guest")
	}
	Must(s.Bind(ctx, admin.BindingInput{Node: org, Subject: "ada@example.com", Policy: "Reader"}))
	Must(s.CreatePolicy(ctx, org, admin.PolicyInput{Name: "P"}))
	Must(s.CreateDirectory(ctx, api.DirectoryInput{Token: strings.Repeat("s", 32), DirectoryInput: admin.DirectoryInput{Organization: org, Name: "d"}}))
	Must(s.CreateEntitlement(ctx, admin.EntitlementInput{Node: org, Name: "e", Policy: "Reader", Eligible: []string{"ada@example.com"}, MaxDuration: 60}))
	Must(s.CreateGuardrail(ctx, admin.GuardrailInput{Node: org, Name: "g", GuardrailRule: access.GuardrailRule{Scope: "stack:Write", AtMost: new(9)}}))
	for _, kind := range []access.SubjectKind{access.Group, access.ServiceAccount} {
		Must(s.CreateSubject(ctx, kind, admin.SubjectInput{Organization: org, Name: "n"}))
	}
	p := Must(factories["membership"]()).(tfprotov6.ProviderServerWithListResource) //nolint:staticcheck // the only interface with ListResource in this release
	schemas := Must(p.GetProviderSchema(ctx, &tfprotov6.GetProviderSchemaRequest{}))
	identities := Must(p.GetResourceIdentitySchemas(ctx, &tfprotov6.GetResourceIdentitySchemasRequest{})).IdentitySchemas
	clean(t, Must(p.ConfigureProvider(ctx, &tfprotov6.ConfigureProviderRequest{Config: value(schemas.Provider.ValueType(), map[string]string{"endpoint": s.URL, "token": s.Operator})})).Diagnostics)
	if len(identities) != len(schemas.ResourceSchemas) || len(schemas.ListResourceSchemas) != 15 {
		t.Fatalf("%d identities and %d lists", len(identities), len(schemas.ListResourceSchemas))
	}
	for name, schema := range schemas.ListResourceSchemas {
		node := map[string]string{"membership_stack_user": "/stack", "membership_environment_member": "/environment"}[name]
		stream := Must(p.ListResource(ctx, &tfprotov6.ListResourceRequest{TypeName: name, IncludeResource: true, Limit: 5, Config: value(schema.ValueType(), map[string]string{"node": "acme" + node})}))
		found, stateType := 0, schemas.ResourceSchemas[name].ValueType()
		for result := range stream.Results {
			clean(t, result.Diagnostics)
			imported := Must(p.ImportResourceState(ctx, &tfprotov6.ImportResourceStateRequest{TypeName: name, Identity: result.Identity}))
			clean(t, imported.Diagnostics)
			one := imported.ImportedResources[0]
			read := Must(p.ReadResource(ctx, &tfprotov6.ReadResourceRequest{TypeName: name, CurrentState: one.State, CurrentIdentity: one.Identity, Private: one.Private}))
			clean(t, read.Diagnostics)
			if state := Must(read.NewState.Unmarshal(stateType)); state.IsNull() || !state.Equal(Must(result.Resource.Unmarshal(stateType))) {
				t.Errorf("%s imports as %s", name, state)
			}
			found++
		}
		if found != 1 {
			t.Errorf("%s lists %d", name, found)
		}
	}
}

func TestEveryAttributeIsDescribed(t *testing.T) {
	schemas := Must(Must(factories["membership"]()).GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{}))
	var check func(string, []*tfprotov6.SchemaAttribute)
	check = func(owner string, attributes []*tfprotov6.SchemaAttribute) {
		for _, a := range attributes {
			if !strings.HasSuffix(a.Description, ".") {
				t.Errorf("%s.%s has no description", owner, a.Name)
			}
			if a.NestedType != nil {
				check(owner, a.NestedType.Attributes)
			}
		}
	}
	for _, group := range []map[string]*tfprotov6.Schema{schemas.ResourceSchemas, schemas.DataSourceSchemas, schemas.EphemeralResourceSchemas, {"provider": schemas.Provider}} {
		for name, schema := range group {
			check(name, schema.Block.Attributes)
		}
	}
}

func TestIdentityWithTerraform112(t *testing.T) {
	s := started(t)
	const address = "membership_organization.acme"
	resource.UnitTest(t, resource.TestCase{ProtoV6ProviderFactories: factories, TerraformVersionChecks: []tfversion.TerraformVersionCheck{tfversion.SkipBelow(tfversion.Version1_12_0)},
		Steps: []step{{Config: Requirements + signedIn(s.URL, s.Operator) + acme, ConfigStateChecks: []statecheck.StateCheck{statecheck.ExpectIdentityValueMatchesState(address, tfjsonpath.New("id"))}},
			{ResourceName: address, ImportState: true, ImportStateKind: resource.ImportBlockWithResourceIdentity}}})
}

func TestQueryWithTerraform114(t *testing.T) {
	s := started(t)
	query := fmt.Sprintf("list \"membership_organization\" \"all\" {\n provider = membership\n config {\n node = %q\n }\n}\n", access.System)
	resource.UnitTest(t, resource.TestCase{ProtoV6ProviderFactories: factories, TerraformVersionChecks: []tfversion.TerraformVersionCheck{tfversion.SkipBelow(tfversion.Version1_14_0)},
		Steps: []step{{Config: Requirements + signedIn(s.URL, s.Operator) + acme},
			{Query: true, Config: query, QueryResultChecks: []querycheck.QueryResultCheck{querycheck.ExpectLength("membership_organization.all", 1)}}}})
}
