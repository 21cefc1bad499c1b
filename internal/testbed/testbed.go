// Package testbed starts the real parts that tests run against: databases, servers, Terraform and an OIDC issuer.
package testbed

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

var (
	scratch  string
	cleanups []func()
)

// Main runs a package's tests, and then stops what they shared.
func Main(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "membership-test-"); err != nil {
		panic(err)
	}
	for _, setting := range os.Environ() {
		name, _, _ := strings.Cut(setting, "=")
		isOurs := strings.HasPrefix(name, "MEMBERSHIP_") && !strings.HasPrefix(name, "MEMBERSHIP_TEST_")
		isPipelines := name == "ACTIONS_ID_TOKEN_REQUEST_URL" || name == "TFC_WORKLOAD_IDENTITY_TOKEN"
		if isOurs || isPipelines || name == "TF_CLI_CONFIG_FILE" {
			_ = os.Unsetenv(name)
		}
	}
	_ = os.Setenv("CHECKPOINT_DISABLE", "1")
	_ = os.Setenv("MEMBERSHIP_KEYRING", "off") // no test may touch the developer's own login
	code := m.Run()
	for _, cleanup := range cleanups {
		cleanup()
	}
	_ = os.RemoveAll(scratch)
	os.Exit(code)
}

// Root returns the path of a file of the repository.
func Root(elements ...string) string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(file), "..", ".."}, elements...)...)
}

// Must returns a value, and panics, which fails the test, if it came with an error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Check stops the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Contains fails the test unless the text holds each phrase, however its lines are broken.
// A phrase that starts with ! must be absent.
func Contains(t testing.TB, text string, phrases ...string) {
	t.Helper()
	flat := strings.Join(strings.Fields(text), " ")
	for _, phrase := range phrases {
		if wanted, absent := strings.CutPrefix(phrase, "!"); strings.Contains(flat, wanted) == absent {
			t.Errorf("%q does not fit:\n%.4000s", phrase, text)
		}
	}
}

// Lacking skips a test for want of a part, except in CI, which has them all.
func Lacking(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// Binary builds the program once, and returns its path.
var Binary = sync.OnceValue(func() string {
	binary := filepath.Join(scratch, "bin", "terraform-provider-membership")
	build := exec.Command("go", "build", "-ldflags=-s -w", "-o", binary, ".")
	build.Dir = Root()
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("go build: %v\n%s", err, output))
	}
	return binary
})
