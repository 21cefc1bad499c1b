package review

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestMain(m *testing.M) { Main(m) }

func TestGuardrailsOnLiveAccess(t *testing.T) {
	s, ctx := Start(t, Options{}), t.Context()
	org, prod := s.Make(access.KindOrganization, "acme"), s.Make(access.KindStack, "acme/prod")
	s.Make(access.KindOrganization, "acme/sub")
	s.Add("acme", "ada@sre.example.com", "Guest")
	s.Add("acme", "bob@example.com", "IAMMemberAdmin")
	s.Add("acme/sub", "cy@example.com", "Deployer")
	s.Add("acme/prod", "bob@example.com", "Deployer")
	ci := Must(s.CreateSubject(ctx, access.ServiceAccount, admin.SubjectInput{Organization: org, Name: "ci"}))
	sre := Must(s.CreateSubject(ctx, access.Group, admin.SubjectInput{Organization: org, Name: "sre", Members: []string{"ada@sre.example.com", string(ci.ID)}}))
	Must(s.Bind(ctx, admin.BindingInput{Node: prod, Subject: string(sre.ID), Policy: "StackAdmin"}))
	Must(s.Invite(ctx, org, admin.InvitationInput{Email: "dee@example.com", Policy: "Reseller"}))
	const writes = `node = "acme/prod"; scope = "stack:Write";`
	for body, want := range map[string]string{
		writes + `only = ["group:acme/sre", "dee@example.com"]`:                    "Guardrails that hold",
		writes + `only = ["*@SRE.example.com", "service_account:acme/ci", "d*@*"]`: "Guardrails that hold",
		writes + `only = ["*"]`:                                                   "x g service_account:acme/ci holds, on acme/prod, stack:Write by StackAdmin on acme/prod through group:acme/sre",
		writes + `only = ["group:acme/sre"]`:                                      "dee@example.com holds, on acme/prod, stack:Write by Reseller on acme (reach self_and_descendants) (counting an open invitation)",
		writes + `never = ["bob@example.com", "gone@example.com*"]`:               "Guardrails that hold",
		writes + `never = ["group:acme/sre"]`:                                     "x g ada@sre.example.com holds",
		writes + `at_least = 2; at_most = 3`:                                      "Guardrails that hold",
		writes + `at_least = 3`:                                                   "2 hold stack:Write on acme/prod, and at least 3 must",
		writes + `at_most = 2`:                                                    "3 hold stack:Write in acme/prod, and at most 2 may",
		`node = "acme"; scope = "deployment:Create"; never = ["cy@example.com"]`:  "x g cy@example.com holds, on acme/sub",
		`node = "acme"; never_together = ["deployment:Create", "iam.member.add"]`: "x g bob@example.com holds, on acme/prod, deployment:Create by Deployer on acme/prod; and iam.member.add by IAMMemberAdmin on acme dee@",
		writes + `never = ["bob@exmaple.com"]`:                                    `g.hcl:1: guardrail "g": "bob@exmaple.com" names nobody that you can see (did you mean "bob@example.com"?)`,
		writes + `never = ["group:acme/sr"]`:                                      `did you mean "group:acme/sre"?`,
		writes + `nevre = ["bob@example.com"]`:                                    `Did you mean "never"?`,
		writes + `never = []`:                                                     "it has no rule",
		`node = "acme/prd"; scope = "stack:Write"; at_most = 1`:                   `did you mean "acme/prod"?`,
		`node = "acme"; scope = "stack:write"; at_most = 1`:                       `did you mean "stack:Write"?`,
	} {
		guardrails, err := ReadGuardrails("g.hcl", []byte("guardrail \"g\" {\n"+strings.ReplaceAll(body, ";", "\n")+"\n}"))
		var r *Review
		if err == nil {
			r, err = Run(ctx, Input{Snapshot: Must(s.Snapshot(ctx)), Guardrails: guardrails})
		}
		if err != nil {
			Contains(t, err.Error(), want)
		} else if Contains(t, r.Text(false), want); r.Failed() == (want == "Guardrails that hold") {
			t.Errorf("%s: failed is %v", body, r.Failed())
		}
	}
}

func TestNamesStayTextInMarkdownAndTerminals(t *testing.T) {
	r := &Review{HasPlan: true, Notes: []Note{{"```\n@everyone <b>", "\x1b[2J\n```\n[x](y)"}}}
	markdown := r.Markdown()
	if fences := regexp.MustCompile("(?m)^ {0,3}```").FindAllString(markdown, -1); len(fences) != 2 || strings.Contains(markdown+r.Text(false), "\x1b") {
		t.Error(markdown)
	}
}

func FuzzAGuardrailThatIsReadHasARule(f *testing.F) {
	random := rand.New(rand.NewPCG(1, 2))
	lines := []string{`scope = "stack:Read"`, `only = []`, `never = [null]`, `at_least = -1`, `at_most = 1e99`, `at_most = 1`, `never_together = ["a", "b"]`, `only = null`, `x {`, "\xff", `scope = "${a}"`, ""}
	for range 300 {
		f.Add(fmt.Appendf(nil, "guardrail \"g\" {\nnode = \"a\"\n%s\n%s\n}", lines[random.IntN(len(lines))], lines[random.IntN(len(lines))]))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		guardrails, err := ReadGuardrails("g.hcl", data)
		for _, g := range guardrails {
			if err == nil && len(g.NeverTogether) < 2 && (g.Scope == "" || g.Only == nil && len(g.Never) == 0 && g.AtLeast == nil && g.AtMost == nil) {
				t.Errorf("%q gives a guardrail that cannot fail", data)
			}
		}
	})
}

func TestMarkdownFitsAComment(t *testing.T) {
	r := &Review{HasPlan: true}
	for i := range 50 {
		breaches := slices.Repeat([]string{strings.Repeat("é", 400)}, 30)
		r.Guardrails = append(r.Guardrails, Verdict{Verdict: guardrail.Verdict{Name: fmt.Sprint("g", i), Breaches: breaches}})
		r.Notes = append(r.Notes, Note{Message: strings.Repeat("x", 100_000)})
	}
	markdown := r.Markdown()
	if Contains(t, markdown, "- g0", "To fit into a comment"); len(markdown) > 65_536 || strings.Count(markdown, "```")%2 != 0 {
		t.Errorf("%d bytes", len(markdown))
	}
}
