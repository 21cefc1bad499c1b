package provider

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/zclconf/go-cty/cty"
	ctyfunction "github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/gocty"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// This file answers what review asks about a resource without running it.

// Identity names what a resource stands for on the server, or is empty if its values do not tell.
// Two resources of one type with the same identity are the same thing under two addresses.
func Identity(ctx context.Context, resourceType string, values cty.Value) string {
	d, err := definitionOf(resourceType)
	if err != nil {
		return ""
	}
	things := d.thingsOf(ctx, values)
	if len(things) == 0 {
		return ""
	}
	return resourceType + string(things[0])
}

// Role is what an attribute has to do with access.
type Role int

// The roles of an attribute.
const (
	// Decisive is an argument that a rehearsal cannot do without.
	Decisive Role = iota
	// Immaterial is an argument that changes nobody's access, so null serves for an unknown one.
	Immaterial
	// Label is a name, for which any other serves.
	Label
	// Foreseen is a result that a rehearsal gets right, up to the ids that it makes up.
	Foreseen
	// Unforeseen is any other result.
	Unforeseen
)

// RoleOf returns the role of a resource's attribute.
func RoleOf(resourceType, attribute string) Role {
	d, err := definitionOf(resourceType)
	if err != nil {
		return Decisive
	}
	return d.roleOf(attribute)
}

func (d *definition[M]) roleOf(name string) Role {
	attribute := d.attributes[name]
	switch {
	case attribute != nil && attribute.IsWriteOnly() || slices.Contains(d.immaterial, name):
		return Immaterial
	case name == "name" && !slices.Contains(d.fixed, name):
		return Label
	case attribute != nil && (attribute.IsRequired() || attribute.IsOptional()):
		return Decisive
	case name == "id" || name == "path" || strings.HasSuffix(name, "_id"):
		return Foreseen
	}
	return Unforeseen
}

// Knows reports whether a resource type is one of ours.
func Knows(resourceType string) bool {
	_, err := definitionOf(resourceType)
	return err == nil
}

// Restricts reports whether creating a resource can make the server refuse other writes.
func Restricts(resourceType string) bool { return resourceType == typeName+"_guardrail" }

// Extent is the most that creating a resource can give. What is empty could be anything.
type Extent struct {
	Node    access.ID
	Address string
	Policy  string
}

// ExtentOf bounds what a resource gives, by those of its values that are known.
func ExtentOf(ctx context.Context, resourceType string, values cty.Value) Extent {
	d, err := definitionOf(resourceType)
	if err != nil {
		return Extent{}
	}
	return d.extentOf(ctx, values)
}

// OfflineFunctions returns the provider's functions, for evaluating HCL without Terraform.
func OfflineFunctions() map[string]ctyfunction.Function {
	all := map[string]ctyfunction.Function{}
	for _, constructor := range functions {
		name, f := constructor().(evaluable).evaluable()
		all[name] = f
	}
	return all
}

type evaluable interface {
	evaluable() (name string, f ctyfunction.Function)
}

func (f offline[T]) evaluable() (string, ctyfunction.Function) {
	call := func(args []cty.Value, _ cty.Type) (cty.Value, error) {
		var given []attr.Value
		for _, arg := range args {
			given = append(given, text(arg.AsString()))
		}
		if f.definition.VariadicParameter != nil {
			given = []attr.Value{types.TupleValueMust(slices.Repeat([]attr.Type{types.StringType}, len(given)), given)}
		}
		answer, failure := f.answer(context.Background(), function.NewArgumentsData(given))
		if failure != nil {
			return cty.NilVal, failure
		}
		answerType, err := gocty.ImpliedType(answer)
		if err != nil {
			return cty.NilVal, err
		}
		return gocty.ToCtyValue(answer, answerType)
	}
	return f.name, ctyfunction.New(&ctyfunction.Spec{
		VarParam: &ctyfunction.Parameter{Type: cty.String},
		Type:     ctyfunction.StaticReturnType(cty.DynamicPseudoType),
		Impl:     call,
	})
}
