// Package catalog is the vocabulary of access: scopes, sets of them, and the built-in policies.
package catalog

import (
	"cmp"
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// FirstCustomID is the lowest id of a scope or policy that is not built in.
const FirstCustomID = 1000

// Registry finds scopes: the built-in ones, and on a server those of products too.
type Registry struct {
	byName map[string]*Scope // by alias too
	byID   map[ScopeID]*Scope
}

// Builtin is the registry that is known without a server.
var Builtin = NewRegistry()

// NewRegistry returns a registry of the built-in scopes.
func NewRegistry() *Registry {
	r := &Registry{byName: map[string]*Scope{}, byID: map[ScopeID]*Scope{}}
	for _, scope := range builtinScopes {
		r.Register(scope)
	}
	for alias, name := range ScopeAliases {
		r.byName[alias] = r.byName[name]
	}
	return r
}

// Register adds a scope.
func (r *Registry) Register(scope *Scope) {
	r.byName[scope.Name] = scope
	r.byID[scope.ID] = scope
}

// Unregister removes a scope.
func (r *Registry) Unregister(scope *Scope) {
	delete(r.byName, scope.Name)
	delete(r.byID, scope.ID)
}

// ScopeNamed returns the scope with a name or a deprecated alias, or nil.
func (r *Registry) ScopeNamed(name string) *Scope { return r.byName[name] }

// Scope is ScopeNamed with a refusal, which suggests the nearest name.
func (r *Registry) Scope(name string) (*Scope, error) {
	if scope := r.byName[name]; scope != nil {
		return scope, nil
	}
	suggestion := phrase.DidYouMean(name, maps.Keys(r.byName))
	return nil, refuse.Input("scope", "there is no scope %q%s; the scopes data source lists them", name, suggestion)
}

// ScopeByID returns a scope, or nil.
func (r *Registry) ScopeByID(id ScopeID) *Scope { return r.byID[id] }

// Scopes lists all scopes by id.
func (r *Registry) Scopes() []*Scope {
	return slices.SortedFunc(maps.Values(r.byID), func(a, b *Scope) int { return cmp.Compare(a.ID, b.ID) })
}

// ScopeSet resolves names to a set.
func (r *Registry) ScopeSet(names []string) (ScopeSet, error) {
	ids := make([]ScopeID, len(names))
	for i, name := range names {
		scope, err := r.Scope(name)
		if err != nil {
			return nil, err
		}
		ids[i] = scope.ID
	}
	return NewScopeSet(ids...), nil
}

// Names returns the sorted names that a set lists.
func (r *Registry) Names(set ScopeSet) []string {
	names := []string{}
	for id := range set.IDs() {
		if scope := r.byID[id]; scope != nil {
			names = append(names, scope.Name)
		}
	}
	slices.Sort(names)
	return names
}

var wildcards = MustSet("*:Read *:Write *:Admin *:Platform")

// Expand adds to a set every scope that its wildcards cover today.
func (r *Registry) Expand(set ScopeSet) ScopeSet {
	if !set.Overlaps(wildcards) {
		return set
	}
	var ids []ScopeID
	for _, scope := range r.byID {
		if set.Covers(scope) {
			ids = append(ids, scope.ID)
		}
	}
	return NewScopeSet(ids...)
}

// Concrete returns the sorted names of the scopes that a set covers, with wildcards spelt out.
func (r *Registry) Concrete(set ScopeSet) []string { return r.Names(r.Expand(set).Minus(wildcards)) }

// Uncovered returns the part of wanted that held does not cover.
func (r *Registry) Uncovered(wanted, held ScopeSet) ScopeSet { return wanted.Minus(r.Expand(held)) }

// HighestClass returns the class of the most powerful scope in a set, or "" if it is empty.
func (r *Registry) HighestClass(set ScopeSet) (highest Class) {
	for id := range set.IDs() {
		if scope := r.byID[id]; scope != nil && slices.Index(Classes, scope.Class) > slices.Index(Classes, highest) {
			highest = scope.Class
		}
	}
	return highest
}
