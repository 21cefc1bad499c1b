package impact

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// differ works out the change in effective access between two states.
type differ struct {
	before, after *access.State
	effects       []Effect
	touched       map[access.Key][]Effect
	suspensions   map[access.Suspension][]Effect
	reshaped      []access.ID // nodes that appear, go, move or change tags, and the organizations below them
	losers        map[string]map[access.ID]bool
}

// shift is one subject's change on a node and all below it, down to the nodes in except.
type shift struct {
	node         access.ID
	except       []access.ID
	gained, lost catalog.ScopeSet
	causes, by   []string
}

func newDiffer(before, after *access.State, effects []Effect) *differ {
	d := &differ{
		before:      before,
		after:       after,
		effects:     effects,
		touched:     map[access.Key][]Effect{},
		losers:      map[string]map[access.ID]bool{},
		suspensions: map[access.Suspension][]Effect{},
	}
	for _, e := range effects {
		d.touched[e.Record().Key()] = append(d.touched[e.Record().Key()], e)
		if r, ok := e.Record().(*access.Suspension); ok {
			key := access.Suspension{Organization: r.Organization, User: r.User}
			d.suspensions[key] = append(d.suspensions[key], e)
		}
		if n, ok := e.Record().(*access.Node); ok && reshapes(e) {
			d.reshaped = append(append(d.reshaped, n.ID), d.below(n.ID, access.KindOrganization)...)
		}
	}
	return d
}

func reshapes(e Effect) bool {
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

// holding returns the state in which a node is: the later one, unless the node is deleted.
func (d *differ) holding(id access.ID) *access.State {
	if d.after.TreeNode(id) != nil {
		return d.after
	}
	return d.before
}

// affected returns the users and service accounts whose access may change.
func (d *differ) affected() map[access.ID]string {
	found := map[access.ID]string{}
	everyone := false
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
			case *access.Suspension:
				add(in.Subject(string(r.User)), in)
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
	memo := map[string][]shift{}
	lines := map[string]*Change{}
	kindsBelow := map[string][]access.ID{}
	for id, label := range d.affected() {
		grants := append(d.before.GrantsOf(id), access.Grant{})
		grants = append(grants, d.after.GrantsOf(id)...)
		var signature strings.Builder
		for _, g := range grants {
			fmt.Fprintln(&signature, g.Source, g.PolicyID, g.NodeID, g.Reach, g.Tag, g.GroupID, g.ExpiresAt, g.RequestID, d.direct(id, g))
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
			line.Subjects = append(line.Subjects, label)
			line.Causes = append(line.Causes, s.causes...)
			line.By = append(line.By, s.by...)
			line.ids = append(line.ids, id)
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
		addBelow(g.NodeID, access.KindOrganization)
		if g.Source == access.FromStackDefault {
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
		governs[id] = above
		if !points[id] {
			return above
		}
		was := d.before.Expand(d.before.Held(subject, id))
		is := d.after.Expand(d.after.Held(subject, id))
		s := &shift{node: id, gained: is.Minus(was), lost: was.Minus(is)}
		if slices.Equal(s.gained, above.gained) && slices.Equal(s.lost, above.lost) {
			d.attribute(subject, id, above)
			return above
		}
		d.attribute(subject, id, s)
		above.except = append(above.except, id)
		governs[id] = s
		all = append(all, s)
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
			s.causes = phrase.SortedSet(s.causes)
			s.by = phrase.SortedSet(s.by)
			changed = append(changed, *s)
		}
	}
	return changed
}
