package provider

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

func membersData() datasource.DataSource {
	type members struct {
		Node      string     `tfsdk:"node"`
		Members   types.Map  `tfsdk:"members"`
		Suspended types.List `tfsdk:"suspended"`
	}
	return &lookup[members]{
		name:        "members",
		description: "Lists the members of an organization, stack or environment.",
		attributes: dataAttributes{
			"node": nodeArgument,
			"members": schema.MapAttribute{
				Computed:            true,
				ElementType:         types.StringType,
				MarkdownDescription: "Each member's address, and their policy: the name of a protected one, else its id.",
			},
			"suspended": resultList("The members who hold nothing there while they are suspended."),
		},
		read: func(ctx context.Context, s *session, m *members) error {
			node, err := s.Locate(ctx, m.Node)
			if err != nil {
				return err
			}
			roster, err := s.Roster(ctx, node, false)
			m.Members = mapOf(roster.Members)
			m.Suspended = listOf(roster.Suspended)
			return err
		},
	}
}

func groupData() datasource.DataSource {
	type group struct {
		subjectModel
		Members types.List `tfsdk:"members"`
	}
	return &lookup[group]{
		name:        "group",
		description: "Looks a group up by name, such as one that a directory has made.",
		attributes: dataAttributes{
			"organization_id": argument("The id of the organization that owns it.", nodeRule(access.KindOrganization)),
			"name":            argument("Its name, in any letter case."),
			"id":              result("Its id."),
			"description":     result("What it is for."),
			"members":         resultList("Its users by address, and its service accounts by id."),
		},
		read: func(ctx context.Context, s *session, m *group) error {
			found, err := s.findGroup(ctx, idOf(m.OrganizationID), m.Name.ValueString())
			m.ID = text(found.ID)
			m.Description = text(found.Description)
			m.Members = listOf(each(found.Members, func(member api.GroupMember) string { return member.Subject }))
			return err
		},
	}
}

func (s *session) findGroup(ctx context.Context, org access.ID, name string) (api.Subject, error) {
	all, err := s.Subjects(ctx, access.Group, org)
	if err != nil {
		return api.Subject{}, err
	}
	for _, group := range all {
		if strings.EqualFold(group.Name, access.GroupNameFor(name)) {
			return group, nil
		}
	}
	near := phrase.DidYouMean(name, slices.Values(each(all, func(group api.Subject) string { return group.Name })))
	return api.Subject{}, fmt.Errorf("there is no group named %q that you can read here%s; check the name and your access", name, near)
}
