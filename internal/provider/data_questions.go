package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
)

var (
	subjectArgument = argument("An e-mail address or a subject's id.", strict("subject", admin.CheckSubjectRef))
	scopeArgument   = argument("A scope's name.", scopeRule)
	nodeArgument    = argument(
		"A node's id or path.",
		strict("node", func(ref string) error { _, err := access.ParsePath(ref); return err }),
	)
)

type grantModel struct {
	Source    string       `tfsdk:"source"`
	BindingID string       `tfsdk:"binding_id"`
	Policy    string       `tfsdk:"policy"`
	PolicyID  string       `tfsdk:"policy_id"`
	Node      string       `tfsdk:"node"`
	Reach     string       `tfsdk:"reach"`
	Tag       types.String `tfsdk:"tag"`
	Group     types.String `tfsdk:"group"`
}

var grantsResult = resultObjects("The grants that give the access.", dataAttributes{
	"source":     result("`binding`, `default_policy` or `default_stack_policy`."),
	"binding_id": result("The binding's id; for a default, the membership's."),
	"policy":     result("The policy's name, marked if it is a custom one."),
	"policy_id":  result("The policy's id."),
	"node":       result("The path of the node on which it is anchored."),
	"reach":      result("Its reach."),
	"tag":        result("The tag that it follows, if any."),
	"group":      result("The group that it came through, if any."),
})

func grantOf(g access.Grant) grantModel {
	return grantModel{
		string(g.Source),
		string(g.BindingID),
		g.Policy,
		g.PolicyID.String(),
		g.Node,
		string(g.Reach),
		optional(g.Tag),
		optional(g.Group),
	}
}

func checkData() datasource.DataSource {
	type check struct {
		Subject string       `tfsdk:"subject"`
		Scope   string       `tfsdk:"scope"`
		Node    string       `tfsdk:"node"`
		Allowed types.Bool   `tfsdk:"allowed"`
		Reason  types.String `tfsdk:"reason"`
	}
	return &lookup[check]{
		name:        "check",
		description: "Whether a subject holds a scope on a node, and why. Made for `check` blocks and postconditions.",
		attributes: dataAttributes{
			"subject": subjectArgument,
			"scope":   scopeArgument,
			"node":    nodeArgument,
			"allowed": resultFlag("Whether the subject holds the scope there."),
			"reason":  result("The reason, in words."),
		},
		read: func(ctx context.Context, s *session, m *check) error {
			d, err := s.Check(ctx, m.Subject, m.Scope, m.Node)
			m.Allowed = types.BoolValue(d.Allowed)
			m.Reason = text(d.Reason)
			return err
		},
	}
}

func permissionsData() datasource.DataSource {
	type permissions struct {
		Subject string       `tfsdk:"subject"`
		Node    string       `tfsdk:"node"`
		Scopes  []string     `tfsdk:"scopes"`
		Grants  []grantModel `tfsdk:"grants"`
	}
	return &lookup[permissions]{
		name:        "effective_permissions",
		description: "All that a subject holds on a node.",
		attributes: dataAttributes{
			"subject": subjectArgument,
			"node":    nodeArgument,
			"scopes":  resultList("The scopes held, sorted, with wildcards spelt out."),
			"grants":  grantsResult,
		},
		read: func(ctx context.Context, s *session, m *permissions) error {
			held, err := s.Access(ctx, m.Subject, m.Node)
			m.Scopes = held.Scopes
			m.Grants = each(held.Grants, grantOf)
			return err
		},
	}
}

func subjectsData() datasource.DataSource {
	type holder struct {
		ID     string       `tfsdk:"id"`
		Kind   string       `tfsdk:"kind"`
		Name   string       `tfsdk:"name"`
		Grants []grantModel `tfsdk:"grants"`
	}
	type subjects struct {
		Scope    string   `tfsdk:"scope"`
		Node     string   `tfsdk:"node"`
		Subjects []holder `tfsdk:"subjects"`
		Emails   []string `tfsdk:"emails"`
	}
	return &lookup[subjects]{
		name:        "subjects",
		description: "Who holds a scope on a node, with groups expanded. The built-in `operator` is always among them.",
		attributes: dataAttributes{
			"scope":  scopeArgument,
			"node":   nodeArgument,
			"emails": resultList("The addresses of the users among them, sorted."),
			"subjects": resultObjects("The users and service accounts, by name.", dataAttributes{
				"id":     result("The subject's id."),
				"kind":   result("`user` or `service_account`."),
				"name":   result("An address, or `service_account:PATH/NAME`."),
				"grants": grantsResult,
			}),
		},
		read: func(ctx context.Context, s *session, m *subjects) error {
			holders, err := s.Who(ctx, m.Scope, m.Node)
			m.Emails = []string{}
			m.Subjects = each(holders, func(h access.Holder) holder {
				if h.Kind == access.User {
					m.Emails = append(m.Emails, h.Name)
				}
				return holder{string(h.ID), string(h.Kind), h.Name, each(h.Grants, grantOf)}
			})
			return err
		},
	}
}
