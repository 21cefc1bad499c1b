package server_test

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

const bobWrites = "GET /check?subject=bob@example.com&scope=stack:Write&node=acme"

func TestARevisionNumberUsedTwiceFoolsNoReplica(t *testing.T) {
	t.Parallel()
	cluster := StartCluster(t)
	a, same, behind := Start(t, Options{Database: cluster.URL}), Start(t, Options{Database: cluster.URL}), Start(t, Options{Database: cluster.URL})
	org := a.Make(access.KindOrganization, "acme")
	a.Add("acme", "bob@example.com", "Administrator")
	bob := a.TokenOf("bob@example.com")
	Check(t, cluster.BaseBackup())
	a.Add("acme", "lost@example.com", "Guest")
	same.Expect(200, bobWrites, "", `"allowed":true`)
	behind.Expect(200, bobWrites, "", `"allowed":true`)
	Check(t, cluster.FailOver())

	Check(t, a.RemoveMember(t.Context(), org, "bob@example.com"))
	same.Expect(200, bobWrites, "", `"allowed":false`)
	a.Add("acme", "cy@example.com", "Guest") // the third replica now seems to be just one write behind
	behind.Expect(200, bobWrites, "", `"allowed":false`)
	if _, err := Must(client.New(client.Config{Endpoint: behind.URL, Token: bob})).AddMember(t.Context(), org, admin.MemberInput{User: "x@example.com"}); client.CodeOf(err) != refuse.Forbidden {
		t.Errorf("bob's write: %v", err)
	}
	Contains(t, Dump(behind), "cy@example.com", "!lost@example.com")
}

func TestAStandbyIsNeverReadAsFresh(t *testing.T) {
	t.Parallel()
	cluster := StartCluster(t)
	direct := Start(t, Options{Database: cluster.URL})
	// A connection that asks for any server, as one through a pooler must, is not refused when it is made.
	anyServer := Start(t, Options{Database: cluster.URL + "&target_session_attrs=prefer-standby"})
	Check(t, cluster.Demote())
	for _, s := range []*Server{direct, anyServer} {
		s.Expect(503, "GET //readyz", "")
		s.Expect(503, "GET /me", "")
		Contains(t, s.Logged.String(), "standby")
	}
	Check(t, cluster.Promote())
	direct.Expect(200, "GET //readyz", "")
}

func TestAConnectionThatGoesSilentInAWriteCostsOneRetry(t *testing.T) {
	t.Parallel()
	for _, statement := range []string{"FOR UPDATE", "INSERT INTO bindings", "commit"} {
		t.Run(statement, func(t *testing.T) {
			t.Parallel()
			other := Start(t, Options{Database: Postgres(t)})
			link := StartLink(t, other.Database)
			s := Start(t, Options{Database: link.URL})
			org := s.Make(access.KindOrganization, "acme")
			link.SilenceAt(statement)
			s.Expect(503, "POST /nodes/"+string(org)+"/members", `{"user": "bob@example.com", "policy": "Editor"}`)
			s.Expect(200, bobWrites, "", `"allowed":false`)
			other.Add("acme", "ada@example.com", "Guest") // so the lock was freed
			s.Add("acme", "bob@example.com", "Editor")
		})
	}
}

// faultRun has people's access flipped through one replica and read through the other while the database fails.
type faultRun struct {
	t        *testing.T
	replicas [2]*Server
	org      access.ID
	// history is odd during a failover and grows with each. A write counts as kept only within one even value.
	history  atomic.Int64
	verified atomic.Int64
}

func (r *faultRun) call(replica int, line, body string) Answer {
	s, started := r.replicas[replica], time.Now()
	answer := s.Call(s.Operator, line, body)
	if waited := time.Since(started); waited > 10*time.Second || answer.Status >= 400 && answer.Status != 503 {
		r.t.Errorf("%s: %d after %s: %s", line, answer.Status, waited, answer.Body)
	}
	return answer
}

func (r *faultRun) flip(ctx context.Context, user string, random *rand.Rand) {
	for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
		allowed, history := random.IntN(2) == 0, r.history.Load()
		policy := map[bool]string{true: "Editor", false: "Guest"}[allowed]
		if r.call(random.IntN(2), "PUT /nodes/"+string(r.org)+"/members/"+user, `{"policy": "`+policy+`"}`).Status != 200 {
			continue
		}
		answer := r.call(random.IntN(2), "GET /check?scope=stack:Write&node=acme&subject="+user, "")
		if answer.Status != 200 || history%2 == 1 || history != r.history.Load() {
			continue
		}
		r.verified.Add(1)
		if answer.Field("data.allowed") != fmt.Sprint(allowed) {
			r.t.Errorf("%s was made %s, and then: %s", user, policy, answer.Body)
		}
	}
}

func (r *faultRun) progress() {
	goal := r.verified.Load() + 20
	Eventually(r.t, "writes after a fault", func() bool { return r.verified.Load() >= goal })
}

func TestNoAnswerContradictsAKeptWriteWhileTheDatabaseFails(t *testing.T) {
	cluster := StartCluster(t)
	links := []*Link{StartLink(t, cluster.URL), StartLink(t, cluster.URL)}
	r := &faultRun{t: t, replicas: [2]*Server{Start(t, Options{Database: links[0].URL}), Start(t, Options{Database: links[1].URL})}}
	r.org = r.replicas[0].Make(access.KindOrganization, "acme")
	ctx, stop := context.WithCancel(t.Context())
	var workers sync.WaitGroup
	defer func() { stop(); workers.Wait() }()
	for i := range uint64(4) {
		user := fmt.Sprintf("user%d@example.com", i)
		r.replicas[0].Add("acme", user, "Guest")
		workers.Go(func() { r.flip(ctx, user, rand.New(rand.NewPCG(11, i))) })
	}
	random := rand.New(rand.NewPCG(11, 11))
	faults := []func(){
		func() { Check(t, errors.Join(cluster.Crash(), cluster.Start())) },
		func() {
			Check(t, cluster.BaseBackup())
			r.progress()
			r.history.Add(1)
			Check(t, cluster.FailOver())
			r.history.Add(1)
		},
		func() { Check(t, errors.Join(cluster.Demote(), cluster.Promote())) },
		func() {
			link := links[random.IntN(2)]
			link.Set(Silent)
			time.Sleep(4 * time.Second)
			link.Set(Passing)
		},
	}
	rounds, _ := strconv.Atoi(cmp.Or(os.Getenv("MEMBERSHIP_TEST_FAULT_ROUNDS"), "1"))
	for range rounds {
		for _, i := range random.Perm(len(faults)) {
			r.progress()
			faults[i]()
		}
	}
	r.progress()
	stop()
	workers.Wait()
	if want := Dump(Start(t, Options{Database: cluster.URL})); Dump(r.replicas[0]) != want || Dump(r.replicas[1]) != want {
		t.Error("a replica differs from the database")
	}
	t.Logf("%d faults, %d answers verified", rounds*len(faults), r.verified.Load())
}

func TestReplicasWorkThroughPgBouncer(t *testing.T) {
	for _, mode := range []string{"session", "transaction"} {
		t.Run(mode, func(t *testing.T) {
			database := PgBouncer(t, Postgres(t), mode)
			replicas := []*Server{Start(t, Options{Database: database}), Start(t, Options{Database: database})}
			var tenants sync.WaitGroup
			for i := range 6 {
				tenants.Go(func() {
					name := fmt.Sprint("t", i)
					ids := tenant(replicas[i%2], name)
					replicas[1-i%2].Expect(200, "GET /nodes/"+ids["org"]+"/logs?key=subject&value="+name+"@example.com", "", "Reseller")
				})
			}
			tenants.Wait()
			Check(t, replicas[0].SetRoster(t.Context(), replicas[0].Make(access.KindOrganization, "big"), admin.RosterInput{Manager: "m", Members: Roster(1100, "Guest")}))
			if Dump(replicas[0]) != Dump(replicas[1]) {
				t.Error("the replicas differ")
			}
			Contains(t, replicas[0].Logged.String()+replicas[1].Logged.String(), `!"status":503`)
		})
	}
}

func TestChecksAndWritesGoOnWhileLogSearchesAreStuck(t *testing.T) {
	s := Start(t, Options{Database: Postgres(t)})
	org := s.Make(access.KindOrganization, "acme")
	db := Must(sql.Open("pgx", s.Database))
	blocker := Must(db.Begin())
	Must(blocker.Exec("LOCK TABLE audit_spans"))
	var searches sync.WaitGroup
	for range 30 {
		searches.Go(func() { s.Call(s.Operator, "GET /nodes/"+string(org)+"/logs", "") })
	}
	Eventually(t, "searches that wait", func() bool {
		waiting := 0
		return db.QueryRow("SELECT count(*) FROM pg_locks WHERE NOT granted").Scan(&waiting) == nil && waiting >= 4
	})
	s.Expect(200, bobWrites, "")
	Check(t, blocker.Rollback())
	searches.Wait()
	Check(t, db.Close())
}
