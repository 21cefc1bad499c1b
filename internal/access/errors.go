package access

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Code classifies a refusal. The values are the API's error codes.
type Code string

// The ways in which the model refuses a request.
const (
	Invalid   Code = "VALIDATION"
	Forbidden Code = "FORBIDDEN"
	NotFound  Code = "NOT_FOUND"
	Exists    Code = "ALREADY_EXISTS"
	InUse     Code = "IN_USE"
	Conflict  Code = "CONFLICT"
)

// Error is a refusal. Its message names the cause and the remedy.
type Error struct {
	Code     Code
	Message  string
	Field    string   // the argument at fault, if one is
	Missing  []string // with Forbidden: the scopes that the caller lacks
	Existing string   // with Exists: the import id of what is there
}

func (e *Error) Error() string { return e.Message }

// CodeOf returns the code of a refusal, or "" for any other error.
func CodeOf(err error) Code {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal.Code
	}
	return ""
}

// Refuse builds a refusal.
func Refuse(code Code, format string, args ...any) error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

func invalid(field, format string, args ...any) error {
	return &Error{Code: Invalid, Field: field, Message: fmt.Sprintf(format, args...)}
}

func exists(importID, format string, args ...any) error {
	return &Error{Code: Exists, Existing: importID, Message: fmt.Sprintf(format, args...)}
}

const namesListed = 10

// listed joins names in order, and counts those past the first few.
func listed(names []string) string {
	return Abridge(slices.Compact(slices.Sorted(slices.Values(names))), namesListed)
}

// Abridge joins at most limit names and says how many it left out.
func Abridge(names []string, limit int) string {
	if len(names) <= limit {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:limit], ", "), len(names)-limit)
}
