package cli_test

import (
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	tfjson "github.com/hashicorp/terraform-json"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// The tests of this package run the built program and real Terraform, as a user would.

func TestMain(m *testing.M) { Main(m) }

func started(t *testing.T) (*Server, *Workspace) {
	t.Parallel()
	s := Start(t, Options{})
	return s, s.Workspace()
}

func example(elements ...string) string {
	return string(Must(os.ReadFile(Root(append([]string{"examples"}, elements...)...))))
}

func quickstart(t *testing.T) (*Server, *Workspace) {
	s, w := started(t)
	w.Write("main.tf", example("quickstart", "main.tf")).Write("guardrails.hcl", example("quickstart", "guardrails.hcl")).Apply()
	return s, w
}

// process is a server in a process of its own.
type process struct {
	*exec.Cmd
	url string
}

func serve(t *testing.T, database string, flags ...string) process {
	t.Helper()
	log := &Buffer{}
	cmd := exec.Command(Binary(), append([]string{"serve", "--listen", "127.0.0.1:0", "--database", database}, flags...)...)
	cmd.Stderr = log
	Check(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	for !strings.Contains(log.String(), "Error:") {
		if url := regexp.MustCompile(`https?://127[\d.:]+`).FindString(log.String()); url != "" {
			return process{cmd, url}
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Fatal(log)
	return process{}
}

func (p process) client(token string) *client.Client {
	return Must(client.New(client.Config{Endpoint: p.url, Token: token}))
}

func TestQuestionsAndTheirExitCodes(t *testing.T) {
	s, w := quickstart(t)
	Contains(t, w.Program(0, "check", "Ada@sre.example.com", "stack:Write", "acme/prod").Stdout, "allowed:", "StackAdmin on acme/prod", "!\x1b")
	Contains(t, w.Program(1, "check", "nobody@example.com", "stack:Read", "acme", "--json").Stdout, `"allowed": false`, `"nearest": "StackGuest"`)
	Contains(t, w.Program(1, "check", "bob@example.com", "project.member.add", "acme").Stderr, "deprecated")
	Contains(t, w.Program(2, "check", "bob@example.com", "stack:write", "acme").Stderr, `did you mean "stack:Write"`)
	Contains(t, w.Program(2, "check", "bob@example.com", "stack:Read", "acme/none").Stderr, "no node")
	Contains(t, w.Program(2, "check", "bob").Stderr, "for example")
	Contains(t, w.Program(0, "who", "stack:Read", "acme/dev").Stdout, "bob@example.com Developer (custom) on acme through group:acme/developers", "operator Operator on system")
	Contains(t, w.Program(0, "access", "bob@example.com", "acme/dev").Stdout, "Guest on acme bnd_", "organization:Read stack:Read")
	Contains(t, w.Program(0, "access", "ada@sre.example.com").Stdout, "OrganizationGuest on acme", "StackAdmin on acme/prod")
	s.ExpectAs(s.TokenOf("bob@example.com"), 403, "DELETE /nodes/"+string(s.ID("acme/prod"))+"?note=\u202e", "")
	Contains(t, w.Program(0, "log", "acme/prod").Stdout, "operator stacks.user.updated acme/prod ada@sre.example.com: StackAdmin", "bob@example.com refused", "!\u202e", "!organizations.user")
	Contains(t, w.Program(0, "__complete", "who", "").Stdout, "stack:Write")

	invitation := string(Must(s.Invite(t.Context(), s.ID("acme"), admin.InvitationInput{Email: "dee@example.com", Policy: "Guest"})).ID)
	dee := w.With("MEMBERSHIP_TOKEN=" + w.Program(0, "token", "--database", s.Database, "--subject", "dee@example.com").Stdout)
	Contains(t, dee.Program(0, "invitations").Stdout, invitation)
	dee.Program(0, "invitations", "accept", invitation)
	dee.Program(0, "check", "dee@example.com", "organization:Read", "acme")
	for command := range strings.FieldsSeq("serve token rotate-key backup restore check who access log invitations review export report install version") {
		Contains(t, w.Program(0, command, "--help").Stdout, "Examples:")
	}
}

func TestInstallServeOverTLSAndStop(t *testing.T) {
	t.Parallel()
	w := &Workspace{T: t, Dir: t.TempDir()}
	sample := httptest.NewTLSServer(nil) // for its certificate, which is valid for 127.0.0.1
	sample.Close()
	pair := sample.TLS.Certificates[0]
	w.Write("tls.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]}))+
		string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: Must(x509.MarshalPKCS8PrivateKey(pair.PrivateKey))})))
	token, file := w.Program(0, "token").Stdout, filepath.Join(w.Dir, "tls.pem")
	p := serve(t, filepath.Join(w.Dir, "membership.db"), "--tls-cert", file, "--tls-key", file)
	w = w.With("HOME="+w.Dir, "XDG_DATA_HOME=", "MEMBERSHIP_ENDPOINT="+p.url, "MEMBERSHIP_TOKEN="+token)
	Contains(t, w.Program(2, "who", "stack:Read", "system").Stderr, "set ca_file")
	Contains(t, w.Program(2, "serve", "--listen", strings.TrimPrefix(p.url, "https://")).Stderr, "choose another with --listen")

	installed := strings.TrimSpace(w.Program(0, "install").Stdout)
	w.Configure(fmt.Sprintf("provider \"membership\" { ca_file = %q }\nresource \"membership_organization\" \"a\" { name = \"a\" }", file)).Terraform(0, "init")
	w.Apply()
	Check(t, os.WriteFile(installed, []byte("an earlier build"), 0o700))
	Contains(t, w.Program(0, "install").Stderr, ".terraform.lock.hcl")
	Check(t, p.Process.Signal(syscall.SIGTERM))
	Check(t, p.Wait())
}

func TestEveryExampleApplies(t *testing.T) {
	for _, name := range []string{"formance", "stackit", "humanitec", "cloudmc", "members-from-csv", "provider", "testing"} {
		t.Run(name, func(t *testing.T) {
			s, w := started(t)
			if Check(t, os.CopyFS(w.Dir, os.DirFS(Root("examples", name)))); name == "testing" {
				Contains(t, w.Terraform(0, "test").Stdout, "2 passed")
				return
			}
			if w.Apply(); name == "members-from-csv" {
				w.Write("members.csv", "\ufeff"+strings.ReplaceAll(w.Read("members.csv"), "\n", "\r\n")+",\r\n").Terraform(0, "plan", "-detailed-exitcode")
				w.Program(0, "check", "ada@example.com", "group:Create", "acme")
			}
			if w.Terraform(0, "destroy", "-auto-approve"); len(Must(s.Nodes(t.Context(), "system", ""))) > 0 {
				t.Error("destroy left nodes")
			}
		})
	}
}

func TestABackupMovesToPostgreSQLAndBackWithStateStillValid(t *testing.T) {
	s, w := quickstart(t)
	w.Program(0, "backup", "--database", s.Database, "--out", "monday.db")
	Contains(t, w.Program(2, "backup", "--database", s.Database, "--out", s.Database).Stderr, "does not exist yet")
	Contains(t, w.Program(2, "restore", "--from", "monday.db", "--database", s.Database).Stderr, "in use")
	postgres, again := Postgres(t), SQLite(t)
	w.Program(0, "restore", "--from", "monday.db", "--database", postgres)
	w.Program(0, "backup", "--database", postgres, "--out", "tuesday.db")
	w.Program(0, "restore", "--from", "tuesday.db", "--database", again)
	for _, database := range []string{postgres, again} {
		restored := Start(t, Options{Database: database})
		if Dump(restored) != Dump(s) {
			t.Errorf("%s differs", database)
		}
		there := w.With("MEMBERSHIP_ENDPOINT=" + restored.URL) // with the old token
		there.Terraform(0, "plan", "-detailed-exitcode")
		restored.Add("acme", "new@example.com", "Guest")
		Contains(t, there.Program(0, "log", "acme").Stdout, "new@example.com", "organizations.created")
	}
}

// Each folder of testdata/formats is a database, configuration and state as a release wrote them.
func TestEveryReleasedFormatOpensWhole(t *testing.T) {
	formats := Must(filepath.Glob("testdata/formats/*"))
	if len(formats) != len(Must(filepath.Glob("../store/migrations/*.sql"))) {
		t.Error("each migration needs a fixture; see CONTRIBUTING.md")
	}
	for _, folder := range formats {
		t.Run(filepath.Base(folder), func(t *testing.T) {
			t.Parallel()
			database := SQLite(t)
			Check(t, os.WriteFile(database, Must(os.ReadFile(filepath.Join(folder, "database.sqlite"))), 0o600))
			s := Start(t, Options{Database: database})
			w := s.Workspace().With("TF_VAR_ci_secret=" + strings.Repeat("s", 32))
			Check(t, os.CopyFS(w.Dir, os.DirFS(folder)))
			w.Write("terraform.tfstate", w.Read("state.json")).Plan()
			var plan tfjson.Plan
			Check(t, json.Unmarshal([]byte(w.Read("plan.json")), &plan))
			// Each fixture has an invitation that was open when it was made. Once it has expired, it is rightly planned anew.
			snapshot := Must(s.Snapshot(t.Context()))
			expired := !snapshot.Records.Invitations[0].Open(snapshot.Now)
			for _, change := range plan.ResourceChanges {
				if changes := !change.Change.Actions.NoOp(); changes != (expired && change.Type == "membership_invitation") {
					t.Errorf("%s: %v", change.Address, change.Change.Actions)
				}
			}
			if want := strings.Count(w.Read("main.tf"), "resource \""); len(plan.ResourceChanges) != want {
				t.Errorf("the plan has %d resources, and the configuration %d", len(plan.ResourceChanges), want)
			}
			Contains(t, w.Program(0, "who", "stack:Write", "acme/prod").Stdout, "ada@example.com StackAdmin on acme/prod")
			Contains(t, w.Program(0, "log", "acme").Stdout, "organizations.created")
			if filepath.Base(folder) != "1" {
				Contains(t, w.Program(0, "requests", "list").Stdout, "ended ada@example.com", "drill")
				directory := Must(s.Directories(t.Context(), s.ID("acme")))[0]
				s.ExpectAs(strings.Repeat("s", 32), 200, "GET //scim/v2/"+string(directory.ID)+"/Users", "", `"userName":"fay@example.com"`, `"active":false`, `"display":"QA"`)
			}
			if suspended := !s.Allows("cy@example.com", "organization:Read", "partner"); suspended != (filepath.Base(folder) != "1") {
				t.Errorf("cy is suspended: %v", suspended)
			}
		})
	}
}
