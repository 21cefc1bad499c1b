package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// residentMB reads the most memory that the process has held, on Linux.
func (p *process) residentMB() int {
	status := testbed.Must(os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid)))
	return testbed.Must(strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]))) / 1024
}

// command measures the program, whose output must hold a phrase.
func (p *process) command(input, phrase string, args ...string) func() time.Duration {
	return func() time.Duration {
		cmd := exec.Command(program, args...)
		cmd.Env = append(os.Environ(), "MEMBERSHIP_ENDPOINT="+p.url, "MEMBERSHIP_TOKEN="+p.token)
		cmd.Stdin = strings.NewReader(input)
		return timed(func() { verify(strings.Contains(string(testbed.Must(cmd.Output())), phrase), args[0]) })
	}
}

type sized struct {
	*process
	*workload
	database string
}

func newSized(users int) sized {
	w := newWorkload(users)
	database := newDatabase()
	return sized{w.serve(database), w, database}
}

func (s sized) startUp() time.Duration {
	var p *process
	defer func() { p.stop() }()
	return timed(func() { p = serve(s.database) })
}

// writes measures an administrator, not the operator, changing one member's policy.
func (s sized) writes() func() time.Duration {
	ctx := context.Background()
	testbed.Must(s.AddMember(ctx, s.org, admin.MemberInput{User: "admin@example.com", Policy: "Administrator"}))
	token := testbed.Must(exec.Command(program, "token", "--database", s.database, "--subject", "admin@example.com").Output())
	owner := (&process{url: s.url}).signIn(string(token))
	count := 0
	return func() time.Duration {
		count++
		return timed(func() {
			testbed.Must(owner.UpdateMember(ctx, s.org, admin.MemberInput{User: s.users[count], Policy: "Reader"}))
		})
	}
}

func (s sized) review() func() time.Duration {
	const plan = `{"format_version": "1.2", "planned_values": {}, "resource_changes": [{
		"address": "membership_organization_user.u", "mode": "managed", "type": "membership_organization_user", "name": "u",
		"provider_name": %q, "change": {"actions": ["update"], "before": %s, "after": %s}}]}`
	const email = "user999@example.com"
	member := func(policy string) string {
		return fmt.Sprintf(`{"id": "%s/%s", "organization_id": %[1]q, "email": %[2]q, "policy": %q}`, s.org, email, policy)
	}
	return s.command(fmt.Sprintf(plan, api.ProviderAddress, member("NoAccess"), member("Editor")), "1 gains access", "review", "-")
}

func atScale() {
	ctx := context.Background()
	small := newSized(1000)
	medium := newSized(10_000)
	large := newSized(100_000)
	defer small.stop()
	defer medium.stop()
	defer large.stop()
	large.load(large.queries(100_000), true)()
	row(
		"Peak resident memory with 100,000 users and 400,000 bindings, after 100,000 checks",
		fmt.Sprint(large.residentMB(), " MB"),
		"300 MB",
		float64(large.residentMB())/300,
		"under 1",
	)
	compare("Start-up with 100,000 users, against 10,000", "about 10", 3, large.startUp, medium.startUp)
	compare("One write among 100,000 members, against 1,000", "at most 2", 301, large.writes(), small.writes())
	compare("`review` of one line among 100,000 members, against 10,000", "at most 12", 7, large.review(), medium.review())
	who := func(s sized) func() time.Duration {
		testbed.Must(s.SetDefaults(ctx, s.org, api.Defaults{Policy: "Guest"}))
		return s.command("", s.users[len(s.users)-1], "who", "organization:Read", "acme/s1")
	}
	compare("`who` listing 100,000 members, against 10,000", "at most 12", 7, who(large), who(medium))

	org := (&testbed.Server{Client: medium.Client}).Make(access.KindOrganization, "bulk")
	done := make(chan time.Duration)
	go func() {
		done <- timed(func() {
			must(medium.SetRoster(ctx, org, admin.RosterInput{Manager: "m", Members: testbed.Roster(100_000, "Guest")}))
		})
	}()
	var longest time.Duration
	for checks := 0; ; checks++ {
		select {
		case total := <-done:
			row(
				fmt.Sprintf("The slowest of %d checks during a write of 100,000 members, against that write", checks),
				brief(longest),
				brief(total),
				float64(longest)/float64(total),
				"checks keep flowing",
			)
			return
		default:
			longest = max(longest, timed(func() {
				verify(medium.evaluate(query{user: medium.users[0], scope: "organization:Read", stack: medium.stacks[0]}), "a default")
			}))
		}
	}
}
