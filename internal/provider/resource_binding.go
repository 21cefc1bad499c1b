package provider

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

type bindingModel struct {
	identified
	NodeID    types.String `tfsdk:"node_id"`
	Subject   types.String `tfsdk:"subject"`
	SubjectID types.String `tfsdk:"subject_id"`
	Policy    types.String `tfsdk:"policy"`
	Reach     types.String `tfsdk:"reach"`
	Tag       types.String `tfsdk:"tag"`
	ExpiresAt types.String `tfsdk:"expires_at"`
	Expired   types.Bool   `tfsdk:"expired"`
}

func (m bindingModel) toAPI() admin.BindingInput {
	return admin.BindingInput{
		Node:      idOf(m.NodeID),
		Subject:   m.Subject.ValueString(),
		Policy:    m.Policy.ValueString(),
		Reach:     access.Reach(m.Reach.ValueString()),
		Tag:       m.Tag.ValueString(),
		ExpiresAt: timeOf(m.ExpiresAt),
		Permanent: m.ExpiresAt.IsNull(),
	}
}

func planBinding(_ context.Context, _ *session, plan *bindingModel, config bindingModel, _ *bindingModel) {
	planReach(plan, config)
	if plan.ExpiresAt.IsNull() {
		plan.Expired = types.BoolValue(false)
	}
}

func adviseOnExpiry(_ *session, _, plan *bindingModel, diags *diag.Diagnostics) {
	if plan != nil && known(plan.ExpiresAt) && timeOf(plan.ExpiresAt).Passed(access.At(time.Now())) {
		diags.AddAttributeWarning(path.Root("expires_at"), "This binding has expired already",
			"It ended at "+plan.ExpiresAt.ValueString()+", so it gives nothing. Move expires_at, or remove the resource.")
	}
}

// planReach shows the default reach in the plan, so that a reach changed on the server is drift.
func planReach(plan *bindingModel, config bindingModel) {
	if !config.Reach.IsNull() {
		return
	}
	var policy catalog.PolicyID
	if p, err := catalog.FindPolicy(plan.Policy.ValueString()); err == nil {
		policy = p.ID
	}
	plan.Reach = types.StringUnknown()
	if known(plan.NodeID) && known(plan.Policy) {
		plan.Reach = text(access.DefaultReach(policy, access.KindOf(idOf(plan.NodeID))))
	}
}

func bindingResource() managed {
	var reaches []string
	for _, reach := range access.Reaches {
		reaches = append(reaches, string(reach))
	}
	reach := omissible(
		"`self`; on an organization also `self_and_descendants`, `descendants` or `tag`; on `system` also `top_level`, `all` or `tag`. "+
			"Defaults to `self`, but to `self_and_descendants` for `Reseller` and `Operator` on an organization, "+
			"and to `all` for `Operator` on `system`.",
		stringvalidator.OneOf(reaches...),
	)
	reach.Computed = true
	return &definition[bindingModel]{
		name: "binding",
		description: "Gives a user, group or service account a policy on a node and on all that the binding reaches. " +
			"A user must be a member of the node's organization or of one above.",
		attributes: attributes{
			"node_id":    required("The id of the node on which it is anchored, or `system`.", nodeRule()),
			"subject":    required("An e-mail address or a subject's id.", subjectRule),
			"subject_id": stable("The subject's id."),
			"policy":     required(policyHelp, policyRule),
			"reach":      reach,
			"tag":        omissible("With the reach `tag`: the tag to follow.", tagRule),
			"expires_at": omissible(
				"When it stops giving anything, such as `2030-01-31T12:00:00Z`. It then stays, and causes no diff.",
				timeRule,
			),
			"expired": schema.BoolAttribute{Computed: true, MarkdownDescription: "Whether `expires_at` had come when it was last read."},
		},
		fixed:     []string{"node_id", "subject"},
		spellings: map[string]equivalence{"subject": sameSubject, "policy": samePolicy, "expires_at": byForm(timeForm)},
		locate:    byID(prefixed("bnd_")),
		complete:  planBinding,
		advise:    adviseOnExpiry,
		extent:    bindingModel.extent,
		standsFor: bindingModel.standsFor,
		validate: func(m bindingModel) error {
			if m.Reach.IsUnknown() || m.Tag.IsUnknown() {
				return nil
			}
			in := m.toAPI()
			if m.Reach.IsNull() {
				in.Reach = access.Self
			}
			return access.CheckReach(in.Reach, in.Tag, access.KindOf(in.Node))
		},
		create: func(ctx context.Context, s *session, m *bindingModel) error {
			b, err := s.Bind(ctx, m.toAPI())
			m.ID = text(b.ID)
			m.SubjectID = text(b.Subject)
			m.Reach = text(b.Reach)
			m.Expired = types.BoolValue(b.Expired)
			return err
		},
		read: func(ctx context.Context, s *session, m *bindingModel) error {
			b, err := s.Binding(ctx, m.id())
			if b.Member {
				return fmt.Errorf("%s is a membership; import it as a member, with the id %s/%s", b.ID, b.Node, b.SubjectRef)
			}
			if b.IsByRequest() {
				return fmt.Errorf("a request gives %s, so it is no part of any configuration; declare a membership_entitlement", b.ID)
			}
			noteSuspended(ctx, b.Suspended, b.SubjectRef)
			m.NodeID = text(b.Node)
			m.SubjectID = text(b.Subject)
			m.Reach = text(b.Reach)
			m.Tag = optional(b.Tag)
			m.Expired = types.BoolValue(b.Expired)
			keepTime(&m.ExpiresAt, b.ExpiresAt)
			keepSubject(&m.Subject, b.SubjectRef, b.Subject)
			s.keepPolicy(ctx, &m.Policy, b.PolicyRef)
			return err
		},
		update: func(ctx context.Context, s *session, m *bindingModel, _ bindingModel) error {
			b, err := s.Rebind(ctx, m.id(), m.toAPI())
			m.Reach = text(b.Reach)
			m.Expired = types.BoolValue(b.Expired)
			return err
		},
		remove: func(ctx context.Context, s *session, m bindingModel) error { return s.Unbind(ctx, m.id()) },
		list: func(ctx context.Context, s *session, node access.ID) ([]listing, error) {
			all, err := s.Bindings(ctx, node)
			return each(all, func(b api.Binding) listing { return listing{b.ID, b.SubjectRef + ": " + b.PolicyRef} }), err
		},
	}
}

func (m bindingModel) standsFor() []thing {
	policy := m.Policy
	if p, err := catalog.FindPolicy(policy.ValueString()); err == nil {
		policy = text(p.ID.String())
	}
	end := m.ExpiresAt
	if known(end) {
		end = text(timeForm(end.ValueString()))
	}
	return []thing{
		thingOf("binding", m.NodeID, m.Subject, policy, m.Reach, m.Tag, end),
		thingOf("binding", m.NodeID, m.SubjectID, policy, m.Reach, m.Tag, end),
	}
}

func (m bindingModel) extent() Extent {
	extent := Extent{Node: idOf(m.NodeID), Policy: m.Policy.ValueString()}
	if strings.Contains(m.Subject.ValueString(), "@") {
		extent.Address = m.Subject.ValueString()
	}
	return extent
}
