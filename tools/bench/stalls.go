package main

import (
	"context"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// slowestDuring returns the slowest of the checks that follow one another while some work runs.
func (s sized) slowestDuring(work func()) (slowest time.Duration) {
	queries := s.queries(1000)
	done := make(chan struct{})
	go func() {
		defer close(done)
		work()
	}()
	for i := 0; ; i++ {
		select {
		case <-done:
			return slowest
		default:
			q := queries[i%len(queries)]
			slowest = max(slowest, timed(func() { verify(s.evaluate(q) == q.allowed, q.user) }))
		}
	}
}

// besideWrites runs work while one small write follows another, as a read holds checks up only by way of a writer.
func (s sized) besideWrites(work func()) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	go func() {
		for ticks := time.Tick(200 * time.Millisecond); ctx.Err() == nil; <-ticks {
			_, _ = s.AddMember(ctx, s.org, admin.MemberInput{User: string(access.NewID("u")) + "@example.com"}) // the last is cut short
		}
	}()
	work()
}

// clients are run in a process of their own, so that the one which times the checks does none of their work.
var clients = map[string]func(url, token string){"bulk": bulkWrite, "download": download}

func (p *process) apart(client string) {
	must(exec.Command(testbed.Must(os.Executable()), client, p.url, p.token).Run())
}

func download(url, token string) {
	verify(strings.Contains(send(http.MethodGet, url+api.Prefix+"/snapshot", token, ""), "user99999@"), "the snapshot")
}

func bulkWrite(url, token string) {
	p := (&process{url: url}).signIn(token)
	name := string(access.NewID("o"))
	members := map[string]string{}
	for address, policy := range testbed.Roster(100_000, "Guest") {
		members[name+address] = policy
	}
	org := (&testbed.Server{Client: p.Client}).Make(access.KindOrganization, name)
	must(p.SetRoster(context.Background(), org, admin.RosterInput{Manager: "m", Members: members}))
}

// stalls compares checks on a server that is doing the work with checks on one whose twin is doing it.
func stalls() {
	asked := newSized(100_000)
	defer asked.stop()
	twin := newSized(100_000)
	defer twin.stop()
	out := filepath.Join(scratch, "out")
	command := func(phrase string, args ...string) func(sized) {
		return func(s sized) {
			must(os.RemoveAll(out))
			s.besideWrites(func() { s.command("", phrase, args...)() })
		}
	}
	measure := func(name string, work func(sized)) {
		during := func(busy sized) func() time.Duration {
			return func() time.Duration { return asked.slowestDuring(func() { work(busy) }) }
		}
		compare("The slowest check during "+name+", against the same work in another server", "at most 2", 3, during(asked), during(twin))
	}
	before := asked.peakMB()
	measure("a snapshot", func(s sized) { s.besideWrites(func() { s.apart("download") }) })
	measure("a report", command(out, "report", "acme", "--out", out))
	measure("an export", command(out, "export", "acme/s1", "--out", out))
	afterReads := asked.residentMB()
	measure("a write of 100,000 members", func(s sized) { s.apart("bulk") })
	megabytes("Peak resident memory after those snapshots, reports and exports, against checks alone", afterReads, before, "none")
}
