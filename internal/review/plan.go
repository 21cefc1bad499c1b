package review

import (
	"encoding/json"
	"fmt"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// arguments holds the attributes of any of the provider's resources.
type arguments struct {
	ID                   string              `json:"id"`
	Name                 string              `json:"name"`
	Description          string              `json:"description"`
	ParentID             access.ID           `json:"parent_id"`
	OrganizationID       access.ID           `json:"organization_id"`
	StackID              access.ID           `json:"stack_id"`
	EnvironmentID        access.ID           `json:"environment_id"`
	NodeID               access.ID           `json:"node_id"`
	GroupID              access.ID           `json:"group_id"`
	ServiceAccountID     access.ID           `json:"service_account_id"`
	PolicyID             string              `json:"policy_id"`
	Policy               string              `json:"policy"`
	StackPolicy          string              `json:"stack_policy"`
	Scope                string              `json:"scope"`
	Email                string              `json:"email"`
	Subject              string              `json:"subject"`
	Reach                access.Reach        `json:"reach"`
	Tag                  string              `json:"tag"`
	Tags                 *[]string           `json:"tags"`
	FixedPrimaryPolicy   *bool               `json:"fixed_primary_policy"`
	AllowExternalMembers *bool               `json:"allow_external_members"`
	ForceDestroy         bool                `json:"force_destroy"`
	AllowSelfRemoval     bool                `json:"allow_self_removal"`
	Manager              string              `json:"manager"`
	Issuer               string              `json:"issuer"`
	Audience             string              `json:"audience"`
	Claims               map[string]string   `json:"claims"`
	Policies             map[string][]string `json:"policies"`
	Stacks               collection          `json:"stacks"`
	Scopes               collection          `json:"scopes"`
	Members              collection          `json:"members"`
}

// collection is an attribute that is a list in one resource and a map in another.
type collection struct {
	list    []string
	entries map[string]string
}

func (c *collection) UnmarshalJSON(data []byte) error {
	if data[0] == '[' {
		return json.Unmarshal(data, &c.list)
	}
	return json.Unmarshal(data, &c.entries)
}

// object is a resource's attributes, or the marks of which are unknown, still in JSON.
type object map[string]json.RawMessage

// recode moves a value that terraform-json leaves untyped into a typed one.
func recode[T any](value any) (typed T, err error) {
	data, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(data, &typed)
	}
	return typed, err
}

// instance is one resource instance of the plan, of any provider.
type instance struct {
	*tfjson.ResourceChange
	kind           string // the type without its prefix; empty unless it is a resource of ours
	before         arguments
	after, unknown object
	module         *module
	config         *tfjson.ConfigResource
	madeID         string // what others' references to it stand for, once it is replayed
}

func (i *instance) isUnknown(attribute string) bool {
	return strings.Contains(string(i.unknown[attribute]), "true")
}

func (i *instance) isNew() bool { return i.Change.Actions.Create() || i.Change.Actions.Replace() }

// module is one instance of a module.
type module struct {
	config    *tfjson.ConfigModule
	parent    *module
	call      *tfjson.ModuleCall
	name, key string
	resources map[string][]*instance             // by address in the module, without the key
	data      map[string][]*tfjson.StateResource // likewise, those that were read for the plan
	children  map[string][]*module
}

func newModule(config *tfjson.ConfigModule) *module {
	if config == nil {
		config = &tfjson.ConfigModule{}
	}
	return &module{config: config, resources: map[string][]*instance{}, data: map[string][]*tfjson.StateResource{}, children: map[string][]*module{}}
}

// descend finds or makes the module instance at an address such as module.a["x"].module.b.
func (m *module) descend(address string) *module {
	for parts := splitReference(address); len(parts) >= 2; {
		name, key := parts[1].name, ""
		if parts = parts[2:]; len(parts) > 0 && parts[0].isKey {
			key, parts = parts[0].name, parts[1:]
		}
		m = m.child(name, key)
	}
	return m
}

func (m *module) child(name, key string) *module {
	for _, child := range m.children[name] {
		if child.key == key {
			return child
		}
	}
	call := m.config.ModuleCalls[name]
	if call == nil {
		call = &tfjson.ModuleCall{}
	}
	child := newModule(call.Module)
	child.parent, child.call, child.name, child.key = m, call, name, key
	m.children[name] = append(m.children[name], child)
	return child
}

// addData notes the data sources of a module of the state, and of those below it.
func (m *module) addData(state *tfjson.StateModule) {
	if state == nil {
		return
	}
	for _, resource := range state.Resources {
		if resource != nil && resource.Mode == tfjson.DataResourceMode {
			in, address := m.descend(state.Address), "data."+resource.Type+"."+resource.Name
			in.data[address] = append(in.data[address], resource)
		}
	}
	for _, child := range state.ChildModules {
		m.addData(child)
	}
}

// instancesOf returns the plan's instances of our resources, each tied to its configuration.
func instancesOf(plan *tfjson.Plan) (ours []*instance, err error) {
	root := newModule(nil)
	if plan.Config != nil {
		root = newModule(plan.Config.RootModule)
	}
	if plan.PriorState != nil && plan.PriorState.Values != nil {
		root.addData(plan.PriorState.Values.RootModule)
	}
	for _, change := range plan.ResourceChanges {
		if change == nil || change.Change == nil {
			return nil, notAPlan("a resource of this plan has no change")
		}
		i := &instance{ResourceChange: change, module: root.descend(change.ModuleAddress)}
		local := change.Type + "." + change.Name
		if change.Mode == tfjson.DataResourceMode {
			local = "data." + local
		} else if strings.HasSuffix(change.ProviderName, "/membership") {
			i.kind, ours = strings.TrimPrefix(change.Type, "membership_"), append(ours, i)
			if i.before, err = recode[arguments](change.Change.Before); err == nil {
				i.after, err = recode[object](change.Change.After)
			}
		}
		if err != nil {
			return nil, fmt.Errorf("%s has attributes that this release does not know; review with the release that made the plan: %w", change.Address, err)
		}
		i.unknown, _ = recode[object](change.Change.AfterUnknown) // a bare false for a deletion
		for _, config := range i.module.config.Resources {
			if config.Address == local {
				i.config = config
			}
		}
		if change.DeposedKey == "" {
			i.module.resources[local] = append(i.module.resources[local], i)
		}
	}
	return ours, nil
}
