package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

type serviceAccountModel struct {
	subjectModel
	ClientID types.String `tfsdk:"client_id"`
}

func serviceAccountResource() managed {
	return &definition[serviceAccountModel]{
		name: "service_account",
		description: "An account for a pipeline or a service. It holds only what it is bound to, " +
			"and signs in with a secret or a federated identity.",
		attributes: attributes{
			"organization_id": required(
				"The id of the organization that owns it, or `system`.",
				nodeRule(access.KindOrganization, access.KindSystem),
			),
			"name":        nameAttribute("the organization's service accounts"),
			"description": defaulted("What it is for.", ""),
			"client_id":   stable("The OAuth client id with which it signs in."),
		},
		fixed:      []string{"organization_id"},
		immaterial: []string{"description"},
		standsFor: func(m serviceAccountModel) []thing {
			return []thing{thingOf("service account", m.OrganizationID, m.Name)}
		},
		locate: byID(subjectIDRule(access.ServiceAccount)),
		list:   listSubjects(access.ServiceAccount),
		create: func(ctx context.Context, s *session, m *serviceAccountModel) error {
			u, err := s.CreateSubject(ctx, access.ServiceAccount, m.toAPI(nil))
			m.ID = text(u.ID)
			m.ClientID = text(u.ClientID)
			return err
		},
		read: func(ctx context.Context, s *session, m *serviceAccountModel) error {
			u, err := s.Subject(ctx, access.ServiceAccount, m.id())
			m.fromAPI(u)
			m.ClientID = text(u.ClientID)
			return err
		},
		update: func(ctx context.Context, s *session, m *serviceAccountModel, _ serviceAccountModel) error {
			_, err := s.UpdateSubject(ctx, access.ServiceAccount, m.id(), m.toAPI(nil))
			return err
		},
		remove: func(ctx context.Context, s *session, m serviceAccountModel) error {
			return s.DeleteSubject(ctx, access.ServiceAccount, m.id())
		},
	}
}
