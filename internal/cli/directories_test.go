package cli_test

import (
	"regexp"
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestADirectoryKeepsPlansEmptyAndItsGroupsToItself(t *testing.T) {
	s, w := quickstart(t)
	first, second := strings.Repeat("a", 32), strings.Repeat("b", 32)
	directory := example("resources", "membership_directory", "resource.tf")
	w = w.With("TF_VAR_scim_token=" + first)
	w.Write("directory.tf", directory).Plan()
	Contains(t, run(w, 0, "review plan.json"), "can make anyone a member of acme with Guest")
	w.Apply()
	base := "/" + regexp.MustCompile(`/scim/v2/dir_\w+`).FindString(w.Read("terraform.tfstate"))
	dee := s.ExpectAs(first, 201, "POST "+base+"/Users", `{"userName": "dee@example.com"}`).Field("id")
	bob := s.ExpectAs(first, 201, "POST "+base+"/Users", `{"userName": "bob@example.com"}`).Field("id")
	s.ExpectAs(first, 201, "POST "+base+"/Groups", `{"displayName": "QA/EU", "members": [{"value": "`+dee+`"}, {"value": "`+bob+`"}]}`)

	const lookUp = "data \"membership_group\" \"qa\" {\n organization_id = membership_organization.acme.id\n name = \"QA/EU\"\n}\n"
	w.Write("qa.tf", lookUp+block("binding", "qa", "node_id = membership_stack.dev.id", "subject = data.membership_group.qa.id", `policy = "StackAdmin"`)).Plan()
	Contains(t, run(w, 0, "review plan.json"), "2 gain access", "dee@example.com")
	w.Apply(`-replace=membership_organization_user.developers["bob@example.com"]`)
	run(w, 0, "check bob@example.com stack:Write acme/dev")
	s.ExpectAs(first, 200, "PATCH "+base+"/Users/"+bob, `{"Operations": [{"op": "replace", "value": {"active": false}}]}`)
	run(w, 1, "check bob@example.com stack:Read acme/prod")
	Contains(t, w.Terraform(0, "plan", "-detailed-exitcode").All(), "A suspension withholds")
	Contains(t, run(w, 0, "suspensions acme")+run(w, 0, "groups list acme"), "Z dir_", "QA-EU 2 dir_")

	Contains(t, run(w, 2, "groups remove QA-EU dee@example.com --yes"), "belongs to directory:acme/okta", "in that identity provider")
	for hcl, refusal := range map[string]string{
		block("group_member", "m", "group_id = data.membership_group.qa.id", `subject = "cy@example.com"`): "in that identity provider",
		block("members", "m", "node_id = membership_organization.acme.id", "members = {}"):                 "cannot own them",
	} {
		Contains(t, w.Write("bad.tf", hcl).Terraform(1, "apply", "-auto-approve").All(), refusal)
	}

	exported := s.Workspace()
	Contains(t, run(exported, 0, "export acme --out ."), "directory:acme/okta")
	Contains(t, exported.Plan(), "0 to add, 0 to change, 0 to destroy", "data.membership_group.qa_eu", "!dee@example.com")

	w = w.With("TF_VAR_scim_token="+second).Write("bad.tf", "").Write("directory.tf", strings.Replace(directory, "= 1", "= 2", 1))
	Contains(t, w.Apply(), "0 added, 1 changed, 0 destroyed")
	s.ExpectAs(first, 401, "GET "+base+"/Users", "")
	s.ExpectAs(second, 200, "GET "+base+"/Users", "", dee)
	w.Plan()
	Contains(t, w.Read("terraform.tfstate")+w.Read("plan.json"), "!"+first, "!pbkdf2")
	Contains(t, w.Read("terraform.tfstate"), "!"+second)
	Contains(t, w.Write("directory.tf", "").Apply(), "Leavers will no longer be deactivated")
	run(w, 0, "groups remove QA-EU dee@example.com --yes")
}
