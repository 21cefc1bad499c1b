package server_test

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func execute(t *testing.T, database string, statements ...string) {
	t.Helper()
	db := Must(sql.Open(map[bool]string{true: "pgx", false: "sqlite"}[store.IsPostgres(database)], database))
	for _, statement := range statements {
		Must(db.Exec(statement))
	}
	Check(t, db.Close())
}

func TestTheAuditLogTellsWhoDidWhatAndOutlivesIt(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s := start(t, Options{Database: database})
		org, stack := string(s.Make(access.KindOrganization, "acme")), string(s.Make(access.KindStack, "acme/prod"))
		s.Make(access.KindOrganization, "acme/sub")
		s.Add("acme/sub", "hidden@example.com", "Guest")
		user, logs := string(s.Add("acme", "ada@example.com", "Guest")), "GET /organizations/"+org+"/logs"
		s.Expect(200, "PUT /nodes/"+org+"/members/ada@example.com", `{"policy": "Reader"}`)
		ada := s.TokenOf(user)
		s.ExpectAs(ada, 403, "DELETE /nodes/"+stack, "")
		s.ExpectAs(ada, 403, "DELETE /nodes/"+org+"?dryRun=true", "")
		s.Expect(204, "DELETE /nodes/"+stack, "")

		s.ExpectAs(ada, 200, logs, "", "ada@example.com: Reader, was Guest", `"before":{`, `"policyId":102`, `"policyId":109`, "acme/sub", "!hidden@", "!dryRun")
		s.Expect(200, logs+"?userId="+user, "", `"action":"refused"`, "DELETE /nodes/"+stack, "!created")
		s.Expect(200, logs+"?key=subject&value=ada@example.com&action=organizations.user.updated", "", "Reader", "!stacks.")
		next := s.Expect(200, logs+"?stackId="+stack+"&pageSize=2", "", "stacks.deleted", "refused", `"hasMore":true`).Field("data.next")
		s.Expect(200, logs+"?cursor="+next, "", "stacks.created", `"node":"acme/prod"`, "!refused", "!organizations.created", `"hasMore":false`)
		s.ExpectAs(ada, 403, "GET /nodes/system/logs", "")
		s.Expect(204, "DELETE /nodes/"+org+"?force=true", "")
		s.Expect(200, logs, "", "organizations.deleted", "was Guest")
		s.ExpectAs(ada, 404, logs, "")
	})
}

func TestARepeatedWriteHappensOncePerCaller(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s, replica := start(t, Options{Database: database}), start(t, Options{Database: database})
		create := func(on *Server, token, name string) Answer {
			return on.Call(token, "POST /organizations", `{"name": "`+name+`"}`, "Idempotency-Key", "k")
		}
		first, again := create(s, s.Operator, "acme"), create(replica, s.Operator, "acme")
		if first.Status != 201 || again.Status != 201 || first.Body != again.Body {
			t.Errorf("%+v, then %+v", first, again)
		}
		Contains(t, create(s, s.Operator, "other").Body, "another request")
		Contains(t, create(s, s.TokenOf("eve@example.com"), "acme").Body, "FORBIDDEN")
	})
}

func TestEveryRecordSurvivesARestartAndReachesAReplica(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s, replica, lagging := start(t, Options{Database: database}), Start(t, Options{Database: database}), Start(t, Options{Database: database})
		ids, gone := tenant(s, "acme"), tenant(s, "gone")
		s.Expect(201, "POST /products", `{"name": "pg", "scopes": {"pg.get": "read"}, "policies": {"pg.reader": ["pg.get"]}}`)
		s.Expect(200, "PATCH /nodes/"+ids["org"], `{"tags": ["eu"], "defaultPolicy": "pg.reader", "fixedPrimaryPolicy": true}`)
		s.Expect(204, "DELETE /organizations/"+gone["org"]+"/stacks/"+gone["stack"], "")
		s.Expect(204, "DELETE /nodes/"+gone["org"], "")
		s.Expect(204, "DELETE /organizations/"+ids["org"]+"/stacks/"+string(s.Make(access.KindStack, "acme/old")), "")
		Check(t, s.SetRoster(t.Context(), s.Make(access.KindOrganization, "big"), admin.RosterInput{Manager: "m", Members: Roster(1100, "Guest")}))
		want := Dump(s)
		check := func(name string, other *Server) {
			if got := Dump(other); got != want {
				t.Errorf("%s differs:\n%.2000s\n%.2000s", name, got, want)
			}
			other.Expect(200, "GET /organizations/"+ids["org"]+"/stacks?all=true", "", "DELETED")
		}
		check("a replica", replica)
		execute(t, database, "DELETE FROM changes WHERE revision < 10")
		check("a replica that fell behind the change log", lagging)
		check("a restarted server", Start(t, Options{Database: database}))
	})
}

func TestAFailedCommitLeavesMemoryAndDatabaseAlike(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s := start(t, Options{Database: database})
		org := string(s.Make(access.KindOrganization, "acme"))
		s.Add("acme", "ada@example.com", "Owner")
		// A deferred foreign key fails at the commit itself, after every statement has succeeded.
		execute(t, database, "CREATE TABLE trap (id TEXT REFERENCES bindings (id) DEFERRABLE INITIALLY DEFERRED)", "INSERT INTO trap SELECT id FROM bindings")
		want := Dump(s)
		s.Expect(503, "DELETE /nodes/"+org+"/members/ada@example.com", "", "!trap")
		if Dump(s) != want || Dump(Start(t, Options{Database: database})) != want {
			t.Error("a failed commit changed something")
		}
		s.Expect(200, "GET /nodes/"+org+"/logs", "", "!user.deleted")
		execute(t, database, "DROP TABLE trap")
		s.Expect(204, "DELETE /nodes/"+org+"/members/ada@example.com", "")
	})
}

func TestServersThatStartTogetherMigrateSafelyAndRefuseANewerFormat(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		var started sync.WaitGroup
		for range 4 {
			started.Go(func() {
				if svc, err := service.Open(t.Context(), database); err != nil || svc.Revision() != 1 || svc.Close() != nil {
					t.Errorf("not one first key: %v", err)
				}
			})
		}
		started.Wait()
		execute(t, database, "INSERT INTO goose_db_version (version_id, is_applied) VALUES (99, true)")
		_, err := service.Open(t.Context(), database)
		Contains(t, fmt.Sprint(err), "newer release")
	})
}

func TestOnlyItsOwnerCanReadTheDatabase(t *testing.T) {
	loose, other := SQLite(t), SQLite(t)
	Check(t, errors.Join(os.WriteFile(loose, nil, 0o600), os.Chmod(loose, 0o644), os.WriteFile(other, []byte("not a database, and long enough to tell"), 0o600), os.Chmod(other, 0o644)))
	for _, database := range []string{loose, strings.Replace(SQLite(t), ".db", " #1?.db", 1)} {
		Start(t, Options{Database: database})
		for _, suffix := range []string{"", "-wal", "-shm"} {
			if info := Must(os.Stat(database + suffix)); info.Mode().Perm() != 0o600 || info.Size() == 0 {
				t.Errorf("%s has mode %s and size %d", info.Name(), info.Mode(), info.Size())
			}
		}
	}
	if _, err := service.Open(t.Context(), other); err == nil || Must(os.Stat(other)).Mode().Perm() != 0o644 {
		t.Errorf("a file named by mistake was changed: %v", err)
	}
}

func TestAServerWithoutItsDatabaseAllowsNothingAndRecovers(t *testing.T) {
	direct := Start(t, Options{Database: Postgres(t)})
	org := direct.Make(access.KindOrganization, "acme")
	direct.Add("acme", "ada@example.com", "Owner")
	link := StartLink(t, direct.Database)
	s := start(t, Options{Database: link.URL})
	const check = "GET /check?subject=ada@example.com&scope=stack:Read&node=acme"
	s.Expect(200, check, "", `"allowed":true`)
	link.Set(Refusing)
	Check(t, direct.RemoveMember(t.Context(), org, "ada@example.com"))
	s.Expect(503, check, "", "!allowed")
	s.Expect(503, "GET //readyz", "")
	s.Expect(200, "GET //healthz", "")
	link.Set(Passing)
	s.Expect(200, check, "", `"allowed":false`)
	s.Expect(200, "GET //readyz", "")
}
