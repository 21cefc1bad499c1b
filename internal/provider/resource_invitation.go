package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/mapdefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

type invitationModel struct {
	identified
	OrganizationID types.String `tfsdk:"organization_id"`
	Email          types.String `tfsdk:"email"`
	Policy         types.String `tfsdk:"policy"`
	Stacks         types.Map    `tfsdk:"stacks"`
	ExpiresIn      types.String `tfsdk:"expires_in"`
	ExpiresAt      types.String `tfsdk:"expires_at"`
	Status         types.String `tfsdk:"status"`
}

func (m *invitationModel) fromAPI(i api.Invitation) {
	m.ID = text(i.ID)
	m.Status = text(i.Status)
	m.ExpiresAt = text(i.ExpiresAt.String())
}

func invitationResource() managed {
	return &definition[invitationModel]{
		name: "invitation",
		description: "An invitation to join an organization. The server sends no mail: " +
			"the invitee signs in and runs `membership invitations accept ID`.\n\n" +
			"An answered or cancelled invitation causes no diff, and an expired one is planned anew. " +
			"Editing or destroying an accepted one leaves the member as they are; " +
			"import them as a `membership_organization_user` to change or remove them.",
		attributes: attributes{
			"organization_id": required("The organization's id.", nodeRule(access.KindOrganization)),
			"email":           required("The only address that can accept it.", addressRule),
			"policy":          defaulted("The primary policy given on accepting. "+policyHelp, "NoAccess", policyRule),
			"stacks": schema.MapAttribute{
				Optional:            true,
				Computed:            true,
				ElementType:         types.StringType,
				Validators:          []validator.Map{policyRule},
				Default:             mapdefault.StaticValue(mapOf(map[string]string{})),
				MarkdownDescription: "Stack ids, each with the policy given there on accepting.",
			},
			"expires_in": defaulted("How long it stays open, up to `2160h`.", "168h", durationRule(admin.MaxInvitationLife)),
			"expires_at": stable("When it expires."),
			"status":     stable("`PENDING`, `ACCEPTED`, `REJECTED`, or `CANCELLED` once its sender or its invitee has been removed."),
		},
		fixed: []string{"organization_id", "email", "policy", "stacks", "expires_in"},
		spellings: map[string]equivalence{
			"email":      byForm(access.FoldAddress),
			"policy":     samePolicy,
			"stacks":     samePolicies,
			"expires_in": byForm(durationForm),
		},
		immaterial: []string{"expires_in"},
		standsFor: func(m invitationModel) []thing {
			return []thing{thingOf("invitation", m.OrganizationID, m.Email, m.Policy)}
		},
		inPlace: invitationModel.spent,
		advise:  adviseOnAccepted,
		locate:  byID(prefixed("inv_")),
		create: func(ctx context.Context, s *session, m *invitationModel) error {
			life, _ := time.ParseDuration(m.ExpiresIn.ValueString()) // validated; zero, the server's default, if a rehearsal lacks it
			i, err := s.Invite(ctx, idOf(m.OrganizationID), admin.InvitationInput{
				Email:     m.Email.ValueString(),
				Policy:    m.Policy.ValueString(),
				Stacks:    retyped[access.ID, string](textMapOf(m.Stacks)),
				ExpiresIn: int64(life.Seconds()),
			})
			m.fromAPI(i)
			return err
		},
		read: func(ctx context.Context, s *session, m *invitationModel) error {
			i, err := s.Invitation(ctx, m.id())
			if i.Expired {
				return errGone
			}
			m.fromAPI(i)
			if known(m.Email) && i.Status == access.Accepted { // its terms are history, and may have been edited since
				return nil
			}
			m.OrganizationID = text(i.Organization)
			m.Stacks = mapOf(s.respell(ctx, retyped[string, string](i.Stacks), textMapOf(m.Stacks)))
			keep(&m.Email, i.Email, access.FoldAddress)
			keep(&m.ExpiresIn, (time.Duration(i.ExpiresAt-i.CreatedAt) * time.Second).String(), durationForm)
			s.keepPolicy(ctx, &m.Policy, i.Policy)
			return err
		},
		remove: func(ctx context.Context, s *session, m invitationModel) error {
			return s.DeleteInvitation(ctx, idOf(m.OrganizationID), m.id())
		},
	}
}

// spent lists the terms of an accepted invitation. A new one would be refused, as the invitee is a member.
func (m invitationModel) spent() []string {
	if m.Status.ValueString() != string(access.Accepted) {
		return nil
	}
	return []string{"policy", "stacks", "expires_in"}
}

func adviseOnAccepted(_ *session, prior, plan *invitationModel, diags *diag.Diagnostics) {
	if prior == nil || prior.spent() == nil {
		return
	}
	summary := "Editing an accepted invitation changes no access"
	if plan == nil {
		summary = "Destroying an accepted invitation leaves the member"
	} else if !plan.Email.Equal(prior.Email) || !plan.OrganizationID.Equal(prior.OrganizationID) { // it is being replaced
		return
	}
	email := access.FoldAddress(prior.Email.ValueString())
	diags.AddWarning(summary, email+" has accepted, and stays a member with what they have now."+
		importAdvice(typeName+"_organization_user", prior.OrganizationID.ValueString()+"/"+email))
}
