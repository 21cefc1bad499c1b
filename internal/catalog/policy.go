package catalog

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// PolicyID identifies a policy. Zero means none.
type PolicyID int

func (id PolicyID) String() string { return strconv.Itoa(int(id)) }

// ParsePolicyID reads a policy's id.
func ParsePolicyID(ref string) (PolicyID, bool) {
	id, err := strconv.ParseUint(ref, 10, 31)
	return PolicyID(id), err == nil && id > 0
}

// BuiltinPolicy is a policy that every server has.
type BuiltinPolicy struct {
	ID          PolicyID
	Name        string
	Description string
	Scopes      ScopeSet
}

// Policies lists the built-in policies by id.
func Policies() []*BuiltinPolicy { return slices.Clone(builtinPolicies) }

// FindPolicy finds a built-in policy by name or id.
func FindPolicy(ref string) (*BuiltinPolicy, error) {
	id, isID := ParsePolicyID(ref)
	for _, p := range builtinPolicies {
		if p.Name == ref || isID && p.ID == id {
			return p, nil
		}
	}
	var names []string
	for _, p := range builtinPolicies {
		names = append(names, p.Name)
	}
	return nil, NoSuchPolicy(ref, slices.Values(names))
}

// PolicyName returns the name of a built-in policy, or the id of any other.
func PolicyName(id PolicyID) string {
	for _, p := range builtinPolicies {
		if p.ID == id {
			return p.Name
		}
	}
	return id.String()
}

// NoSuchPolicy refuses a name or an id, and suggests the nearest of the known names.
func NoSuchPolicy(ref string, known iter.Seq[string]) error {
	if id, isID := ParsePolicyID(ref); isID {
		return NoPolicyHere(id)
	}
	if onStack, isLegacyRole := legacyRoles["stack"][ref]; isLegacyRole {
		return refuse.Input(
			"policy",
			"%q is one of Formance's legacy roles, not a policy; it stands for %s on an organization and %s on a stack. "+
				"Write that, or in HCL provider::membership::legacy_policy(LEVEL, %[1]q)",
			ref,
			PolicyName(legacyRoles["organization"][ref]),
			PolicyName(onStack),
		)
	}
	near := slices.DeleteFunc(slices.Collect(known), func(name string) bool { return !resembles(ref, name) })
	return refuse.Input(
		"policy",
		"there is no built-in or product policy %q%s; name a custom policy by its id, in HCL membership_policy.NAME.id",
		ref,
		phrase.DidYouMean(ref, slices.Values(near)),
	)
}

// NoPolicyHere reads the same for a missing policy and for another organization's.
func NoPolicyHere(id PolicyID) error {
	return refuse.Input("policy", "there is no policy %d here; use a built-in policy, or one of this organization or of one above", id)
}

// NearestPolicy returns the built-in policy that covers the scopes and the fewest others.
func NearestPolicy(scopes ...*Scope) *BuiltinPolicy {
	if len(scopes) == 1 && nearestToBuiltin[scopes[0]] != nil {
		return nearestToBuiltin[scopes[0]]
	}
	return SmallestPolicy(func(p *BuiltinPolicy) bool { return p.Scopes.CoversAll(scopes) })
}

// nearestToBuiltin saves each denied check the search.
var nearestToBuiltin = func() map[*Scope]*BuiltinPolicy {
	nearest := map[*Scope]*BuiltinPolicy{}
	for _, scope := range Builtin.Scopes() {
		nearest[scope] = SmallestPolicy(func(p *BuiltinPolicy) bool { return p.Scopes.Covers(scope) })
	}
	return nearest
}()

// SmallestPolicy returns the built-in policy with the fewest scopes among those that fit. Operator, which covers every scope, must.
func SmallestPolicy(fits func(*BuiltinPolicy) bool) *BuiltinPolicy {
	return policiesBySize[slices.IndexFunc(policiesBySize, fits)]
}

var policiesBySize = slices.SortedStableFunc(slices.Values(builtinPolicies), func(a, b *BuiltinPolicy) int {
	return cmp.Compare(len(Builtin.Concrete(a.Scopes)), len(Builtin.Concrete(b.Scopes)))
})

// OperatorAsMember is the warning for someone who expects more of the policy Operator than a membership can give.
const OperatorAsMember = "as a member's policy, Operator reaches this node and what is below it, and no other organization; " +
	"for all of them, bind Operator on system"

// ResemblesBuiltin reports whether a name is a legacy role, or a slip away from a built-in policy's.
func ResemblesBuiltin(name string) bool {
	_, isLegacyRole := legacyRoles["stack"][name]
	return isLegacyRole || slices.ContainsFunc(builtinPolicies, func(p *BuiltinPolicy) bool { return resembles(name, p.Name) })
}

func resembles(a, b string) bool { return phrase.NearMiss(strings.ToLower(a), strings.ToLower(b)) }
