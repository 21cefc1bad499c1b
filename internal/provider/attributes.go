package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
)

type attributes = map[string]schema.Attribute

const policyHelp = "A built-in or product policy's name, or any policy's id."

func required(description string, rules ...validator.String) schema.StringAttribute {
	return schema.StringAttribute{Required: true, MarkdownDescription: description, Validators: rules}
}

func omissible(description string, rules ...validator.String) schema.StringAttribute {
	return schema.StringAttribute{Optional: true, MarkdownDescription: description, Validators: rules}
}

func defaulted(description, value string, rules ...validator.String) schema.StringAttribute {
	if value != "" {
		description += " Defaults to `" + value + "`."
	}
	return schema.StringAttribute{
		Optional:            true,
		Computed:            true,
		Default:             stringdefault.StaticString(value),
		MarkdownDescription: description,
		Validators:          rules,
	}
}

// stable is an attribute that the server sets once.
func stable(description string) schema.StringAttribute {
	return schema.StringAttribute{
		Computed:            true,
		MarkdownDescription: description,
		PlanModifiers:       []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
	}
}

func toggle(description string) schema.BoolAttribute {
	return schema.BoolAttribute{
		Optional:            true,
		Computed:            true,
		Default:             booldefault.StaticBool(false),
		MarkdownDescription: description + " Defaults to `false`.",
	}
}

func nameAttribute(among string) schema.StringAttribute {
	return required("1 to 128 printable characters without `/`, unique among "+among+" whatever the letter case.", nameRule)
}

func noteReplacement(attribute schema.Attribute) schema.Attribute {
	const note = " Changing it replaces the resource."
	switch a := attribute.(type) {
	case schema.StringAttribute:
		a.MarkdownDescription += note
		return a
	case schema.MapAttribute:
		a.MarkdownDescription += note
		return a
	}
	return attribute
}
