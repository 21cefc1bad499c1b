// Package tfplan reads a Terraform plan as steps, with the order among them and the values that they will have.
// It knows nothing of access.
package tfplan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	tfjson "github.com/hashicorp/terraform-json"
	"github.com/zclconf/go-cty/cty"
)

// Plan is a JSON plan, and perhaps the files that it was made from.
type Plan struct {
	// Instances is every resource instance, of any provider.
	Instances []*Instance
	// Deferred is those that Terraform put off to a later plan.
	Deferred []*tfjson.ResourceChange

	raw           *tfjson.Plan
	root          *module
	configuration *Configuration // nil without the files
}

// Instance is one resource instance.
type Instance struct {
	*tfjson.ResourceChange
	module *module
	local  string                 // its block's address in the module
	config *tfjson.ConfigResource // nil if the block is gone
	stored []string               // the blocks that it depended on, by the state
}

// Before returns its attributes in the state, or null.
func (i *Instance) Before() cty.Value { return valueOf(i.Change.Before, nil) }

// After returns its planned attributes, or null.
func (i *Instance) After() cty.Value { return valueOf(i.Change.After, i.Change.AfterUnknown) }

// Sets reports whether the configuration sets an attribute, or may: a plan need not hold its configuration.
func (i *Instance) Sets(attribute string) bool {
	return i.config == nil || i.config.Expressions[attribute] != nil
}

// Block is the address of its block, which is the same for all instances of it.
func (i *Instance) Block() string { return i.module.path + i.local }

// ProviderKey names the provider configuration that it uses, or is empty if its block is gone.
func (i *Instance) ProviderKey() string {
	if i.config == nil {
		return ""
	}
	return i.config.ProviderConfigKey
}

// Step is one call of the provider.
type Step struct {
	*Instance
	Removes bool
	Creates bool
}

// Steps returns the calls that an instance needs, in order. It reports false for actions that it does not know.
func (i *Instance) Steps() (steps []*Step, known bool) {
	create := &Step{Instance: i, Creates: true}
	remove := &Step{Instance: i, Removes: true}
	switch fmt.Sprint(i.Change.Actions) {
	case "[no-op]", "[read]", "[forget]":
		return nil, true
	case "[update]":
		return []*Step{{Instance: i}}, true
	case "[create]", "[create forget]", "[forget create]":
		return []*Step{create}, true
	case "[delete]":
		return []*Step{remove}, true
	case "[delete create]":
		return []*Step{remove, create}, true
	case "[create delete]":
		return []*Step{create, remove}, true
	}
	return nil, false
}

// module is one instance of a module.
type module struct {
	config        *tfjson.ConfigModule
	parent        *module
	call          *tfjson.ModuleCall
	name, key     string
	path, address string                             // each ends in a dot, unless it is the root's; the path has no keys
	blocks        map[string]*tfjson.ConfigResource  // by address in the module
	resources     map[string][]*Instance             // likewise
	data          map[string][]*tfjson.StateResource // likewise, those that were read for the plan
	children      map[part]map[string]*module        // by call, then by key
}

func newModule(config *tfjson.ConfigModule) *module {
	m := &module{
		config:    cmp.Or(config, &tfjson.ConfigModule{}),
		blocks:    map[string]*tfjson.ConfigResource{},
		resources: map[string][]*Instance{},
		data:      map[string][]*tfjson.StateResource{},
		children:  map[part]map[string]*module{},
	}
	for _, block := range m.config.Resources {
		if block != nil {
			m.blocks[block.Address] = block
		}
	}
	return m
}

// descend finds or makes the module instance at an address such as module.a["x"].module.b.
func (m *module) descend(address string) *module {
	for parts := splitReference(address); len(parts) >= 2; {
		name := parts[1].name
		key := ""
		parts = parts[2:]
		if len(parts) > 0 && parts[0].isKey {
			key = parts[0].name
			parts = parts[1:]
		}
		m = m.child(name, key)
	}
	return m
}

func (m *module) child(name, key string) *module {
	call := part{name: name}
	if known := m.children[call][key]; known != nil {
		return known
	}
	config := cmp.Or(m.config.ModuleCalls[name], &tfjson.ModuleCall{})
	child := newModule(config.Module)
	child.parent = m
	child.call = config
	child.name = name
	child.key = key
	child.path = m.path + "module." + name + "."
	child.address = fmt.Sprintf("%smodule.%s[%q].", m.address, name, key)
	if m.children[call] == nil {
		m.children[call] = map[string]*module{}
	}
	m.children[call][key] = child
	return child
}

// addState notes the data sources and the stored dependencies of a module of the state, and of those below it.
func (m *module) addState(state *tfjson.StateModule, stored map[string][]string) {
	if state == nil {
		return
	}
	for _, resource := range state.Resources {
		switch {
		case resource == nil:
		case resource.Mode == tfjson.DataResourceMode:
			in := m.descend(state.Address)
			address := "data." + resource.Type + "." + resource.Name
			in.data[address] = append(in.data[address], resource)
		default:
			stored[resource.Address+resource.DeposedKey] = append([]string{}, resource.DependsOn...)
		}
	}
	for _, child := range state.ChildModules {
		m.addState(child, stored)
	}
}

func newPlan(raw *tfjson.Plan) (*Plan, error) {
	p := &Plan{raw: raw, root: newModule(nil)}
	if raw.Config != nil {
		p.root = newModule(raw.Config.RootModule)
	}
	stored := map[string][]string{}
	if raw.PriorState != nil && raw.PriorState.Values != nil {
		p.root.addState(raw.PriorState.Values.RootModule, stored)
	}
	for _, deferred := range raw.DeferredChanges {
		if deferred != nil && deferred.ResourceChange != nil {
			p.Deferred = append(p.Deferred, deferred.ResourceChange)
		}
	}
	for _, change := range raw.ResourceChanges {
		if change == nil || change.Change == nil {
			return nil, notAPlan("a resource of this plan has no change")
		}
		i := &Instance{ResourceChange: change, module: p.root.descend(change.ModuleAddress), local: change.Type + "." + change.Name}
		if change.Mode == tfjson.DataResourceMode {
			i.local = "data." + i.local
		}
		i.config = i.module.blocks[i.local]
		i.stored = stored[change.Address+change.DeposedKey]
		if change.DeposedKey == "" {
			i.module.resources[i.local] = append(i.module.resources[i.local], i)
		}
		p.Instances = append(p.Instances, i)
	}
	return p, nil
}

// Provider is one configuration of a provider.
type Provider struct {
	Key, Source string
	Aliased     bool
}

// Providers lists the plan's provider configurations.
func (p *Plan) Providers() (all []Provider) {
	if p.raw.Config == nil {
		return nil
	}
	for _, key := range slices.Sorted(maps.Keys(p.raw.Config.ProviderConfigs)) {
		if config := p.raw.Config.ProviderConfigs[key]; config != nil {
			all = append(all, Provider{Key: key, Source: config.FullName, Aliased: config.Alias != "" || config.ModuleAddress != ""})
		}
	}
	return all
}

// Setting returns an argument of a provider configuration: null if it is not set, and unknown if the plan and its files do not tell.
func (p *Plan) Setting(provider Provider, name string) cty.Value {
	config := p.raw.Config.ProviderConfigs[provider.Key]
	expression := config.Expressions[name]
	switch {
	case expression == nil || expression.ExpressionData == nil:
		return cty.NullVal(cty.String)
	case expression.ConstantValue != tfjson.UnknownConstantValue && expression.ConstantValue != nil:
		return valueOf(expression.ConstantValue, nil)
	case p.configuration == nil || config.ModuleAddress != "":
		return cty.DynamicVal
	}
	return p.newEvaluator(Replay{}, 0).argument(place{module: p.root, address: "provider." + provider.Key}, name)
}
