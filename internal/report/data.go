package report

import (
	"cmp"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// data is what the page shows. It grows with the records: a group's grants stand once, whoever is in it.
// The page evaluates nothing, as each grant comes with the nodes that it reaches.
type data struct {
	Nodes      []node    `json:"nodes"` // depth first
	People     []holder  `json:"people"`
	Groups     []holder  `json:"groups"`
	Grants     []grant   `json:"grants"`
	Policies   []policy  `json:"policies"`
	Guardrails []verdict `json:"guardrails"`
}

// position is a node's index, or for one above the report's top how far above, as a negative number.
type position = int

type node struct {
	Path   string      `json:"path"`
	Kind   access.Kind `json:"kind"`
	Parent position    `json:"parent"`
	Last   position    `json:"last"` // of all below it
}

type holder struct {
	Name   string `json:"name"`
	Grants []int  `json:"grants,omitempty"`
	// The rest is of a person.
	Groups      []int        `json:"groups,omitempty"`
	Suspensions []suspension `json:"suspensions,omitempty"`
	Outsider    bool         `json:"outsider,omitempty"`
}

type suspension struct {
	At   position `json:"at"`
	Path string   `json:"path"`
}

// grant is a binding or a default, or with an offer what can be obtained by asking.
type grant struct {
	Policy int           `json:"policy"`
	Reason string        `json:"reason"`
	Anchor position      `json:"anchor"`
	Path   string        `json:"path"`
	Spans  [][2]position `json:"spans"` // the first and last node of each run that it reaches
	Offer  bool          `json:"offer,omitempty"`
}

type policy struct {
	Name string `json:"name"`
	// On is what it means on each kind of node.
	On map[access.Kind]meaning `json:"on"`
}

type meaning struct {
	Class  catalog.Class `json:"class"` // of its most powerful scope there
	Scopes []string      `json:"scopes"`
}

type verdict struct {
	Name     string   `json:"name"`
	Standing string   `json:"standing"` // holds, broken or unknown
	Breaches []string `json:"breaches,omitempty"`
}

type collector struct {
	data
	state     *access.State
	top       *access.TreeNode
	tree      []*access.TreeNode
	positions map[access.ID]position
	policies  map[catalog.PolicyID]int
	grants    map[access.Grant]int
	groups    map[*access.Principal]int
}

const nowhere = -1 // in place of the index of a grant or a group that gives nothing here

func collect(snapshot *access.Snapshot, state *access.State, top *access.TreeNode) data {
	c := &collector{
		data:      data{People: []holder{}, Groups: []holder{}, Grants: []grant{}, Policies: []policy{}, Guardrails: []verdict{}},
		state:     state,
		top:       top,
		tree:      slices.Collect(top.Subtree()),
		positions: map[access.ID]position{},
		policies:  map[catalog.PolicyID]int{},
		grants:    map[access.Grant]int{},
		groups:    map[*access.Principal]int{},
	}
	c.placeNodes()
	for u := range state.Subjects() {
		if u.Kind != access.Group {
			c.addPerson(state.Principal(u.ID))
		}
	}
	slices.SortFunc(c.People, func(a, b holder) int { return cmp.Compare(a.Name, b.Name) })
	c.judge(snapshot)
	return c.data
}

func (c *collector) placeNodes() {
	for above := range c.top.Above().Line() {
		c.positions[above.ID] = above.Depth() - c.top.Depth()
	}
	for i, n := range c.tree {
		c.positions[n.ID] = i
		c.Nodes = append(c.Nodes, node{Path: n.Path(), Kind: n.Kind, Parent: c.positions[n.Parent]})
		for above := range access.While(n.Line(), func(above *access.TreeNode) bool { return above.Within(c.top) }) {
			c.Nodes[c.positions[above.ID]].Last = i
		}
	}
}

func (c *collector) addPerson(u *access.Principal) {
	p := holder{Name: c.state.Label(u.ID), Grants: c.placeAll(u)}
	for group := range u.Groups() {
		if i := c.placeGroup(group); i != nowhere {
			p.Groups = append(p.Groups, i)
		}
	}
	for _, offered := range c.state.Prospects(u, nil, nil) {
		as := access.Grant{
			PolicyID: offered.PolicyID,
			NodeID:   offered.NodeID,
			Reach:    c.state.Entitlement(offered.EntitlementID).Terms().Reach,
		}
		as.Reason = offered.String()
		if i := c.place(as, as.Reason); i != nowhere {
			c.Grants[i].Offer = true
			p.Grants = append(p.Grants, i)
		}
	}
	for s := range u.Suspensions() {
		if at, bears := c.positions[s.Organization]; bears {
			p.Suspensions = append(p.Suspensions, suspension{At: at, Path: c.state.Path(s.Organization)})
		}
	}
	p.Outsider = c.isOutsider(u)
	if len(p.Grants)+len(p.Groups)+len(p.Suspensions) > 0 {
		c.People = append(c.People, p)
	}
}

// isOutsider reports whether a subject is of neither the report's organization nor one below it.
func (c *collector) isOutsider(u *access.Principal) bool {
	home := c.top.Home()
	if u.Kind != access.User {
		return u.ID != access.Operator && !c.state.Within(u.Organization, home.ID)
	}
	for b := range u.Bindings() {
		if n := c.state.TreeNode(b.Node); b.Member && n.Kind == access.KindOrganization && (n == home || n.Within(c.top)) {
			return false
		}
	}
	return true
}

func (c *collector) placeGroup(group *access.Principal) int {
	if _, placed := c.groups[group]; !placed {
		c.groups[group] = nowhere
		if grants := c.placeAll(group); len(grants) > 0 {
			c.groups[group] = len(c.Groups)
			c.Groups = append(c.Groups, holder{Name: c.state.Label(group.ID), Grants: grants})
		}
	}
	return c.groups[group]
}

func (c *collector) placeAll(u *access.Principal) (indexes []int) {
	for _, g := range c.state.OwnGrants(u) {
		g.BindingID = "" // those with like bindings share one entry
		if i := c.place(g, g.String()); i != nowhere {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

func (c *collector) place(g access.Grant, reason string) int {
	if _, placed := c.grants[g]; !placed {
		c.grants[g] = nowhere
		if spans := c.spansOf(g); spans != nil {
			c.grants[g] = len(c.Grants)
			entry := grant{Policy: c.placePolicy(g.PolicyID), Reason: reason, Anchor: c.positions[g.NodeID], Spans: spans}
			entry.Path = c.state.Path(g.NodeID)
			c.Grants = append(c.Grants, entry)
		}
	}
	return c.grants[g]
}

func (c *collector) spansOf(g access.Grant) (spans [][2]position) {
	anchor, bears := c.positions[g.NodeID]
	first := max(anchor, 0)
	for i := first; bears && i <= c.Nodes[first].Last; i++ {
		if !c.state.Applies(g, c.tree[i].ID) {
			continue
		}
		if last := len(spans) - 1; last >= 0 && spans[last][1] == i-1 {
			spans[last][1] = i
		} else {
			spans = append(spans, [2]position{i, i})
		}
	}
	return spans
}

func (c *collector) placePolicy(id catalog.PolicyID) int {
	if _, placed := c.policies[id]; !placed {
		p := c.state.PolicyByID(id)
		c.policies[id] = len(c.Policies)
		c.Policies = append(c.Policies, policy{Name: p.Label(), On: c.meanings(p.Scopes)})
	}
	return c.policies[id]
}

func (c *collector) meanings(scopes catalog.ScopeSet) map[access.Kind]meaning {
	all := map[access.Kind]meaning{}
	for _, n := range c.tree {
		if _, known := all[n.Kind]; !known {
			there := c.state.MeaningOn(n.Kind, scopes)
			all[n.Kind] = meaning{Class: c.state.HighestClass(there), Scopes: c.state.Concrete(there)}
		}
	}
	return all
}

func (c *collector) judge(snapshot *access.Snapshot) {
	const mostBreaches = 100
	for _, g := range c.state.SortGuardrails(slices.Collect(c.state.AllGuardrails())) {
		if _, bears := c.positions[g.Node]; !bears {
			continue
		}
		v := verdict{Name: g.Name + " on " + c.state.Path(g.Node), Standing: "unknown"}
		if rule, err := guardrail.Compile(c.state.Registry, g); err == nil && guardrail.IsDecidable(snapshot, c.state, g) {
			v.Breaches = guardrail.Judge(c.state, rule, snapshot.Now).Breaches
			v.Standing = "holds"
		}
		if more := len(v.Breaches) - mostBreaches; more > 0 {
			v.Breaches = append(v.Breaches[:mostBreaches], "and "+phrase.Plural(more, "more breach", "more breaches"))
		}
		if len(v.Breaches) > 0 {
			v.Standing = "broken"
		}
		c.Guardrails = append(c.Guardrails, v)
	}
	for _, gap := range snapshot.Gaps {
		if _, bears := c.positions[gap.Node]; bears && gap.Of == access.GapGuardrails {
			c.Guardrails = append(
				c.Guardrails,
				verdict{Name: "Those on " + c.state.Path(gap.Node) + " that you may not read", Standing: "unknown"},
			)
		}
	}
}
