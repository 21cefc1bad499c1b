// Package refuse is how every layer says no: a code, and a message that names the cause and the remedy.
package refuse

import (
	"errors"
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
	Guardrail Code = "GUARDRAIL"
	OverLimit Code = "LIMIT_EXCEEDED"
)

// The ways in which a server refuses a request before the model sees it.
const (
	Unauthenticated Code = "UNAUTHENTICATED"
	NotServed       Code = "ROUTE_NOT_SERVED"
	TooLarge        Code = "TOO_LARGE"
	Unavailable     Code = "UNAVAILABLE"
	Throttled       Code = "TOO_MANY_ATTEMPTS"
)

// Error is a refusal.
type Error struct {
	Code     Code
	Message  string
	Field    string   // the argument at fault, if one is
	Missing  []string // with Forbidden: the scopes that the caller lacks
	Outsider string   // with Invalid: the address that would have to be a member first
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

// With builds a refusal.
func With(code Code, format string, args ...any) error {
	return &Error{Code: code, Message: Sprintf(format, args...)}
}

// Input refuses the value of an argument, or with no field the input as a whole.
func Input(field, format string, args ...any) error {
	return &Error{Code: Invalid, Field: field, Message: Sprintf(format, args...)}
}

// Duplicate refuses to create what exists, and gives the id by which to import it.
func Duplicate(importID, format string, args ...any) error {
	return &Error{Code: Exists, Existing: importID, Message: Sprintf(format, args...)}
}
