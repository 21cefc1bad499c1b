package provider

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
)

type membersModel struct {
	identified
	NodeID           types.String `tfsdk:"node_id"`
	Members          types.Map    `tfsdk:"members"`
	AllowSelfRemoval types.Bool   `tfsdk:"allow_self_removal"`
	Manager          types.String `tfsdk:"manager"`
}

func (m membersModel) toAPI(members, expected map[string]string) admin.RosterInput {
	return admin.RosterInput{
		Members:          members,
		Expected:         expected,
		Manager:          m.Manager.ValueString(),
		AllowSelfRemoval: m.AllowSelfRemoval.ValueBool(),
	}
}

func newManager() string { return string(access.NewID("mgr_")) }

func membersResource() managed {
	kinds := []access.Kind{access.KindOrganization, access.KindStack, access.KindEnvironment}
	return &definition[membersModel]{
		name: "members",
		description: "All members of an organization, stack or environment, written and read in one request. " +
			"Members added elsewhere show as drift, and the next apply removes them.\n\n" +
			"Creating it fails if the node has members that the map leaves out. An apply fails if the members changed since the plan, " +
			"or if another resource manages them. Destroying it removes them all, except the caller.\n\n" +
			"If it leaves the state without being destroyed, the node stays claimed. " +
			"Import it again, or run `membership members release NODE`.",
		attributes: attributes{
			"node_id": required("The id of an organization, stack or environment.", nodeRule(kinds...)),
			"members": schema.MapAttribute{
				Required:            true,
				ElementType:         types.StringType,
				Validators:          []validator.Map{policyRule},
				MarkdownDescription: "Each member's e-mail address and policy. " + policyHelp,
			},
			"allow_self_removal": toggle("Whether an apply or a destroy may remove the caller's own membership."),
			"manager": stable(
				"The mark by which the server tells this resource from any other that claims the node. It is no secret.",
			),
		},
		fixed:     []string{"node_id"},
		spellings: map[string]equivalence{"members": samePolicies},
		standsFor: membersModel.standsFor,
		cascades:  true,
		advise:    adviseOnMembers,
		locate:    byNode(kinds...),
		validate: func(m membersModel) error {
			_, err := admin.FoldRoster(textMapOf(m.Members))
			return err
		},
		create: func(ctx context.Context, s *session, m *membersModel) error {
			m.ID = m.NodeID
			m.Manager = text(newManager())
			return s.SetRoster(ctx, m.id(), m.toAPI(textMapOf(m.Members), nil))
		},
		read: func(ctx context.Context, s *session, m *membersModel) error {
			roster, err := s.Roster(ctx, m.id(), false)
			noteSuspended(ctx, true, roster.Suspended...)
			m.NodeID = m.ID
			m.Members = mapOf(s.respell(ctx, roster.Members, textMapOf(m.Members)))
			m.AllowSelfRemoval = types.BoolValue(m.AllowSelfRemoval.ValueBool())
			m.Manager = text(cmp.Or(m.Manager.ValueString(), roster.Manager, newManager())) // an import takes over
			return err
		},
		update: func(ctx context.Context, s *session, m *membersModel, prior membersModel) error {
			return s.SetRoster(ctx, m.id(), m.toAPI(textMapOf(m.Members), textMapOf(prior.Members)))
		},
		remove: func(ctx context.Context, s *session, m membersModel) error {
			in := m.toAPI(map[string]string{}, textMapOf(m.Members))
			in.Release = true
			return s.SetRoster(ctx, m.id(), in)
		},
	}
}

func (m membersModel) standsFor() []thing {
	things := []thing{thingOf("members", m.NodeID)}
	for address := range m.Members.Elements() {
		things = append(things, thingOf("member", m.NodeID, text(address)))
	}
	return things
}

func adviseOnMembers(s *session, prior, plan *membersModel, diags *diag.Diagnostics) {
	if plan == nil {
		return
	}
	if plan.NodeID.IsUnknown() || access.KindOf(idOf(plan.NodeID)) == access.KindOrganization {
		var joiners []thing
		for address := range plan.Members.Elements() {
			joiners = append(joiners, joining(address))
		}
		s.plan.note(&s.plan.created, joiners)
		for _, policy := range plan.Members.Elements() {
			if warnOfOperator(textOf(policy), diags) {
				break
			}
		}
	}
	if prior != nil && len(prior.Members.Elements()) > 1 && known(plan.Members) && len(plan.Members.Elements()) == 0 {
		diags.AddWarning("This removes every member", fmt.Sprintf("The map goes from %d members to none, and all that depends on "+
			"their memberships goes too. If it comes from a file, check that the file was read as you meant.", len(prior.Members.Elements())))
	}
}
