package catalog

import "strings"

// features sorts the built-in scopes for people. The first part of a name that is found decides.
var features = []struct{ part, feature string }{
	{"*:", "All of a class"},
	{"StackUser", "Members"},
	{"Stack", "Stacks"},
	{"stack:", "Stacks"},
	{"User", "Members"},
	{"iam.member", "Members"},
	{"Polic", "Policies"},
	{"iam.role", "Policies"},
	{"Invitation", "Invitations"},
	{"Region", "Regions and features"},
	{"Feature", "Regions and features"},
	{"Client", "Service accounts"},
	{"AuthProvider", "Directories"},
	{"Logs", "Oversight"},
	{"access:", "Oversight"},
	{"usage:", "Oversight"},
	{"guardrail:", "Oversight"},
	{"organization:", "Organizations"},
	{"folder:", "Folders and projects"},
	{"project:", "Folders and projects"},
	{"environment:", "Environments"},
	{"deployment:", "Deployments"},
	{"group:", "Groups"},
}

// Feature names the part of the product that the scope is about.
func (s *Scope) Feature() string {
	if s.ID >= FirstCustomID {
		return ProductOf(s.Name)
	}
	for _, f := range features {
		if strings.Contains(s.Name, f.part) {
			return f.feature
		}
	}
	return "Platform"
}
