package catalog

import (
	"encoding/json"
	"iter"
	"math/bits"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// ScopeID identifies a scope, and is its bit in a ScopeSet.
type ScopeID int

// Class says how much a scope lets its holder do. A wildcard stands for a whole class.
type Class string

// The classes, from the least to the most powerful.
const (
	Read     Class = "read"
	Write    Class = "write"
	Admin    Class = "admin"
	Platform Class = "platform"
)

// Classes lists the classes, from the least to the most powerful.
var Classes = []Class{Read, Write, Admin, Platform}

const (
	firstWildcard ScopeID = 101

	maxScopeID = 1 << 20
)

// wildcardByInitial spares every check a comparison of strings.
var wildcardByInitial = [256]ScopeID{'r': firstWildcard, 'w': firstWildcard + 1, 'a': firstWildcard + 2, 'p': firstWildcard + 3}

func (c Class) wildcard() ScopeID { return wildcardByInitial[c[0]] }

// Scope is one permission, or a wildcard for a class of them.
type Scope struct {
	ID          ScopeID `json:"id"`
	Name        string  `json:"name"`
	Class       Class   `json:"class"`
	Description string  `json:"description,omitempty"`
}

// IsWildcard reports whether the scope stands for its whole class.
func (s *Scope) IsWildcard() bool { return s.ID == s.Class.wildcard() }

// ScopeSet is an immutable bit set of scopes, with no trailing zero words.
type ScopeSet []uint64

// NewScopeSet returns the set of the given scopes.
func NewScopeSet(ids ...ScopeID) ScopeSet {
	var set ScopeSet
	for _, id := range ids {
		for int(id/64) >= len(set) {
			set = append(set, 0)
		}
		set[id/64] |= 1 << (id % 64)
	}
	return set
}

// Lists reports whether the set names the scope itself.
func (s ScopeSet) Lists(id ScopeID) bool {
	word := uint(id) / 64
	return word < uint(len(s)) && s[word]&(1<<(uint(id)%64)) != 0
}

// Covers reports whether the set names the scope or its class. So only a wildcard covers a wildcard.
func (s ScopeSet) Covers(scope *Scope) bool {
	return s.Lists(scope.ID) || s.Lists(scope.Class.wildcard())
}

// CoversAll reports whether the set covers each of the scopes.
func (s ScopeSet) CoversAll(scopes []*Scope) bool {
	return !slices.ContainsFunc(scopes, func(scope *Scope) bool { return !s.Covers(scope) })
}

// Union returns the scopes in either set.
func (s ScopeSet) Union(other ScopeSet) ScopeSet {
	if len(s) < len(other) {
		s, other = other, s
	}
	if len(other) == 0 {
		return s
	}
	union := slices.Clone(s)
	for i, word := range other {
		union[i] |= word
	}
	return union
}

// Minus returns the scopes that s lists and other does not.
func (s ScopeSet) Minus(other ScopeSet) ScopeSet {
	rest := slices.Clone(s)
	for i := range min(len(s), len(other)) {
		rest[i] &^= other[i]
	}
	for len(rest) > 0 && rest[len(rest)-1] == 0 {
		rest = rest[:len(rest)-1]
	}
	return rest
}

// Overlaps reports whether the sets list a scope in common.
func (s ScopeSet) Overlaps(other ScopeSet) bool {
	for i := range min(len(s), len(other)) {
		if s[i]&other[i] != 0 {
			return true
		}
	}
	return false
}

// IDs yields the listed scopes in order.
func (s ScopeSet) IDs() iter.Seq[ScopeID] {
	return func(yield func(ScopeID) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(ScopeID(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// MarshalJSON writes the set as a list of ids.
func (s ScopeSet) MarshalJSON() ([]byte, error) {
	return json.Marshal(slices.AppendSeq([]ScopeID{}, s.IDs()))
}

// UnmarshalJSON reads a list of ids.
func (s *ScopeSet) UnmarshalJSON(data []byte) error {
	var ids []ScopeID
	if err := json.Unmarshal(data, &ids); err != nil {
		return err
	}
	if slices.ContainsFunc(ids, func(id ScopeID) bool { return id < 1 || id > maxScopeID }) {
		return refuse.Input("scopes", "a scope id is out of range")
	}
	*s = NewScopeSet(ids...)
	return nil
}

// SetOf returns the set of some scopes.
func SetOf(scopes []*Scope) (set ScopeSet) {
	for _, scope := range scopes {
		set = set.Union(NewScopeSet(scope.ID))
	}
	return set
}
