package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// subjectModel is what groups and service accounts share.
type subjectModel struct {
	identified
	OrganizationID types.String `tfsdk:"organization_id"`
	Name           types.String `tfsdk:"name"`
	Description    types.String `tfsdk:"description"`
}

func (m subjectModel) toAPI(members []string) admin.SubjectInput {
	return admin.SubjectInput{
		Organization: idOf(m.OrganizationID),
		Name:         m.Name.ValueString(),
		Description:  m.Description.ValueString(),
		Members:      members,
	}
}

func (m *subjectModel) fromAPI(u api.Subject) {
	m.ID = text(u.ID)
	m.OrganizationID = text(u.Organization)
	m.Name = text(u.Name)
	m.Description = text(u.Description)
}

func listSubjects(kind access.SubjectKind) func(context.Context, *session, access.ID) ([]listing, error) {
	return func(ctx context.Context, s *session, org access.ID) ([]listing, error) {
		all, err := s.Subjects(ctx, kind, org)
		return each(all, func(u api.Subject) listing { return listing{u.ID, u.Name} }), err
	}
}

type groupModel struct {
	subjectModel
	Members       types.List `tfsdk:"members"`
	Authoritative types.Bool `tfsdk:"authoritative"`
}

func (m *groupModel) owner() owner {
	return owner{id: m.ID, name: thingOf("group", m.OrganizationID, m.Name), items: &m.Members, authoritative: &m.Authoritative}
}

func groupResource() managed {
	return &definition[groupModel]{
		name:        "group",
		description: "A group of users and service accounts, which can be bound in its organization and below. Groups do not nest.",
		attributes: attributes{
			"organization_id": required("The id of the organization that owns it.", nodeRule(access.KindOrganization)),
			"name":            nameAttribute("the organization's groups"),
			"authoritative":   authoritativeAttribute("members"),
			"description":     defaulted("What it is for.", ""),
			"members": ownedWhenSet(
				"All of its members, by address or id, in any order. Leave it out to add them with `membership_group_member`.",
				subjectRule,
			),
		},
		fixed:      []string{"organization_id"},
		spellings:  map[string]equivalence{"members": asSet(access.FoldAddress)},
		locate:     byID(subjectIDRule(access.Group)),
		list:       listSubjects(access.Group),
		immaterial: []string{"description"},
		standsFor:  func(m groupModel) []thing { return groupMembers.standsFor(m.owner()) },
		observe:    func(s *session, config groupModel) { s.plan.noteWritten(config.owner().name, config.Members) },
		complete: func(ctx context.Context, s *session, plan *groupModel, config groupModel, prior *groupModel) {
			var before *owner
			if prior != nil {
				before = new(prior.owner())
			}
			groupMembers.plan(ctx, s, plan.owner(), config.owner(), before)
		},
		create: func(ctx context.Context, s *session, m *groupModel) error {
			in := m.toAPI(textsOf(m.Members))
			in.OwnsList = m.Authoritative.ValueBool()
			u, err := s.CreateSubject(ctx, access.Group, in)
			m.fromAPI(u)
			return err
		},
		read: func(ctx context.Context, s *session, m *groupModel) error {
			u, err := s.Subject(ctx, access.Group, m.id())
			m.fromAPI(u)
			var found []string
			refs := map[string]string{}
			for _, member := range u.Members {
				noteSuspended(ctx, member.Suspended && !m.Members.IsNull(), member.Subject)
				found = append(found, member.Subject)
				refs[string(member.SubjectID)] = member.Subject
			}
			keepList(&m.Members, found, func(ref string) string {
				if address, byID := refs[ref]; byID {
					return address
				}
				return access.FoldAddress(ref)
			})
			return err
		},
		update: func(ctx context.Context, s *session, m *groupModel, prior groupModel) error {
			members, expected := groupMembers.edit(s, m.owner(), prior.owner())
			in := m.toAPI(members)
			in.Expected = expected
			in.OwnsList = m.Authoritative.ValueBool()
			_, err := s.UpdateSubject(ctx, access.Group, m.id(), in)
			return err
		},
		remove: func(ctx context.Context, s *session, m groupModel) error {
			return s.DeleteSubject(ctx, access.Group, m.id())
		},
	}
}
