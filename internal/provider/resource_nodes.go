package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/setdefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

type nodeModel struct {
	identified
	ParentID types.String `tfsdk:"parent_id"`
	Name     types.String `tfsdk:"name"`
	Path     types.String `tfsdk:"path"`
}

func (m nodeModel) toAPI() admin.NodePatch {
	return admin.NodePatch{Name: m.Name.ValueStringPointer(), Parent: new(idOf(m.ParentID))}
}

func (m *nodeModel) fromAPI(n api.Node) {
	m.ID, m.ParentID, m.Name, m.Path = text(n.ID), text(n.Parent), text(n.Name), text(n.Path)
}

func (nodeModel) forced() bool { return false }

// removableNode adds what the nodes that can have children share.
type removableNode struct {
	nodeModel
	ForceDestroy types.Bool `tfsdk:"force_destroy"`
}

func (m *removableNode) fromAPI(n api.Node) {
	m.nodeModel.fromAPI(n)
	m.ForceDestroy = types.BoolValue(m.ForceDestroy.ValueBool())
}

func (m removableNode) forced() bool { return m.ForceDestroy.ValueBool() }

type organizationModel struct {
	removableNode
	Tags               types.Set  `tfsdk:"tags"`
	FixedPrimaryPolicy types.Bool `tfsdk:"fixed_primary_policy"`
}

func (m organizationModel) toAPI() admin.NodePatch {
	patch := m.nodeModel.toAPI()
	patch.Tags, patch.FixedPrimaryPolicy = new(textsOf(m.Tags)), m.FixedPrimaryPolicy.ValueBoolPointer()
	return patch
}

func (m *organizationModel) fromAPI(n api.Node) {
	m.removableNode.fromAPI(n)
	m.Tags, m.FixedPrimaryPolicy = types.SetValueMust(types.StringType, values(n.Tags)), types.BoolValue(n.FixedPrimaryPolicy)
}

type environmentModel struct {
	nodeModel
	AllowExternalMembers types.Bool `tfsdk:"allow_external_members"`
}

func (m environmentModel) toAPI() admin.NodePatch {
	patch := m.nodeModel.toAPI()
	patch.AllowExternalMembers = m.AllowExternalMembers.ValueBoolPointer()
	return patch
}

func (m *environmentModel) fromAPI(n api.Node) {
	m.nodeModel.fromAPI(n)
	m.AllowExternalMembers = types.BoolValue(n.AllowExternalMembers)
}

const (
	moveHelp  = " Changing it moves the node, which keeps its id and bindings."
	forceHelp = "Whether destroying it also deletes all that it still contains. Apply this before destroying."
)

func organizationResource() managed {
	return nodeResource[organizationModel](access.KindOrganization, "An organization: the home of members, custom policies, groups and service accounts.", attributes{
		"parent_id": defaulted("The id of the parent organization."+moveHelp, string(access.System), nodeRule(access.ParentKinds(access.KindOrganization)...)),
		"tags": schema.SetAttribute{Optional: true, Computed: true, ElementType: types.StringType, Validators: []validator.Set{tagRule},
			Default: setdefault.StaticValue(types.SetValueMust(types.StringType, nil)), MarkdownDescription: "Tags, which bindings with the reach `tag` follow."},
		"fixed_primary_policy": toggle("Whether a member's own policy must be a built-in or product policy."),
		"force_destroy":        toggle(forceHelp),
	})
}

func plainNodeResource(kind access.Kind, description string) managed {
	if kind == access.KindStack {
		return nodeResource[nodeModel](kind, description, nil)
	}
	return nodeResource[removableNode](kind, description, attributes{"force_destroy": toggle(forceHelp)})
}

func environmentResource() managed {
	return nodeResource[environmentModel](access.KindEnvironment, "An environment: a leaf of the tree, with members of its own.", attributes{
		"allow_external_members": toggle("Whether users from outside the organization can be bound here. Such bindings also outlast a membership of the organization."),
	})
}

func nodeResource[M interface {
	model
	toAPI() admin.NodePatch
	forced() bool
}, P interface {
	*M
	fromAPI(api.Node)
}](kind access.Kind, description string, own attributes) managed {
	all := attributes{
		"parent_id": required("The id of the node that holds it."+moveHelp, nodeRule(access.ParentKinds(kind)...)),
		"name":      nameAttribute("its siblings"),
		"path":      schema.StringAttribute{Computed: true, MarkdownDescription: "The names from the top-level organization down, such as `acme/web/prod`."},
	}
	maps.Copy(all, own)
	return &definition[M]{
		name: string(kind), description: description, attributes: all, locate: byNode(kind),
		create: func(ctx context.Context, s *session, m *M) error {
			n, err := s.CreateNode(ctx, api.NodeInput{Kind: kind, NodePatch: (*m).toAPI()})
			P(m).fromAPI(n)
			return err
		},
		read: func(ctx context.Context, s *session, m *M) error {
			n, err := s.Node(ctx, (*m).id())
			P(m).fromAPI(n)
			return err
		},
		update: func(ctx context.Context, s *session, m *M, prior M) error {
			n, err := s.UpdateNode(ctx, prior.id(), (*m).toAPI())
			P(m).fromAPI(n)
			return err
		},
		remove: func(ctx context.Context, s *session, m M) error { return s.DeleteNode(ctx, m.id(), m.forced()) },
		list: func(ctx context.Context, s *session, node access.ID) ([]listing, error) {
			nodes, err := s.Nodes(ctx, string(node), kind)
			return each(nodes, func(n api.Node) listing { return listing{n.ID, n.Path} }), err
		},
	}
}
