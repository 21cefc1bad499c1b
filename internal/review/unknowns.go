package review

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// errWaiting means that a resource refers to one that has not been replayed yet.
var errWaiting = errors.New("it refers to a resource that could not be replayed")

// unknowable is an attribute whose value the plan does not determine.
type unknowable struct{ attribute, why string }

func (u unknowable) Error() string { return u.attribute + " is not known until apply: " + u.why }

var nodeTypes = []string{"organization", "folder", "project", "stack", "environment"}

// idTypes gives, for each attribute that takes an id, the resources whose id it can be.
var idTypes = map[string][]string{
	"parent_id": nodeTypes[:3], "node_id": nodeTypes, "organization_id": {"organization"}, "stack_id": {"stack"}, "environment_id": {"environment"},
	"group_id": {"group"}, "service_account_id": {"service_account"}, "policy_id": {"policy"}, "policy": {"policy"}, "stack_policy": {"policy"},
	"subject": {"group", "service_account", "organization_user"}, "members": {"service_account", "organization_user", "policy"}, "stacks": {"policy"},
}

// harmless attributes change nobody's access, so a stand-in serves for an unknown one.
var harmless = []string{"description", "force_destroy", "secret_wo", "secret_wo_version", "expires_at", "expires_in"}

// resolve returns an instance's planned arguments, with unknown ids replaced by those of the replay.
// With an error, it still returns those that are known.
func (r *replay) resolve(i *instance) (arguments, error) {
	values := maps.Clone(i.after)
	var failure error
	for _, attribute := range slices.Sorted(maps.Keys(i.unknown)) {
		configured := i.config == nil || i.config.Expressions[attribute] != nil
		if !i.isUnknown(attribute) || !configured || slices.Contains(harmless, attribute) {
			continue
		}
		value, err := r.value(i, attribute)
		if values[attribute] = value; err != nil {
			delete(values, attribute)
			if failure == nil || errors.Is(failure, errWaiting) {
				failure = err
			}
		}
	}
	resolved, err := recode[arguments](values)
	if failure != nil {
		return resolved, failure
	}
	return resolved, err
}

func (r *replay) value(i *instance, attribute string) (json.RawMessage, error) {
	if attribute == "name" && i.kind != "product" {
		r.unnamed[i.Address] = true
		return json.Marshal(fmt.Sprintf("(name unknown %d)", slices.Index(r.instances, i)+1))
	}
	if i.config == nil || idTypes[attribute] == nil {
		return nil, unknowable{attribute, "it comes from a value that is computed then"}
	}
	if r.trials == nil {
		value, byKey, err := r.traced(i, attribute)
		r.byKey[i.Address] = r.byKey[i.Address] || byKey
		r.untraced = r.untraced || errors.As(err, &unknowable{})
		return value, err
	}
	value, err := r.evaluated(i, attribute)
	if err == nil || errors.Is(err, errWaiting) || errors.As(err, &unknowable{}) {
		return value, err
	}
	// The plan's references may still leave just one answer.
	if value, byKey, traceErr := r.traced(i, attribute); !byKey && !errors.As(traceErr, &unknowable{}) {
		return value, traceErr
	}
	return nil, unknowable{attribute, err.Error()}
}

// traced returns an argument as the plan's references give it, and whether that rests on matching instance keys.
func (r *replay) traced(i *instance, attribute string) (value json.RawMessage, byKey bool, err error) {
	t := &tracer{variables: r.variables, fits: func(s source) bool {
		return s.attribute != "" && s.attribute != "id" || slices.Contains(idTypes[attribute], s.kind)
	}}
	sources := t.trace(site{i.module, keyOf(i.Index), i.config.ForEachExpression}, i.config.Expressions[attribute])
	if t.opaque != "" {
		return nil, false, unknowable{attribute, "it depends on " + t.opaque}
	}
	var ids, names []string
	for _, s := range sources {
		names = append(names, s.Address)
	}
	holes := strings.Count(string(i.unknown[attribute]), "true")
	inList := i.unknown[attribute][0] == '['
	// The order of a list does not matter, so it is enough that the counts agree.
	if wholly := i.unknown[attribute][0] == 't'; wholly && (attribute == "members" || attribute == "stacks") || inList && len(sources) != holes || !inList && len(sources) != 1 {
		return nil, false, unknowable{attribute, "the plan does not show which of these it is: " + phrase.Abridge(append(names, "another value"), 4)}
	}
	for _, s := range sources {
		id, err := r.idOf(s)
		if ids = append(ids, id); err != nil {
			return nil, t.byKey, err
		}
	}
	value, err = fill(i.after[attribute], i.unknown[attribute], ids)
	return value, t.byKey, err
}

func (r *replay) idOf(s source) (id string, err error) {
	switch s.attribute {
	case "", "id", "user_id", "subject_id":
		if s.madeID == "" {
			return "", errWaiting
		}
		return s.madeID, nil
	case "path", "name":
		return "", unknowable{s.Address + "." + s.attribute, "it is computed then"}
	}
	value, err := r.value(s.instance, s.attribute)
	if err == nil {
		err = json.Unmarshal(value, &id)
	}
	return id, err
}

// fill puts ids in the unknown places of a string, a list or a map.
func fill(value, marks json.RawMessage, ids []string) (json.RawMessage, error) {
	if marks[0] == 't' {
		return json.Marshal(ids[0])
	}
	var known collection
	if err := json.Unmarshal(value, &known); err != nil {
		return nil, err
	}
	if marks[0] == '[' {
		return json.Marshal(append(slices.DeleteFunc(known.list, func(s string) bool { return s == "" }), ids...))
	}
	var unknown map[string]bool
	if err := json.Unmarshal(marks, &unknown); err != nil {
		return nil, err
	}
	for key, is := range unknown {
		if is {
			known.entries[key] = ids[0]
		}
	}
	return json.Marshal(known.entries)
}
