package testbed

import (
	"context"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// Populate makes a small company, acme, as Terraform would. Its owner is ada@example.com. Bob is a developer, who may ask
// the group sre, with sam, for prod. Gil is only a Guest, sol is suspended, and kim is a contractor.
func Populate(s *Server) {
	ctx := context.Background()
	org := s.Make(access.KindOrganization, "acme")
	for _, kindAndPath := range []string{
		"project payments", "stack payments/prod", "stack payments/staging", "project web", "environment web/live", "environment web/preview",
		"folder data", "stack data/warehouse", "organization emea", "stack emea/prod",
	} {
		kind, path, _ := strings.Cut(kindAndPath, " ")
		s.Make(access.Kind(kind), "acme/"+path)
	}
	s.Add("acme", "ada@example.com", "Owner")
	s.Add("acme", "gil@example.com", "Guest")
	team := func(name, description, people string) string {
		in := admin.SubjectInput{Organization: org, Name: name, Description: description}
		for person := range strings.FieldsSeq(people) {
			in.Members = append(in.Members, person+"@example.com")
			Must(s.AddMember(ctx, org, admin.MemberInput{User: person + "@example.com", Policy: "Guest", Declared: true}))
		}
		return string(Must(s.CreateSubject(ctx, access.Group, in)).ID)
	}
	sre := team("sre", "Runs production.", "sam lena omar priya tomas")
	developers := team("developers", "Build payments and the web shop.", "bob chen dana emil farah ivan jo sol")
	ci := string(Must(s.CreateSubject(ctx, access.ServiceAccount, admin.SubjectInput{Organization: org, Name: "deploy-bot"})).ID)
	scopes := []string{"stack:Read", "organization:ReadStack", "environment:Read", "deployment:Read", "deployment:Create"}
	developer := Must(
		s.CreatePolicy(ctx, org, admin.PolicyInput{Name: "Developer", Description: "Reads stacks, and deploys.", Scopes: scopes}),
	)
	soon := access.At(time.Now().Add(3 * time.Hour))
	for _, b := range []admin.BindingInput{
		{Node: org, Subject: developers, Policy: developer.ID.String()},
		{Node: s.ID("acme/payments"), Subject: sre, Policy: "StackAdmin"},
		{Node: s.ID("acme/web"), Subject: ci, Policy: "Deployer"},
		{Node: s.ID("acme/payments/prod"), Subject: "dana@example.com", Policy: "StackGuest", ExpiresAt: soon},
	} {
		Must(s.Bind(ctx, b))
	}
	Must(s.UpdateNode(ctx, s.ID("acme/web/live"), admin.NodePatch{AllowExternalMembers: new(true)}))
	s.Add("acme/web/live", "kim@contractors.example.com", "EnvironmentEditor")
	Must(s.Suspend(ctx, org, "sol@example.com"))
	guard := func(node, name string, rule access.GuardrailRule) {
		Must(s.CreateGuardrail(ctx, admin.GuardrailInput{Node: s.ID(node), Name: name, GuardrailRule: rule}))
	}
	guard(
		"acme/payments/prod",
		"only_sre_writes_prod",
		access.GuardrailRule{Scope: "stack:Write", Only: &[]string{sre, "ada@example.com"}, ExceptApproved: true},
	)
	guard(
		"acme/web",
		"no_contractors_deploy",
		access.GuardrailRule{Scope: "deployment:Create", Never: []string{"*@contractors.example.com"}},
	)
	guard("acme", "two_owners", access.GuardrailRule{Scope: "organization:Delete", AtLeast: new(2)})
	Must(s.CreateEntitlement(ctx, admin.EntitlementInput{
		Node:        s.ID("acme/payments/prod"),
		Name:        "incident",
		Description: "Fix production while you are on call.",
		Policy:      "StackAdmin",
		Eligible:    []string{developers},
		Approvers:   []string{sre},
		MaxDuration: 4 * 3600,
	}))
}

// SignInLink returns a one-time link that signs a browser in.
func (s *Server) SignInLink(address string) string {
	return s.URL + api.LinkPage + "?secret=" + Must(s.Service.MakeLink(context.Background(), address)).Reveal()
}
