package cli_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// readingOrder is the README's.
var readingOrder = []string{"daily-jobs", "console", "authentication", "reviewing-changes", "guardrails", "temporary-access", "directories", "refactoring", "enforcing-access", "running-the-server"}

var (
	fence    = regexp.MustCompile("(?s)\n```(sh|text)\n(.*?)```")
	exitNote = regexp.MustCompile(`(?m)^(.*?) +# exits (\d)$`)
)

// pasted is a block of commands, and the lines that its page says it prints.
type pasted struct{ page, commands, output string }

func blocksOf(page string) (blocks []pasted) {
	for _, match := range fence.FindAllStringSubmatch(string(Must(os.ReadFile(Root(page)))), -1) {
		if match[1] == "sh" {
			blocks = append(blocks, pasted{page: page, commands: match[2]})
		} else {
			blocks[len(blocks)-1].output = match[2]
		}
	}
	return blocks
}

func TestEveryGuideWorksWhenPasted(t *testing.T) {
	t.Parallel()
	blocks := blocksOf("README.md")
	for _, name := range readingOrder {
		blocks = append(blocks, blocksOf("docs/guides/"+name+".md")...)
	}
	for _, guide := range Must(filepath.Glob(Root("docs", "guides", "*.md"))) {
		if name := filepath.Base(guide); !slices.Contains(readingOrder, strings.TrimSuffix(name, ".md")) && len(blocksOf("docs/guides/"+name)) > 0 {
			t.Errorf("the commands of %s are not run", name)
		}
	}

	// The pages' ports may be taken, and their home is not the developer's.
	home, listen := t.TempDir(), fmt.Sprint("127.0.0.1:", FreePort())
	ports := strings.NewReplacer("127.0.0.1:8484", listen, "127.0.0.1:8080", fmt.Sprint("127.0.0.1:", FreePort()), "membership serve ", "membership serve --listen "+listen+" ")
	w := &Workspace{T: t, Dir: Root(), Env: []string{"MEMBERSHIP_ENDPOINT=http://" + listen, "TF_CLI_ARGS=-no-color", "PATH=" + home + ":" + os.Getenv("PATH")}}
	Check(t, errors.Join(os.Symlink(Binary(), filepath.Join(home, "membership")), os.Symlink(Must(exec.LookPath(Terraform())), filepath.Join(home, "terraform"))))
	script := fmt.Sprintf(`set -eo pipefail; exec 2>&1
		trap 'kill $(jobs -p) 2>/dev/null || true' EXIT
		exits() { local wanted=$1 status=0; shift; "$@" || status=$?; [ $status = $wanted ]; }
		go=$(command -v go) real_home=$HOME
		go() { HOME=$real_home "$go" "$@"; }
		export HOME=%q
		membership install
	`, home)
	for _, b := range blocks {
		script += "echo @@@\n" + exitNote.ReplaceAllString(ports.Replace(b.commands), "exits $2 $1") + "[ $? = 0 ]\n"
	}
	out := w.Try("bash", "-c", script)
	printed := strings.Split(out.Stdout, "@@@\n")[1:]
	if out.Exit != 0 || len(printed) != len(blocks) {
		t.Fatalf("exit %d in block %d:\n%s", out.Exit, len(printed), out.Stdout[max(strings.LastIndex(out.Stdout, "@@@"), 0):])
	}
	for i, b := range blocks {
		for line := range strings.Lines(b.output) {
			pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.Join(strings.Fields(line), " ")), "…", ".*")
			if !regexp.MustCompile(pattern).MatchString(strings.Join(strings.Fields(printed[i]), " ")) {
				t.Errorf("%s: %q is not in the output of\n%s\n%s", b.page, line, b.commands, printed[i])
			}
		}
	}
}
