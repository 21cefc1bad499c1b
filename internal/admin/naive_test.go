package admin_test

import (
	"slices"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// naive is a second evaluator, written straight from the model over a plain list of records.
// It shares no logic with the real one.
type naive struct {
	Records
	now Time
}

func (m *naive) node(id ID) *Node {
	for _, n := range m.Nodes {
		if n.ID == id {
			return n
		}
	}
	return &Node{ID: System}
}

// line lists a node and its ancestors, nearest first.
func (m *naive) line(id ID) []ID {
	if id == System {
		return []ID{System}
	}
	return append([]ID{id}, m.line(m.node(id).Parent)...)
}

func (m *naive) organizations(id ID) []ID {
	return slices.DeleteFunc(m.line(id), func(a ID) bool { return m.node(a).Kind != "organization" })
}

func (m *naive) reaches(b *Binding, id ID) bool {
	line, orgs := m.line(id), m.organizations(id)
	steps := slices.Index(line, b.Node)
	switch b.Reach {
	case "self":
		return steps >= 0 && !slices.ContainsFunc(line[:steps], func(a ID) bool { return slices.Contains(orgs, a) })
	case "self_and_descendants":
		return slices.Contains(orgs, b.Node)
	case "descendants":
		return slices.Index(orgs, b.Node) > 0
	case "top_level":
		return len(orgs) == 1
	case "tag":
		return steps >= 0 && len(orgs) > 0 && slices.Contains(m.node(orgs[0]).Tags, b.Tag)
	}
	return b.Reach == "all"
}

func (m *naive) contains(id catalog.PolicyID, scope *catalog.Scope) bool {
	wildcard := map[catalog.Class]catalog.ScopeID{"read": 101, "write": 102, "admin": 103, "platform": 104}[scope.Class]
	for _, p := range m.Policies {
		if p.ID == id {
			ids := slices.Collect(p.Scopes.IDs())
			return slices.Contains(ids, scope.ID) || slices.Contains(ids, wildcard)
		}
	}
	return false
}

func (m *naive) holds(who ID, scope *catalog.Scope, id ID) bool {
	orgs := m.organizations(id)
	for _, b := range m.Bindings {
		suspends := func(s *Suspension) bool { return s.User == who && slices.Contains(m.line(b.Node), s.Organization) }
		if slices.ContainsFunc(m.Suspensions, suspends) || b.ExpiresAt != 0 && b.ExpiresAt <= m.now {
			continue
		}
		inGroup := slices.ContainsFunc(m.GroupMembers, func(g *GroupMember) bool { return g.Group == b.Subject && g.Subject == who })
		if (b.Subject == who || inGroup) && m.reaches(b, id) && m.contains(b.Policy, scope) {
			return true
		}
		if org := m.node(b.Node); b.Subject == who && b.Member && len(orgs) > 0 && orgs[0] == org.ID &&
			(m.contains(org.DefaultPolicy, scope) || m.node(id).Kind == "stack" && m.contains(org.DefaultStackPolicy, scope)) {
			return true
		}
	}
	return who == Operator
}
