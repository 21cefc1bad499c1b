package main

import (
	"context"
	"fmt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// guard puts guardrails of every enforced kind on the organization, so that each covers every stack.
// They name scopes that the measured write gives, and none refuses it.
func (s sized) guard(count int) {
	given := catalog.Builtin.Concrete(testbed.Must(catalog.FindPolicy("Reader")).Scopes)
	for i := range count {
		scope := given[i%len(given)]
		rules := []access.GuardrailRule{
			{Scope: scope, Only: &[]string{"*@example.com"}},
			{Scope: scope, Never: []string{"*@contractors.example.com"}},
			{Scope: scope, AtMost: new(len(s.users))},
			{NeverTogether: []string{scope, "organization:Delete"}},
		}
		in := admin.GuardrailInput{Node: s.org, Name: fmt.Sprint("g", i), GuardrailRule: rules[i%len(rules)]}
		testbed.Must(s.CreateGuardrail(context.Background(), in))
	}
}

func underGuardrails() {
	free := newSized(100_000)
	defer free.stop()
	guarded := newSized(100_000)
	defer guarded.stop()
	freeWrites := free.writes()
	guardedWrites := guarded.writes()
	guarded.guard(100)
	compare("One write among 100,000 members under 100 more guardrails, against without them", "at most 2", 301, guardedWrites, freeWrites)

	_, err := guarded.AddMember(context.Background(), guarded.org, admin.MemberInput{User: "x@contractors.example.com", Policy: "Reader"})
	verify(client.CodeOf(err) == refuse.Guardrail, "a contractor was let in")
}
