package client

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strconv"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

var collections = map[access.SubjectKind]string{access.Group: "/groups", access.ServiceAccount: "/service-accounts"}

// Locate turns a node's id or path into its id.
func (c *Client) Locate(ctx context.Context, node string) (access.ID, error) {
	if access.KindOf(access.ID(node)) != "" {
		return access.ID(node), nil
	}
	found, err := get[api.Located](ctx, c, with("/locate", "node", node))
	return found.ID, err
}

// Me returns who the client is signed in as.
func (c *Client) Me(ctx context.Context) (api.Caller, error) {
	return get[api.Caller](ctx, c, "/me")
}

// Check asks whether a subject holds a scope on a node.
func (c *Client) Check(ctx context.Context, subject, scope, node string) (access.Decision, error) {
	return get[access.Decision](ctx, c, with(with(with("/check", "subject", subject), "scope", scope), "node", node))
}

// Who asks who holds a scope on a node.
func (c *Client) Who(ctx context.Context, scope, node string) ([]access.Holder, error) {
	return get[[]access.Holder](ctx, c, with(with("/who", "scope", scope), "node", node))
}

// Access asks what a subject holds on a node, or with no node anywhere.
func (c *Client) Access(ctx context.Context, subject, node string) (admin.Permissions, error) {
	return get[admin.Permissions](ctx, c, with(with("/access", "subject", subject), "node", node))
}

// Snapshot reads all that the caller may read.
func (c *Client) Snapshot(ctx context.Context) (*access.Snapshot, error) {
	return get[*access.Snapshot](ctx, c, "/snapshot")
}

// Focus is whose bindings and group places are to change, and on which nodes. A whole group stands for its members too.
type Focus struct{ Subjects, WholeGroups, Nodes []string }

// SnapshotAbout reads what bears on a focus, or with none all. The server may send more than is asked for.
func (c *Client) SnapshotAbout(ctx context.Context, f *Focus) (*access.Snapshot, error) {
	if f == nil {
		return c.Snapshot(ctx)
	}
	query := url.Values{"aboutSubject": f.Subjects, "aboutGroup": f.WholeGroups, "aboutNode": f.Nodes}
	return get[*access.Snapshot](ctx, c, "/snapshot?"+query.Encode())
}

// Log reads one page of a node's audit log.
func (c *Client) Log(ctx context.Context, node access.ID, cursor string, size int) (api.Cursor[api.LogEntry], error) {
	return c.SearchLog(ctx, node, LogFilter{}, cursor, size)
}

// LogFilter selects entries of the audit log. What is empty matches all.
type LogFilter struct {
	Since, Until           access.Time
	Actor, Subject, Action string
}

// SearchLog reads one page of the entries that pass a filter.
func (c *Client) SearchLog(
	ctx context.Context,
	node access.ID,
	f LogFilter,
	cursor string,
	size int,
) (api.Cursor[api.LogEntry], error) {
	query := url.Values{
		"cursor":   {cursor},
		"pageSize": {strconv.Itoa(size)},
		"actor":    {f.Actor},
		"subject":  {f.Subject},
		"action":   {f.Action},
	}
	if f.Since != 0 {
		query.Set("since", f.Since.String())
	}
	if f.Until != 0 {
		query.Set("until", f.Until.String())
	}
	return get[api.Cursor[api.LogEntry]](ctx, c, at("/nodes/{}/logs", node)+"?"+query.Encode())
}

// Invitations lists an organization's invitations.
func (c *Client) Invitations(ctx context.Context, org access.ID) ([]api.Invitation, error) {
	return all[api.Invitation](ctx, c, at("/organizations/{}/invitations", org))
}

// Node reads a node.
func (c *Client) Node(ctx context.Context, id access.ID) (api.Node, error) {
	return get[api.Node](ctx, c, at("/nodes/{}", id))
}

// Nodes lists the readable nodes of a kind below a node.
func (c *Client) Nodes(ctx context.Context, under string, kind access.Kind) ([]api.Node, error) {
	return all[api.Node](ctx, c, with(with("/nodes", "under", under), "kind", string(kind)))
}

// CreateNode creates a node.
func (c *Client) CreateNode(ctx context.Context, in api.NodeInput) (api.Node, error) {
	return send[api.Node](ctx, c, http.MethodPost, "/nodes", in)
}

// UpdateNode renames, moves or configures a node.
func (c *Client) UpdateNode(ctx context.Context, id access.ID, in admin.NodePatch) (api.Node, error) {
	return send[api.Node](ctx, c, http.MethodPatch, at("/nodes/{}", id), in)
}

// DeleteNode deletes a node.
func (c *Client) DeleteNode(ctx context.Context, id access.ID, force bool) error {
	return remove(ctx, c, with(at("/nodes/{}", id), "force", strconv.FormatBool(force)))
}

// Defaults reads an organization's defaults.
func (c *Client) Defaults(ctx context.Context, org access.ID) (api.Defaults, error) {
	return get[api.Defaults](ctx, c, at("/organizations/{}/defaults", org))
}

// CreateDefaults sets defaults where there are none.
func (c *Client) CreateDefaults(ctx context.Context, org access.ID, in api.Defaults) (api.Defaults, error) {
	return send[api.Defaults](ctx, c, http.MethodPost, at("/organizations/{}/defaults", org), in)
}

// SetDefaults replaces an organization's defaults.
func (c *Client) SetDefaults(ctx context.Context, org access.ID, in api.Defaults) (api.Defaults, error) {
	return send[api.Defaults](ctx, c, http.MethodPut, at("/organizations/{}/defaults", org), in)
}

// Member reads a member.
func (c *Client) Member(ctx context.Context, node access.ID, user string) (api.Binding, error) {
	return get[api.Binding](ctx, c, at("/nodes/{}/members/{}", string(node), user))
}

// AddMember adds a member.
func (c *Client) AddMember(ctx context.Context, node access.ID, in admin.MemberInput) (api.Binding, error) {
	return send[api.Binding](ctx, c, http.MethodPost, at("/nodes/{}/members", node), in)
}

// UpdateMember changes a member's policy.
func (c *Client) UpdateMember(ctx context.Context, node access.ID, in admin.MemberInput) (api.Binding, error) {
	return send[api.Binding](ctx, c, http.MethodPut, at("/nodes/{}/members/{}", string(node), in.User), in)
}

// RemoveMember removes a member.
func (c *Client) RemoveMember(ctx context.Context, node access.ID, user string) error {
	return remove(ctx, c, at("/nodes/{}/members/{}", string(node), user))
}

// Roster reads all members of a node in one request.
func (c *Client) Roster(ctx context.Context, node access.ID, userIDs bool) (api.Roster, error) {
	return get[api.Roster](ctx, c, with(at("/nodes/{}/members", node), "userIds", strconv.FormatBool(userIDs)))
}

// SetRoster replaces all members of a node in one request.
func (c *Client) SetRoster(ctx context.Context, node access.ID, in admin.RosterInput) error {
	return act(ctx, c, http.MethodPut, at("/nodes/{}/members", node), in)
}

// Binding reads a binding.
func (c *Client) Binding(ctx context.Context, id access.ID) (api.Binding, error) {
	return get[api.Binding](ctx, c, at("/bindings/{}", id))
}

// Bindings lists the bindings on a node, memberships excepted.
func (c *Client) Bindings(ctx context.Context, node access.ID) ([]api.Binding, error) {
	return all[api.Binding](ctx, c, at("/nodes/{}/bindings", node))
}

// Bind creates a binding.
func (c *Client) Bind(ctx context.Context, in admin.BindingInput) (api.Binding, error) {
	return c.putBinding(ctx, http.MethodPost, "", in)
}

// Rebind changes a binding.
func (c *Client) Rebind(ctx context.Context, id access.ID, in admin.BindingInput) (api.Binding, error) {
	return c.putBinding(ctx, http.MethodPut, at("/{}", id), in)
}

var errNoExpiries = errors.New("the server is too old to let a binding expire, so nothing was written; upgrade the server")

// putBinding sends an expiry by a route of its own, since an older server would ignore the field and give access for good.
func (c *Client) putBinding(ctx context.Context, method, which string, in admin.BindingInput) (api.Binding, error) {
	if in.ExpiresAt == 0 {
		return send[api.Binding](ctx, c, method, "/bindings"+which, in)
	}
	b, err := send[api.Binding](ctx, c, method, "/expiring-bindings"+which, in)
	if CodeOf(err) == refuse.NotServed {
		return b, errNoExpiries
	}
	return b, err
}

// Unbind deletes a binding.
func (c *Client) Unbind(ctx context.Context, id access.ID) error {
	return remove(ctx, c, at("/bindings/{}", id))
}

// Scopes lists all scopes.
func (c *Client) Scopes(ctx context.Context) ([]api.Scope, error) {
	return get[[]api.Scope](ctx, c, "/scopes")
}

// Policy reads a policy by id, or a protected one by name.
func (c *Client) Policy(ctx context.Context, ref string) (api.Policy, error) {
	return get[api.Policy](ctx, c, at("/policies/{}", ref))
}

// Policies lists the policies that can be bound on a node.
func (c *Client) Policies(ctx context.Context, node access.ID) ([]api.Policy, error) {
	return all[api.Policy](ctx, c, at("/organizations/{}/policies", node))
}

// ProtectedPolicies lists the built-in and product policies.
func (c *Client) ProtectedPolicies(ctx context.Context) ([]api.Policy, error) {
	return all[api.Policy](ctx, c, "/policies")
}

// CreatePolicy creates a custom policy.
func (c *Client) CreatePolicy(ctx context.Context, org access.ID, in admin.PolicyInput) (api.Policy, error) {
	return send[api.Policy](ctx, c, http.MethodPost, at("/organizations/{}/policies", org), in)
}

// UpdatePolicy changes a custom policy.
func (c *Client) UpdatePolicy(ctx context.Context, ref string, in admin.PolicyInput) (api.Policy, error) {
	return send[api.Policy](ctx, c, http.MethodPut, at("/policies/{}", ref), in)
}

// DeletePolicy deletes a custom policy.
func (c *Client) DeletePolicy(ctx context.Context, ref string, force bool) error {
	return remove(ctx, c, with(at("/policies/{}", ref), "force", strconv.FormatBool(force)))
}

// AddScope adds a scope that a policy lacks.
func (c *Client) AddScope(ctx context.Context, policy, scope string) error {
	return act(ctx, c, http.MethodPost, at("/policies/{}/scopes", policy), api.ScopeInput{Scope: scope})
}

// RemoveScope takes a scope out of a policy.
func (c *Client) RemoveScope(ctx context.Context, policy, scope string) error {
	return remove(ctx, c, at("/policies/{}/scopes/{}", policy, scope))
}

// Product reads a product.
func (c *Client) Product(ctx context.Context, name string) (admin.ProductInput, error) {
	return get[admin.ProductInput](ctx, c, at("/products/{}", name))
}

// CreateProduct registers a product.
func (c *Client) CreateProduct(ctx context.Context, in admin.ProductInput) (admin.ProductInput, error) {
	return send[admin.ProductInput](ctx, c, http.MethodPost, "/products", in)
}

// UpdateProduct replaces a product's definition.
func (c *Client) UpdateProduct(ctx context.Context, in admin.ProductInput) (admin.ProductInput, error) {
	return send[admin.ProductInput](ctx, c, http.MethodPut, at("/products/{}", in.Name), in)
}

// DeleteProduct removes a product.
func (c *Client) DeleteProduct(ctx context.Context, name string) error {
	return remove(ctx, c, at("/products/{}", name))
}

// Subject reads a group or a service account.
func (c *Client) Subject(ctx context.Context, kind access.SubjectKind, id access.ID) (api.Subject, error) {
	return get[api.Subject](ctx, c, at(collections[kind]+"/{}", id))
}

// Subjects lists an organization's groups or service accounts.
func (c *Client) Subjects(ctx context.Context, kind access.SubjectKind, org access.ID) ([]api.Subject, error) {
	return all[api.Subject](ctx, c, at("/nodes/{}", org)+collections[kind])
}

// CreateSubject creates a group or a service account.
func (c *Client) CreateSubject(ctx context.Context, kind access.SubjectKind, in admin.SubjectInput) (api.Subject, error) {
	return send[api.Subject](ctx, c, http.MethodPost, collections[kind], in)
}

// UpdateSubject changes a group or a service account.
func (c *Client) UpdateSubject(ctx context.Context, kind access.SubjectKind, id access.ID, in admin.SubjectInput) (api.Subject, error) {
	return send[api.Subject](ctx, c, http.MethodPut, at(collections[kind]+"/{}", id), in)
}

// DeleteSubject deletes a group or a service account.
func (c *Client) DeleteSubject(ctx context.Context, kind access.SubjectKind, id access.ID) error {
	return remove(ctx, c, at(collections[kind]+"/{}", id))
}

// GroupMember reads a subject's place in a group.
func (c *Client) GroupMember(ctx context.Context, group access.ID, subject string) (api.GroupMember, error) {
	return get[api.GroupMember](ctx, c, at("/groups/{}/members/{}", string(group), subject))
}

// AddToGroup puts a subject in a group.
func (c *Client) AddToGroup(ctx context.Context, group access.ID, subject string) (api.GroupMember, error) {
	return send[api.GroupMember](ctx, c, http.MethodPost, at("/groups/{}/members", group), api.GroupMember{Subject: subject})
}

// RemoveFromGroup takes a subject out of a group.
func (c *Client) RemoveFromGroup(ctx context.Context, group access.ID, subject string) error {
	return remove(ctx, c, at("/groups/{}/members/{}", string(group), subject))
}

// Credential reads a secret, without its value, or a federated identity.
func (c *Client) Credential(ctx context.Context, id access.ID) (access.Credential, error) {
	return get[access.Credential](ctx, c, at("/credentials/{}", id))
}

// AddCredential adds a secret or a federated identity.
func (c *Client) AddCredential(ctx context.Context, account access.ID, in api.CredentialInput) (access.Credential, error) {
	return send[access.Credential](ctx, c, http.MethodPost, at("/service-accounts/{}/credentials", account), in)
}

// DeleteCredential deletes a secret or a federated identity.
func (c *Client) DeleteCredential(ctx context.Context, id access.ID) error {
	return remove(ctx, c, at("/credentials/{}", id))
}

// Token makes a token for a service account.
func (c *Client) Token(ctx context.Context, account access.ID, in api.TokenInput) (api.Token, error) {
	return send[api.Token](ctx, c, http.MethodPost, at("/service-accounts/{}/tokens", account), in)
}

// Invitation reads an invitation.
func (c *Client) Invitation(ctx context.Context, id access.ID) (api.Invitation, error) {
	return get[api.Invitation](ctx, c, at("/invitations/{}", id))
}

// OwnInvitations lists the invitations to the caller.
func (c *Client) OwnInvitations(ctx context.Context) ([]api.Invitation, error) {
	return all[api.Invitation](ctx, c, "/me/invitations")
}

// Invite invites an address.
func (c *Client) Invite(ctx context.Context, org access.ID, in admin.InvitationInput) (api.Invitation, error) {
	return send[api.Invitation](ctx, c, http.MethodPost, at("/organizations/{}/invitations", org), in)
}

// AnswerInvitation answers an invitation to the caller with "accept" or "reject".
func (c *Client) AnswerInvitation(ctx context.Context, id access.ID, answer string) error {
	return act(ctx, c, http.MethodPost, at("/me/invitations/{}/{}", string(id), answer), api.None{})
}

// DeleteInvitation withdraws an invitation.
func (c *Client) DeleteInvitation(ctx context.Context, org, id access.ID) error {
	return remove(ctx, c, at("/organizations/{}/invitations/{}", org, id))
}

// RotateSecret replaces a secret in one step.
func (c *Client) RotateSecret(ctx context.Context, id access.ID, in api.CredentialInput) error {
	return act(ctx, c, http.MethodPut, at("/credentials/{}", id), in)
}

// ReleaseRoster ends the claim of a membership_members resource on a node.
func (c *Client) ReleaseRoster(ctx context.Context, node access.ID) error {
	return remove(ctx, c, at("/nodes/{}/manager", node))
}

// Restore runs one round of putting back what the client's removals took along.
func (c *Client) Restore(ctx context.Context) (admin.Restoration, error) {
	return send[admin.Restoration](ctx, c, http.MethodPost, "/receipt/restore", api.None{})
}
