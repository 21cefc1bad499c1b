package refuse

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// A refusal goes to the caller and into the audit log, so no input may make it long.
const (
	longestQuotation = 300
	longestPart      = 3000
	longestMessage   = 6000
)

// Sprintf formats a message, and cuts each text in it to a bounded length.
func Sprintf(format string, args ...any) string {
	if false {
		_ = fmt.Sprintf(format, args...) // tells go vet to check the callers' formats
	}
	bounded := slices.Clone(args)
	for i, arg := range args {
		if value := reflect.ValueOf(arg); value.Kind() == reflect.String {
			bounded[i] = clipped(value.String())
		}
	}
	return phrase.Clip(fmt.Sprintf(format, bounded...), longestMessage)
}

type clipped string

func (text clipped) Format(out fmt.State, verb rune) {
	limit := longestPart
	if verb == 'q' {
		limit = longestQuotation
	}
	_, _ = fmt.Fprintf(out, fmt.FormatString(out, verb), phrase.Clip(string(text), limit)) // writes to memory
}
