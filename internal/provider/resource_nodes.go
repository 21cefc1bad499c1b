package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/diag"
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
	m.ID = text(n.ID)
	m.ParentID = text(n.Parent)
	m.Name = text(n.Name)
	m.Path = text(n.Path)
}

func (nodeModel) forced() bool { return false }

func (m nodeModel) node() nodeModel { return m }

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
	patch.Tags = new(textsOf(m.Tags))
	patch.FixedPrimaryPolicy = m.FixedPrimaryPolicy.ValueBoolPointer()
	return patch
}

func (m *organizationModel) fromAPI(n api.Node) {
	m.removableNode.fromAPI(n)
	m.Tags = types.SetValueMust(types.StringType, values(n.Tags))
	m.FixedPrimaryPolicy = types.BoolValue(n.FixedPrimaryPolicy)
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
	return nodeResource[organizationModel](
		access.KindOrganization,
		"An organization: the home of members, custom policies, groups and service accounts.",
		attributes{
			"parent_id": defaulted(
				"The id of the parent organization."+moveHelp,
				string(access.System),
				nodeRule(access.ParentKinds(access.KindOrganization)...),
			),
			"tags": schema.SetAttribute{
				Optional:            true,
				Computed:            true,
				ElementType:         types.StringType,
				Validators:          []validator.Set{tagRule},
				Default:             setdefault.StaticValue(types.SetValueMust(types.StringType, nil)),
				MarkdownDescription: "Tags, which bindings with the reach `tag` follow.",
			},
			"fixed_primary_policy": toggle("Whether a member's own policy must be a built-in or product policy."),
			"force_destroy":        toggle(forceHelp),
		},
	)
}

func plainNodeResource(kind access.Kind, description string) managed {
	if kind == access.KindStack {
		return nodeResource[nodeModel](kind, description, nil)
	}
	return nodeResource[removableNode](kind, description, attributes{"force_destroy": toggle(forceHelp)})
}

func environmentResource() managed {
	return nodeResource[environmentModel](
		access.KindEnvironment,
		"An environment: a leaf of the tree, with members of its own.",
		attributes{
			"allow_external_members": toggle(
				"Whether users from outside the organization can be bound here. Such bindings also outlast a membership of the organization.",
			),
		},
	)
}

func nodeResource[M interface {
	model
	toAPI() admin.NodePatch
	forced() bool
	node() nodeModel
}, P interface {
	*M
	fromAPI(api.Node)
}](kind access.Kind, description string, own attributes) managed {
	all := attributes{
		"parent_id": required("The id of the node that holds it."+moveHelp, nodeRule(access.ParentKinds(kind)...)),
		"name":      nameAttribute("its siblings"),
		"path": schema.StringAttribute{
			Computed: true,
			MarkdownDescription: "The names from the top-level organization down, such as `acme/web/prod`. " +
				"After a node above is renamed or moved, it is the old path until the next refresh.",
		},
	}
	maps.Copy(all, own)
	return &definition[M]{
		name:        string(kind),
		description: description,
		attributes:  all,
		locate:      byNode(kind),
		immaterial:  []string{"force_destroy"},
		standsFor:   func(m M) []thing { return []thing{thingOf("node", m.node().ParentID, m.node().Name)} },
		advise: func(s *session, prior, plan *M, diags *diag.Diagnostics) {
			if prior != nil && plan != nil {
				adviseOnMove(s, (*prior).node(), (*plan).node(), diags)
			} else if prior != nil && !(*prior).forced() {
				adviseOnOrder(s, (*prior).node().ID, "unforced", "left", diags)
			}
		},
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

func adviseOnMove(s *session, prior, plan nodeModel, diags *diag.Diagnostics) {
	moves := !plan.ParentID.Equal(prior.ParentID)
	if moves {
		adviseOnOrder(s, prior.ParentID, "left", "unforced", diags)
	}
	kind := access.KindOf(prior.id())
	if isLeaf := kind == access.KindStack || kind == access.KindEnvironment; !isLeaf && (moves || !plan.Name.Equal(prior.Name)) {
		diags.AddWarning("Paths below this node change one apply late", "The nodes below "+prior.Path.ValueString()+" keep their old `path` "+
			"in this plan, as Terraform updates only resources whose arguments change. Ids stay the same. "+
			"If anything uses those paths, apply once more.")
	}
}

// adviseOnOrder notes that a node is left by a child, or destroyed without force, and warns if it is both.
func adviseOnOrder(s *session, node types.String, own, other string, diags *diag.Diagnostics) {
	s.plan.note(&s.plan.created, []thing{thingOf(own, node)})
	if s.plan.has(&s.plan.created, thingOf(other, node)) {
		diags.AddWarning(
			"A node is deleted before its contents move out",
			"Terraform deletes "+node.ValueString()+" before it moves what is in it, "+
				"so the apply will stop there and lose nothing. Keep that node in the configuration for one apply that makes the move, "+
				"and remove it in the next.",
		)
	}
}
