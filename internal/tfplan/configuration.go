package tfplan

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	tfjson "github.com/hashicorp/terraform-json"
	"github.com/zclconf/go-cty/cty"
)

// Configuration is the HCL that a plan was made from. It has the expressions that a JSON plan leaves out.
type Configuration struct {
	root    string
	modules map[string]moduleFiles // by path
	newest  time.Time
}

// filesOf returns the files of a module. They are empty if they are not at hand.
func (p *Plan) filesOf(m *module) moduleFiles {
	if p.configuration == nil {
		return moduleFiles{}
	}
	return p.configuration.modules[m.path]
}

// HasFiles reports whether the plan's files are at hand.
func (p *Plan) HasFiles() bool { return p.configuration != nil }

// FilesAreNewer reports whether one of the files was written after the plan.
func (p *Plan) FilesAreNewer() bool {
	planned, err := time.Parse(time.RFC3339, p.raw.Timestamp)
	return err == nil && p.HasFiles() && p.configuration.newest.After(planned.Add(time.Second))
}

// UseFiles reads the folder that the plan was made in, and the modules that it calls.
// It fails, and leaves the plan as it was, unless they declare the plan's resources with the plan's references.
func (p *Plan) UseFiles(dir string) error {
	if p.raw.Config == nil || p.raw.Config.RootModule == nil {
		return nil
	}
	c := &Configuration{root: dir, modules: map[string]moduleFiles{}}
	if err := c.read(p.raw.Config.RootModule, ".", ""); err != nil {
		return err
	}
	p.configuration = c
	return nil
}

func (c *Configuration) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(c.root, name)
}

func (c *Configuration) read(module *tfjson.ConfigModule, dir, path string) error {
	files, err := readModule(c.path(dir))
	if err != nil {
		return err
	}
	files.dir = filepath.ToSlash(dir)
	c.modules[path] = files
	if files.newest.After(c.newest) {
		c.newest = files.newest
	}
	if err := files.match(module); err != nil {
		return fmt.Errorf("%s %w", c.path(dir), err)
	}
	for name, call := range module.ModuleCalls {
		if call == nil || call.Module == nil {
			continue
		}
		childPath := path + "module." + name + "."
		childDir := filepath.Join(dir, call.Source)
		if !strings.HasPrefix(call.Source, "./") && !strings.HasPrefix(call.Source, "../") {
			if childDir, err = c.installed(childPath); err != nil {
				return err
			}
		}
		if err := c.read(call.Module, childDir, childPath); err != nil {
			return err
		}
	}
	return nil
}

// match compares a module's files with what the plan tells of them.
func (files moduleFiles) match(module *tfjson.ConfigModule) error {
	if files.blocks == nil {
		return nil
	}
	planned := map[string]map[string]*tfjson.Expression{}
	for _, resource := range module.Resources {
		if resource != nil && resource.Mode == tfjson.ManagedResourceMode {
			planned[resource.Address] = resource.Expressions
		}
	}
	for name, call := range module.ModuleCalls {
		if call != nil {
			planned["module."+name] = call.Expressions
		}
	}
	for name, output := range module.Outputs {
		if output != nil {
			planned["output."+name] = map[string]*tfjson.Expression{"value": output.Expression}
		}
	}
	for _, address := range slices.Sorted(maps.Keys(planned)) {
		if files.blocks[address] == nil {
			return fmt.Errorf("does not declare %s, which the plan has", address)
		}
		for name, expression := range planned[address] {
			if written := files.blocks[address][name]; written != nil && !sameReferences(written, expression) {
				return fmt.Errorf("has other references than the plan in %s of %s", name, address)
			}
		}
	}
	return nil
}

func sameReferences(written hclsyntax.Expression, planned *tfjson.Expression) bool {
	if planned == nil || planned.ExpressionData == nil || planned.NestedBlocks != nil {
		return true
	}
	listed := map[string]bool{}
	subjects := map[string]bool{}
	for _, reference := range planned.References {
		parts := splitReference(reference)
		subject, _ := subjectOf(parts)
		if subject == "" { // OpenTofu also lists the provider functions that an expression calls
			continue
		}
		listed[fmt.Sprint(parts)] = true
		subjects[subject] = false
	}
	for _, traversal := range written.Variables() {
		parts := partsOf(traversal)
		subject, rest := subjectOf(parts)
		if len(rest) > 1 { // Terraform's lists differ in what they keep past the first key or attribute
			rest = rest[:1]
		}
		_, known := subjects[subject]
		keyed := len(rest) == 1 && rest[0].isKey && parts[0].name != "each"
		if subject != "" && (!known || keyed && !listed[fmt.Sprint(parts[:strings.Count(subject, ".")+2])]) {
			return false
		}
		subjects[subject] = true
	}
	return !slices.Contains(slices.Collect(maps.Values(subjects)), false)
}

// installed returns the folder into which terraform init fetched a module.
func (c *Configuration) installed(path string) (string, error) {
	key := strings.ReplaceAll(strings.TrimSuffix("."+path, "."), ".module.", ".")[1:]
	var manifest struct{ Modules []struct{ Key, Dir string } }
	data, err := os.ReadFile(filepath.Join(c.dataDir(), "modules", "modules.json"))
	if err == nil {
		err = json.Unmarshal(data, &manifest)
	}
	if err != nil {
		return "", fmt.Errorf("cannot find the module %s: %w", key, err)
	}
	for _, module := range manifest.Modules {
		if module.Key == key {
			return module.Dir, nil
		}
	}
	return "", fmt.Errorf("the module %s is not installed", key)
}

func (c *Configuration) dataDir() string {
	return c.path(cmp.Or(os.Getenv("TF_DATA_DIR"), ".terraform"))
}

// workspace returns the one that Terraform would select in the folder.
func (c *Configuration) workspace() string {
	selected, _ := os.ReadFile(filepath.Join(c.dataDir(), "environment")) // there is none until another is selected
	return cmp.Or(os.Getenv("TF_WORKSPACE"), strings.TrimSpace(string(selected)), "default")
}

// createsFirst reports whether an instance's block has create_before_destroy.
func (p *Plan) createsFirst(i *Instance) bool {
	setting := p.filesOf(i.module).lifecycles[i.local]["create_before_destroy"]
	if setting == nil {
		return false
	}
	value, _ := setting.Value(nil)
	return value.RawEquals(cty.True)
}
