package access

import (
	"slices"
	"strings"
)

// View is a State as one caller may read it. Every exported method checks the caller's rights.
type View struct {
	state  *State
	caller *subject
	now    Time
	// target is the node that the request was last found to be about, for the log of refusals.
	target *node
	// made is a node that the current write creates, and madeWith what its creator's binding gives.
	made     *node
	madeWith ScopeSet
}

// As returns the caller's view. An unknown caller holds nothing.
func (s *State) As(caller ID, now Time) *View {
	who := s.subject(caller)
	if who == nil {
		who = &subject{Subject: &Subject{ID: caller}}
	}
	return &View{state: s, caller: who, now: now}
}

// State returns the whole state, to name what a method of the view has returned.
func (v *View) State() *State { return v.state }

// Caller returns who is asking.
func (v *View) Caller() *Subject { return v.caller.Subject }

// Now returns the time of the request.
func (v *View) Now() Time { return v.now }

func (v *View) inMade(n *node) bool { return v.made != nil && n.within(v.made) && n.org == v.made.org }

func (v *View) holds(scope *Scope, n *node) bool {
	return v.state.holds(v.caller, scope, n) || v.inMade(n) && v.madeWith.Covers(scope)
}

func (v *View) held(n *node) ScopeSet {
	held := v.state.held(v.caller, n)
	if v.inMade(n) {
		return held.Union(v.madeWith)
	}
	return held
}

// knows reports whether the caller may learn that a node has this path.
func (v *View) knows(n *node) bool {
	return n.Kind == KindSystem || !v.state.grants(v.caller, n, func(grant) bool { return false })
}

func (v *View) name(n *node) string {
	for n.ID == "" { // an imagined node goes by the real one above it
		n = n.parent
	}
	if v.knows(n) || n == v.made {
		return n.path()
	}
	return string(n.ID)
}

func (v *View) canRead(n *node) bool {
	return n.Kind == KindSystem || v.can(on(n, kinds[n.Kind].read), on(n, kinds[n.Kind].list))
}

// sees reports whether a node may appear in the answer to a search or in a snapshot.
func (v *View) sees(n *node) bool {
	return v.canRead(n) || v.can(askWays(n)...) || len(v.caller.boundOn(n)) > 0 ||
		n.Kind == KindStack && v.held(n).Overlaps(stackServices)
}

// hasBusinessIn reports whether the caller has a grant on n or anywhere below it.
func (v *View) hasBusinessIn(n *node) bool {
	for below := range n.subtree() {
		if v.knows(below) {
			return true
		}
	}
	return false
}

func noSuchNode(ref string) error {
	return Refuse(NotFound, "there is no node %q that you can see; check the id or path (such as acme/prod) and your access", ref)
}

// node resolves an id or a path. By path, a node that the caller may not know of does not exist.
func (v *View) node(ref string, allowed ...Kind) (*node, error) {
	n := v.state.findNode(ref)
	if v.made != nil && ref == string(v.made.ID) {
		n = v.made
	}
	if n == nil || string(n.ID) != ref && !v.knows(n) {
		if _, err := ParsePath(ref); err != nil {
			return nil, err
		}
		return nil, noSuchNode(ref)
	}
	v.target = n
	if len(allowed) > 0 && !slices.Contains(allowed, n.Kind) {
		wanted := make([]string, len(allowed))
		for i, kind := range allowed {
			wanted[i] = article(kind)
		}
		return nil, invalid("", "%s is %s; this needs %s", v.name(n), article(n.Kind), strings.Join(wanted, " or "))
	}
	return n, nil
}

// listable resolves the node of a list. Lists are filtered, but a stranger gets none at all.
func (v *View) listable(ref string, allowed ...Kind) (*node, error) {
	n, err := v.node(ref, allowed...)
	if err == nil && !v.hasBusinessIn(n) {
		err = v.require("look into", on(n, kinds[n.Kind].read))
	}
	return n, err
}

// Under checks that a node is of a kind and that org is its organization, for routes that name both.
func (v *View) Under(org, id ID, kind Kind) error {
	n := v.state.nodes[id]
	if deleted := v.state.deletedStacks[id]; deleted != nil && kind == KindStack {
		n = imagine(v.state.nodes[deleted.Stack.Parent], &deleted.Stack)
	}
	if n == nil || n.Kind != kind || n.org.ID != org {
		return Refuse(NotFound, "there is no %s %q in organization %q; check both ids", kind, id, org)
	}
	return nil
}

// subjectOf resolves the id of a group or service account, with its organization.
func (v *View) subjectOf(kind SubjectKind, id ID) (*subject, *node, error) {
	u := v.state.subject(id)
	if u == nil || u.Kind != kind {
		return nil, nil, Refuse(NotFound, "there is no %s %q; check the id", kind.noun(), id)
	}
	v.target = v.state.nodes[u.Organization]
	return u, v.target, nil
}

func (k SubjectKind) noun() string { return strings.ReplaceAll(string(k), "_", " ") }

// LogScope authorizes reading the audit log of a node, and returns the node's id. The log of a
// deleted node, and that of system, which holds every entry, need the right everywhere.
func (v *View) LogScope(ref string) (ID, error) {
	n, err := v.node(ref)
	if err == nil && n.Kind != KindSystem {
		return n.ID, v.require("read the log of", on(n, readLogs))
	}
	everywhere := !slices.ContainsFunc(probes(v.state.system, All, ""), func(p *node) bool { return !v.holds(readLogs, p) })
	switch {
	case everywhere && KindOf(ID(ref)) != "":
		return ID(ref), nil
	case err != nil:
		return "", err
	}
	return "", Refuse(Forbidden, "the log of system needs %s on system with the reach \"all\"; name an organization instead", readLogs.Name)
}

// MayReadMetrics authorizes reading the server's metrics.
func (v *View) MayReadMetrics() error {
	return v.require("read the metrics of", on(v.state.system, readUsage))
}
