// Package access is the access model: its records, the evaluator, and the rules for changing them.
//
// It does no I/O. A State answers questions, a View answers them for one caller, and a Tx turns one
// caller's request into a list of changes without touching the State. The server, the provider and
// review all run this code.
package access

import (
	"crypto/rand"
	"strings"
	"time"
)

// ID identifies a node, subject, binding, credential or invitation. Its prefix says which.
type ID string

// The ids of what exists on every server.
const (
	System          ID = "system"
	Operator        ID = "sa_operator"
	operatorBinding ID = "bnd_operator"
)

const idLength = 20 // base 32, so 100 random bits

// NewID returns a random id with the given prefix.
func NewID(prefix string) ID {
	return ID(prefix + strings.ToLower(rand.Text()[:idLength]))
}

func hasIDForm(text, prefix string) bool {
	rest, ok := strings.CutPrefix(text, prefix)
	return ok && len(rest) == idLength && strings.Trim(rest, "abcdefghijklmnopqrstuvwxyz234567") == ""
}

// Kind is the kind of a node.
type Kind string

// The kinds of node.
const (
	KindSystem       Kind = "system"
	KindOrganization Kind = "organization"
	KindFolder       Kind = "folder"
	KindProject      Kind = "project"
	KindStack        Kind = "stack"
	KindEnvironment  Kind = "environment"
)

// KindOf returns the kind of node that an id names, or "" if the text is no node id.
func KindOf(id ID) Kind {
	if id == System {
		return KindSystem
	}
	for kind, rules := range kinds {
		if rules.prefix != "" && hasIDForm(string(id), rules.prefix) {
			return kind
		}
	}
	return ""
}

// SubjectKind is the kind of a subject.
type SubjectKind string

// The kinds of subject.
const (
	User           SubjectKind = "user"
	Group          SubjectKind = "group"
	ServiceAccount SubjectKind = "service_account"
)

var subjectPrefixes = map[SubjectKind]string{User: "usr_", Group: "grp_", ServiceAccount: "sa_"}

// SubjectKindOf returns the kind of subject that an id names, or "" if the text is no subject id.
func SubjectKindOf(id ID) SubjectKind {
	if id == Operator {
		return ServiceAccount
	}
	for kind, prefix := range subjectPrefixes {
		if hasIDForm(string(id), prefix) {
			return kind
		}
	}
	return ""
}

// Time is a moment in Unix seconds. Zero means never.
type Time int64

// At converts a time.Time.
func At(t time.Time) Time { return Time(t.Unix()) }

func (t Time) String() string { return time.Unix(int64(t), 0).UTC().Format(time.RFC3339) }

// Passed reports whether t is set and not after now.
func (t Time) Passed(now Time) bool { return t != 0 && t <= now }

// MarshalText writes RFC 3339.
func (t Time) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads RFC 3339.
func (t *Time) UnmarshalText(text []byte) error {
	parsed, err := time.Parse(time.RFC3339, string(text))
	if err != nil {
		return invalid("", "%q is not a time; write it as 2030-01-31T12:00:00Z", text)
	}
	*t = At(parsed)
	return nil
}
