package cli

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/textfile"
)

// configurationTypes is the files in which a configuration, or a roster that it reads, may name someone.
var configurationTypes = []string{".tf", ".tofu", ".tfvars", ".hcl", ".csv", ".json", ".yaml", ".yml"}

// linesNaming lists as file:line where a Terraform configuration in a folder has an address. Any other folder is not searched.
func linesNaming(folder, address string) []string {
	const largestFile = 16 << 20
	found := []string{}
	files := os.DirFS(folder)
	if configuration, _ := fs.Glob(files, "*.t[fo]*"); !slices.ContainsFunc(configuration, isHCL) {
		return found
	}
	mention := regexp.MustCompile(`(?i)(^|[^\w.+-])` + regexp.QuoteMeta(address) + `($|[^\w.-])`)
	_ = fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error { // what cannot be read is passed over
		if err != nil {
			return nil
		}
		if entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		info, err := entry.Info()
		if err != nil || !info.Mode().IsRegular() || info.Size() > largestFile || !slices.Contains(configurationTypes, filepath.Ext(name)) {
			return nil
		}
		text, _ := textfile.Read(filepath.Join(folder, name))
		for i, line := range strings.Split(string(text), "\n") {
			if mention.MatchString(line) {
				found = append(found, fmt.Sprintf("%s:%d", name, i+1))
			}
		}
		return nil
	})
	return found
}

func isHCL(name string) bool { return filepath.Ext(name) == ".tf" || filepath.Ext(name) == ".tofu" }
