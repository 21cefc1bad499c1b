package tfplan

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	tfjson "github.com/hashicorp/terraform-json"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/textfile"
)

func notAPlan(what string) error {
	return fmt.Errorf("%s; make the input with `terraform plan -out=tfplan` and then `terraform show -json tfplan > plan.json`", what)
}

// Read reads the output of `terraform show -json PLAN`.
func Read(data []byte) (*Plan, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return nil, notAPlan("this is a binary plan")
	}
	data, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	var sniffed struct {
		Level   string          `json:"@level"`
		Lineage string          `json:"lineage"`
		Format  string          `json:"format_version"`
		Planned json.RawMessage `json:"planned_values"`
		Errored bool            `json:"errored"`
	}
	switch err := json.NewDecoder(bytes.NewReader(data)).Decode(&sniffed); {
	case len(bytes.TrimSpace(data)) == 0:
		return nil, notAPlan("the input is empty")
	case err != nil:
		return nil, notAPlan("the input is not a whole JSON plan")
	case sniffed.Level != "":
		return nil, notAPlan("this is the event stream of `terraform plan -json`")
	case sniffed.Lineage != "" || sniffed.Format != "" && sniffed.Planned == nil:
		return nil, notAPlan("this is a state, not a plan")
	case sniffed.Planned == nil:
		return nil, notAPlan("this JSON is not a Terraform plan")
	case sniffed.Errored:
		return nil, errors.New("this plan ended in an error, so it is incomplete; fix the error and plan again")
	}
	var plan tfjson.Plan
	if err := json.Unmarshal(data, &plan); err != nil {
		return nil, notAPlan("the plan cannot be read (" + err.Error() + ")")
	}
	return newPlan(&plan)
}
