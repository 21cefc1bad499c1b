package main

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/casbin/casbin/v2"
	"github.com/casbin/casbin/v2/model"
	"github.com/cedar-policy/cedar-go"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

type decider func(query) bool

// perCheck returns a measurement of the mean time of a verified check.
func perCheck(queries []query, decide decider) func() time.Duration {
	return func() time.Duration {
		runtime.GC()
		return timed(func() {
			for _, q := range queries {
				if decide(q) != q.allowed {
					verify(false, fmt.Sprint(q))
				}
			}
		}) / time.Duration(len(queries))
	}
}

// floor is three map look-ups and a bit test. It knows no tree, groups or defaults.
func (w *workload) floor() decider {
	type key struct {
		user  int32
		stack access.ID
	}
	users := map[string]int32{}
	bits := map[string]uint{}
	held := map[key]uint64{}
	for i, user := range w.users {
		users[user] = int32(i)
	}
	for i, scope := range w.scopes {
		bits[scope] = uint(i)
	}
	for _, g := range w.grants {
		for _, scope := range w.policy[g.policy] {
			held[key{int32(g.user), w.stacks[g.stack]}] |= 1 << scope
		}
	}
	return func(q query) bool { return held[key{users[q.user], q.stack}]&(1<<bits[q.scope]) != 0 }
}

// cedar has one Cedar policy for each of ours, and a role entity for each policy on each stack.
func (w *workload) cedar() decider {
	uid := func(kind, id string) cedar.EntityUID {
		return cedar.NewEntityUID(cedar.EntityType(kind), cedar.String(id))
	}
	role := func(stack, policy int) cedar.EntityUID { return uid("Role", fmt.Sprint(stack, "/", policy)) }
	var text strings.Builder
	for i, scopes := range w.policy {
		var actions []string
		for _, scope := range scopes {
			actions = append(actions, fmt.Sprintf("Action::%q", w.scopes[scope]))
		}
		fmt.Fprintf(
			&text,
			"permit (principal, action in [%s], resource) when { principal in resource.p%d };\n",
			strings.Join(actions, ", "),
			i,
		)
	}
	policies := testbed.Must(cedar.NewPolicySetFromBytes("bench", []byte(text.String())))
	entities := cedar.EntityMap{}
	for i, stack := range w.stacks {
		roles := cedar.RecordMap{}
		for policy := range w.policy {
			roles[cedar.String(fmt.Sprint("p", policy))] = role(i, policy)
		}
		entities[uid("Stack", string(stack))] = cedar.Entity{UID: uid("Stack", string(stack)), Attributes: cedar.NewRecord(roles)}
	}
	for i, user := range w.users {
		var roles []cedar.EntityUID
		for _, g := range w.grants[3*i : 3*i+3] {
			roles = append(roles, role(g.stack, g.policy))
		}
		entities[uid("User", user)] = cedar.Entity{UID: uid("User", user), Parents: cedar.NewEntityUIDSet(roles...)}
	}
	return func(q query) bool {
		decision, _ := cedar.Authorize(
			policies,
			entities,
			cedar.Request{Principal: uid("User", q.user), Action: uid("Action", q.scope), Resource: uid("Stack", string(q.stack))},
		)
		return decision == cedar.Allow
	}
}

// casbin is RBAC with a domain for each stack.
func (w *workload) casbin() decider {
	m := model.NewModel()
	m.AddDef("r", "r", "sub, dom, act")
	m.AddDef("p", "p", "sub, act")
	m.AddDef("g", "g", "_, _, _")
	m.AddDef("e", "e", "some(where (p.eft == allow))")
	m.AddDef("m", "m", "r.act == p.act && g(r.sub, p.sub, r.dom)")
	enforcer := testbed.Must(casbin.NewEnforcer(m))
	for i, scopes := range w.policy {
		for _, scope := range scopes {
			testbed.Must(enforcer.AddPolicy(fmt.Sprint("p", i), w.scopes[scope]))
		}
	}
	var links [][]string
	for _, g := range w.grants {
		links = append(links, []string{w.users[g.user], fmt.Sprint("p", g.policy), string(w.stacks[g.stack])})
	}
	testbed.Must(enforcer.AddGroupingPolicies(links))
	return func(q query) bool { return testbed.Must(enforcer.Enforce(q.user, string(q.stack), q.scope)) }
}

// expiringChecks compares one workload with itself, once every binding that gives anything has an expiry.
func expiringChecks() {
	w := newWorkload(100_000)
	now := access.At(time.Now())
	queries := w.queries(1_000_000)
	measure := func(state *access.State) func() time.Duration {
		return perCheck(queries, func(q query) bool { return state.Allowed(q.user, q.scope, q.stack) })
	}
	lasting := measure(w.records.Load().SetTime(now))
	for i, b := range w.records.Bindings {
		expiring := *b
		expiring.ExpiresAt = now.Add(3600)
		w.records.Bindings[i] = &expiring
	}
	expiring := measure(w.records.Load().SetTime(now))
	compare("Check among 100,000 users whose bindings all expire, against none that do", "at most 1.3", 7, expiring, lasting)
}

func checks() {
	defer expiringChecks()
	for _, users := range []int{10_000, 100_000} {
		w := newWorkload(users)
		state := w.records.Load()
		queries := w.queries(1_000_000)
		decide := func(q query) bool { return state.Allowed(q.user, q.scope, q.stack) }
		verify(testing.AllocsPerRun(100, func() { decide(queries[0]) }) == 0, "a check allocates")
		ours := perCheck(queries, decide)
		compare(fmt.Sprintf("Check among %d users, against three map look-ups", users), "at most 1.4", 7, ours, perCheck(queries, w.floor()))
		if users == 10_000 {
			a, b := medians(7, ours, perCheck(queries[:10_000], w.cedar()))
			row("The same against cedar-go, times faster", brief(a), brief(b), float64(b)/float64(a), "at least 200")
			a, b = medians(7, ours, perCheck(queries[:10_000], w.casbin()))
			row("The same against casbin, times faster", brief(a), brief(b), float64(b)/float64(a), "at least 500")
		}
	}
}
