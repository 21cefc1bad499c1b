package cli_test

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/creack/pty"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/review"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// run runs a command line whose arguments hold no spaces, and returns all that it prints with single spaces.
func run(w *Workspace, exit int, line string) string {
	w.T.Helper()
	return strings.Join(strings.Fields(w.Program(exit, strings.Fields(line)...).All()), " ")
}

func TestEveryListShowsNamesAndHasJSON(t *testing.T) {
	_, w := quickstart(t)
	for line, phrases := range map[string][]string{
		"tree":                         {"acme organization acme/dev stack acme/prod stack"},
		"tree acme/prod":               {"acme/prod stack", "!acme/dev"},
		"scopes":                       {"stack:Write write"},
		"whoami":                       {"operator at"},
		"organizations show acme":      {"Path: acme", "Made by: Terraform"},
		"members list acme":            {"ada@sre.example.com OrganizationGuest Terraform", "!usr_"},
		"policies list":                {"StackAdmin protected", "Developer acme 1"},
		"policies list acme":           {"Developer acme 1"},
		"policies show developer":      {"Owner: acme", "stack:Read read"},
		"policies show acme Developer": {"Owner: acme"},
		"groups list acme":             {"developers 2 Terraform"},
		"groups show acme/developers":  {"bob@example.com cy@example.com"},
		"bindings list acme":           {"group:acme/developers Developer (custom) self - Terraform", "!grp_"},
		"invitations list acme":        {"ORGANIZATION"},
		"suspensions acme":             {"USER SINCE"},
	} {
		Contains(t, run(w, 0, line), phrases...)
		if out := w.Program(0, strings.Fields(line+" --json")...).Stdout; !json.Valid([]byte(out)) || out == "null\n" {
			t.Errorf("%s --json: %s", line, out)
		}
	}
	Contains(t, run(w, 0, "__complete members set a"), "acme/prod")
	Contains(t, run(w, 0, "__complete members set acme x D"), "Developer", "StackAdmin")
	Contains(t, run(w.With("MEMBERSHIP_TOKEN="), 0, "__complete who s"), "stack:Write")
	Contains(t, run(w, 2, "members lsit acme"), "use one of list, set")
}

func TestEveryChangeShowsItsEffectAndWaitsForAYes(t *testing.T) {
	s, w := quickstart(t)
	const undone = "The next apply will undo this"
	for _, step := range [][]string{
		{"members set acme dee@example.com Guest", "1 gains access", "+ acme: dee@example.com", "!" + undone},
		{"members set acme dee@example.com Developer", "gain: stack:Read", "lose: organization:Read"},
		{"members set acme bob@example.com Reader", undone, "bob@example.com with Guest on acme"},
		{"members set acme eve@example.com NoAccess", "nobody gains or loses"},
		{"members remove acme/prod ada@sre.example.com", "- acme/prod: ada@sre.example.com", undone},
		{"policies create acme Auditor --scope usage:Read", "nobody gains or loses"},
		{"bindings add acme/dev developers Auditor", "+ acme/dev: cy@example.com gain", "Auditor (custom)", "!" + undone},
		{"policies add-scope Auditor deployment:Create", "2 gain access", "!" + undone},
		{"policies add-scope acme Developer deployment:Create", undone, "the policy acme/Developer"},
		{"policies remove-scope Auditor usage:Read", "lose: usage:Read"},
		{"policies update Auditor --name Audit", "!" + undone},
		{"groups add developers eve@example.com", "eve@example.com", undone, "the members of group:acme/developers"},
		{"groups add prod-writers eve@example.com", "allowed by the guardrail only_sre_writes_prod", "!" + undone},
		{"groups remove acme developers eve@example.com", "1 loses access"},
		{"bindings remove acme group:acme/developers Developer", "2 lose access", undone},
		{"policies delete Audit --force", "2 lose access"},
		{"organizations update acme --default-stack-policy StackGuest", "default stack policy", "!" + undone},
		{"organizations update acme --tags eu,paid", undone, "the name and tags of acme"},
		{"invitations send acme fay@example.com Guest --stack acme/dev=StackAdmin", "on accepting, fay@example.com gains"},
		{"members set acme gil@sre.example.com Operator", "bind Operator on system"},
	} {
		revision := s.Service.Revision()
		Contains(t, run(w, 0, step[0]+" --dry-run"), step[1:]...)
		Contains(t, run(w, 2, step[0]), append(step[1:], "add --yes")...)
		if s.Service.Revision() != revision {
			t.Fatalf("%s wrote without a yes", step[0])
		}
		out := w.Program(0, strings.Fields(step[0]+" --yes --json")...).Stdout
		if (Answer{Body: out}).Field("applied") != "true" || s.Service.Revision() != revision+1 {
			t.Fatalf("%s did not write once: %s", step[0], out)
		}
	}
	fay := w.With("MEMBERSHIP_TOKEN=" + s.TokenOf("fay@example.com"))
	Contains(t, run(fay, 0, "invitations"), "acme Guest PENDING", "StackAdmin on acme/dev", "!org_")
	Contains(t, run(w, 1, "check fay@example.com stack:Read acme/dev"), "not a member of acme", "yet to accept")
	run(w, 0, "invitations withdraw --yes "+regexp.MustCompile(`inv_\w+`).FindString(run(w, 0, "invitations list acme")))
	Contains(t, run(fay, 0, "invitations"), "!inv_")
	Contains(t, run(w, 0, "log acme"), "!refused")
}

func TestThePreviewOfAChangeIsWhatHappens(t *testing.T) {
	s, w := quickstart(t)
	for _, line := range []string{"suspend bob@example.com acme", "organizations update acme --default-stack-policy StackGuest", "resume bob@example.com acme", "offboard cy@example.com acme"} {
		before, paths := measure(s)
		var r review.Review
		Check(t, json.Unmarshal([]byte(w.Program(0, strings.Fields(line+" --yes --json")...).Stdout), &r))
		for i := range r.Changes {
			r.Changes[i].Causes = []string{line}
		}
		if requirePredicted(t, s, r, before, paths); len(r.Changes) == 0 {
			t.Errorf("%s changed nothing", line)
		}
	}
}

func TestOnATerminalAChangeAsks(t *testing.T) {
	s, w := quickstart(t)
	for _, typed := range []string{"\n", "no\n", "\x04", "y\n"} {
		cmd := exec.Command(Binary(), "members", "set", "acme", "dee@example.com", "Guest")
		cmd.Env = append(os.Environ(), w.Env...)
		screen := Must(pty.Start(cmd))
		Must(screen.WriteString(typed))
		shown, _ := io.ReadAll(screen) // a terminal ends with an error
		_, _ = cmd.Wait(), screen.Close()
		Contains(t, string(shown), "dee@example.com", "[y/N]")
		if made := s.Allows("dee@example.com", "organization:Read", "acme"); made != (typed == "y\n") || made != cmd.ProcessState.Success() {
			t.Errorf("after %q: made %v, %v", typed, made, cmd.ProcessState)
		}
	}
}

func TestAnswersPointTheRightWay(t *testing.T) {
	s, w := quickstart(t)
	s.Add("acme", "admin@sre.example.com", "OrganizationAdmin")
	s.Add("acme/prod", "cy@example.com", "AccessChecker")
	s.Make(access.KindOrganization, "other")
	for _, org := range []string{"acme", "other"} {
		Must(s.CreatePolicy(t.Context(), s.ID(org), admin.PolicyInput{Name: "Twin"}))
	}
	as := func(address string) *Workspace { return w.With("MEMBERSHIP_TOKEN=" + s.TokenOf(address)) }
	Contains(t, run(w, 1, "check ada@example.com stack:Write acme/prod"), "is not a member of acme", `did you mean "ada@sre.example.com"`)
	Contains(t, run(w, 0, "access bbo@example.com"), `did you mean "bob@example.com"`)
	Contains(t, run(as("cy@example.com"), 1, "check bbo@example.com stack:Write acme/prod"), "not a member", "!did you mean")
	Contains(t, run(w, 1, "check bob@example.com stack:Write acme/prod"), "!not a member")
	Contains(t, run(w, 2, "who stack:Write acme/prd"), `did you mean "acme/prod"`)
	Contains(t, run(w, 2, "members list prod"), `did you mean "acme/prod"`)
	Contains(t, run(as("cy@example.com"), 2, "tree othre"), "!did you mean")
	Contains(t, run(w, 2, "members set acme x@example.com ADMIN"), "legacy_policy", "StackAdmin on a stack")
	Contains(t, run(w, 2, "members set acme x@example.com Develper"), `did you mean "Developer"`)
	Contains(t, run(w, 2, "members set acme x@example.com StackAdmn"), `did you mean "StackAdmin"`)
	Contains(t, run(w, 2, "policies show Twin"), "acme/Twin or other/Twin")
	Contains(t, run(w, 2, "members set acme/prod bob@example.com StackAdmin --yes"), "only_sre_writes_prod")
	Contains(t, run(w, 2, "policies delete Developer --yes"), "--force")
	s.Expect(404, "GET /organizations/acme/users", "", "is not an organization's id", "/locate")

	refusal := run(as("admin@sre.example.com"), 2, "members set acme/dev bob@example.com StackGuest --yes")
	s.Add("acme", "named@example.com", "NoAccess")
	Must(s.Bind(t.Context(), admin.BindingInput{Node: s.ID("acme/dev"), Subject: "named@example.com", Policy: regexp.MustCompile(`could is (\w+)`).FindStringSubmatch(refusal)[1]}))
	run(as("named@example.com"), 0, "members set acme/dev bob@example.com StackGuest --yes")

	stray := strings.TrimSpace(w.Program(0, "token").Stdout)
	Contains(t, run(w.With("MEMBERSHIP_TOKEN="+stray), 2, "whoami"), "made from another database")

	w = s.Workspace()
	user := func(policy string) string {
		return block("organization_user", "u", fmt.Sprintf("organization_id = %q", s.ID("other")), `email = "x@example.com"`, fmt.Sprintf("policy = %q", policy))
	}
	Contains(t, w.Configure(user("Developer")).Terraform(1, "plan").All(), "membership_policy.NAME.id", "!Deployer")
	Contains(t, w.Configure(user("ADMIN")).Terraform(1, "plan").All(), "legacy_policy")
	Contains(t, w.Configure(user("Operator")).Plan(), "Operator reaches no other organization", `node_id = "system"`)
}

func TestTheLogFiltersByTimeActorAndSubject(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s := Start(t, Options{Database: database})
		w, org := s.Workspace(), s.Make(access.KindOrganization, "acme")
		ada := s.Add("acme", "ada@example.com", "Administrator")
		Must(s.As("ada@example.com").AddMember(t.Context(), org, admin.MemberInput{User: "bob@example.com", Policy: "Guest"}))
		Contains(t, run(w, 0, "log acme --actor ADA@example.com"), "bob@example.com: Guest", "!operator")
		Contains(t, run(w, 0, "log acme --actor "+string(ada)), "bob@example.com: Guest", "!operator")
		Contains(t, run(w, 0, "log acme --subject ada@example.com --since 1h"), "ada@example.com: Administrator", "!bob")
		Contains(t, run(w, 0, "log acme --until 1h"), "!operator")
		Contains(t, run(w, 0, "log acme --since 2001-01-01 --until 2999-01-01T00:00:00+02:00 --actor operator"), "organizations.created", "!bob")
		Contains(t, run(w, 0, "log acme --since 2999-01-01"), "!operator")
		Contains(t, run(w, 2, "log acme --since yesterday"), "such as 24h")
		Contains(t, run(w, 2, "log acme --since 1h --until 2h"), "must be later")
	})
}

func TestAProductsDescriptionsReachTheCatalog(t *testing.T) {
	_, w := started(t)
	product := func(descriptions string) *Workspace {
		return w.Configure(block("product", "p", `name = "pg"`, `scopes = { "pg.get" = "read" }`, `policies = { "pg.reader" = ["pg.get"] }`, descriptions))
	}
	product(`descriptions = { "pg.get" = "Read instances", "pg.reader" = "For dashboards" }`).Apply()
	Contains(t, run(w, 0, "policies show pg.reader"), "For dashboards", "pg.get read Read instances")
	run(w, 0, "export system --out out")
	Contains(t, w.Read("out/policies.tf"), "Read instances")
	Contains(t, product(`descriptions = { "pg.gte" = "x" }`).Terraform(1, "apply", "-auto-approve").All(), "neither a scope nor a policy")
	product("").Apply()
	Contains(t, run(w, 0, "policies show pg.reader"), "!For dashboards", "!Read instances")
}
