package cli

import (
	"bytes"
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// pluginDirectory is the local mirror that Terraform and OpenTofu search with no configuration.
func pluginDirectory() (string, error) {
	if runtime.GOOS == "windows" {
		appData, err := os.UserConfigDir()
		return filepath.Join(appData, "terraform.d", "plugins"), err
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".terraform.d", "plugins"), err
}

func installCommand(version string) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "install",
		Short:   "Put this program where `terraform init` finds it",
		Args:    arguments(0, 0),
		Example: example("install"),
	}
	chosen := cmd.Flags().String("dir", "", "another plugin directory, for terraform init -plugin-dir")
	cmd.RunE = func(*cobra.Command, []string) error {
		plugins, err := pluginDirectory()
		if err != nil && *chosen == "" {
			return errors.New("there is no home directory; set HOME, or give --dir")
		}
		return install(filepath.Join(cmp.Or(*chosen, plugins), filepath.FromSlash(api.ProviderAddress)), version)
	}
	return cmd
}

func install(root, version string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	binary, err := os.ReadFile(self)
	if err != nil {
		return err
	}
	// Terraform passes over a pre-release unless the configuration names it exactly.
	release, _, _ := bytes.Cut([]byte(version), []byte("-"))
	folder := filepath.Join(root, string(release), runtime.GOOS+"_"+runtime.GOARCH)
	target := filepath.Join(folder, fullName+"_v"+string(release))
	if runtime.GOOS == "windows" {
		target += ".exe"
	}
	earlier, _ := os.ReadDir(root)
	if there, _ := os.ReadFile(target); bytes.Equal(there, binary) {
		note("This build is installed already.")
		return say("%s", target)
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	if err := replaceFile(target, func(temporary string) error {
		return errors.Join(os.WriteFile(temporary, binary, 0o600), os.Chmod(temporary, 0o755))
	}); err != nil {
		return err
	}
	note("Installed. Use source = %q in required_providers, and run terraform init.", api.ProviderAddress)
	if len(earlier) > 0 {
		note(
			"Lock files still pin the earlier build. In each configuration, remove this provider's block from .terraform.lock.hcl, " +
				"then run terraform init.",
		)
	}
	return say("%s", target)
}
