package impact

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// This file turns shifts into the lines that a reviewer reads.

func (d *differ) line(s shift) *Change {
	path := func(id access.ID) string { return d.holding(id).Path(id) }
	c := &Change{
		Nodes:       []string{path(s.node)},
		Gained:      d.after.Names(s.gained),
		Lost:        d.before.Names(s.lost),
		GainedBrief: brief(d.after.Registry, s.gained),
		LostBrief:   brief(d.before.Registry, s.lost),
	}
	for _, id := range s.except {
		c.Except = append(c.Except, path(id))
	}
	switch {
	case d.holding(s.node) == d.before:
		c.Lifecycle = "deleted"
		c.Except = append(c.Except, d.survivorsAt(s.node)...)
	case d.before.Node(string(s.node)) == nil:
		c.Lifecycle = "new"
	}
	// Any gain outranks any loss, and a loss on a node that goes ranks last.
	c.risk = weight(d.before.Registry, s.lost)
	if len(s.gained) > 0 {
		c.risk = len(catalog.Classes) + weight(d.after.Registry, s.gained)
	} else if c.Lifecycle == "deleted" {
		c.risk = 0
	}
	return c
}

func power(scope *catalog.Scope) int { return slices.Index(catalog.Classes, scope.Class) + 1 }

func weight(registry *catalog.Registry, set catalog.ScopeSet) (most int) {
	for id := range set.IDs() {
		most = max(most, power(registry.ScopeByID(id)))
	}
	return most
}

// brief names a set with the most powerful scopes first, and without those that its wildcards cover.
func brief(registry *catalog.Registry, set catalog.ScopeSet) (names []string) {
	var scopes []*catalog.Scope
	whole := map[catalog.Class]bool{}
	for id := range set.IDs() {
		scope := registry.ScopeByID(id)
		scopes = append(scopes, scope)
		whole[scope.Class] = whole[scope.Class] || scope.IsWildcard()
	}
	// A stack's own services are what most reviewers look for, so they come before all else.
	rank := func(s *catalog.Scope) int {
		if strings.HasPrefix(s.Name, "stack:") {
			return power(s) + len(catalog.Classes)
		}
		return power(s)
	}
	slices.SortStableFunc(scopes, func(a, b *catalog.Scope) int { return cmp.Compare(rank(b), rank(a)) })
	for _, scope := range scopes {
		if scope.IsWildcard() || !whole[scope.Class] {
			names = append(names, scope.Name)
		}
	}
	return names
}

// tidy joins the lines that differ only by node, and puts the riskiest first.
func tidy(lines []*Change) []Change {
	merged := map[string]*Change{}
	for _, c := range lines {
		slices.Sort(c.Subjects)
		key := fmt.Sprintf("%q%q%q%s", c.Subjects, c.Gained, c.Lost, c.Lifecycle)
		if m := merged[key]; m != nil {
			m.Nodes = append(m.Nodes, c.Nodes...)
			m.Except = append(m.Except, c.Except...)
			m.Causes = append(m.Causes, c.Causes...)
			m.By = append(m.By, c.By...)
		} else {
			merged[key] = c
		}
	}
	all := []Change{}
	for _, c := range merged {
		c.Nodes = phrase.SortedSet(c.Nodes)
		c.Except = phrase.SortedSet(c.Except)
		c.Causes = phrase.SortedSet(c.Causes)
		c.By = phrase.SortedSet(c.By)
		all = append(all, *c)
	}
	slices.SortFunc(all, func(a, b Change) int {
		return cmp.Or(
			cmp.Compare(b.risk, a.risk),
			cmp.Compare(len(b.Subjects), len(a.Subjects)),
			slices.Compare(a.Nodes, b.Nodes),
			slices.Compare(a.Subjects, b.Subjects),
		)
	})
	return all
}

// survivorsAt lists the nodes that leave a deleted one and yet end up below its path, as they do when it is replaced.
func (d *differ) survivorsAt(deleted access.ID) (paths []string) {
	successor := d.after.FindNode(d.before.Path(deleted))
	if successor == nil {
		return nil
	}
	for n := range successor.Subtree() {
		if d.before.TreeNode(n.ID) != nil && d.before.TreeNode(n.Parent) == nil {
			paths = append(paths, n.Path())
		}
	}
	slices.Sort(paths)
	return paths
}
