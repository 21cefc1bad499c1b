// Package access is what is held: the records, their index, and the evaluator with its explanations.
//
// It does no I/O and asks for no right. Package admin decides who may read and change it.
package access

import (
	"crypto/rand"
	"strings"
)

// ID identifies a node, subject, binding, credential or invitation. Its prefix says which.
type ID string

// The ids of what exists on every server.
const (
	System          ID = "system"
	Operator        ID = "sa_operator"
	OperatorBinding ID = "bnd_operator"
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
