package provider

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/zclconf/go-cty/cty"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// sentence ends a message with a full stop, and starts it with a capital unless it starts with a name.
func sentence(message string) string {
	first, _, _ := strings.Cut(message, " ")
	if strings.Contains(" a an another cannot only signing the there this you ", " "+first+" ") && first != "" {
		message = strings.ToUpper(message[:1]) + message[1:]
	}
	return strings.TrimSuffix(message, ".") + "."
}

// fieldAliases lists the attributes that may stand for a field that the server names.
var fieldAliases = map[string]string{"scope": "scopes", "email": "subject", "subject": "members", "tag": "tags"}

// diagnose turns any error into a diagnostic, on the attribute at fault if there is one.
func diagnose[A any](verb, resourceType string, attributes map[string]A, err error) diag.Diagnostic {
	summary := "Cannot " + verb + " " + resourceType
	detail := sentence(err.Error())
	field := ""
	if local, ok := errors.AsType[*refuse.Error](err); ok {
		field = local.Field
	}
	if refusal, ok := errors.AsType[*client.Error](err); ok {
		field = refusal.Body.Field
		if refusal.Body.Existing != "" && verb == "create" {
			detail += importAdvice(resourceType, refusal.Body.Existing)
		}
	}
	if client.CodeOf(err) == refuse.Guardrail {
		detail += "\n\nIf another change of this apply was to make room for this one, apply again."
	}
	for _, name := range []string{field, fieldAliases[field]} {
		if _, has := attributes[name]; has {
			return diag.NewAttributeErrorDiagnostic(path.Root(name), summary, detail)
		}
	}
	return diag.NewErrorDiagnostic(summary, detail)
}

func importAdvice(resourceType, id string) string {
	if id == "" {
		return ""
	}
	const advice = "\n\nTo manage what is there, add this block, with this resource's name, and plan again:\n\n" +
		"  import {\n    to = %s.NAME\n    id = %s\n  }"
	return fmt.Sprintf(advice, resourceType, hclwrite.TokensForValue(cty.StringVal(id)).Bytes())
}
