package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// These convert without the framework's reflection, which is slow on large collections.

func text[S ~string](s S) types.String { return types.StringValue(string(s)) }

func optional[S ~string](s S) types.String {
	if s == "" {
		return types.StringNull()
	}
	return text(s)
}

func textOf(v attr.Value) string {
	s, _ := v.(types.String)
	return s.ValueString()
}

func idOf(v types.String) access.ID { return access.ID(v.ValueString()) }

func known(v attr.Value) bool { return !v.IsNull() && !v.IsUnknown() }

// textsOf reads a list or a set of strings. The result is never nil.
func textsOf(v attr.Value) []string {
	texts := []string{}
	if collection, ok := v.(interface{ Elements() []attr.Value }); ok {
		for _, element := range collection.Elements() {
			texts = append(texts, textOf(element))
		}
	}
	return texts
}

func textMapOf(v attr.Value) map[string]string {
	m, _ := v.(types.Map)
	elements := m.Elements()
	texts := make(map[string]string, len(elements))
	for key, element := range elements {
		texts[key] = textOf(element)
	}
	return texts
}

func values(texts []string) []attr.Value {
	all := make([]attr.Value, len(texts))
	for i, s := range texts {
		all[i] = text(s)
	}
	return all
}

func listOf(texts []string) types.List { return types.ListValueMust(types.StringType, values(texts)) }

func mapOf[K, V ~string](texts map[K]V) types.Map {
	elements := make(map[string]attr.Value, len(texts))
	for key, s := range texts {
		elements[string(key)] = text(s)
	}
	return types.MapValueMust(types.StringType, elements)
}

// retyped converts a map of strings to one of named string types.
func retyped[K, V, FromK ~string](texts map[FromK]string) map[K]V {
	converted := make(map[K]V, len(texts))
	for key, s := range texts {
		converted[K(key)] = V(s)
	}
	return converted
}

// timeOf reads a time that has been validated. One that cannot be read has passed, so that it never stands for no end.
func timeOf(v types.String) (t access.Time) {
	if !v.IsNull() && t.UnmarshalText([]byte(v.ValueString())) != nil {
		return -1
	}
	return t
}
