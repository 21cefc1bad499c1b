package review

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"
	"github.com/zclconf/go-cty/cty"
)

// This file finds an unknown argument by evaluating its HCL with a stand-in for each new id.

// standInMark starts each stand-in. No name or id can hold it.
const standInMark = "\x00"

// trial is an evaluator with its own stand-ins.
type trial struct {
	evaluator
	sources map[string]source
}

// newTrials makes two trials whose stand-ins sort in opposite orders. Real ids are random, so
// an answer that depends on their order is no answer.
func newTrials(c *Configuration, variables map[string]*tfjson.PlanVariable) (trials []*trial) {
	numbers := map[source]int{}
	for _, sign := range []int{1, -1} {
		t := &trial{evaluator{Configuration: c, variables: variables, cache: map[named]cty.Value{}}, map[string]source{}}
		t.standIn = func(s source) string {
			if !s.isID() {
				return ""
			}
			if numbers[s] == 0 {
				numbers[s] = len(numbers) + 1
			}
			text := fmt.Sprint(standInMark, 500_000_000+sign*numbers[s])
			t.sources[text] = s
			return text
		}
		trials = append(trials, t)
	}
	return trials
}

// isID reports whether the attribute holds one id that the replay can tell.
func (s source) isID() bool {
	switch s.attribute {
	case "id":
		return slices.Contains(nodeTypes, s.kind) || s.kind == "policy" || s.kind == "group" || s.kind == "service_account"
	case "members", "stacks":
		return false
	}
	return s.kind != "" && (s.attribute == "user_id" || s.attribute == "subject_id" || idTypes[s.attribute] != nil)
}

var (
	errComputed  = errors.New("it depends on a value that is computed then, or on HCL that review does not evaluate")
	errOrder     = errors.New("it depends on the order of new ids, which are random")
	errOtherText = errors.New("the files of --config give other values than the plan; plan again")
)

// evaluated returns an argument as the configuration gives it, with the ids of the replay.
func (r *replay) evaluated(i *instance, attribute string) (json.RawMessage, error) {
	at := place{i.module, i.config.Address, keyOf(i.Index)}
	if after := valueOf(i.Change.After, i.Change.AfterUnknown); i.isNew() && after.Type().IsObjectType() { // an update may keep the state's spelling
		for name, planned := range after.AsValueMap() {
			if !agrees(planned, r.trials[0].argument(at, name)) {
				return nil, errOtherText
			}
		}
	}
	var answer json.RawMessage
	for _, t := range r.trials {
		again, err := r.withIDs(t, t.argument(at, attribute))
		if err != nil {
			return nil, err
		}
		if answer != nil && !bytes.Equal(answer, again) {
			return nil, errOrder
		}
		answer = again
	}
	return answer, nil
}

// withIDs encodes a string, or a list or map of them, with ids in place of stand-ins.
func (r *replay) withIDs(t *trial, value cty.Value) (json.RawMessage, error) {
	var failure error
	replaced := false
	text := func(v cty.Value) string {
		s, known := textOf(v)
		var err error
		if from, is := t.sources[s]; is {
			s, err = r.idOf(from)
			replaced = true
		} else if !known || strings.Contains(s, standInMark) {
			err = errComputed
		}
		if failure == nil {
			failure = err
		}
		return s
	}
	var data []byte
	var err error
	switch {
	case isSequence(value):
		var list []string
		for _, element := range value.Elements() {
			list = append(list, text(element))
		}
		data, err = json.Marshal(slices.Sorted(slices.Values(list)))
	case isMapping(value):
		entries := map[string]string{}
		for key, element := range value.Elements() {
			entries[text(key)] = text(element)
		}
		data, err = json.Marshal(entries)
	default:
		data, err = json.Marshal(text(value))
	}
	switch {
	case failure != nil:
		return nil, failure
	case !replaced: // Terraform would have known it
		return nil, errComputed
	}
	return data, err
}
