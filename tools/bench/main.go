// Command bench measures the product against baselines, each pair in one run, and verifies the answers.
// Its arguments choose among the groups that main lists.
package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

var (
	scratch string
	program = testbed.Root("bin", "terraform-provider-membership")
)

func main() {
	if len(os.Args) == 2 && os.Args[1] == "bare" {
		serveBare()
		return
	}
	if len(os.Args) == 4 && clients[os.Args[1]] != nil {
		clients[os.Args[1]](os.Args[2], os.Args[3])
		return
	}
	scratch = testbed.Must(os.MkdirTemp("", "membership-bench-"))
	defer func() { _ = os.RemoveAll(scratch) }()
	fmt.Print("| Measure | Ours | Baseline | Ratio | Target |\n|---|---|---|---|---|\n")
	groups := []struct {
		name string
		run  func()
	}{
		{"check", checks},
		{"http", overHTTP},
		{"scale", atScale},
		{"million", atAMillion},
		{"lists", longLists},
		{"stalls", stalls},
		{"console", consolePages},
		{"report", reports},
		{"guardrails", underGuardrails},
		{"requests", withFinishedRequests},
		{"scim", overSCIM},
		{"terraform", throughTerraform},
	}
	for _, group := range groups {
		if len(os.Args) == 1 || slices.Contains(os.Args[1:], group.name) {
			group.run()
		}
	}
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

func verify(ok bool, what string) {
	if !ok {
		panic("wrong answer: " + what)
	}
}

func row(measure, ours, baseline string, ratio float64, target string) {
	fmt.Printf("| %s | %s | %s | %.2f | %s |\n", measure, ours, baseline, ratio, target)
}

func timed(do func()) time.Duration {
	started := time.Now()
	do()
	return time.Since(started)
}

func brief(d time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit).String()
}

// medians runs two measurements in turn, so that both meet the same noise.
func medians(rounds int, first, second func() time.Duration) (a, b time.Duration) {
	var as, bs []time.Duration
	for range rounds {
		as = append(as, first())
		bs = append(bs, second())
	}
	slices.Sort(as)
	slices.Sort(bs)
	return as[rounds/2], bs[rounds/2]
}

func compare(measure, target string, rounds int, ours, baseline func() time.Duration) {
	a, b := medians(rounds, ours, baseline)
	row(measure, brief(a), brief(b), float64(a)/float64(b), target)
}

// process is a server of its own.
type process struct {
	*client.Client
	cmd        *exec.Cmd
	url, token string
}

func launch(name string, args ...string) *process {
	log := testbed.Must(os.CreateTemp(scratch, "log"))
	p := &process{cmd: exec.Command(name, args...)}
	p.cmd.Stderr = log
	must(p.cmd.Start())
	for ; p.url == ""; time.Sleep(2 * time.Millisecond) {
		text := string(testbed.Must(os.ReadFile(log.Name())))
		verify(!strings.Contains(text, "Error:"), text)
		p.url = regexp.MustCompile(`http://127[\d.:]+`).FindString(text)
	}
	return p
}

var webhook = sync.OnceValue(func() string {
	return httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).URL
})

func serve(database string) *process {
	return launch(program, "serve", "--listen", "127.0.0.1:0", "--database", database, "--notify-url", webhook())
}

func (p *process) stop() { _, _ = p.cmd.Process.Kill(), p.cmd.Wait() }

func (p *process) signIn(token string) *process {
	p.token = token
	p.Client = testbed.Must(client.New(client.Config{Endpoint: p.url, Token: token}))
	return p
}

func newDatabase() string {
	return filepath.Join(testbed.Must(os.MkdirTemp(scratch, "db")), "membership.db")
}
