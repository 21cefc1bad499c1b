package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

type workspace struct{ dir, endpoint, token string }

func newWorkspace(p *process, providers string) *workspace {
	w := &workspace{testbed.Must(os.MkdirTemp(scratch, "tf")), p.url, p.token}
	w.write("cli.tfrc", fmt.Sprintf("provider_installation {\n dev_overrides {\n %q = %q\n }\n}\n", api.ProviderAddress, providers))
	return w
}

func (w *workspace) write(name, text string) {
	must(os.WriteFile(filepath.Join(w.dir, name), []byte(text), 0o600))
}

// run measures Terraform, whose output must hold a phrase.
func (w *workspace) run(phrase string, args ...string) time.Duration {
	cmd := exec.Command(testbed.Terraform(), append(args, "-no-color")...)
	cmd.Dir = w.dir
	cmd.Env = append(
		os.Environ(),
		"CHECKPOINT_DISABLE=1",
		"TF_CLI_CONFIG_FILE=cli.tfrc",
		"MEMBERSHIP_ENDPOINT="+w.endpoint,
		"MEMBERSHIP_TOKEN="+w.token,
		"TF_LOG_SDK=off", // as our provider sets for itself
	)
	return timed(func() {
		output, _ := cmd.CombinedOutput()
		verify(strings.Contains(string(output), phrase), string(output[max(len(output)-2000, 0):]))
	})
}

func (w *workspace) plan() time.Duration { return w.run("No changes", "plan") }

// adopt writes a configuration of members that exist, with its state. Applying thousands one by one would take minutes.
func (w *workspace) adopt(org access.ID, count int, roster api.Roster) {
	w.write(
		"main.tf",
		testbed.Requirements+fmt.Sprintf(
			"resource \"membership_organization_user\" \"u\" {\n count = %d\n organization_id = %q\n email = \"user${count.index}@example.com\"\n}",
			count,
			org,
		),
	)
	instances := make([]string, count)
	for i := range instances {
		email := fmt.Sprintf("user%d@example.com", i)
		instances[i] = fmt.Sprintf(
			`{"index_key": %d, "attributes": {"id": "%s/%s", "organization_id": %[2]q, "email": %[3]q, "policy": "NoAccess", "user_id": %q}}`,
			i,
			org,
			email,
			roster.UserIDs[email],
		)
	}
	w.write(
		"terraform.tfstate",
		fmt.Sprintf(
			`{"version": 4, "resources": [{"mode": "managed", "type": "membership_organization_user", "name": "u",
				"provider": "provider[\"%s\"]", "instances": [%s]}]}`,
			api.ProviderAddress,
			strings.Join(instances, ","),
		),
	)
}

// plans is how often a large plan is measured.
const plans = 7

// adopting returns a workspace for our provider and one for the baseline, each with so many of the members.
func (s sized) adopting(count int, nothing string) (ours, baseline *workspace) {
	ours = newWorkspace(s.process, filepath.Dir(program))
	baseline = newWorkspace(s.process, nothing)
	roster := testbed.Must(s.Roster(context.Background(), s.org, true))
	ours.adopt(s.org, count, roster)
	baseline.adopt(s.org, count, roster)
	return ours, baseline
}

// planOfAll leaves out the cost of reading a large organization's members.
func planOfAll(nothing string) {
	s := newSized(2000)
	defer s.stop()
	ours, baseline := s.adopting(2000, nothing)
	compare("The same plan among 2,000 members, against the same", "at most 1.05", plans, ours.plan, baseline.plan)
}

func throughTerraform() {
	nothing := filepath.Join(scratch, "nothing")
	build := exec.Command("go", "build", "-o", filepath.Join(nothing, filepath.Base(program)), "./nothing")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	must(build.Run())
	s := newSized(100_000)
	defer s.stop()
	ours, baseline := s.adopting(1, nothing)
	compare("Plan of one member of 100,000, against a provider that does nothing", "at most 1.5", 9, ours.plan, baseline.plan)

	ours, baseline = s.adopting(2000, nothing)
	var requests atomic.Int64
	forward := httputil.NewSingleHostReverseProxy(testbed.Must(url.Parse(s.url)))
	counting := httptest.NewServer(
		http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { requests.Add(1); forward.ServeHTTP(w, r) }),
	)
	defer counting.Close()
	ours.endpoint = counting.URL
	compare(
		"Plan of 2,000 `organization_user` resources among 100,000 members, against the same",
		"at most 1.05",
		plans,
		ours.plan,
		baseline.plan,
	)
	row("Requests in that plan", fmt.Sprint(requests.Load()/plans), "50", float64(requests.Load()/plans)/50, "at most 1")

	ours.endpoint = s.url
	planOfAll(nothing)

	apply := func(w *workspace) func() time.Duration {
		return func() time.Duration { // a new organization and new users each time
			name := string(access.NewID("o"))
			members := map[string]string{}
			for address, policy := range testbed.Roster(10_000, "Guest") {
				members[name+address] = policy
			}
			must(os.Remove(filepath.Join(w.dir, "terraform.tfstate")))
			w.write("members.json", string(testbed.Must(json.Marshal(members))))
			w.write(
				"main.tf",
				testbed.Requirements+fmt.Sprintf(
					"resource \"membership_members\" \"m\" {\n node_id = %q\n members = jsondecode(file(\"members.json\"))\n}",
					(&testbed.Server{Client: s.Client}).Make(access.KindOrganization, name),
				),
			)
			return w.run("1 added", "apply", "-auto-approve")
		}
	}
	compare("Apply of `members` with 10,000 entries, against the same", "at most 1.15", 3, apply(ours), apply(baseline))
	compare("Plan of the same", "at most 1.15", 3, ours.plan, baseline.plan)
}
