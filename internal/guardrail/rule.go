// Package guardrail judges rules on effective access. The same code serves those in files and those on a server.
package guardrail

import (
	"cmp"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// MaxEntries is the most entries in one list of a guardrail.
const MaxEntries = 1000

// Check refuses a rule that could never fail, or never hold.
func Check(r access.GuardrailRule) error {
	aboutScope := r.Only != nil || len(r.Never) > 0 || r.AtLeast != nil || r.AtMost != nil
	together := r.NeverTogether != nil
	switch {
	case together && (aboutScope || r.Scope != ""):
		return refuse.Input("never_together", "never_together stands alone; move scope and its rules to another guardrail")
	case together && len(phrase.SortedSet(r.NeverTogether)) < 2:
		return refuse.Input("never_together", "never_together needs two or more different scopes")
	case !together && (r.Scope == "" || !aboutScope):
		return refuse.Input("scope", "it has no rule; set scope with one or more of only, never, at_least and at_most, or set never_together")
	case r.AtLeast != nil && *r.AtLeast < 1 || r.AtMost != nil && *r.AtMost < 0:
		return refuse.Input("at_least", "at_least must be 1 or more, and at_most 0 or more")
	case r.AtLeast != nil && r.AtMost != nil && *r.AtLeast > *r.AtMost:
		return refuse.Input("at_least", "at_least is more than at_most; swap them")
	case max(len(Allowed(r)), len(r.Never), len(r.NeverTogether)) > MaxEntries:
		return refuse.Input("only", "a list has over %d entries; use a group or a pattern", MaxEntries)
	}
	return nil
}

// Allowed returns the entries of a rule's only, if it has that list.
func Allowed(r access.GuardrailRule) []string {
	if r.Only == nil {
		return nil
	}
	return *r.Only
}

// ScopeOf resolves a scope that a guardrail names.
func ScopeOf(registry *catalog.Registry, name string) (*catalog.Scope, error) {
	scope, err := registry.Scope(name)
	if err == nil && scope.IsWildcard() {
		return nil, refuse.Input("scope", "%s is a wildcard, which would miss those who hold its scopes one by one; name a scope", name)
	}
	return scope, err
}

// IsPattern tells a pattern of addresses from an address, an id or a label.
func IsPattern(entry string) bool {
	return strings.Contains(entry, "*") && !strings.Contains(entry, ":")
}

// CheckPattern checks the form of a pattern.
func CheckPattern(pattern string) error {
	if _, err := access.ParseAddress(strings.ReplaceAll(pattern, "*", "x")); err != nil && pattern != "*" {
		return refuse.Input("only", "%q is not a pattern of addresses; write one such as *@example.com", pattern)
	}
	return nil
}

// Matches reports whether an address fits a pattern, in which * stands for any characters.
func Matches(pattern, address string) bool {
	pieces := strings.Split(pattern, "*")
	rest, ok := strings.CutPrefix(address, pieces[0])
	if len(pieces) == 1 || !ok {
		return ok && rest == ""
	}
	for _, piece := range pieces[1 : len(pieces)-1] {
		_, rest, ok = strings.Cut(rest, piece)
		if !ok {
			return false
		}
	}
	return strings.HasSuffix(rest, pieces[len(pieces)-1])
}

// Rule is a guardrail that is ready to be judged.
type Rule struct {
	*access.Guardrail
	Scopes      []*catalog.Scope
	only, never list
	// heldOnly leaves out what a subject could obtain but has not.
	heldOnly bool
}

// list is the entries of only or never.
type list struct {
	exact    map[string]bool // addresses and ids
	patterns []string
}

func listOf(entries []string) list {
	l := list{exact: make(map[string]bool, len(entries))}
	for _, entry := range entries {
		if IsPattern(entry) {
			l.patterns = append(l.patterns, access.FoldAddress(entry))
		} else {
			l.exact[access.FoldAddress(entry)] = true
		}
	}
	return l
}

func (l list) has(u *access.Principal) bool {
	for holder := range u.AndGroups() {
		if l.exact[string(holder.ID)] {
			return true
		}
	}
	fits := func(pattern string) bool { return Matches(pattern, u.Name) }
	return u.Kind == access.User && (l.exact[u.Name] || slices.ContainsFunc(l.patterns, fits))
}

// Compile resolves a guardrail's names.
func Compile(registry *catalog.Registry, g *access.Guardrail) (*Rule, error) {
	r := &Rule{Guardrail: g, only: listOf(Allowed(g.GuardrailRule)), never: listOf(g.Never)}
	for _, name := range g.ScopeNames() {
		scope, err := ScopeOf(registry, name)
		if err != nil {
			return nil, err
		}
		r.Scopes = append(r.Scopes, scope)
	}
	return r, nil
}

// Bars reports whether the rule forbids a subject to hold all its scopes, however few others do.
func (r *Rule) Bars(u *access.Principal) bool {
	return r.NeverTogether != nil || r.Only != nil && !r.only.has(u) || r.never.has(u)
}

// scopeIn returns a scope as a state has it: a product's scope may be of another class there.
func scopeIn(s *access.State, scope *catalog.Scope) *catalog.Scope {
	return cmp.Or(s.ScopeByID(scope.ID), scope)
}

func counts(u *access.Principal) bool { return u.Kind != access.Group && u.ID != access.Operator }
