package main

import (
	"context"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

var nextPage = regexp.MustCompile(`"next(?:_token)?":"([^"]+)"`)

// paging measures going through all pages of a list, which must have a mark so many times or more.
func paging(mark string, count int, fetch func(cursor string) string) func() time.Duration {
	return func() time.Duration {
		return timed(func() {
			found := 0
			for next := []string{"", ""}; next != nil; {
				page := fetch(next[1])
				found += strings.Count(page, mark)
				next = nextPage.FindStringSubmatch(page[:min(len(page), 400)] + page[max(len(page)-400, 0):])
			}
			verify(found >= count, fmt.Sprint(found, " of ", count))
		})
	}
}

func (s sized) userPages() func() time.Duration {
	return paging("@example.com", len(s.users), func(cursor string) string {
		return send(
			http.MethodGet,
			fmt.Sprintf("%s%s/organizations/%s/users?pageSize=1000&cursor=%s", s.url, api.Prefix, s.org, cursor),
			s.token,
			"",
		)
	})
}

func (p *process) search(searched string, q query, mark string, count int) func() time.Duration {
	return paging(mark, count, func(cursor string) string {
		body := fmt.Sprintf(`{"page": {"token": %q},%s`, cursor, q.asJSON()[1:])
		return send(http.MethodPost, p.url+"/access/v1/search/"+searched, p.token, body)
	})
}

func (s sized) subjectSearch() func() time.Duration {
	testbed.Must(s.SetDefaults(context.Background(), s.org, api.Defaults{Policy: "Guest"}))
	return s.search("subject", query{scope: "organization:Read", stack: s.stacks[1]}, "@example.com", len(s.users))
}

// newGregarious serves an organization whose first user is in a group for every ten stacks, and is signed in as that user.
// Each group has a policy on the organization and another on a stack, and only the last makes its members Readers.
func newGregarious(stacks int) sized {
	w := newWorkload(10 * stacks)
	w.records.Bindings = w.records.Bindings[:4]
	w.records.Subjects = w.records.Subjects[:1]
	for i := range stacks / 10 {
		group := &access.Subject{ID: access.NewID("grp_"), Kind: access.Group, Organization: w.org, Name: fmt.Sprint("g", i)}
		w.records.Add(group)
		w.records.Add(&access.GroupMember{Group: group.ID, Subject: w.records.Subjects[0].ID})
		onOrganization := catalog.Guest
		if i == stacks/10-1 {
			onOrganization = testbed.Must(catalog.FindPolicy("Reader")).ID
		}
		for node, policy := range map[access.ID]catalog.PolicyID{w.org: onOrganization, w.stacks[i]: catalog.StackAdmin} {
			w.records.Add(&access.Binding{ID: access.NewID("bnd_"), Subject: group.ID, Node: node, Policy: policy, Reach: access.Self})
		}
	}
	s := sized{workload: w, database: newDatabase()}
	s.process = w.serve(s.database)
	s.signIn(s.tokenOf(w.users[0]))
	return s
}

func (s sized) snapshots() func() time.Duration {
	return paging(
		`"kind":"stack"`,
		len(s.stacks),
		func(string) string { return send(http.MethodGet, s.url+api.Prefix+"/snapshot", s.token, "") },
	)
}

func (s sized) resourceSearch() func() time.Duration {
	return s.search("resource", query{user: s.users[0], scope: "stack:Read"}, "stk_", len(s.stacks))
}

func longLists() {
	medium := newSized(10_000)
	defer medium.stop()
	large := newSized(100_000)
	defer large.stop()
	compare("Paging through 100,000 users, against 10,000", "at most 12", 7, large.userPages(), medium.userPages())
	compare(
		"Paging through a subject search with 100,000 results, against 10,000",
		"at most 12",
		7,
		large.subjectSearch(),
		medium.subjectSearch(),
	)
	who := func(s sized) func() time.Duration {
		return s.command("", s.users[len(s.users)-1], "who", "organization:Read", "acme/s1")
	}
	compare("`who` listing 100,000 members, against 10,000", "at most 12", 5, who(large), who(medium))

	few := newGregarious(1000)
	defer few.stop()
	many := newGregarious(10_000)
	defer many.stop()
	const sizes = " with 10,000 stacks and 1,000 groups of one user, against a tenth of both"
	compare("Snapshot"+sizes, "at most 12", 15, many.snapshots(), few.snapshots())
	compare("Resource search"+sizes, "at most 12", 15, many.resourceSearch(), few.resourceSearch())
}
