package testbed

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// Workspace is a folder in which real Terraform and the built program run against a server.
type Workspace struct {
	T   testing.TB
	Dir string
	Env []string
}

// Requirements is the block that names the provider.
const Requirements = "terraform {\n required_providers {\n membership = { source = \"" + api.ProviderAddress + "\" }\n }\n}\n"

// Terraform returns the path of the Terraform to test with.
func Terraform() string { return cmp.Or(os.Getenv("TF_ACC_TERRAFORM_PATH"), "terraform") }

// Workspace returns an empty folder that is signed in as the operator.
func (s *Server) Workspace() *Workspace {
	w := &Workspace{T: s.T, Dir: s.T.TempDir()}
	w.Write(
		"cli.tfrc",
		fmt.Sprintf("provider_installation {\n dev_overrides {\n %q = %q\n }\n}\n", api.ProviderAddress, filepath.Dir(Binary())),
	)
	return w.With(
		"TF_CLI_CONFIG_FILE="+filepath.Join(w.Dir, "cli.tfrc"),
		"TF_CLI_ARGS=-no-color",
		"TF_INPUT=0",
		"XDG_CONFIG_HOME="+s.T.TempDir(),
		"MEMBERSHIP_ENDPOINT="+s.URL,
		"MEMBERSHIP_TOKEN="+s.Operator,
	)
}

// With returns the same folder with more environment variables.
func (w *Workspace) With(env ...string) *Workspace {
	return &Workspace{w.T, w.Dir, append(append([]string{}, w.Env...), env...)}
}

// Write writes a file.
func (w *Workspace) Write(name, text string) *Workspace {
	name = filepath.Join(w.Dir, name)
	Check(w.T, cmp.Or(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(text), 0o600)))
	return w
}

// Read reads a file.
func (w *Workspace) Read(name string) string {
	return string(Must(os.ReadFile(filepath.Join(w.Dir, name))))
}

// Configure writes main.tf.
func (w *Workspace) Configure(hcl string) *Workspace { return w.Write("main.tf", Requirements+hcl) }

// Output is what a command printed.
type Output struct {
	Stdout, Stderr string
	Exit           int
}

// All returns both streams.
func (o Output) All() string { return o.Stdout + o.Stderr }

// Try runs a program, whatever comes of it.
func (w *Workspace) Try(program string, args ...string) Output {
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir = w.Dir
	cmd.Env = append(os.Environ(), w.Env...)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		w.T.Fatal(err)
	}
	return Output{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

func (w *Workspace) run(exit int, program string, args []string) Output {
	w.T.Helper()
	out := w.Try(program, args...)
	if out.Exit != exit {
		w.T.Fatalf("%s %q: exit %d, want %d\n%s%.1500s", filepath.Base(program), args, out.Exit, exit, out.Stderr, out.Stdout)
	}
	return out
}

// Terraform runs Terraform, which must exit with the given code.
func (w *Workspace) Terraform(exit int, args ...string) Output {
	w.T.Helper()
	return w.run(exit, Terraform(), args)
}

// Program runs the built program, which must exit with the given code.
func (w *Workspace) Program(exit int, args ...string) Output {
	w.T.Helper()
	return w.run(exit, Binary(), args)
}

// Apply applies, and requires the next plan to be empty.
func (w *Workspace) Apply(args ...string) string {
	w.T.Helper()
	output := w.Terraform(0, append([]string{"apply", "-auto-approve"}, args...)...)
	w.Terraform(0, "plan", "-detailed-exitcode")
	return output.All()
}

// Plan writes tfplan and plan.json, and returns what the plan printed.
func (w *Workspace) Plan(args ...string) string {
	w.T.Helper()
	output := w.Terraform(0, append([]string{"plan", "-out=tfplan"}, args...)...)
	w.Write("plan.json", w.Terraform(0, "show", "-json", "tfplan").Stdout)
	return output.All()
}
