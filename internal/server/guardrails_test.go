package server_test

import (
	"fmt"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestTwoWritesThatBreakAGuardrailTogetherNeverBothLand(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		replicas := []*Server{start(t, Options{Database: database}), start(t, Options{Database: database})}
		for round := range 10 {
			org := string(replicas[0].Make(access.KindOrganization, fmt.Sprint("o", round)))
			replicas[0].Expect(201, "POST /guardrails", `{"nodeId": "`+org+`", "name": "one", "scope": "stack:Write", "atMost": 1}`)
			statuses := make(chan int)
			for i, s := range replicas {
				go func() {
					statuses <- s.Call(s.Operator, "POST /nodes/"+org+"/members", fmt.Sprintf(`{"user": "u%d@example.com", "policy": "Editor"}`, i)).Status
				}()
			}
			if a, b := <-statuses, <-statuses; a+b != 201+409 {
				t.Errorf("%d and %d", a, b)
			}
		}
	})
}

func TestFormancesRoutesMeetTheGuardrailsAndAHostsWriteIsLogged(t *testing.T) {
	s := start(t, Options{})
	s.Make(access.KindOrganization, "host")
	org, stack := string(s.Make(access.KindOrganization, "host/acme")), string(s.Make(access.KindStack, "host/acme/prod"))
	user := string(s.Add("host/acme", "ada@example.com", "Guest"))
	s.Expect(201, "POST /organizations/"+org+"/invitations?email=bob@example.com", `{"role": "ADMIN"}`)
	s.Expect(201, "POST /guardrails", `{"nodeId": "`+stack+`", "name": "closed", "scope": "stack:Write", "only": []}`)
	for line, body := range map[string]string{
		"PUT /organizations/" + org + "/users/" + user:                      `{"role": "ADMIN"}`,
		"PUT /organizations/" + org + "/stacks/" + stack + "/users/" + user: `{"role": "ADMIN"}`,
		"PUT /organizations/" + org:                                         `{"name": "acme", "defaultStackAccess": "ADMIN"}`,
		"POST /organizations/" + org + "/invitations?email=cy@example.com":  `{"role": "ADMIN"}`,
	} {
		s.Expect(409, line, body, `"GUARDRAIL"`, "closed")
	}
	invitation := Must(s.As("bob@example.com").OwnInvitations(t.Context()))[0].ID
	s.ExpectAs(s.TokenOf("bob@example.com"), 409, "POST /me/invitations/"+string(invitation)+"/accept", "", "GUARDRAIL", "!closed")
	s.Add("host", "reseller@example.com", "Reseller")
	s.Expect(200, "GET /organizations/"+org+"/logs?action=guardrails.broken", "", "closed: reseller@example.com holds, on host/acme/prod")
}
