package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestASuspensionShowsEverywhereAndKeepsPlansEmpty(t *testing.T) {
	s, w := quickstart(t)
	Contains(t, run(w, 0, "suspend BOB@example.com acme --yes"), "1 loses access", "is suspended in acme")
	Contains(t, run(w, 1, "check bob@example.com stack:Read acme/prod"), "suspended in acme")
	Contains(t, run(w, 0, "who stack:Read acme/prod"), "bob@example.com (suspended)")
	Contains(t, w.Program(0, "who", "stack:Read", "acme/prod", "--json").Stdout, "cy@example.com", "!bob")
	Contains(t, run(w, 0, "access bob@example.com"), "holds nothing", "suspended in acme", "That withholds: Developer (custom) on acme")
	Contains(t, run(w, 0, "members list acme")+run(w, 0, "suspensions acme"), "bob@example.com (suspended)", "SINCE BY bob@example.com")
	run(w, 0, "report acme --out report.html")
	Contains(t, w.Read("report.html"), `"suspensions":[{"at":0,"path":"acme"}]`)
	s.Expect(200, "POST //access/v1/search/subject", `{"subject": {"type": "user"}, "action": {"name": "stack:Read"}, "resource": {"type": "stack", "id": "acme/prod"}}`, "cy@", "!bob@")
	Contains(t, w.Terraform(0, "plan", "-detailed-exitcode").All(), "A suspension withholds this access", "bob@example.com")
	Contains(t, run(w, 2, "members set acme/prod bob@example.com StackAdmin --yes"), "only_sre_writes_prod")

	Contains(t, run(w, 0, "resume bob@example.com acme --yes"), "1 gains access")
	Contains(t, w.Terraform(0, "plan", "-detailed-exitcode").All(), "!suspension")
	Contains(t, run(w, 0, "log acme --subject bob@example.com"), "suspensions.created", "suspensions.deleted")
	Contains(t, run(w, 2, "resume bob@example.com acme --yes"), "not suspended")
	if !s.Allows("bob@example.com", "stack:Read", "acme/prod") {
		t.Error("his access did not come back")
	}
}

func TestStaleHCLCannotBringALeaverBack(t *testing.T) {
	s, w := quickstart(t)
	ctx, org := t.Context(), s.ID("acme")
	lab := Must(s.CreateNode(ctx, api.NodeInput{Kind: access.KindEnvironment, NodePatch: admin.NodePatch{Parent: &org, Name: new("lab"), AllowExternalMembers: new(true)}}))
	s.Add(string(lab.ID), "bob@example.com", "EnvironmentEditor")
	sub := s.Make(access.KindOrganization, "acme/sub")
	s.Add("acme/sub", "bob@example.com", "Owner")
	bob := s.As("bob@example.com")
	account := Must(bob.CreateSubject(ctx, access.ServiceAccount, admin.SubjectInput{Organization: sub, Name: "his"}))
	secret := api.CredentialInput{Kind: access.Secret, Secret: strings.Repeat("s", 32)}
	his, others := Must(bob.AddCredential(ctx, account.ID, secret)), Must(s.AddCredential(ctx, account.ID, secret))
	token := Must(bob.Token(ctx, account.ID, api.TokenInput{})).AccessToken

	Contains(t, run(w, 2, "offboard bbo@example.com acme --yes"), `did you mean "bob@example.com"`, "--force")
	Contains(t, run(w, 0, "offboard bob@example.com acme --yes"), string(his.ID)+" of service_account:acme/sub/his", "!"+string(others.ID),
		"Take them out of the HCL: bob@example.com with Guest on acme the members of group:acme/developers", "main.tf:", "!will undo")
	s.ExpectAs(token, 401, "GET /me", "")
	Contains(t, run(w, 0, "access bob@example.com"), "holds nothing", "!withholds")

	Contains(t, w.Plan(), "A suspension withholds this access")
	Contains(t, run(w, 0, "review plan.json"), "nobody gains or loses access", "bob@example.com is suspended in acme")
	w.Apply()
	invitation := Must(s.Invite(ctx, sub, admin.InvitationInput{Email: "bob@example.com", Policy: "Guest"}))
	Contains(t, fmt.Sprint(bob.AnswerInvitation(ctx, invitation.ID, "accept")), "you are suspended")
	if held := Must(s.Access(ctx, "bob@example.com", "")); len(held.Grants) > 0 || len(held.Withheld) != 2 {
		t.Errorf("%+v", held)
	}
}

func TestAGrantFromAboveMakesAnOffboardingExitOne(t *testing.T) {
	s, w := started(t)
	s.Make(access.KindOrganization, "host")
	s.Make(access.KindOrganization, "host/acme")
	s.Add("host", "bob@example.com", "Reseller")
	s.Add("host/acme", "bob@example.com", "Guest")
	s.Add("host/acme", "ada@example.com", "Administrator")
	ada := w.With("MEMBERSHIP_TOKEN=" + s.TokenOf("ada@example.com"))
	for _, verb := range []string{"suspend", "offboard"} {
		Contains(t, run(ada, 1, verb+" bob@example.com host/acme --yes"), "They still have access", "Reseller on host (reach self_and_descendants) (binding bnd_")
	}
	Contains(t, run(w, 0, "suspend bob@example.com host --yes"), "!still have access")
}

func TestASuspensionComesBackWithItsOrganization(t *testing.T) {
	_, w := started(t)
	config := func(parent string) *Workspace {
		return w.Configure(block("organization", parent, `name = "`+parent+`"`, "force_destroy = true") +
			block("organization", "sub", `name = "sub"`, "parent_id = membership_organization."+parent+".id") +
			block("organization_user", "bob", "organization_id = membership_organization.sub.id", `email = "bob@example.com"`, `policy = "Guest"`))
	}
	config("old").Apply()
	run(w, 0, "suspend bob@example.com old/sub --yes")
	config("new").Apply()
	Contains(t, run(w, 1, "check bob@example.com organization:Read new/sub"), "suspended in new/sub")
}
