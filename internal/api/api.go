// Package api holds the wire types and error codes that the server and its clients share.
// Request bodies are the inputs of package admin.
package api

import (
	"encoding/json"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Where the API is, and the headers that it uses.
const (
	Prefix = "/api/membership"
	// SCIMPrefix is followed by a directory's id.
	SCIMPrefix = "/scim/v2/"
	// ServerHeader is on every response, so that a client never takes another server's 404 for ours.
	ServerHeader      = "Membership-Server"
	RequestIDHeader   = "X-Request-Id"
	IdempotencyHeader = "Idempotency-Key"
	// ReceiptHeader names the apply that a write is part of, so that what its removals take along can come back.
	ReceiptHeader = "Membership-Receipt"
	// ClientIDPrefix begins every client id, as Formance's provider requires.
	ClientIDPrefix = "organization_"
)

// The pages for a person.
const (
	LinkPage     = "/login/link"
	DevicePage   = "/login/device"
	CallbackPage = "/login/callback"
	ConsolePage  = "/console/"
)

// GrantDeviceCode is the grant of RFC 8628.
const GrantDeviceCode = "urn:ietf:params:oauth:grant-type:device_code"

// The names that RFC 8693 gives the exchange of a workload's token.
const (
	GrantTokenExchange = "urn:ietf:params:oauth:grant-type:token-exchange"
	TokenTypeJWT       = "urn:ietf:params:oauth:token-type:jwt"
	TokenTypeID        = "urn:ietf:params:oauth:token-type:id_token"
	TokenTypeAccess    = "urn:ietf:params:oauth:token-type:access_token"
)

// Error is the body of every error response.
type Error struct {
	Code      refuse.Code `json:"errorCode"`
	Message   string      `json:"errorMessage"`
	Field     string      `json:"field,omitempty"`
	Missing   []string    `json:"missingScopes,omitempty"`
	Existing  string      `json:"existing,omitempty"`
	Outsider  string      `json:"outsider,omitempty"`
	RequestID string      `json:"requestId,omitempty"`
}

// Data is the body of a response.
type Data[T any] struct {
	Data T `json:"data"`
}

// Page is the body of a list. Next is the cursor of the following page, if there is one.
type Page[T any] struct {
	Data []T    `json:"data"`
	Next string `json:"next,omitempty"`
}

// Cursor is a list in Formance's paged form.
type Cursor[T any] struct {
	Page[T]
	PageSize int  `json:"pageSize"`
	HasMore  bool `json:"hasMore"`
}

// None is a missing body.
type None struct{}

// Caller is who a token stands for.
type Caller struct {
	ID           access.ID          `json:"id"`
	Email        string             `json:"email"`
	Kind         access.SubjectKind `json:"kind"`
	Name         string             `json:"name"`
	Organization access.ID          `json:"organizationId,omitempty"`
}

// NodeInput creates a node.
type NodeInput struct {
	Kind access.Kind `json:"kind"`
	admin.NodePatch
}

// Node is a node with its path.
type Node struct {
	access.Node
	Path         string    `json:"path"`
	Organization access.ID `json:"organizationId,omitempty"`
}

// Located is the id that a path stands for.
type Located struct {
	ID access.ID `json:"id"`
}

// Defaults is an organization's default policies, each empty if it has none.
type Defaults struct {
	Policy      string `json:"policy,omitempty"`
	StackPolicy string `json:"stackPolicy,omitempty"`
}

// Binding is a binding or a membership.
type Binding struct {
	access.Binding
	SubjectRef string `json:"subject"` // a user's address, otherwise the id
	PolicyRef  string `json:"policy"`
	Suspended  bool   `json:"suspended,omitempty"` // it gives nothing while its user is suspended
	Expired    bool   `json:"expired,omitempty"`
}

// Entitlement is an entitlement, with its policy and lists as HCL writes them.
type Entitlement struct {
	ID access.ID `json:"id"`
	admin.EntitlementInput
	// Addresses gives the address of each listed user, by id.
	Addresses map[access.ID]string `json:"addresses"`
}

// DirectoryInput writes a directory. An update without a token keeps the one that it has.
type DirectoryInput struct {
	admin.DirectoryInput
	Token string `json:"token,omitempty"`
}

// Directory is a directory, with its policy as HCL writes it and its SCIM base URL.
type Directory struct {
	access.Directory
	PolicyRef string `json:"policy"`
	URL       string `json:"url"`
}

// Roster is all members of a node.
type Roster struct {
	Manager   string            `json:"manager,omitempty"`
	Members   map[string]string `json:"members"` // address to policy
	UserIDs   map[string]string `json:"userIds,omitempty"`
	Suspended []string          `json:"suspended,omitempty"` // the members who hold nothing there meanwhile
}

// Suspension is a suspension with its user's address.
type Suspension struct {
	access.Suspension
	Email string `json:"email"`
}

// Scope is a scope, in Formance's form.
type Scope struct {
	ID          catalog.ScopeID `json:"id"`
	Label       string          `json:"label"`
	Class       catalog.Class   `json:"class"`
	Description string          `json:"description"`
	Protected   bool            `json:"protected"`
	CreatedAt   access.Time     `json:"createdAt"`
	UpdatedAt   access.Time     `json:"updatedAt"`
}

// ScopeInput names a scope to add to a policy.
type ScopeInput struct {
	Scope string `json:"scope"`
}

// Policy is a policy, in Formance's form.
type Policy struct {
	ID           catalog.PolicyID `json:"id"`
	Name         string           `json:"name"`
	Description  string           `json:"description"`
	Organization access.ID        `json:"organizationId,omitempty"`
	Protected    bool             `json:"protected"`
	Scopes       []Scope          `json:"scopes"`
	CreatedAt    access.Time      `json:"createdAt"`
	UpdatedAt    access.Time      `json:"updatedAt"`
}

// ScopeNames lists the names of the policy's scopes.
func (p Policy) ScopeNames() []string {
	names := make([]string, len(p.Scopes))
	for i, scope := range p.Scopes {
		names[i] = scope.Label
	}
	return names
}

// Subject is a group or a service account.
type Subject struct {
	access.Subject
	ClientID  string        `json:"clientId,omitempty"`
	Directory access.ID     `json:"directoryId,omitempty"` // that owns the group
	Members   []GroupMember `json:"members,omitempty"`
}

// GroupMember is a subject in a group.
type GroupMember struct {
	SubjectID access.ID `json:"subjectId,omitempty"`
	Subject   string    `json:"subject"`
	Suspended bool      `json:"suspended,omitempty"`
}

// CredentialInput adds a secret or a federated identity.
type CredentialInput struct {
	Kind      access.CredentialKind `json:"kind"`
	Secret    string                `json:"secret,omitempty"`
	Version   int64                 `json:"version,omitempty"`
	ExpiresAt access.Time           `json:"expiresAt,omitzero"`
	Issuer    string                `json:"issuer,omitempty"`
	Audience  string                `json:"audience,omitempty"`
	Claims    map[string]string     `json:"claims,omitempty"`
}

// TokenInput asks for a service account's token.
type TokenInput struct {
	TTL int64 `json:"ttl,omitempty"` // seconds
}

// Token is an access token, in OAuth's form.
type Token struct {
	AccessToken     string `json:"access_token"`
	TokenType       string `json:"token_type"`
	ExpiresIn       int64  `json:"expires_in"`
	IssuedTokenType string `json:"issued_token_type,omitempty"`
	RefreshToken    string `json:"refresh_token,omitempty"`
	IDToken         string `json:"id_token,omitempty"`
}

// Invitation is an invitation, in Formance's form.
type Invitation struct {
	ID           access.ID               `json:"id"`
	Organization access.ID               `json:"organizationId"`
	Email        string                  `json:"userEmail"`
	Status       access.InvitationStatus `json:"status"`
	Expired      bool                    `json:"expired"`
	PolicyID     catalog.PolicyID        `json:"policyId"`
	Policy       string                  `json:"policy"`
	Stacks       map[access.ID]string    `json:"stacks"`
	UserID       access.ID               `json:"userId,omitempty"`
	CreatorID    access.ID               `json:"creatorId"`
	// Formance's schema describes creatorId but requires creatorID, so both are sent.
	CreatorIDAgain access.ID   `json:"creatorID"`
	CreatedAt      access.Time `json:"creationDate"`
	UpdatedAt      access.Time `json:"updatedAt"`
	ExpiresAt      access.Time `json:"expiresAt"`
	// Path and Offers name the organization and all that the invitation gives, for a caller who may learn them.
	Path   string   `json:"organizationPath,omitempty"`
	Offers []string `json:"offers,omitempty"`
}

// LogEntry is one entry of the audit log, in Formance's form.
type LogEntry struct {
	Seq          int64       `json:"seq,string"`
	Date         access.Time `json:"date"`
	ActorID      access.ID   `json:"userId"`
	Action       string      `json:"action"`
	Organization access.ID   `json:"organizationId"`
	Data         LogData     `json:"data"`
}

// LogData is what happened, with names as they were at the time.
type LogData struct {
	Actor     string          `json:"actor"`
	Maker     string          `json:"maker,omitempty"` // who made the token with which the actor acted
	Count     int             `json:"count,omitempty"` // of the refused writes that one entry stands for
	NodeID    access.ID       `json:"nodeId"`
	Node      string          `json:"node"`
	Subject   string          `json:"subject,omitempty"`
	Summary   string          `json:"summary"`
	RequestID string          `json:"requestId,omitempty"`
	Before    json.RawMessage `json:"before,omitempty"`
	After     json.RawMessage `json:"after,omitempty"`
}

// ProviderAddress is the provider's source address in HCL.
const ProviderAddress = "terraform.local/local/membership"
