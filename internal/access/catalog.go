package access

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
)

// Catalog holds scopes and policies: the built-in ones, and in a State the registered ones too.
type Catalog struct {
	scopes     map[string]*Scope // by name and by alias
	scopesByID map[ScopeID]*Scope
	policies   map[PolicyID]*policy
	protected  map[string]*policy // by name
}

// policy is the place of a Policy record, so that bindings follow a changed policy.
type policy struct {
	scopes ScopeSet // the record's, one pointer nearer for the evaluator
	*Policy
}

// Builtin is the catalog that is known without a server.
var Builtin = newCatalog()

func newCatalog() *Catalog {
	c := &Catalog{map[string]*Scope{}, map[ScopeID]*Scope{}, map[PolicyID]*policy{}, map[string]*policy{}}
	for _, scope := range builtinScopes {
		c.putScope(scope)
	}
	for alias, name := range ScopeAliases {
		c.scopes[alias] = c.scopes[name]
	}
	for _, p := range builtinPolicies {
		c.putPolicy(p)
	}
	return c
}

func (c *Catalog) putScope(scope *Scope) { c.scopes[scope.Name], c.scopesByID[scope.ID] = scope, scope }

func (c *Catalog) putPolicy(record *Policy) {
	p := c.policies[record.ID]
	if p == nil {
		p = &policy{}
		c.policies[record.ID] = p
	}
	p.Policy, p.scopes = record, record.Scopes
	if record.Protected() {
		c.protected[record.Name] = p
	}
}

var productForm = regexp.MustCompile(`^[a-z][a-z0-9-]*(\.[A-Za-z0-9_-]+)+$`)

// HasProductForm reports whether a product could register a scope or policy of this name.
func HasProductForm(name string) bool {
	return productForm.MatchString(name) && !slices.Contains(reservedProducts, productOf(name))
}

// Scope finds a scope by name or deprecated alias.
func (c *Catalog) Scope(name string) (*Scope, error) {
	if scope := c.scopes[name]; scope != nil {
		return scope, nil
	}
	return nil, invalid("scope", "there is no scope %q%s; the scopes data source lists them", name, DidYouMean(name, maps.Keys(c.scopes)))
}

// ScopeByID returns a scope, or nil.
func (c *Catalog) ScopeByID(id ScopeID) *Scope { return c.scopesByID[id] }

// Scopes lists all scopes by id.
func (c *Catalog) Scopes() []*Scope {
	return slices.SortedFunc(maps.Values(c.scopesByID), func(a, b *Scope) int { return cmp.Compare(a.ID, b.ID) })
}

// ScopeSet resolves names to a set.
func (c *Catalog) ScopeSet(names []string) (ScopeSet, error) {
	ids := make([]ScopeID, len(names))
	for i, name := range names {
		scope, err := c.Scope(name)
		if err != nil {
			return nil, err
		}
		ids[i] = scope.ID
	}
	return NewScopeSet(ids...), nil
}

// Names returns the sorted names that a set lists.
func (c *Catalog) Names(set ScopeSet) []string {
	names := []string{}
	for id := range set.IDs() {
		if scope := c.scopesByID[id]; scope != nil {
			names = append(names, scope.Name)
		}
	}
	slices.Sort(names)
	return names
}

// Expand adds to a set every scope that its wildcards cover today.
func (c *Catalog) Expand(set ScopeSet) ScopeSet {
	if !set.Overlaps(wildcards) {
		return set
	}
	var ids []ScopeID
	for _, scope := range c.scopesByID {
		if set.Covers(scope) {
			ids = append(ids, scope.ID)
		}
	}
	return NewScopeSet(ids...)
}

var wildcards = named("*:Read *:Write *:Admin *:Platform")

// Concrete returns the sorted names of the scopes that a set covers, with wildcards spelt out.
func (c *Catalog) Concrete(set ScopeSet) []string { return c.Names(c.Expand(set).Minus(wildcards)) }

// uncovered returns the part of wanted that held does not cover.
func (c *Catalog) uncovered(wanted, held ScopeSet) ScopeSet { return wanted.Minus(c.Expand(held)) }

// ParsePolicyID reads a policy's id.
func ParsePolicyID(ref string) (PolicyID, bool) {
	id, err := strconv.ParseUint(ref, 10, 31)
	return PolicyID(id), err == nil && id > 0
}

// Policy finds a built-in or product policy by name, or any policy by id.
func (c *Catalog) Policy(ref string) (*Policy, error) {
	if id, ok := ParsePolicyID(ref); ok {
		if p := c.policies[id]; p != nil {
			return p.Policy, nil
		}
		return nil, noSuchPolicy(id)
	}
	if p := c.protected[ref]; p != nil {
		return p.Policy, nil
	}
	return nil, invalid("policy", "there is no built-in or product policy %q%s; name a custom policy by its id",
		ref, DidYouMean(ref, maps.Keys(c.protected)))
}

// noSuchPolicy reads the same for a missing policy and for another organization's.
func noSuchPolicy(id PolicyID) error {
	return invalid("policy", "there is no policy %d here; use a built-in policy, or one of this organization or of one above", id)
}

// PolicyByID returns a policy, or nil.
func (c *Catalog) PolicyByID(id PolicyID) *Policy {
	if p := c.policies[id]; p != nil {
		return p.Policy
	}
	return nil
}

// PolicyRef returns what HCL calls a policy: the name of a protected one, otherwise its id.
func (c *Catalog) PolicyRef(id PolicyID) string {
	if p := c.policies[id]; p != nil && p.Protected() {
		return p.Name
	}
	return id.String()
}

// ProtectedPolicies lists the built-in and product policies by id.
func (c *Catalog) ProtectedPolicies() []*Policy {
	var all []*Policy
	for _, p := range c.protected {
		all = append(all, p.Policy)
	}
	slices.SortFunc(all, func(a, b *Policy) int { return cmp.Compare(a.ID, b.ID) })
	return all
}

// nearestPolicy returns the built-in policy that covers a scope and the fewest others.
func nearestPolicy(scope *Scope) *Policy {
	// Operator covers every scope, so there always is one.
	return policiesBySize[slices.IndexFunc(policiesBySize, func(p *Policy) bool { return p.Scopes.Covers(scope) })]
}

var policiesBySize = slices.SortedStableFunc(slices.Values(builtinPolicies), func(a, b *Policy) int {
	return cmp.Compare(len(Builtin.Concrete(a.Scopes)), len(Builtin.Concrete(b.Scopes)))
})
