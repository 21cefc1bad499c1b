package admin

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// copyEntitlement treats an entitlement as the bindings that it could come to.
func (c *copier) copyEntitlement(n *access.TreeNode, e *access.Entitlement) bool {
	explained := c.asked[gift{Terms: e.Terms(), anchor: n}]
	readable := c.can(bindingWays(read, n, false)...)
	if !explained {
		c.gaps[access.Gap{Node: n.ID, Of: access.GapBindings, Reach: e.Terms().Reach}] = true
	}

	if !explained && !readable {
		return false
	}
	c.AddEntitlement(e)
	if explained {
		c.namePolicy(e.Policy)
	}
	for _, id := range e.Listed() {
		u := c.state.Principal(id)
		if u == nil {
			continue
		}
		c.AddSubject(u)
		if explained && u.Kind != access.User {
			c.named[u.Key()] = true
		}
		if explained && u.Kind == access.Group && slices.Contains(e.Eligible, id) {
			c.open[u] = true
		}
	}
	return readable
}

// copyRequests adds the open requests that the caller may read, with what it takes to show their effect.
func (c *copier) copyRequests() {
	for r := range c.state.AllRequests() {
		if c.focus != nil && !c.focus.subjects[c.state.Principal(r.SubjectID)] || !c.MayReadRequest(r) {
			continue
		}
		u := c.state.Principal(r.SubjectID)
		c.Add(r)
		c.AddSubject(u)
		c.named[u.Key()] = true
		c.AddNode(c.state.TreeNode(r.NodeID))
		c.namePolicy(r.PolicyID)
	}
}
