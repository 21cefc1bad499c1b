package review

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// differ works out the change in effective access between a replay's two states.
type differ struct {
	*replay
	touched  map[access.Key][]effect
	reshaped []access.ID // nodes that appear, go, move or change tags, and the organizations below them
	losers   map[string]map[access.ID]bool
}

// shift is one subject's change on a node and all below it, down to the nodes in except.
type shift struct {
	node         access.ID
	except       []access.ID
	gained, lost catalog.ScopeSet
	causes, by   []string
}

func newDiffer(r *replay) *differ {
	d := &differ{replay: r, touched: map[access.Key][]effect{}, losers: map[string]map[access.ID]bool{}}
	for _, e := range r.effects {
		d.touched[e.Record().Key()] = append(d.touched[e.Record().Key()], e)
		if n, ok := e.Record().(*access.Node); ok && reshapes(e) {
			d.reshaped = append(append(d.reshaped, n.ID), d.below(n.ID, access.KindOrganization)...)
		}
	}
	return d
}

func reshapes(e effect) bool {
	was, _ := e.Before.(*access.Node)
	is, _ := e.After.(*access.Node)
	return was == nil || is == nil || was.Parent != is.Parent || !slices.Equal(was.Tags, is.Tags)
}

func (d *differ) below(top access.ID, kind access.Kind) (ids []access.ID) {
	for _, n := range append(d.before.Subtree(top), d.after.Subtree(top)...) {
		if n.Kind == kind {
			ids = append(ids, n.ID)
		}
	}
	return ids
}

// holding returns the state in which a node is: the one after the plan, unless the plan deletes it.
func (r *replay) holding(id access.ID) *access.State {
	if r.after.Node(string(id)) != nil {
		return r.after
	}
	return r.before
}

// affected returns the users and service accounts whose access may change.
func (d *differ) affected() map[access.ID]string {
	found, everyone := map[access.ID]string{}, false
	add := func(u *access.Subject, in *access.State) {
		if u != nil && u.Kind != access.Group && u.ID != access.Operator {
			found[u.ID] = in.Label(u.ID)
		}
	}
	for _, in := range []*access.State{d.before, d.after} {
		for _, e := range d.effects {
			switch r := e.Record().(type) {
			case *access.Binding:
				add(in.Subject(string(r.Subject)), in)
				for _, member := range in.GroupMembers(r.Subject) {
					add(member, in)
				}
			case *access.GroupMember:
				add(in.Subject(string(r.Subject)), in)
			case *access.Node, *access.Policy, *access.Product:
				everyone = true
			}
		}
		if everyone {
			for u := range in.Subjects() {
				add(u, in)
			}
		}
	}
	return found
}

// changes groups the subjects whose access changes in the same way.
func (d *differ) changes() []Change {
	memo, lines, kindsBelow := map[string][]shift{}, map[string]*Change{}, map[string][]access.ID{}
	for id, label := range d.affected() {
		grants := append(d.before.GrantsOf(id), access.Grant{})
		grants = append(grants, d.after.GrantsOf(id)...)
		var signature strings.Builder
		for _, g := range grants {
			fmt.Fprintln(&signature, g.Source, g.PolicyID, g.NodeID, g.Reach, g.Tag, g.GroupID, d.direct(id, g))
		}
		shifts, seen := memo[signature.String()]
		if !seen {
			shifts = d.shifts(id, d.turningPoints(grants, kindsBelow))
			memo[signature.String()] = shifts
		}
		for _, s := range shifts {
			key := fmt.Sprint(s.node, s.except, s.gained, s.lost)
			if lines[key] == nil {
				lines[key] = d.line(s)
			}
			line := lines[key]
			line.Subjects, line.Causes, line.By = append(line.Subjects, label), append(line.Causes, s.causes...), append(line.By, s.by...)
			line.ownLoss = line.ownLoss || id == d.snapshot.Caller && len(s.lost) > 0 && d.holding(s.node) == d.after
			for _, cause := range s.causes {
				if d.losers[cause] == nil {
					d.losers[cause] = map[access.ID]bool{}
				}
				d.losers[cause][id] = d.losers[cause][id] || len(s.lost) > 0
			}
		}
	}
	return tidy(slices.Collect(maps.Values(lines)))
}

// turningPoints returns the nodes at which a subject's change can differ from that on the node above.
func (d *differ) turningPoints(grants []access.Grant, known map[string][]access.ID) map[access.ID]bool {
	points := map[access.ID]bool{}
	add := func(ids []access.ID) {
		for _, id := range ids {
			points[id] = true
		}
	}
	addBelow := func(top access.ID, kind access.Kind) {
		key := string(top) + string(kind)
		if _, ok := known[key]; !ok {
			known[key] = d.below(top, kind)
		}
		add(known[key])
	}
	add(d.reshaped)
	for _, g := range grants {
		if g.NodeID == "" {
			continue
		}
		points[g.NodeID] = true
		if addBelow(g.NodeID, access.KindOrganization); g.Source == access.FromStackDefault {
			addBelow(g.NodeID, access.KindStack)
		}
	}
	return points
}

func (d *differ) shifts(subject access.ID, points map[access.ID]bool) []shift {
	var all []*shift
	governs := map[access.ID]*shift{}
	var visit func(access.ID) *shift
	visit = func(id access.ID) *shift {
		if id == "" {
			return &shift{}
		}
		if governs[id] != nil {
			return governs[id]
		}
		above := visit(d.holding(id).Node(string(id)).Parent)
		if governs[id] = above; !points[id] {
			return above
		}
		was, is := d.before.Expand(d.before.Held(subject, id)), d.after.Expand(d.after.Held(subject, id))
		s := &shift{node: id, gained: is.Minus(was), lost: was.Minus(is)}
		if slices.Equal(s.gained, above.gained) && slices.Equal(s.lost, above.lost) {
			d.attribute(subject, id, above)
			return above
		}
		d.attribute(subject, id, s)
		above.except, governs[id], all = append(above.except, id), s, append(all, s)
		return s
	}
	for _, id := range slices.Sorted(maps.Keys(points)) {
		if d.holding(id).Node(string(id)) != nil {
			visit(id)
		}
	}
	var changed []shift
	for _, s := range all {
		if len(s.gained)+len(s.lost) > 0 {
			s.causes, s.by = sortedSet(s.causes), sortedSet(s.by)
			changed = append(changed, *s)
		}
	}
	return changed
}

// direct returns the resources that change a grant's binding or the group place that it comes through.
func (d *differ) direct(subject access.ID, g access.Grant) (addresses []string) {
	effects := d.touched[access.Key{Table: access.Bindings, ID: string(g.BindingID)}]
	if g.GroupID != "" {
		effects = slices.Concat(effects, d.touched[(&access.GroupMember{Group: g.GroupID, Subject: subject}).Key()])
	}
	for _, e := range effects {
		if g.Source == access.FromBinding || e.Before == nil || e.After == nil {
			addresses = append(addresses, e.address)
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
			if s.causes = append(s.causes, causes...); in == d.after {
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
		if is, _ := e.After.(*access.Policy); was != nil && is != nil && in.Expand(is.Scopes.Minus(was.Scopes).Union(was.Scopes.Minus(is.Scopes))).Overlaps(scopes) {
			addresses = append(addresses, e.address)
		}
	}
	for _, e := range d.touched[access.Key{Table: access.Nodes, ID: string(g.NodeID)}] {
		was, _ := e.Before.(*access.Node)
		if is, _ := e.After.(*access.Node); was != nil && is != nil && (g.Source == access.FromDefault && was.DefaultPolicy != is.DefaultPolicy ||
			g.Source == access.FromStackDefault && was.DefaultStackPolicy != is.DefaultStackPolicy) {
			addresses = append(addresses, e.address)
		}
	}
	return addresses
}

// structural returns the resources that reshape the tree at or above a node, or else change a product.
func (d *differ) structural(node access.ID, in *access.State) (addresses []string) {
	for n := in.Node(string(node)); n != nil && len(addresses) == 0; n = in.Node(string(n.Parent)) {
		for _, e := range d.touched[n.Key()] {
			if reshapes(e) {
				addresses = append(addresses, e.address)
			}
		}
	}
	for _, p := range in.Products() {
		for _, e := range d.touched[p.Key()] {
			if len(addresses) == 0 {
				addresses = append(addresses, e.address)
			}
		}
	}
	return addresses
}
