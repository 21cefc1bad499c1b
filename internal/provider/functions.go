package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/roster"
)

// offline is a function that answers from the built-in catalog.
type offline[T any] struct {
	name       string
	definition function.Definition
	answer     func(context.Context, function.ArgumentsData) (T, *function.FuncError)
}

func (f offline[T]) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = f.name
}

func (f offline[T]) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = f.definition
}

func (f offline[T]) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var answer T
	answer, resp.Error = f.answer(ctx, req.Arguments)
	if resp.Error == nil {
		resp.Error = resp.Result.Set(ctx, answer)
	}
}

func builtinScopesOf(policies ...string) ([]string, *function.FuncError) {
	var all catalog.ScopeSet
	for _, ref := range policies {
		p, err := catalog.FindPolicy(ref)
		if err != nil {
			return nil, function.NewFuncError(
				sentence(err.Error()) + " Functions know built-in policies only; the membership_policy data source reads any",
			)
		}
		all = all.Union(p.Scopes)
	}
	return catalog.Builtin.Concrete(all), nil
}

var scopeNames = function.ListReturn{ElementType: types.StringType}

func policyScopesFunction() function.Function {
	return offline[[]string]{"policy_scopes", function.Definition{
		Summary:             "The scopes of a built-in policy",
		MarkdownDescription: "Returns the sorted scopes of a built-in policy, with wildcards spelt out over the built-in scopes.",
		Parameters:          []function.Parameter{function.StringParameter{Name: "name", MarkdownDescription: "The policy's name or id."}},
		Return:              scopeNames,
	}, func(ctx context.Context, arguments function.ArgumentsData) ([]string, *function.FuncError) {
		var name string
		if err := arguments.Get(ctx, &name); err != nil {
			return nil, err
		}
		return builtinScopesOf(name)
	}}
}

func effectiveScopesFunction() function.Function {
	return offline[[]string]{"effective_scopes", function.Definition{
		Summary:             "The scopes of several built-in policies together",
		MarkdownDescription: "Returns the sorted union of the scopes of built-in policies: what a subject holds where they all reach.",
		VariadicParameter:   function.StringParameter{Name: "policies", MarkdownDescription: "The policies' names or ids."},
		Return:              scopeNames,
	}, func(ctx context.Context, arguments function.ArgumentsData) ([]string, *function.FuncError) {
		var names []string
		if err := arguments.Get(ctx, &names); err != nil {
			return nil, err
		}
		return builtinScopesOf(names...)
	}}
}

func legacyPolicyFunction() function.Function {
	return offline[string]{"legacy_policy", function.Definition{
		Summary:             "The policy for one of Formance's legacy roles",
		MarkdownDescription: "Returns the name of the built-in policy that a legacy role stands for.",
		Parameters: []function.Parameter{function.StringParameter{Name: "level", MarkdownDescription: "`organization` or `stack`."},
			function.StringParameter{Name: "role", MarkdownDescription: "`ADMIN`, `GUEST` or `NONE`."}},
		Return: function.StringReturn{},
	}, func(ctx context.Context, arguments function.ArgumentsData) (string, *function.FuncError) {
		var level, role string
		if err := arguments.Get(ctx, &level, &role); err != nil {
			return "", err
		}
		id, err := catalog.LegacyPolicy(level, role)
		if err != nil {
			return "", function.NewFuncError(err.Error())
		}
		return catalog.PolicyName(id), nil
	}}
}

func rosterFunction() function.Function {
	definition := function.Definition{
		Summary: "The members in a CSV file, as a map for membership_members",
		MarkdownDescription: "Reads a table with the columns `email` and `policy`, in any order and letter case, as spreadsheets save it: " +
			"with commas, semicolons or tabs, any line ends, a byte-order mark, a title, empty rows and other columns. " +
			"What is ambiguous is an error that names the line, and so is a table with no members.",
		Parameters: []function.Parameter{function.StringParameter{
			Name:                "content",
			MarkdownDescription: "The result of `filebase64`, which also takes UTF-16, or of `file`.",
		}},
		Return: function.MapReturn{ElementType: types.StringType},
	}
	read := func(ctx context.Context, arguments function.ArgumentsData) (map[string]string, *function.FuncError) {
		var content string
		if err := arguments.Get(ctx, &content); err != nil {
			return nil, err
		}
		members, err := roster.ReadContent(content)
		if err != nil {
			return nil, function.NewArgumentFuncError(0, err.Error())
		}
		return members, nil
	}
	return offline[map[string]string]{"roster", definition, read}
}
