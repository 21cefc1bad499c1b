// Package report writes one self-contained HTML page for an access review.
package report

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	style string
	//go:embed page.js
	script string

	page = template.Must(template.New("report").Parse(pageText))
)

// data is what the page shows. The page evaluates nothing: each grant comes with the nodes that it reaches.
type data struct {
	Nodes    []node   `json:"nodes"` // depth first
	People   []person `json:"people"`
	Grants   []grant  `json:"grants"`
	Policies []policy `json:"policies"`
}

type node struct {
	Name  string      `json:"name"`
	Path  string      `json:"path"`
	Kind  access.Kind `json:"kind"`
	Depth int         `json:"depth"`
}

type person struct {
	Name   string `json:"name"`
	Grants []int  `json:"grants"`
}

type grant struct {
	Policy int      `json:"policy"`
	Reason string   `json:"reason"`
	Anchor int      `json:"anchor"` // -1 if above the report's top
	Spans  [][2]int `json:"spans"`  // the first and last node of each run that it reaches
}

type policy struct {
	Name   string   `json:"name"`
	Class  string   `json:"class"` // of its most powerful scope
	Scopes []string `json:"scopes"`
}

// Write writes the report of a node and all below it. It reports whether the snapshot shows everything there.
func Write(w io.Writer, snapshot *access.Snapshot, ref string) (complete bool, err error) {
	state := snapshot.Load()
	top := state.Node(ref)
	if top == nil {
		return false, fmt.Errorf("there is no node %q that you can see; check the id or path, and your access", ref)
	}
	hidden := ""
	if id := snapshot.Hidden(state, top.ID); id != "" {
		hidden = state.Path(id)
	}
	digest := sha256.Sum256([]byte(script))
	return hidden == "", page.Execute(w, struct {
		Title, Caller, Time, Hidden, ScriptHash string
		Style                                   template.CSS
		Script                                  template.JS
		Data                                    data
	}{state.Path(top.ID), state.Label(snapshot.Caller), snapshot.Now.String(), hidden, base64.StdEncoding.EncodeToString(digest[:]),
		template.CSS(style), template.JS(script), collect(state, top.ID)})
}

func collect(state *access.State, top access.ID) data {
	d := data{People: []person{}, Grants: []grant{}, Policies: []policy{}}
	nodes := state.Subtree(top)
	places := map[access.ID]int{}
	for i, n := range nodes {
		depth := 0
		places[n.ID] = i
		if i > 0 {
			depth = d.Nodes[places[n.Parent]].Depth + 1
		}
		d.Nodes = append(d.Nodes, node{n.Name, state.Path(n.ID), n.Kind, depth})
	}
	policies := map[catalog.PolicyID]int{}
	grants := map[access.Grant]int{}
	place := func(g access.Grant) int {
		anchor, inside := places[g.NodeID]
		if !inside {
			anchor = -1
		}
		var spans [][2]int
		for i := max(anchor, 0); i < len(nodes) && (!inside || i == anchor || d.Nodes[i].Depth > d.Nodes[anchor].Depth); i++ {
			if !state.Applies(g, nodes[i].ID) {
				continue
			}
			if last := len(spans) - 1; last >= 0 && spans[last][1] == i-1 {
				spans[last][1] = i
			} else {
				spans = append(spans, [2]int{i, i})
			}
		}
		if spans == nil {
			return -1
		}
		if _, listed := policies[g.PolicyID]; !listed {
			policies[g.PolicyID] = len(d.Policies)
			d.Policies = append(d.Policies, describe(state, g.PolicyID))
		}
		d.Grants = append(d.Grants, grant{policies[g.PolicyID], g.String(), anchor, spans})
		return len(d.Grants) - 1
	}
	for u := range state.Subjects() {
		p := person{Name: state.Label(u.ID), Grants: []int{}}
		for _, g := range state.GrantsOf(u.ID) {
			g.BindingID = "" // people with like bindings share one entry
			if _, placed := grants[g]; !placed {
				grants[g] = place(g)
			}
			if grants[g] >= 0 {
				p.Grants = append(p.Grants, grants[g])
			}
		}
		suspendedIn := suspensionsOf(state, u.ID, top)
		if len(suspendedIn) > 0 {
			p.Name += " (suspended in " + strings.Join(suspendedIn, ", ") + ")"
		}
		if u.Kind != access.Group && len(p.Grants)+len(suspendedIn) > 0 {
			d.People = append(d.People, p)
		}
	}
	slices.SortFunc(d.People, func(a, b person) int { return cmp.Compare(a.Name, b.Name) })
	return d
}

func describe(state *access.State, id catalog.PolicyID) policy {
	p := state.PolicyByID(id)
	most := 0
	for scope := range p.Scopes.IDs() {
		most = max(most, slices.Index(catalog.Classes, state.ScopeByID(scope).Class))
	}
	return policy{p.Label(), string(catalog.Classes[most]), state.Concrete(p.Scopes)}
}

// suspensionsOf names the organizations in, at or above the report's top in which a user is suspended.
func suspensionsOf(state *access.State, user, top access.ID) (paths []string) {
	for suspension := range state.Principal(user).Suspensions() {
		if org := suspension.Organization; state.Within(org, top) || state.Within(top, org) {
			paths = append(paths, state.Path(org))
		}
	}
	slices.Sort(paths)
	return paths
}
