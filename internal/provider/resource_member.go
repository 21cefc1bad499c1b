package provider

import (
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// memberModel is what the three single-member resources share. They differ in the name of the node's id.
type memberModel struct {
	identified
	Email  types.String `tfsdk:"email"`
	Policy types.String `tfsdk:"policy"`
	UserID types.String `tfsdk:"user_id"`
}

func (m *memberModel) toAPI() admin.MemberInput {
	return admin.MemberInput{User: m.Email.ValueString(), Policy: m.Policy.ValueString(), Declared: true}
}

func organizationUserResource() managed {
	type user struct {
		memberModel
		Node types.String `tfsdk:"organization_id"`
	}
	return memberResource(
		"organization_user",
		access.KindOrganization,
		"A user's membership of an organization. Destroying it also removes the bindings and group places that depended on it. "+
			"They come back if the same apply makes the user a member again.",
		defaulted("The member's primary policy. "+policyHelp, "NoAccess", policyRule),
		func(m *user) (*memberModel, *types.String) { return &m.memberModel, &m.Node },
	)
}

func stackUserResource() managed {
	type user struct {
		memberModel
		Node types.String `tfsdk:"stack_id"`
	}
	return memberResource(
		"stack_user",
		access.KindStack,
		"A policy on one stack for a member of its organization. It adds to what the member holds there.",
		required(policyHelp, policyRule),
		func(m *user) (*memberModel, *types.String) { return &m.memberModel, &m.Node },
	)
}

func environmentMemberResource() managed {
	type user struct {
		memberModel
		Node types.String `tfsdk:"environment_id"`
	}
	return memberResource(
		"environment_member",
		access.KindEnvironment,
		"A user's membership of one environment. It adds to what the user holds there.",
		required(policyHelp, policyRule),
		func(m *user) (*memberModel, *types.String) { return &m.memberModel, &m.Node },
	)
}

func memberResource[M model](
	name string,
	kind access.Kind,
	description string,
	policy schema.Attribute,
	parts func(*M) (*memberModel, *types.String),
) managed {
	nodeAttribute := string(kind) + "_id"
	return &definition[M]{
		name:        name,
		description: description,
		attributes: attributes{
			nodeAttribute: required("The "+string(kind)+"'s id.", nodeRule(kind)),
			"email":       required("The user's address, in any letter case.", addressRule),
			"policy":      policy,
			"user_id":     stable("The user's id."),
		},
		fixed:     []string{nodeAttribute, "email"},
		spellings: map[string]equivalence{"email": byForm(access.FoldAddress), "policy": samePolicy},
		locate:    byPair("NODE/EMAIL, such as acme/ada@example.com", byNode(kind), addressRule, access.FoldAddress),
		extent: func(whole M) Extent {
			m, node := parts(&whole)
			extent := Extent{Node: idOf(*node), Address: m.Email.ValueString()}
			if kind != access.KindOrganization { // a new member of an organization also gets its defaults
				extent.Policy = m.Policy.ValueString()
			}
			return extent
		},
		idless: true,
		standsFor: func(whole M) []thing {
			m, node := parts(&whole)
			return []thing{thingOf("member", *node, m.Email)}
		},
		advise: func(s *session, _, plan *M, diags *diag.Diagnostics) {
			if plan != nil && kind == access.KindOrganization {
				m, _ := parts(plan)
				warnOfOperator(m.Policy.ValueString(), diags)
				s.plan.note(&s.plan.created, []thing{joining(m.Email.ValueString())})
			}
		},
		// The right to add or change a member does not depend on who it is, unless it is the caller.
		// Whether they can be added to a stack or an environment does, and so does what a guardrail says.
		previewKey: func(ctx context.Context, s *session, whole M) string {
			m, node := parts(&whole)
			if (kind == access.KindOrganization || known(m.UserID)) && !s.isCaller(ctx, m.Email.ValueString()) {
				return node.ValueString() + " " + m.Policy.ValueString()
			}
			return ""
		},
		create: func(ctx context.Context, s *session, whole *M) error {
			m, node := parts(whole)
			b, err := s.AddMember(ctx, idOf(*node), m.toAPI())
			m.ID = text(node.ValueString() + "/" + access.FoldAddress(m.Email.ValueString()))
			m.UserID = text(b.Subject)
			return err
		},
		read: func(ctx context.Context, s *session, whole *M) error {
			m, node := parts(whole)
			id, address := halves(m.id())
			b, err := s.member(ctx, id, address)
			noteSuspended(ctx, b.Suspended, address)
			*node = text(id)
			m.UserID = text(b.Subject)
			keep(&m.Email, address, access.FoldAddress)
			s.keepPolicy(ctx, &m.Policy, b.PolicyRef)
			return err
		},
		update: func(ctx context.Context, s *session, whole *M, _ M) error {
			m, node := parts(whole)
			_, err := s.UpdateMember(ctx, idOf(*node), m.toAPI())
			return err
		},
		remove: func(ctx context.Context, s *session, whole M) error {
			node, address := halves(whole.id())
			return s.RemoveMember(ctx, node, address)
		},
		list: func(ctx context.Context, s *session, node access.ID) ([]listing, error) {
			if _, err := byNode(kind)(ctx, s, string(node)); err != nil {
				return nil, err
			}
			roster, err := s.Roster(ctx, node, false)
			return each(
				slices.Sorted(maps.Keys(roster.Members)),
				func(address string) listing { return listing{node + "/" + access.ID(address), address} },
			), err
		},
	}
}

// warnOfOperator reports whether it has warned.
func warnOfOperator(policyRef string, diags *diag.Diagnostics) bool {
	isOperator := policyRef == catalog.PolicyName(catalog.Operator) || policyRef == catalog.Operator.String()
	if isOperator {
		diags.AddWarning("Operator reaches no other organization from here", sentence(catalog.OperatorAsMember)+
			"\n\nThat is a membership_binding with node_id = \"system\".")
	}
	return isOperator
}
