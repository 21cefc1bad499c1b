package console_test

import (
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestMain(m *testing.M) { Main(m) }

func company(t *testing.T) (*Server, *Tab) {
	t.Parallel()
	s := Start(t, Options{})
	Populate(s)
	return s, OpenTab(t)
}

func signIn(s *Server, tab *Tab, name string) *Tab {
	return tab.Open(s.SignInLink(name + "@example.com")).Follow("Sign in")
}

func expect(s *Server, allowed bool, name, scope, node string) {
	s.T.Helper()
	if s.Allows(name+"@example.com", scope, node) != allowed {
		s.T.Errorf("%s holds %s on %s: %v", name, scope, node, !allowed)
	}
}

const prod = "acme/payments/prod"

func TestAskingApprovingAndEnding(t *testing.T) {
	s, tab := company(t)
	tab.Open(s.URL).Shows("Sign in with a link").Audit("sign-in")
	signIn(s, tab, "bob").Shows("Your access", "Developer (custom) · through the group developers", "!Guardrails", "!Log").Audit("home")
	ask := func() {
		tab.Follow("Ask: StackAdmin on "+prod).Fill("Reason", "The ledger is down").Fill("For", "2h").Follow("Show the effect")
		tab.Shows("Nobody gains", "You would hold StackAdmin on "+prod+" for 2h").Follow("Ask").Shows("Your request was made", "pending")
	}
	ask()
	signIn(s, tab, "sam").Shows("Waiting for your answer", "The ledger is down").Audit("home-approver")
	tab.Follow("Deny: ").Fill("Comment", "Use staging").Follow("Show the effect").Follow("Deny").Shows("!Waiting for your answer")
	signIn(s, tab, "bob").Shows("denied", "sam@example.com: Use staging")
	ask()
	signIn(s, tab, "sam").Follow("Approve: ").Shows("1 gains access", "bob@example.com would gain, on "+prod, "stack:Write", "!HCL").Audit("approve")
	tab.Press("Edit this change").Fill("For", "30m").Follow("Show the new effect")
	expect(s, false, "bob", "stack:Write", prod)
	tab.Follow("Approve").Shows("The request was approved", "30m left")
	expect(s, true, "bob", "stack:Write", prod)
	tab.Follow("End now: ").Shows("1 loses access", "stack:Write")
	signIn(s, tab, "bob").Shows("temporary", "approved by sam@example.com").Follow("End now: ").Shows("1 loses access").Follow("End it")
	expect(s, false, "bob", "stack:Write", prod)
}

func TestAdministeringANode(t *testing.T) {
	s, tab := company(t)
	signIn(s, tab, "ada").Follow("Browse").Audit("browse").Follow("acme").Shows("bob@example.com Terraform", "sol@example.com suspended").Audit("organization")
	tab.Follow("Add a member").Fill("E-mail address", "nina").Fill("Policy", "Editor").Audit("form").Follow("Show the effect").Shows("is not an e-mail address")
	tab.Fill("E-mail address", "nina@example.com").Follow("Show the effect")
	tab.Shows("A guardrail refuses this change", "only_sre_writes_prod", "nina@example.com would gain", "!Add the member").Audit("refused")
	tab.Press("Edit this change").Fill("Policy", "Reader").Follow("Show the new effect").Press("The same in HCL, for a pull request")
	tab.Shows(`resource "membership_organization_user" "acme_nina"`, `policy = "Reader"`).Follow("Add the member").Shows("The member was added", "nina@example.com Reader")
	tab.Follow("Change: bob@example.com").Fill("Policy", "Viewer").Follow("Show the effect").Shows("Terraform manages this").Follow("Cancel")
	tab.Follow("Remove: nina@example.com").Shows("1 loses access").Follow("Remove the member").Shows("!nina")

	tab.Follow("Set defaults").Fill("What every member holds on each stack", "StackGuest").Follow("Show the effect")
	tab.Shows("gil@example.com would gain, on acme/payments/prod", "!sol@example.com would").Follow("Set the defaults")
	expect(s, true, "gil", "stack:Read", prod)

	tab.Follow("payments").Follow("prod").Shows("Direct access", "dana@example.com temporary", "Inherited access", "sre group StackAdmin on acme/payments", "Every member of acme").Audit("stack")
	tab.Follow("Change: dana@example.com").Fill("Policy", "Reader").Follow("Show the effect").Follow("Change the binding").Shows("dana@example.com temporary Reader")
	tab.Follow("Remove: dana@example.com").Follow("Remove the binding").Shows("!dana")
	tab.Follow("payments").Follow("staging").Follow("Add a binding").Fill("Who", "group:acme/developers").Fill("Policy", "StackAdmin").Follow("Show the effect")
	tab.Press("The same in HCL, for a pull request").Shows("7 gain access", "membership_binding").Audit("effect")
	Must(s.Bind(t.Context(), admin.BindingInput{Node: s.ID("acme/payments/staging"), Subject: "jo@example.com", Policy: "StackAdmin"}))
	tab.Follow("Add the binding").Shows("Nothing was changed", "Check the new effect", "6 gain access")
	expect(s, false, "bob", "stack:Write", "acme/payments/staging")
	tab.Follow("Add the binding")
	expect(s, true, "bob", "stack:Write", "acme/payments/staging")

	tab.Follow("acme").Follow("Invite").Fill("E-mail address", "eve@example.com").Fill("Policy", "Reader").Follow("Show the effect").Shows("On accepting").Follow("Invite")
	signIn(s, tab, "eve").Shows("Join acme", "You hold nothing yet").Audit("home-empty").Follow("Accept: Join acme").Shows("eve@example.com would gain").Follow("Accept")
	tab.Follow("Browse").Follow("acme").Shows("bob@example.com", "!Add a member", "!Remove", "!Set defaults")
}

func TestAPersonAGroupAndAPolicy(t *testing.T) {
	s, tab := company(t)
	signIn(s, tab, "ada").Follow("Policies").Shows("Developer write", "Built in").Audit("policies")
	tab.Follow("Make a policy").Fill("Name", "Auditor").Press("Oversight ").Press("organization:ReadLogs ").Shows("See the audit log.").Audit("policy-form")
	tab.Follow("Show the effect").Shows("It allows: organization:ReadLogs").Follow("Make the policy")
	tab.Fill("Find a person or a node", "d").Enter().Shows("developers group", "dana@example.com", "acme/data folder").Audit("search")
	tab.Follow("dana@example.com").Shows("Primary policy: Guest", "Could obtain StackAdmin on "+prod).Audit("person")
	tab.Follow("Set primary policy: acme").Fill("Policy", "User").Follow("Show the effect").Follow("Change the policy")
	tab.Follow("Add a policy: acme").Fill("Policy", "Auditor").Follow("Show the effect").Follow("Add the binding")
	expect(s, true, "dana", "organization:ReadLogs", "acme")
	tab.Follow("Auditor (custom)").Shows("Who holds it", "dana@example.com on acme").Audit("policy")
	tab.Follow("Edit").Press("Groups ").Press("group:Read ").Follow("Show the effect").Shows("dana@example.com would gain", "group:Read").Follow("Change the policy")
	tab.Follow("Delete").Shows("is held by dana@example.com").Follow("Go back")

	tab.Fill("Find a person or a node", "dana").Enter().Follow("dana@example.com").Follow("Suspend: acme").Shows("1 loses access", "could no longer obtain").Follow("Suspend")
	tab.Shows("Suspended in acme").Follow("Resume: acme").Shows("1 gains access").Follow("Resume")
	tab.Follow("developers").Shows("Members", "sol@example.com suspended").Audit("group")
	tab.Follow("Add to the group").Fill("Who", "gil@example.com").Follow("Show the effect").Shows("could obtain StackAdmin").Follow("Add to the group")
	tab.Follow("Remove: gil@example.com").Follow("Remove from the group").Shows("!gil")
	tab.Follow("dana@example.com").Follow("Offboard: acme").Follow("Offboard").Shows("They are offboarded", "!developers")
	expect(s, false, "dana", "organization:Read", "acme")
}

func TestWhyGuardrailsAndTheLog(t *testing.T) {
	s, tab := company(t)
	signIn(s, tab, "ada").Follow("Why?").Fill("Subject", "sam@example.com").Fill("Scope", "stack:write").Fill("Node", prod).Enter().Shows(`did you mean "stack:Write"`)
	tab.Fill("Scope", "stack:Write").Enter()
	tab.Shows("Allowed", "Person sam@example.com is in the group sre has a binding on acme/payments", "with the policy StackAdmin which reaches "+prod).Audit("why")
	tab.Fill("Subject", "bob@example.com").Enter().Shows("Denied", "but lacks stack:Write", "Could obtain it")
	tab.Fill("Subject", " ").Enter().Shows("Who holds it", "lena@example.com", "!bob@example.com")
	tab.Follow("Home").Follow("Guardrails").Shows("no_contractors_deploy broken", "kim@contractors.example.com holds", "only_sre_writes_prod holds").Audit("guardrails")
	s.Add("acme", "=cmd@example.com", "Guest")
	tab.Follow("Log").Shows("suspensions.created").Audit("log").Follow("Next page").Shows("First page", "!suspensions.created")
	tab.Fill("Done to", "=CMD@example.com").Enter().Shows("=cmd@example.com: Guest", "!sol@")
	Contains(t, tab.Download("Download CSV", "log.csv"), "time,actor", ",'=cmd@example.com,", "!sol@")
	tab.Fill("Done by", "nobody@example.com").Enter().Shows("Nothing matches")
	tab.Follow("Sign out").Shows("Signed out").Open(s.URL + "/console/log?actor=operator")
	signIn(s, tab, "ada").Shows("Newest first")
}
