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
	return sized{w.useFeatures(w.serve(database)), w, database}
}

func (s sized) tokenOf(subject string, flags ...string) string {
	args := append([]string{"token", "--database", s.database, "--subject", subject}, flags...)
	return strings.TrimSpace(string(testbed.Must(exec.Command(program, args...).Output())))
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

	owner := (&process{url: s.url}).signIn(s.tokenOf("admin@example.com"))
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

func (s sized) peakMB() int {
	s.load(s.queries(100_000), true)()
	return s.residentMB()
}

func megabytes(measure string, ours, baseline int, target string) {
	row(measure, fmt.Sprint(ours, " MB"), fmt.Sprint(baseline, " MB"), float64(ours)/float64(baseline), target)
}

func atScale() {
	small := newSized(1000)
	defer small.stop()
	large := newSized(100_000)
	defer large.stop()
	megabytes("Peak resident memory with 100,000 users and 400,000 bindings, after 100,000 checks", large.peakMB(), 200, "at most 1")
	compare("One write among 100,000 members, against 1,000", "at most 2", 301, large.writes(), small.writes())
	compare("`review` of one line among 100,000 members, against 1,000", "at most 2", 21, large.review(), small.review())
}

func atAMillion() {
	large := newSized(100_000)
	largeMB := large.peakMB()
	large.stop()
	huge := newSized(1_000_000)
	megabytes("Peak resident memory with a million users and four million bindings, against 100,000", huge.peakMB(), largeMB, "at most 11")
	huge.stop()
	huge.workload = nil
	compare("Start-up with a million users, against 100,000", "at most 11", 3, huge.startUp, large.startUp)
}
