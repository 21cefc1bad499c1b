package catalog

import (
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// The built-in policies that the model's own rules name.
const (
	StackGuest        PolicyID = 1
	StackAdmin        PolicyID = 2
	OrganizationOwner PolicyID = 10 // OrganizationAdminStackAdmin
	NoAccess          PolicyID = 101
	Guest             PolicyID = 102
	Reseller          PolicyID = 106
	Operator          PolicyID = 107
	EnvironmentOwner  PolicyID = 115
)

// builtinPolicies is the catalog of policies. As with scopes, an id never changes.
var builtinPolicies = func() []*BuiltinPolicy {
	var (
		stackUsers   = organization("ListStackUsers ReadStackUser CreateStackUser UpdateStackUser DeleteStackUser")
		stackModules = organization("ListStackModules EnableStackModule DisableStackModule")
		stackGuest   = union(MustSet("stack:Read"), organization("ReadStack ListStackModules"))
		stackAdmin   = union(stackGuest, stackUsers, stackModules, MustSet("stack:Write"),
			organization("CreateStack UpdateStack DeleteStack EnableStack DisableStack RestoreStack UpgradeStack"))
		orgGuest = union(MustSet("stack:Read"),
			organization("Read ListUsers ReadUser ListPolicies ReadPolicy ListRegions ReadRegion ListStacks ReadStack"))
		formance      = ScopeSet{1<<57 - 2} // ids 1 to 56
		orgAdmin      = formance.Minus(union(stackUsers, stackModules))
		viewer        = MustSet("*:Read")
		editor        = MustSet("*:Read *:Write")
		administrator = MustSet("*:Read *:Write *:Admin")
		owner         = union(administrator, organization("Create Delete"))
		people        = union(MustSet("group:Create group:Update group:Delete"), organization(`
			CreateUser UpdateUser DeleteUser CreatePolicy UpdatePolicy DeletePolicy CreateClient UpdateClient DeleteClient
			CreateInvitation UpdateInvitation AcceptInvitation RejectInvitation DeleteInvitation`))
		roleReader  = MustSet("iam.role.get iam.role.list")
		memberAdmin = union(roleReader, MustSet("iam.member.get iam.member.add iam.member.remove"))
		envViewer   = MustSet("environment:Read deployment:Read")
		envEditor   = union(envViewer, MustSet("environment:Provision deployment:Create"))
	)
	policy := func(id PolicyID, name, description string, sets ...ScopeSet) *BuiltinPolicy {
		return &BuiltinPolicy{ID: id, Name: name, Description: description, Scopes: union(sets...)}
	}
	return []*BuiltinPolicy{
		policy(StackGuest, "StackGuest", "Reads a stack and its services.", stackGuest),
		policy(StackAdmin, "StackAdmin", "Runs a stack: its services, life cycle, users and modules.", stackAdmin),
		policy(4, "OrganizationGuest", "Sees the organization, its members, policies and stacks.", orgGuest),
		policy(5, "OrganizationGuestStackGuest", "OrganizationGuest with StackGuest.", orgGuest, stackGuest),
		policy(6, "OrganizationGuestStackAdmin", "OrganizationGuest with StackAdmin.", orgGuest, stackAdmin),
		policy(8, "OrganizationAdmin", "Formance's scopes, less those for stack users and modules.", orgAdmin),
		policy(9, "OrganizationAdminStackGuest", "OrganizationAdmin with StackGuest.", orgAdmin, stackGuest),
		policy(OrganizationOwner, "OrganizationAdminStackAdmin", "All of Formance's scopes.", formance),
		policy(NoAccess, "NoAccess", "Nothing: a membership and no more."),
		policy(Guest, "Guest", "Sees the organization itself.", organization("Read")),
		policy(103, "User", "A Guest who may create environments.", MustSet("organization:Read environment:Create")),
		policy(104, "Administrator", "Manages the organization, its people and its contents.", administrator),
		policy(105, "Owner", "An Administrator who may also create and delete organizations.", owner),
		policy(Reseller, "Reseller", "An Owner who also manages branding and pricing.", owner, MustSet("branding:Manage pricing:Manage")),
		policy(Operator, "Operator", "Everything.", administrator, MustSet("*:Platform")),
		policy(108, "Editor", "Reads and changes resources, and grants nothing.", editor),
		policy(109, "Reader", "Reads everything.", viewer),
		policy(110, "Viewer", "Reads everything.", viewer),
		policy(111, "Deployer", "A Viewer who may deploy.", viewer, MustSet("deployment:Create")),
		policy(112, "Admin", "An Editor who, bound on an organization, also manages its people.", editor, people),
		policy(113, "EnvironmentViewer", "Sees an environment and its deployments.", envViewer),
		policy(114, "EnvironmentEditor", "Provisions and deploys in an environment.", envEditor),
		policy(EnvironmentOwner, "EnvironmentOwner", "An EnvironmentEditor who also manages its settings and members.",
			envEditor, memberAdmin, MustSet("environment:Update environment:Delete")),
		policy(116, "IAMMemberAdmin", "Sees, adds and removes members and bindings.", memberAdmin),
		policy(117, "IAMMemberReader", "Sees members and bindings.", MustSet("iam.member.get")),
		policy(118, "IAMRoleReader", "Sees policies.", roleReader),
		policy(119, "AccessChecker", "Asks what other subjects may do: for gateways and services.", MustSet("access:Check")),
		policy(
			120,
			"GuardrailAdmin",
			"Sets the limits within which administrators grant access.",
			MustSet("guardrail:Read guardrail:Manage access:Check"),
		),
	}
}()

// MustScope returns a scope that the code names. A wrong name stops the program as it starts.
func MustScope(name string) *Scope {
	for _, scope := range builtinScopes {
		if scope.Name == name {
			return scope
		}
	}
	panic("no built-in scope is named " + name)
}

func prefixed(prefix, names string) ScopeSet {
	var ids []ScopeID
	for name := range strings.FieldsSeq(names) {
		ids = append(ids, MustScope(prefix+name).ID)
	}
	return NewScopeSet(ids...)
}

// MustSet returns the set of the built-in scopes that the code names, with spaces between them.
func MustSet(names string) ScopeSet { return prefixed("", names) }

func organization(names string) ScopeSet { return prefixed("organization:", names) }

func union(sets ...ScopeSet) (all ScopeSet) {
	for _, set := range sets {
		all = all.Union(set)
	}
	return all
}

// legacyRoles maps Formance's roles from before it had policies.
var legacyRoles = map[string]map[string]PolicyID{
	"organization": {"ADMIN": OrganizationOwner, "GUEST": Guest, "NONE": NoAccess},
	"stack":        {"ADMIN": StackAdmin, "GUEST": StackGuest, "NONE": NoAccess},
}

// LegacyPolicy returns the policy that a Formance role stands for on an organization or a stack.
func LegacyPolicy(level, role string) (PolicyID, error) {
	roles, ok := legacyRoles[level]
	if !ok {
		return 0, refuse.Input("level", "%q has no legacy roles; use \"organization\" or \"stack\"", level)
	}
	id, ok := roles[role]
	if !ok {
		return 0, refuse.Input("role", "%q is not a legacy role; use ADMIN, GUEST or NONE", role)
	}
	return id, nil
}

// LegacyRole returns the Formance role that stands for a policy on an organization or a stack, or "" if none does.
func LegacyRole(level string, policy PolicyID) string {
	for role, id := range legacyRoles[level] {
		if id == policy {
			return role
		}
	}
	return ""
}
