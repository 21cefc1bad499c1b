package cli_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// world is the whole state of the linearizability model: whether the granter may grant, and whether ada is granted.
type world struct{ empowered, granted bool }

var model = porcupine.Model{
	Init: func() any { return world{} },
	Step: func(state, input, output any) (bool, any) {
		w, succeeded := state.(world), output.(bool)
		switch input {
		case "empower", "disempower":
			return succeeded, world{input == "empower", w.granted}
		case "grant":
			return succeeded == w.empowered, world{w.empowered, w.granted || succeeded}
		case "revoke":
			return succeeded, world{w.empowered, false}
		}
		return succeeded == w.granted, w
	},
}

func TestTwoServersAreLinearizable(t *testing.T) {
	t.Parallel()
	EachDatabase(t, func(t *testing.T, database string) {
		s := Start(t, Options{Database: database})
		org := s.Make(access.KindOrganization, "acme")
		s.Add("acme", "granter@example.com", "NoAccess")
		s.Add("acme", "ada@example.com", "NoAccess")
		servers, granter := []process{serve(t, database), serve(t, database)}, s.TokenOf("granter@example.com")
		var clock, refused, granted atomic.Int64
		var workers sync.WaitGroup
		histories := make([][]porcupine.Operation, 6)
		for worker := range histories {
			workers.Go(func() {
				random, p := rand.New(rand.NewPCG(7, uint64(worker))), servers[worker%2]
				asOperator, asGranter := p.client(s.Operator), p.client(granter)
				set := func(c *client.Client, user, policy string) bool {
					_, err := c.UpdateMember(t.Context(), org, admin.MemberInput{User: user + "@example.com", Policy: policy})
					if err != nil && client.CodeOf(err) != refuse.Forbidden {
						t.Error(err)
					}
					return err == nil
				}
				for range 100 {
					input, call := strings.Fields("empower disempower grant grant revoke check check check")[random.IntN(8)], clock.Add(1)
					var output bool
					switch input {
					case "empower", "disempower":
						output = set(asOperator, "granter", map[string]string{"empower": "Administrator", "disempower": "NoAccess"}[input])
					case "grant":
						output = set(asGranter, "ada", "Reader")
						map[bool]*atomic.Int64{true: &granted, false: &refused}[output].Add(1)
					case "revoke":
						output = set(asOperator, "ada", "NoAccess")
					default:
						output = Must(asOperator.Check(t.Context(), "ada@example.com", "stack:Read", "acme")).Allowed
					}
					histories[worker] = append(histories[worker], porcupine.Operation{ClientId: worker, Input: input, Call: call, Output: output, Return: clock.Add(1)})
				}
			})
		}
		workers.Wait()
		var history []porcupine.Operation
		for _, one := range histories {
			history = append(history, one...)
		}
		if !porcupine.CheckOperations(model, history) || granted.Load() == 0 || refused.Load() == 0 {
			t.Errorf("the history is not linearizable, or is trivial: %d granted, %d refused", granted.Load(), refused.Load())
		}
	})
}

// Each write replaces all members of a writer's organization with ten who carry the write's number.
func TestAKillLosesNoAcknowledgedWriteAndLeavesNoHalf(t *testing.T) {
	t.Parallel()
	kills := Must(strconv.Atoi(cmp.Or(os.Getenv("MEMBERSHIP_TEST_KILLS"), "4")))
	roster := func(writer, number int) map[string]string {
		members := map[string]string{}
		for i := range min(number, 1) * 10 {
			members[fmt.Sprintf("n%d.w%d.u%d@example.com", number, writer, i)] = "Guest"
		}
		return members
	}
	EachDatabase(t, func(t *testing.T, database string) {
		w, random := &Workspace{T: t, Dir: t.TempDir()}, rand.New(rand.NewPCG(8, 8))
		token := strings.TrimSpace(w.Program(0, "token", "--database", database).Stdout)
		p := serve(t, database)
		orgs, acknowledged := make([]access.ID, 4), make([]int, 4)
		for i := range orgs {
			orgs[i] = (&Server{Client: p.client(token)}).Make(access.KindOrganization, fmt.Sprint("org", i))
		}
		for range kills {
			ctx, cancel := context.WithCancel(t.Context())
			var writers sync.WaitGroup
			var once sync.Once
			c, underWay := p.client(token), make(chan struct{})
			for i, org := range orgs {
				writers.Go(func() {
					defer once.Do(func() { close(underWay) })
					for c.SetRoster(ctx, org, admin.RosterInput{Manager: "m", Expected: roster(i, acknowledged[i]), Members: roster(i, acknowledged[i]+1)}) == nil {
						acknowledged[i]++
						once.Do(func() { close(underWay) })
					}
				})
			}
			<-underWay
			time.Sleep(time.Duration(random.IntN(60_000)) * time.Microsecond)
			Check(t, p.Process.Kill())
			_ = p.Wait()
			cancel()
			writers.Wait()
			p = serve(t, database)
			for i, org := range orgs {
				// A write waits for any commit that the dead server left under way.
				_ = p.client(token).RemoveMember(t.Context(), org, "nobody@example.com")
				found := fmt.Sprint(Must(p.client(token).Roster(t.Context(), org, false)).Members)
				if found == fmt.Sprint(roster(i, acknowledged[i]+1)) { // committed, but its answer was lost
					acknowledged[i]++
				} else if found != fmt.Sprint(roster(i, acknowledged[i])) {
					t.Fatalf("write %d was acknowledged, but the members are %s", acknowledged[i], found)
				}
				if log := Must(p.client(token).Log(t.Context(), org, "", 2)).Data; acknowledged[i] > 0 && !strings.Contains(log[0].Data.Subject+log[1].Data.Subject, fmt.Sprintf("n%d.", acknowledged[i])) {
					t.Fatalf("the audit log does not end with write %d", acknowledged[i])
				}
			}
		}
		total := acknowledged[0] + acknowledged[1] + acknowledged[2] + acknowledged[3]
		if t.Logf("%d kills, %d writes", kills, total); total < kills {
			t.Error("too few writes went through to prove anything")
		}
	})
}
