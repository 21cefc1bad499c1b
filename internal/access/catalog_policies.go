package access

import "strings"

// The built-in policies that the model's own rules name.
const (
	StackGuest        PolicyID = 1
	StackAdmin        PolicyID = 2
	OrganizationOwner PolicyID = 10 // OrganizationAdminStackAdmin
	NoAccess          PolicyID = 101
	guest             PolicyID = 102
	reseller          PolicyID = 106
	operatorPolicy    PolicyID = 107
	environmentOwner  PolicyID = 115
)

// builtinPolicies is the catalog of policies. As with scopes, an id never changes.
var builtinPolicies = func() []*Policy {
	var (
		stackUsers   = organization("ListStackUsers ReadStackUser CreateStackUser UpdateStackUser DeleteStackUser")
		stackModules = organization("ListStackModules EnableStackModule DisableStackModule")
		stackGuest   = union(named("stack:Read"), organization("ReadStack ListStackModules"))
		stackAdmin   = union(stackGuest, stackUsers, stackModules, named("stack:Write"),
			organization("CreateStack UpdateStack DeleteStack EnableStack DisableStack RestoreStack UpgradeStack"))
		orgGuest = union(named("stack:Read"),
			organization("Read ListUsers ReadUser ListPolicies ReadPolicy ListRegions ReadRegion ListStacks ReadStack"))
		formance      = ScopeSet{1<<57 - 2} // ids 1 to 56
		orgAdmin      = formance.Minus(union(stackUsers, stackModules))
		viewer        = named("*:Read")
		editor        = named("*:Read *:Write")
		administrator = named("*:Read *:Write *:Admin")
		owner         = union(administrator, organization("Create Delete"))
		people        = union(named("group:Create group:Update group:Delete"), organization(`
			CreateUser UpdateUser DeleteUser CreatePolicy UpdatePolicy DeletePolicy CreateClient UpdateClient DeleteClient
			CreateInvitation UpdateInvitation AcceptInvitation RejectInvitation DeleteInvitation`))
		roleReader  = named("iam.role.get iam.role.list")
		memberAdmin = union(roleReader, named("iam.member.get iam.member.add iam.member.remove"))
		envViewer   = named("environment:Read deployment:Read")
		envEditor   = union(envViewer, named("environment:Provision deployment:Create"))
	)
	policy := func(id PolicyID, name, description string, sets ...ScopeSet) *Policy {
		return &Policy{ID: id, Name: name, Description: description, Scopes: union(sets...)}
	}
	return []*Policy{
		policy(StackGuest, "StackGuest", "Reads a stack and its services.", stackGuest),
		policy(StackAdmin, "StackAdmin", "Runs a stack: its services, life cycle, users and modules.", stackAdmin),
		policy(4, "OrganizationGuest", "Sees the organization, its members, policies and stacks.", orgGuest),
		policy(5, "OrganizationGuestStackGuest", "OrganizationGuest with StackGuest.", orgGuest, stackGuest),
		policy(6, "OrganizationGuestStackAdmin", "OrganizationGuest with StackAdmin.", orgGuest, stackAdmin),
		policy(8, "OrganizationAdmin", "Formance's scopes, less those for stack users and modules.", orgAdmin),
		policy(9, "OrganizationAdminStackGuest", "OrganizationAdmin with StackGuest.", orgAdmin, stackGuest),
		policy(OrganizationOwner, "OrganizationAdminStackAdmin", "All of Formance's scopes.", formance),
		policy(NoAccess, "NoAccess", "Nothing: a membership and no more."),
		policy(guest, "Guest", "Sees the organization itself.", organization("Read")),
		policy(103, "User", "A Guest who may create environments.", named("organization:Read environment:Create")),
		policy(104, "Administrator", "Manages the organization, its people and its contents.", administrator),
		policy(105, "Owner", "An Administrator who may also create and delete organizations.", owner),
		policy(reseller, "Reseller", "An Owner who also manages branding and pricing.", owner, named("branding:Manage pricing:Manage")),
		policy(operatorPolicy, "Operator", "Everything.", administrator, named("*:Platform")),
		policy(108, "Editor", "Reads and changes resources, and grants nothing.", editor),
		policy(109, "Reader", "Reads everything.", viewer),
		policy(110, "Viewer", "Reads everything.", viewer),
		policy(111, "Deployer", "A Viewer who may deploy.", viewer, named("deployment:Create")),
		policy(112, "Admin", "An Editor who, bound on an organization, also manages its people.", editor, people),
		policy(113, "EnvironmentViewer", "Sees an environment and its deployments.", envViewer),
		policy(114, "EnvironmentEditor", "Provisions and deploys in an environment.", envEditor),
		policy(environmentOwner, "EnvironmentOwner", "An EnvironmentEditor who also manages its settings and members.",
			envEditor, memberAdmin, named("environment:Update environment:Delete")),
		policy(116, "IAMMemberAdmin", "Sees, adds and removes members and bindings.", memberAdmin),
		policy(117, "IAMMemberReader", "Sees members and bindings.", named("iam.member.get")),
		policy(118, "IAMRoleReader", "Sees policies.", roleReader),
		policy(119, "AccessChecker", "Asks what other subjects may do: for gateways and services.", named("access:Check")),
	}
}()

// legacyRoles maps Formance's roles from before it had policies.
var legacyRoles = map[Kind]map[string]PolicyID{
	KindOrganization: {"ADMIN": OrganizationOwner, "GUEST": guest, "NONE": NoAccess},
	KindStack:        {"ADMIN": StackAdmin, "GUEST": StackGuest, "NONE": NoAccess},
}

// LegacyPolicy returns the policy that a Formance role stands for on an organization or a stack.
func LegacyPolicy(level Kind, role string) (PolicyID, error) {
	roles, ok := legacyRoles[level]
	if !ok {
		return 0, invalid("level", "%q has no legacy roles; use \"organization\" or \"stack\"", level)
	}
	id, ok := roles[role]
	if !ok {
		return 0, invalid("role", "%q is not a legacy role; use ADMIN, GUEST or NONE", role)
	}
	return id, nil
}

// builtin returns a scope that the code names. A wrong name stops the program as it starts.
func builtin(name string) *Scope {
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
		ids = append(ids, builtin(prefix+name).ID)
	}
	return NewScopeSet(ids...)
}

func named(names string) ScopeSet        { return prefixed("", names) }
func organization(names string) ScopeSet { return prefixed("organization:", names) }

func union(sets ...ScopeSet) (all ScopeSet) {
	for _, set := range sets {
		all = all.Union(set)
	}
	return all
}
