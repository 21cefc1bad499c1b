package impact

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// direct returns the resources that change a grant's binding, the group place that it comes through, or a suspension over it.
func (d *differ) direct(subject access.ID, g access.Grant) (addresses []string) {
	effects := d.touched[access.Key{Table: access.Bindings, ID: string(g.BindingID)}]
	if g.GroupID != "" {
		effects = slices.Concat(effects, d.touched[(&access.GroupMember{Group: g.GroupID, Subject: subject}).Key()])
	}
	for n := range d.before.TreeNode(g.NodeID).Line() {
		effects = slices.Concat(effects, d.suspensions[access.Suspension{Organization: n.ID, User: subject}])
	}
	for _, e := range effects {
		if g.Source == access.FromBinding || e.Before == nil || e.After == nil {
			addresses = append(addresses, e.Cause)
		}
	}
	return addresses
}

// attribute adds to a shift the grants that bring it about on a node, and the resources behind them.
func (d *differ) attribute(subject, node access.ID, s *shift) {
	for in, scopes := range map[*access.State]catalog.ScopeSet{d.after: s.gained, d.before: s.lost} {
		if len(scopes) == 0 {
			continue
		}
		for _, g := range in.Grants(subject, nil, node) {
			if !in.Expand(in.PolicyByID(g.PolicyID).Scopes).Overlaps(scopes) {
				continue
			}
			causes := append(d.direct(subject, g), d.indirect(g, scopes, in)...)
			if len(causes) == 0 {
				causes = d.structural(node, in)
			}
			s.causes = append(s.causes, causes...)
			if in == d.after {
				s.by = append(s.by, g.String())
			} else if len(s.gained) == 0 {
				s.by = append(s.by, "no longer "+g.String())
			}
		}
	}
}

// indirect returns the resources that change the scopes of a grant's policy, or the default that it is.
func (d *differ) indirect(g access.Grant, scopes catalog.ScopeSet, in *access.State) (addresses []string) {
	for _, e := range d.touched[access.Key{Table: access.Policies, ID: g.PolicyID.String()}] {
		was, _ := e.Before.(*access.Policy)
		if is, _ := e.After.(*access.Policy); was != nil && is != nil &&
			in.Expand(is.Scopes.Minus(was.Scopes).Union(was.Scopes.Minus(is.Scopes))).Overlaps(scopes) {
			addresses = append(addresses, e.Cause)
		}
	}
	for _, e := range d.touched[access.Key{Table: access.Nodes, ID: string(g.NodeID)}] {
		was, _ := e.Before.(*access.Node)
		if is, _ := e.After.(*access.Node); was != nil && is != nil &&
			(g.Source == access.FromDefault && was.DefaultPolicy != is.DefaultPolicy ||
				g.Source == access.FromStackDefault && was.DefaultStackPolicy != is.DefaultStackPolicy) {
			addresses = append(addresses, e.Cause)
		}
	}
	return addresses
}

// structural returns the resources that reshape the tree at or above a node, or else change a product.
func (d *differ) structural(node access.ID, in *access.State) (addresses []string) {
	for n := in.Node(string(node)); n != nil && len(addresses) == 0; n = in.Node(string(n.Parent)) {
		for _, e := range d.touched[n.Key()] {
			if reshapes(e) {
				addresses = append(addresses, e.Cause)
			}
		}
	}
	for _, p := range in.Products() {
		for _, e := range d.touched[p.Key()] {
			if len(addresses) == 0 {
				addresses = append(addresses, e.Cause)
			}
		}
	}
	return addresses
}
