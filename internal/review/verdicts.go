package review

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/provider"
)

// Verdict is the outcome of one guardrail, from a file or from the server.
type Verdict struct {
	guardrail.Verdict
	// Node is set for a stored guardrail, which fails a review only if the plan makes it worse.
	Node     string `json:"node,omitempty"`
	Worsened bool   `json:"worsened,omitempty"`
}

func (v Verdict) fails() bool { return !v.Holds && (v.Node == "" || v.Worsened) }

func (r *replay) judge() ([]Verdict, error) {
	verdicts := []Verdict{}
	var problems []error
	for _, g := range r.Guardrails {
		v, err := r.judgeFile(g)
		if err != nil {
			problems = append(problems, g.errorf("%s", err))
		}
		verdicts = append(verdicts, Verdict{Verdict: v})
	}
	return append(verdicts, r.judgeStored()...), errors.Join(problems...)
}

func (r *replay) judgeFile(g Guardrail) (guardrail.Verdict, error) {
	v := guardrail.Verdict{Name: g.Name, Breaches: []string{}}
	nodes, err := r.nodesAt(g.Node)
	doubts := r.unnamedAt(g.Node)
	if err != nil && (len(doubts) == 0 || len(nodes) > 0) {
		return v, err
	}
	stored := access.Guardrail{Name: g.Name, GuardrailRule: g.rule()}
	if stored.Never, err = r.entries(g, g.Never); err != nil {
		return v, err
	}
	if g.Only != nil {
		only, err := r.entries(g, *g.Only)
		if err != nil {
			return v, err
		}
		stored.Only = &only
	}
	for i, node := range nodes {
		placed := stored
		placed.Node = node
		if i > 0 { // the node that had the path before the plan must not gain holders, but may lose them
			placed.AtLeast = nil
		}
		rule, err := guardrail.Compile(r.after().Registry, &placed)
		if err != nil {
			return v, err
		}
		if placed.AtLeast != nil && r.after().TreeNode(node) == nil {
			v.Breaches = append(v.Breaches, "the plan deletes "+g.Node+", so nobody holds "+g.Scope+" there")
		}
		v.Breaches = append(v.Breaches, guardrail.Judge(r.after(), rule, r.Snapshot.Now).Breaches...)
		doubts = append(doubts, r.undecided(rule)...)
	}
	v.Breaches = slices.Concat(phrase.SortedSet(append(doubts, r.unnamedIn(g.Never)...)), v.Breaches, []string{})
	v.Holds = len(v.Breaches) == 0
	v.Breaches = append([]string{}, v.Breaches...)
	return v, nil
}

// nodesAt returns the node at a path after the plan, and the one before it if that is another.
func (r *replay) nodesAt(path string) (nodes []access.ID, err error) {
	for _, in := range []*access.State{r.after(), r.before} {
		n := in.Node(path)
		if n == nil || slices.Contains(nodes, n.ID) {
			continue
		}
		nodes = append(nodes, n.ID)
		if hidden := r.Snapshot.Hidden(r.after(), n.ID); hidden != "" {
			return nodes, fmt.Errorf("it cannot be decided, as you may not read all who have access on or below %s; "+
				"review as someone who holds access:Check there, sub-organizations included", r.after().Path(hidden))
		}
	}
	if len(nodes) > 0 {
		return nodes, nil
	}
	var paths []string
	for n := range r.after().Root().Subtree() {
		paths = append(paths, n.Path())
	}
	return nil, fmt.Errorf(
		"there is no node %q that you can see, before or after the plan%s",
		path,
		phrase.DidYouMean(path, slices.Values(paths)),
	)
}

// mayBe reports whether a path or label with unknown names in it could turn out to be another.
func mayBe(partly, wanted string) bool {
	same := func(a, b string) bool {
		return strings.Contains(a, unnamedMark) || access.FoldName(a) == access.FoldName(b)
	}
	return strings.Contains(partly, unnamedMark) &&
		slices.EqualFunc(strings.Split(partly, "/"), strings.Split(strings.Trim(wanted, "/"), "/"), same)
}

// unnamedAt lists the nodes that could turn out to have a path that no other has.
func (r *replay) unnamedAt(path string) (doubts []string) {
	if r.after().Node(path) != nil {
		return nil
	}
	for n := range r.after().Root().Subtree() {
		if mayBe(n.Path(), path) {
			doubts = append(doubts, n.Path()+" could be "+path+", as a name is not known until apply")
		}
	}
	for _, u := range r.unknowns {
		if u.extent == (provider.Extent{}) && !u.onlyTakes {
			doubts = append(doubts, u.Address+" could make "+path+", as "+u.Message)
		}
	}
	return doubts
}

// unnamedIn does the same for the groups and service accounts in a list.
func (r *replay) unnamedIn(entries []string) (doubts []string) {
	for _, entry := range entries {
		if !strings.Contains(entry, ":") || r.after().Subject(entry) != nil {
			continue
		}
		for label := range labels(r.after()) {
			if mayBe(label, entry) {
				doubts = append(doubts, label+" could be "+entry+", as a name is not known until apply")
			}
		}
	}
	return doubts
}

// entries turns a file's names into ids, so that they mean what a stored guardrail's do.
func (r *replay) entries(g Guardrail, written []string) (entries []string, err error) {
	for _, entry := range written {
		if guardrail.IsPattern(entry) {
			if err := guardrail.CheckPattern(entry); err != nil {
				return nil, err
			}
			r.noteIfUnmatched(g.Name, entry)
			entries = append(entries, entry)
			continue
		}
		u := cmp.Or(r.after().Subject(entry), r.before.Subject(entry))
		switch {
		case u == nil && len(r.unnamedIn([]string{entry})) > 0:
		case u == nil:
			return nil, fmt.Errorf("%q names nobody that you can see%s; write an address, group:PATH/NAME or service_account:PATH/NAME, "+
				"or for someone who has no access anywhere a pattern such as ada@example.com*", entry, phrase.DidYouMean(entry, labels(r.after())))
		case u.Kind == access.Group && !r.Snapshot.ShowsMembers(u):
			return nil, fmt.Errorf(
				"it cannot be decided, as you may not read the members of %s; review as someone who holds group:Read there",
				entry,
			)
		default:
			entries = append(entries, string(u.ID))
		}
	}
	return entries, nil
}

func (r *replay) noteIfUnmatched(name, pattern string) {
	folded := access.FoldAddress(pattern)
	if !strings.Contains(strings.TrimSuffix(pattern, "*"), "*") { // the way to name someone who has no access yet
		return
	}
	domains := map[string]bool{}
	for u := range r.after().Subjects() {
		if u.Kind == access.User && guardrail.Matches(folded, u.Name) {
			return
		}
		if _, domain, isAddress := strings.Cut(u.Name, "@"); isAddress {
			domains["*@"+domain] = true
		}
	}
	r.note(
		"",
		"the pattern %s of the guardrail %s matches nobody that you can see%s",
		pattern,
		name,
		phrase.DidYouMean(pattern, maps.Keys(domains)),
	)
}

// undecided lists the unknown changes that could break a guardrail.
func (r *replay) undecided(rule *guardrail.Rule) (doubts []string) {
	for _, u := range r.unknowns {
		if r.couldBreak(u, rule) {
			doubts = append(doubts, cmp.Or(u.Address, "the plan")+" could break it, as "+u.Message)
		}
	}
	return doubts
}

func (r *replay) couldBreak(u Unknown, rule *guardrail.Rule) bool {
	s := r.after()
	extent := u.extent
	// Another unknown change could move either node.
	anyCouldMove := slices.ContainsFunc(r.unknowns, func(other Unknown) bool { return other.mayTake && !other.onlyTakes })
	apart := s.TreeNode(extent.Node) != nil && !s.Within(extent.Node, rule.Node) && !s.Within(rule.Node, extent.Node)
	if apart && !anyCouldMove {
		return false
	}
	// Someone who leaves a group that only allows is no longer allowed.
	allowsByID := slices.ContainsFunc(
		guardrail.Allowed(rule.GuardrailRule),
		func(entry string) bool { return access.SubjectKindOf(access.ID(entry)) == access.Group },
	)
	if u.mayTake && (rule.AtLeast != nil || allowsByID) {
		return true
	}
	p, err := s.Policy(extent.Policy)
	givesOtherScopes := err == nil && p.Protected() && !slices.ContainsFunc(rule.Scopes, p.Scopes.Covers)
	if u.onlyTakes || givesOtherScopes {
		return false
	}
	hasList := rule.Only != nil || len(rule.Never) > 0
	if rule.AtMost != nil || rule.NeverTogether != nil || extent.Address == "" {
		return hasList || rule.AtMost != nil || rule.NeverTogether != nil
	}
	newcomer := access.Newcomer(&access.Subject{Kind: access.User, Name: access.FoldAddress(extent.Address)})
	return rule.Bars(cmp.Or(s.FindSubject(extent.Address), newcomer))
}
