package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// workload is one organization with a stack for every ten users, 20 policies of 10 scopes, and four
// bindings a user: a membership that gives nothing, and a policy on each of three stacks.
type workload struct {
	records access.Records
	org     access.ID
	users   []string
	stacks  []access.ID
	scopes  []string
	grants  []grant
	policy  [20][]int
}

type grant struct{ user, stack, policy int }

type query struct {
	user, scope string
	stack       access.ID
	allowed     bool
}

func newWorkload(users int) *workload {
	random := rand.New(rand.NewPCG(1, 1))
	w := &workload{org: access.NewID("org_")}
	w.records.Add(&access.Counter{Policy: 1019, Scope: 999})
	w.records.Add(&access.Node{ID: w.org, Kind: access.KindOrganization, Parent: access.System, Name: "acme"})
	for _, scope := range catalog.Builtin.Scopes()[:56] {
		w.scopes = append(w.scopes, scope.Name)
	}
	for i := range w.policy {
		var names []string
		w.policy[i] = random.Perm(len(w.scopes))[:10]
		for _, scope := range w.policy[i] {
			names = append(names, w.scopes[scope])
		}
		w.records.Add(
			&access.Policy{
				ID:           catalog.PolicyID(1000 + i),
				Name:         fmt.Sprint("p", i),
				Organization: w.org,
				Scopes:       testbed.Must(catalog.Builtin.ScopeSet(names)),
			},
		)
	}
	for i := range users / 10 {
		w.stacks = append(w.stacks, access.NewID("stk_"))
		w.records.Add(&access.Node{ID: w.stacks[i], Kind: access.KindStack, Parent: w.org, Name: fmt.Sprint("s", i)})
	}
	for i := range users {
		id := access.NewID("usr_")
		w.users = append(w.users, fmt.Sprintf("user%d@example.com", i))
		w.records.Add(&access.Subject{ID: id, Kind: access.User, Name: w.users[i]})
		w.records.Add(
			&access.Binding{ID: access.NewID("bnd_"), Subject: id, Node: w.org, Policy: catalog.NoAccess, Reach: access.Self, Member: true},
		)
		for own := []int{}; len(own) < 3; {
			if g := (grant{i, random.IntN(len(w.stacks)), random.IntN(len(w.policy))}); !slices.Contains(own, g.stack) {
				own = append(own, g.stack)
				w.grants = append(w.grants, g)
				w.records.Add(
					&access.Binding{
						ID:      access.NewID("bnd_"),
						Subject: id,
						Node:    w.stacks[g.stack],
						Policy:  catalog.PolicyID(1000 + g.policy),
						Reach:   access.Self,
						Member:  true,
					},
				)
			}
		}
	}
	return w
}

// queries are random, and half of them name a stack on which the user is bound.
func (w *workload) queries(count int) []query {
	random := rand.New(rand.NewPCG(2, 2))
	all := make([]query, count)
	for i := range all {
		user := random.IntN(len(w.users))
		stack := random.IntN(len(w.stacks))
		scope := random.IntN(len(w.scopes))
		own := w.grants[3*user : 3*user+3]
		if i%2 == 0 {
			stack = own[random.IntN(3)].stack
		}
		allowed := slices.ContainsFunc(own, func(g grant) bool { return g.stack == stack && slices.Contains(w.policy[g.policy], scope) })
		all[i] = query{w.users[user], w.scopes[scope], w.stacks[stack], allowed}
	}
	return all
}

// save writes the workload into a database, and returns the operator's token.
func (w *workload) save(database string) string {
	ctx := context.Background()
	svc := testbed.Must(service.Open(ctx, database))
	token := testbed.Must(svc.Issue(ctx, "operator", time.Hour)).AccessToken
	must(svc.Close())
	db := testbed.Must(store.Open(ctx, database))
	must(db.Write(ctx, func(tx *store.Tx) error { return tx.Save(&access.Delta{Put: w.records}) }))
	must(db.Close())
	return token
}

func (w *workload) serve(database string) *process {
	token := w.save(database)
	return serve(database).signIn(token)
}

// useFeatures adds, without changing any query's answer, what a real organization has besides bindings.
func (w *workload) useFeatures(p *process) *process {
	ctx := context.Background()
	const extra = "extra@example.com"
	testbed.Must(p.AddMember(ctx, w.org, admin.MemberInput{User: extra}))
	inADay := access.At(time.Now().Add(24 * time.Hour))
	testbed.Must(p.Bind(ctx, admin.BindingInput{Node: w.org, Subject: extra, Policy: "Guest", ExpiresAt: inADay}))
	testbed.Must(p.Suspend(ctx, w.org, "leaver@example.com"))
	offer := admin.EntitlementInput{Node: w.stacks[0], Name: "e", Policy: "StackGuest", Eligible: []string{extra}, MaxDuration: 3600}
	testbed.Must(p.CreateEntitlement(ctx, offer))
	testbed.Must(
		p.CreateDirectory(
			ctx,
			api.DirectoryInput{Token: directoryToken, DirectoryInput: admin.DirectoryInput{Organization: w.org, Name: "d"}},
		),
	)
	for name, rule := range map[string]access.GuardrailRule{
		"only":    {Scope: "stack:Write", Only: &[]string{"*@example.com"}},
		"never":   {Scope: "stack:Read", Never: []string{"*@contractors.example.com"}},
		"at_most": {Scope: "iam.member.add", AtMost: new(10)},
		"apart":   {NeverTogether: []string{"guardrail:Manage", "stack:Write"}},
	} {
		testbed.Must(p.CreateGuardrail(ctx, admin.GuardrailInput{Node: w.org, Name: name, GuardrailRule: rule}))
	}
	return p
}
