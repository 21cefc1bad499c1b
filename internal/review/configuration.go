package review

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	tfjson "github.com/hashicorp/terraform-json"
)

// Configuration is the HCL that a plan was made from. It has the expressions that a JSON plan leaves out.
type Configuration struct {
	root    string
	modules map[*tfjson.ConfigModule]moduleFiles
}

// moduleFiles is the HCL of one module. The zero value, for a module that cannot be evaluated, has no blocks.
type moduleFiles struct {
	dir    string                          // as path.module gives it
	blocks map[string]hclsyntax.Attributes // by address, with all locals under "local"
}

// ReadConfiguration reads the folder that a plan was made in, and the modules that the plan calls.
func ReadConfiguration(dir string, plan *tfjson.Plan) (*Configuration, error) {
	c := &Configuration{root: dir, modules: map[*tfjson.ConfigModule]moduleFiles{}}
	if plan.Config == nil || plan.Config.RootModule == nil {
		return c, nil
	}
	if err := c.read(plan.Config.RootModule, ".", ""); err != nil {
		return nil, fmt.Errorf("%w; --config must name the folder that the plan was made in, unchanged and with its modules installed", err)
	}
	return c, nil
}

func (c *Configuration) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(c.root, name)
}

func (c *Configuration) read(module *tfjson.ConfigModule, dir, key string) error {
	blocks, err := readBlocks(c.path(dir))
	if err != nil {
		return err
	}
	c.modules[module] = moduleFiles{filepath.ToSlash(dir), blocks}
	for _, resource := range module.Resources {
		if blocks != nil && resource.Mode == tfjson.ManagedResourceMode && blocks[resource.Address] == nil {
			return fmt.Errorf("%s does not declare %s, which the plan has", c.path(dir), resource.Address)
		}
	}
	for name, call := range module.ModuleCalls {
		childKey, childDir := strings.TrimPrefix(key+"."+name, "."), filepath.Join(dir, call.Source)
		if !strings.HasPrefix(call.Source, "./") && !strings.HasPrefix(call.Source, "../") {
			if childDir, err = c.installed(childKey); err != nil {
				return err
			}
		}
		if call.Module != nil {
			if err := c.read(call.Module, childDir, childKey); err != nil {
				return err
			}
		}
	}
	return nil
}

// installed returns the folder into which terraform init fetched a module.
func (c *Configuration) installed(key string) (string, error) {
	var manifest struct{ Modules []struct{ Key, Dir string } }
	data, err := os.ReadFile(c.path(".terraform/modules/modules.json"))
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

// readBlocks returns no blocks at all for a folder in which files of another syntax could override them.
func readBlocks(dir string) (map[string]hclsyntax.Attributes, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var files, overrides []string
	for _, entry := range entries {
		switch name := entry.Name(); {
		case entry.IsDir() || strings.HasPrefix(name, "."):
		case strings.HasSuffix(name, ".tf.json") || strings.HasSuffix(strings.TrimSuffix(name, ".json"), ".tofu"):
			return nil, nil
		case strings.HasSuffix("_"+name, "_override.tf"):
			overrides = append(overrides, name)
		case strings.HasSuffix(name, ".tf"):
			files = append(files, name)
		}
	}
	blocks := map[string]hclsyntax.Attributes{}
	for _, name := range append(files, overrides...) {
		name = filepath.Join(dir, name)
		text, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		file, problems := hclsyntax.ParseConfig(text, name, hcl.InitialPos)
		if problems.HasErrors() {
			return nil, fmt.Errorf("%s: %s", problems[0].Subject, problems[0].Summary)
		}
		for _, block := range file.Body.(*hclsyntax.Body).Blocks {
			address := blockAddress(block)
			if blocks[address] == nil {
				blocks[address] = hclsyntax.Attributes{}
			}
			maps.Copy(blocks[address], block.Body.Attributes)
		}
	}
	return blocks, nil
}

func blockAddress(block *hclsyntax.Block) string {
	labels := strings.Join(block.Labels, ".")
	switch block.Type {
	case "resource":
		return labels
	case "locals":
		return "local"
	case "variable":
		return "var." + labels
	}
	return block.Type + "." + labels
}
