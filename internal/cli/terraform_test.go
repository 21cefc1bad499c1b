package cli_test

import (
	"archive/zip"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

const acme = "resource \"membership_organization\" \"acme\" { name = \"acme\" }\n"

func manyUsers(count int, policy string) string {
	return acme + fmt.Sprintf(`resource "membership_organization_user" "u" {
		count           = %d
		organization_id = membership_organization.acme.id
		email           = "user${count.index}@example.com"
		policy          = %q
	}
	`, count, policy)
}

const fiftyScopes = `
	data "membership_scopes" "all" {}
	resource "membership_policy" "p" {
		organization_id = membership_organization.acme.id
		name            = "P"
	}
	resource "membership_policy_scope" "s" {
		count     = 50
		policy_id = membership_policy.p.id
		scope     = data.membership_scopes.all.names[count.index]
	}
	`

func TestFiftyScopesAtOnceAllArrive(t *testing.T) {
	s, w := started(t)
	w.Configure(acme + fiftyScopes).Apply("-parallelism=50")
	if scopes := Must(s.Policy(t.Context(), "1000")).Scopes; len(scopes) != 50 {
		t.Errorf("%d scopes", len(scopes))
	}
}

func TestApplyThroughAFaultyProxyMakesExactlyWhatIsDeclared(t *testing.T) {
	t.Parallel()
	EachDatabase(t, func(t *testing.T, database string) {
		s := Start(t, Options{Database: database})
		var mu sync.Mutex
		var dropped atomic.Int32
		random := rand.New(rand.NewPCG(6, 6))
		proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			mu.Lock()
			fault := random.IntN(12)
			mu.Unlock()
			switch fault {
			case 0:
				w.WriteHeader(http.StatusTooManyRequests)
			case 1:
				w.WriteHeader(http.StatusBadGateway)
			case 2:
				if s.Handler.ServeHTTP(httptest.NewRecorder(), r); r.Method == http.MethodPost && !r.URL.Query().Has("dryRun") {
					dropped.Add(1)
				}
				panic(http.ErrAbortHandler)
			case 3:
				time.Sleep(100 * time.Millisecond)
				fallthrough
			default:
				s.Handler.ServeHTTP(w, r)
			}
		}))
		defer proxy.Close()
		s.Workspace().With("MEMBERSHIP_ENDPOINT=" + proxy.URL).Configure(manyUsers(70, "Guest") + fiftyScopes).Apply()
		r := Must(s.Snapshot(t.Context())).Records
		if len(r.Nodes) != 2 || len(r.Bindings) != 71 || len(r.Policies) != 1 || len(Must(s.Policy(t.Context(), "1000")).Scopes) != 50 || dropped.Load() == 0 {
			t.Errorf("%d nodes, %d bindings, %d policies after %d dropped responses", len(r.Nodes), len(r.Bindings), len(r.Policies), dropped.Load())
		}
	})
}

func TestPlansShareRequests(t *testing.T) {
	t.Parallel()
	var reads, writes atomic.Int32
	s := Start(t, Options{Wrap: func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodGet || r.URL.Query().Has("dryRun") {
				reads.Add(1)
			} else {
				writes.Add(1)
			}
			next.ServeHTTP(w, r)
		})
	}})
	w := s.Workspace().Configure(manyUsers(100, "Guest"))
	w.Terraform(0, "apply", "-auto-approve")
	Check(t, s.RemoveMember(t.Context(), s.ID("acme"), "user77@example.com"))
	reads.Store(0)
	if Contains(t, w.Configure(manyUsers(120, "Reader")).Terraform(0, "plan").Stdout, "21 to add, 99 to change"); reads.Load() > 20 {
		t.Errorf("the plan made %d requests", reads.Load())
	}

	bulk := s.Workspace().Configure(fmt.Sprintf(`resource "membership_members" "all" {
		node_id = %q
		members = { for i in range(500) : "user${i}@example.com" => var.policy }
	}
	variable "policy" { default = "Guest" }`, s.Make(access.KindOrganization, "big")))
	writes.Store(0)
	bulk.Terraform(0, "apply", "-auto-approve")
	reads.Store(0)
	if bulk.Terraform(0, "plan", "-detailed-exitcode"); reads.Load() != 1 || writes.Load() != 1 {
		t.Errorf("%d reads and %d writes", reads.Load(), writes.Load())
	}
	bulk.Plan("-var=policy=Reader")
	s.Add("big", "late@example.com", "Guest")
	Contains(t, bulk.Terraform(1, "apply", "tfplan").Stderr, "changed since the plan: late@example.com")
}

func TestAPlainPlanWarns(t *testing.T) {
	s, w := quickstart(t)
	config := w.Read("main.tf")
	Must(s.Bind(t.Context(), admin.BindingInput{Node: s.ID("acme"), Subject: "ada@sre.example.com", Policy: "Administrator"}))
	Must(s.Bind(t.Context(), admin.BindingInput{Node: s.ID("acme"), Subject: "bob@example.com", Policy: "Reader"}))
	ada, bob := w.With("MEMBERSHIP_TOKEN="+s.TokenOf("ada@sre.example.com")), w.With("MEMBERSHIP_TOKEN="+s.TokenOf("bob@example.com"))
	Contains(t, bob.Plan(`-var=developer_scopes=["pg.get"]`), "You may not update this membership_policy", "organization:UpdatePolicy", "No registered product has pg.get")
	Contains(t, ada.Plan(`-var=developer_scopes=["quota:Manage"]`), "they lack quota:Manage", "!lose access")
	Contains(t, ada.Plan("-destroy"), "You would lose access of your own", "This policy is still held", "create_before_destroy", "keeps the same access on acme/prod by Administrator on acme")
	w.Write("main.tf", strings.Replace(config, `default = ["stack:Read"]`, `default = ["folder.member.add"]`, 1))
	Contains(t, ada.Plan(), "folder.member.add is deprecated", "!You may not")
}

func TestNoSecretReachesStatePlansOrLogs(t *testing.T) {
	t.Parallel()
	issuer, tokens, expireOne := StartIssuer(t), &Buffer{}, atomic.Bool{}
	s := Start(t, Options{Config: server.Config{TrustedIssuers: []string{issuer.URL}}, Wrap: func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			_, _ = fmt.Fprintln(tokens, strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "))
			if r.Method == http.MethodPost && strings.HasSuffix(r.URL.Path, "/nodes") && !r.URL.Query().Has("dryRun") && expireOne.CompareAndSwap(true, false) {
				r.Header.Set("Authorization", "Bearer spent") // as if the token had run out in the middle of the apply
			}
			next.ServeHTTP(w, r)
		})
	}})
	const secret = "a secret with + and % and & of 32+ characters"
	workload := issuer.Token("{}")
	w := s.Workspace().With("TF_VAR_secret="+secret, "TF_LOG=TRACE", "TF_LOG_PATH=debug.log").Configure(acme + fmt.Sprintf(`
		variable "secret" { ephemeral = true }
		resource "membership_service_account" "ci" {
			organization_id = membership_organization.acme.id
			name            = "ci"
		}
		resource "membership_binding" "ci" {
			node_id = membership_organization.acme.id
			subject = membership_service_account.ci.id
			policy  = "Editor"
		}
		resource "membership_client_secret" "ci" {
			service_account_id = membership_service_account.ci.id
			secret_wo          = var.secret
			secret_wo_version  = 1
		}
		resource "membership_federated_identity" "ci" {
			service_account_id = membership_service_account.ci.id
			issuer             = %q
			audience           = "membership"
			claims             = { sub = "repo:example/access" }
		}
		ephemeral "membership_token" "ci" { service_account_id = membership_binding.ci.subject_id }
		provider "membership" {
			alias = "ci"
			token = ephemeral.membership_token.ci.token
		}
		resource "membership_stack" "by_token" {
			provider  = membership.ci
			parent_id = membership_organization.acme.id
			name      = "by_token"
		}
		output "client_id" { value = membership_service_account.ci.client_id }`, issuer.URL))
	w.Plan()
	w.Terraform(0, "apply", "tfplan")
	clientID, spaces := w.Terraform(0, "output", "-raw", "client_id").Stdout, []*Workspace{w}
	for i, way := range []string{"CLIENT_SECRET=" + secret, "OIDC_TOKEN=" + workload, "OIDC_TOKEN_FILE=" + filepath.Join(s.Workspace().Write("t", workload+"\n").Dir, "t")} {
		pipeline := s.Workspace().With("MEMBERSHIP_TOKEN=", "MEMBERSHIP_CLIENT_ID="+clientID, "MEMBERSHIP_"+way, "TF_LOG=TRACE", "TF_LOG_PATH=debug.log")
		pipeline.Configure(fmt.Sprintf("resource \"membership_stack\" \"s\" {\n parent_id = %q\n name = \"s%d\"\n}", s.ID("acme"), i)).Plan()
		expireOne.Store(true)
		pipeline.Terraform(0, "apply", "tfplan")
		spaces = append(spaces, pipeline)
	}
	searched := map[string]string{"the server's log": s.Logged.String(), "the audit log": w.Program(0, "log", "system", "--json").Stdout,
		"the database": string(Must(os.ReadFile(s.Database))) + string(Must(os.ReadFile(s.Database+"-wal")))}
	for i, space := range spaces {
		for _, name := range []string{"terraform.tfstate", "plan.json", "debug.log"} {
			searched[fmt.Sprint(i, name)] = space.Read(name)
		}
		archive := Must(zip.OpenReader(filepath.Join(space.Dir, "tfplan")))
		for _, f := range archive.File {
			searched[fmt.Sprint(i, f.Name)] = string(Must(io.ReadAll(Must(f.Open()))))
		}
		Check(t, archive.Close())
	}
	if !strings.Contains(w.Read("debug.log"), "tf_rpc=ApplyResourceChange") {
		t.Error("TF_LOG did not bring the provider's trace")
	}
	secrets := map[string]bool{secret: true, workload: true}
	for _, token := range regexp.MustCompile(`ey\S+`).FindAllString(tokens.String(), -1) {
		secrets[token] = true
	}
	if Contains(t, searched["the audit log"], `"actor": "service_account:acme/ci"`, "by_token"); len(secrets) < 10 || expireOne.Load() {
		t.Errorf("only %d secrets were in play, or no token was renewed", len(secrets))
	}
	for name, text := range searched {
		for one := range secrets {
			if strings.Contains(text, one) {
				t.Errorf("%s holds a secret", name)
			}
		}
	}
}

func TestAnExportAppliesWithoutChangingAnything(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Config: server.Config{TrustedIssuers: []string{"https://token.actions.githubusercontent.com"}}})
	var config string
	for _, file := range Must(filepath.Glob(Root("examples", "resources", "*", "resource.tf"))) {
		config += string(Must(os.ReadFile(file)))
	}
	s.Workspace().With("TF_VAR_ci_secret="+strings.Repeat("s", 32), "TF_VAR_scim_token="+strings.Repeat("s", 32)).Configure(config).Terraform(0, "apply", "-auto-approve")
	for _, name := range []string{`say "hi" \n`, "${var.x} %{if}", "$${x}", "日本語", "Ωμέγα", "1", "for"} {
		org := s.Make(access.KindOrganization, "acme/"+name)
		s.Add(string(org), "o'neil+${x}@example.com", Must(s.CreatePolicy(t.Context(), org, admin.PolicyInput{Name: name, Description: "two\nlines " + name})).ID.String())
	}
	Must(s.Bind(t.Context(), admin.BindingInput{Node: s.ID("acme"), Subject: "ada@example.com", Policy: "postgres-flex.reader", Reach: access.Tagged, Tag: "${eu}"}))
	before := Dump(s)
	for _, node := range []string{"system", "acme/web"} {
		w := s.Workspace()
		w.Program(0, "export", node, "--out", ".")
		Contains(t, w.Apply(), "0 added, 0 changed, 0 destroyed")
		Contains(t, w.Program(2, "export", node, "--out", ".").Stderr, "overwrites nothing")
		if w.Terraform(0, "fmt", "-check"); node == "system" {
			Contains(t, w.Read("tree.tf")+w.Read("members.tf")+w.Read("bindings.tf"), `!"org_`, `!"stk_`, `!"grp_`, "日本語", "membership_members", "membership_invitation")
		}
	}
	if Dump(s) != before {
		t.Error("applying the export changed the server")
	}
	Contains(t, s.Workspace().With("MEMBERSHIP_TOKEN="+s.TokenOf("ada@example.com")).Program(2, "export", "acme", "--out", "x").Stderr, "incomplete")
}
