package access

import (
	"regexp"
	"slices"
	"sync"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// A scope is held on all that its binding reaches, but most mean something only on some kinds of node. Those of products,
// and these, mean something everywhere.
const everywhere = `^iam\.member\.|^access:|^guardrail:|:ReadLogs$|`

// idle is, for each kind, the built-in scopes that act neither on such a node nor on what it can contain.
var idle = sync.OnceValue(func() map[Kind]catalog.ScopeSet {
	allBut := func(pattern string) catalog.ScopeSet {
		acts := regexp.MustCompile(everywhere + pattern)
		return catalog.SetOf(slices.DeleteFunc(catalog.Builtin.Scopes(), func(s *catalog.Scope) bool { return acts.MatchString(s.Name) }))
	}
	return map[Kind]catalog.ScopeSet{
		KindFolder:      allBut(`^(folder|project|stack|environment|deployment):|Stack`),
		KindProject:     allBut(`^project:(Read|Update|Delete)|^(stack|environment|deployment):|Stack`),
		KindStack:       allBut(`^stack:|Stack(User|Module)|:(List|Read|Update|Delete|Enable|Disable|Upgrade)Stack`),
		KindEnvironment: allBut(`^environment:(Read|Update|Delete|Provision)|^deployment:`),
	}
})

// MeaningOn returns those of the scopes in a set that mean something on a kind of node. It is for showing, and changes no answer.
func (s *State) MeaningOn(kind Kind, scopes catalog.ScopeSet) catalog.ScopeSet {
	return s.Expand(scopes).Minus(idle()[kind])
}
