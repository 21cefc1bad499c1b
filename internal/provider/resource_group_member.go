package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

type groupMemberModel struct {
	identified
	GroupID   types.String `tfsdk:"group_id"`
	Subject   types.String `tfsdk:"subject"`
	SubjectID types.String `tfsdk:"subject_id"`
}

func groupMemberResource() managed {
	return &definition[groupMemberModel]{
		name: "group_member",
		description: "One member of a group that does not set `members` itself. " +
			"A user must be a member of the group's organization or of one above.",
		attributes: attributes{
			"group_id":   required("The group's id.", subjectIDRule(access.Group)),
			"subject":    required("An e-mail address, or the id of a user or service account.", subjectRule),
			"subject_id": stable("The subject's id."),
		},
		fixed:     []string{"group_id", "subject"},
		spellings: map[string]equivalence{"subject": sameSubject},
		standsFor: groupMemberModel.standsFor,
		idless:    true,
		advise: func(s *session, prior, plan *groupMemberModel, diags *diag.Diagnostics) {
			if plan == nil {
				groupMembers.refuseIfListed(s, prior.standsFor(), diags)
			} else {
				groupMembers.warnOfRival(s, plan.GroupID, plan.standsFor(), diags)
			}
		},
		takeOver: func(ctx context.Context, s *session, m *groupMemberModel) error {
			place, err := s.GroupMember(ctx, idOf(m.GroupID), m.Subject.ValueString())
			m.fromAPI(place)
			return err
		},
		locate: byPair("GROUP/SUBJECT, such as grp_…/ada@example.com", byID(subjectIDRule(access.Group)), subjectRule, access.FoldAddress),
		create: func(ctx context.Context, s *session, m *groupMemberModel) error {
			place, err := s.AddToGroup(ctx, idOf(m.GroupID), m.Subject.ValueString())
			m.fromAPI(place)
			return err
		},
		read: func(ctx context.Context, s *session, m *groupMemberModel) error {
			group, subject := halves(m.id())
			place, err := s.GroupMember(ctx, group, subject)
			noteSuspended(ctx, place.Suspended, place.Subject)
			m.GroupID = text(group)
			m.SubjectID = text(place.SubjectID)
			keepSubject(&m.Subject, place.Subject, place.SubjectID)
			return err
		},
		remove: func(ctx context.Context, s *session, m groupMemberModel) error {
			return s.RemoveFromGroup(ctx, idOf(m.GroupID), m.Subject.ValueString())
		},
	}
}

func (m groupMemberModel) standsFor() []thing {
	return []thing{groupMembers.item(m.GroupID, m.Subject), groupMembers.item(m.GroupID, m.SubjectID)}
}

func (m *groupMemberModel) fromAPI(place api.GroupMember) {
	m.ID = text(m.GroupID.ValueString() + "/" + place.Subject)
	m.SubjectID = text(place.SubjectID)
}
