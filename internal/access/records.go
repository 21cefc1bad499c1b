package access

import (
	"fmt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// Record is one stored fact. A record is never changed once made: a write replaces it.
type Record interface {
	Key() Key
	putIn(*State)
	removeFrom(*State)
	visit(Visitor, Change)
}

// Key identifies a record among all others.
type Key struct {
	Table Table
	ID    string
}

// Table names a type of record.
type Table string

// The types of record.
const (
	Counters        Table = "counters"
	Products        Table = "products"
	Nodes           Table = "nodes"
	DeletedStacks   Table = "deleted_stacks"
	Policies        Table = "policies"
	Subjects        Table = "subjects"
	GroupMembers    Table = "group_members"
	Bindings        Table = "bindings"
	Credentials     Table = "credentials"
	Invitations     Table = "invitations"
	Items           Table = "items"
	Sessions        Table = "sessions"
	Suspensions     Table = "suspensions"
	Guardrails      Table = "guardrails"
	Remnants        Table = "remnants"
	Entitlements    Table = "entitlements"
	Requests        Table = "requests"
	Directories     Table = "directories"
	DirectoryUsers  Table = "directory_users"
	DirectoryGroups Table = "directory_groups"
)

// Node is a place in the tree.
type Node struct {
	ID                   ID               `json:"id"`
	Kind                 Kind             `json:"kind"`
	Parent               ID               `json:"parentId,omitempty"`
	Name                 string           `json:"name"`
	Tags                 []string         `json:"tags,omitempty"`
	FixedPrimaryPolicy   bool             `json:"fixedPrimaryPolicy,omitempty"`
	AllowExternalMembers bool             `json:"allowExternalMembers,omitempty"`
	DefaultPolicy        catalog.PolicyID `json:"defaultPolicyId,omitempty"`
	DefaultStackPolicy   catalog.PolicyID `json:"defaultStackPolicyId,omitempty"`
	// Manager marks the one membership_members resource that owns the node's members.
	Manager string `json:"manager,omitempty"`
	// Declared marks a node that Terraform has written, and DefaultsDeclared the same of its defaults.
	Declared         bool   `json:"declared,omitempty"`
	DefaultsDeclared bool   `json:"defaultsDeclared,omitempty"`
	Labels           Labels `json:"labels,omitzero"`
	CreatedAt        Time   `json:"createdAt,omitzero"`
	UpdatedAt        Time   `json:"updatedAt,omitzero"`
}

// Labels is what Formance's clients keep on a node. None of it changes an answer.
type Labels struct {
	Domain     string            `json:"domain,omitempty"`
	Owner      ID                `json:"ownerId,omitempty"`
	Region     string            `json:"region,omitempty"`
	Version    string            `json:"version,omitempty"`
	Metadata   map[string]string `json:"metadata,omitempty"`
	DisabledAt Time              `json:"disabledAt,omitzero"`
}

// DeletedStack is a stack that has left the tree and can be restored.
type DeletedStack struct {
	Stack     Node `json:"stack"`
	DeletedAt Time `json:"deletedAt"`
}

// Policy is a named set of scopes.
type Policy struct {
	ID           catalog.PolicyID `json:"id"`
	Name         string           `json:"name"`
	Description  string           `json:"description,omitempty"`
	Organization ID               `json:"organizationId,omitempty"`
	Product      string           `json:"product,omitempty"`
	Scopes       catalog.ScopeSet `json:"scopes"`
	// Declared marks a policy that Terraform has written. It owns all the scopes with ListDeclared, else those in DeclaredScopes.
	Declared       bool             `json:"declared,omitempty"`
	ListDeclared   bool             `json:"listDeclared,omitempty"`
	DeclaredScopes catalog.ScopeSet `json:"declaredScopes,omitempty"`
	CreatedAt      Time             `json:"createdAt,omitzero"`
	UpdatedAt      Time             `json:"updatedAt,omitzero"`
}

// Protected reports whether the policy is built in or a product's.
func (p *Policy) Protected() bool { return p.Organization == "" }

// Label names the policy so that a custom one cannot pass for a built-in one.
func (p *Policy) Label() string {
	if p.Protected() {
		return p.Name
	}
	return p.Name + " (custom)"
}

// Subject is a user, a group or a service account.
type Subject struct {
	ID           ID          `json:"id"`
	Kind         SubjectKind `json:"kind"`
	Name         string      `json:"name"` // a user's is the folded address
	Organization ID          `json:"organizationId,omitempty"`
	Description  string      `json:"description,omitempty"`
	// IntroducedBy is the organization that first named a user, whose limit on addresses they count towards.
	IntroducedBy ID `json:"introducedBy,omitempty"`
	// Declared marks a group or an account that Terraform has written, and ListDeclared a group whose members it owns.
	Declared     bool `json:"declared,omitempty"`
	ListDeclared bool `json:"listDeclared,omitempty"`
	// Identity is the issuer and the sub to which a user's address was tied at their first sign-in.
	Identity  string `json:"identity,omitempty"`
	CreatedAt Time   `json:"createdAt,omitzero"`
	UpdatedAt Time   `json:"updatedAt,omitzero"`
}

// GroupMember is a subject's place in a group.
type GroupMember struct {
	Group   ID `json:"groupId"`
	Subject ID `json:"subjectId"`
	// Declared marks a place that a membership_group_member resource made.
	Declared bool `json:"declared,omitempty"`
}

// Binding gives a subject a policy on the nodes that it reaches.
type Binding struct {
	ID      ID               `json:"id"`
	Subject ID               `json:"subjectId"`
	Node    ID               `json:"nodeId"`
	Policy  catalog.PolicyID `json:"policyId"`
	Reach   Reach            `json:"reach"`
	Tag     string           `json:"tag,omitempty"`
	// ExpiresAt is the first moment at which it gives nothing. A membership has none.
	ExpiresAt Time `json:"expiresAt,omitzero"`
	// Member marks a user's one membership of an organization, stack or environment.
	Member bool `json:"member,omitempty"`
	// Declared marks a binding that a Terraform resource of its own has written.
	Declared bool `json:"declared,omitempty"`
}

// CredentialKind tells secrets from federated identities.
type CredentialKind string

// The kinds of credential.
const (
	Secret            CredentialKind = "secret"
	FederatedIdentity CredentialKind = "federated_identity"
)

// Credential is a way to sign in as a service account.
type Credential struct {
	ID        ID                `json:"id"`
	Kind      CredentialKind    `json:"kind"`
	Account   ID                `json:"serviceAccountId"`
	Hash      string            `json:"hash,omitempty"`
	Hint      string            `json:"hint,omitempty"` // the last characters of a secret that the server made
	Version   int64             `json:"version,omitempty"`
	Rotation  int64             `json:"rotation,omitempty"` // how often the secret was replaced in place
	Issuer    string            `json:"issuer,omitempty"`
	Audience  string            `json:"audience,omitempty"`
	Claims    map[string]string `json:"claims,omitempty"`
	AddedBy   ID                `json:"addedBy,omitempty"`
	ExpiresAt Time              `json:"expiresAt,omitzero"`
	CreatedAt Time              `json:"createdAt,omitzero"`
}

// Redacted returns the credential without anything derived from its secret.
func (c *Credential) Redacted() *Credential {
	public := *c
	public.Hash = ""
	public.Hint = ""
	return &public
}

// InvitationStatus is how far an invitation has come.
type InvitationStatus string

// The states of an invitation. One that has expired stays Pending, as on Formance's wire.
const (
	Pending  InvitationStatus = "PENDING"
	Accepted InvitationStatus = "ACCEPTED"
	Rejected InvitationStatus = "REJECTED"
	// Cancelled is an invitation that ended with the removal of its sender or its invitee.
	Cancelled InvitationStatus = "CANCELLED"
)

// Invitation offers a membership to an address.
type Invitation struct {
	ID           ID                      `json:"id"`
	Organization ID                      `json:"organizationId"`
	Email        string                  `json:"email"` // as the sender wrote it
	User         ID                      `json:"userId"`
	Policy       catalog.PolicyID        `json:"policyId"`
	Stacks       map[ID]catalog.PolicyID `json:"stacks,omitempty"`
	Status       InvitationStatus        `json:"status"`
	Sender       ID                      `json:"senderId"`
	ExpiresAt    Time                    `json:"expiresAt"`
	CreatedAt    Time                    `json:"createdAt"`
	UpdatedAt    Time                    `json:"updatedAt"`
}

// Open reports whether the invitation can still be accepted.
func (i *Invitation) Open(now Time) bool { return i.Status == Pending && !i.ExpiresAt.Passed(now) }

// Product is a registered set of scopes. Its policies are records of their own.
type Product struct {
	Name   string           `json:"name"`
	Scopes []*catalog.Scope `json:"scopes"`
}

// Counter holds the last integer ids given out, so that none is used twice.
type Counter struct {
	Policy catalog.PolicyID `json:"policy"`
	Scope  catalog.ScopeID  `json:"scope"`
}

func (n *Node) Key() Key         { return Key{Nodes, string(n.ID)} }
func (d *DeletedStack) Key() Key { return Key{DeletedStacks, string(d.Stack.ID)} }
func (p *Policy) Key() Key       { return Key{Policies, p.ID.String()} }
func (s *Subject) Key() Key      { return Key{Subjects, string(s.ID)} }
func (m *GroupMember) Key() Key  { return Key{GroupMembers, fmt.Sprintf("%s/%s", m.Group, m.Subject)} }
func (b *Binding) Key() Key      { return Key{Bindings, string(b.ID)} }
func (c *Credential) Key() Key   { return Key{Credentials, string(c.ID)} }
func (i *Invitation) Key() Key   { return Key{Invitations, string(i.ID)} }
func (p *Product) Key() Key      { return Key{Products, p.Name} }
func (*Counter) Key() Key        { return Key{Counters, "ids"} }
