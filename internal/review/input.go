package review

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf8"

	tfjson "github.com/hashicorp/terraform-json"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// asUTF8 undoes what editors and shells do to a file: a byte-order mark, UTF-16, CRLF.
func asUTF8(data []byte) ([]byte, error) {
	var err error
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff")):
		data, _, err = transform.Bytes(unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder(), data)
	case len(data) > 1 && (data[0] == 0) != (data[1] == 0): // UTF-16 with no mark, starting with an ASCII character
		data, _, err = transform.Bytes(unicode.UTF16(data[1] == 0, unicode.IgnoreBOM).NewDecoder(), data)
	}
	if err != nil || !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("the file is neither UTF-8 nor UTF-16; save it as UTF-8")
	}
	return bytes.ReplaceAll(bytes.TrimPrefix(data, []byte("\xef\xbb\xbf")), []byte("\r\n"), []byte("\n")), nil
}

func notAPlan(what string) error {
	return fmt.Errorf("%s; make the input with `terraform plan -out=tfplan` and then `terraform show -json tfplan > plan.json`", what)
}

// ReadPlan reads the output of `terraform show -json PLAN`.
func ReadPlan(data []byte) (*tfjson.Plan, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return nil, notAPlan("this is a binary plan")
	}
	data, err := asUTF8(data)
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
	return &plan, nil
}
