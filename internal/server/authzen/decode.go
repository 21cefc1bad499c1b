package authzen

import (
	"bytes"
	"errors"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// mostObjects bounds what a body decodes to. An item of a batch has at most seven objects of ours.
const mostObjects = 50 * MaxBatch

// decode reads a body as the specification's I-JSON asks: keys are case-sensitive and never repeated,
// so that no proxy in front can read another subject in it than we do.
func decode[In any](body []byte) (in In, err error) {
	if bytes.Count(body, []byte("{")) > mostObjects {
		return in, refuse.With(refuse.Invalid, "the body has too many objects, and the limit is %d evaluations; split it", MaxBatch)
	}
	err = json.Unmarshal(body, &in)
	if wrong, ok := errors.AsType[*json.SemanticError](err); ok {
		return in, refuse.With(refuse.Invalid, "the value at %q has the wrong type; openapi.yaml gives the right one", wrong.JSONPointer)
	}
	if broken, ok := errors.AsType[*jsontext.SyntacticError](err); ok && errors.Is(err, jsontext.ErrDuplicateName) {
		return in, refuse.With(refuse.Invalid, "the key at %q is there twice; send it once", broken.JSONPointer)
	}
	if err != nil {
		return in, refuse.With(refuse.Invalid, "the body is not valid JSON; check its quotes and commas")
	}
	return in, nil
}
