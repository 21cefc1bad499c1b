package admin

import (
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// View is a State as one caller may read it. Every exported method checks the caller's rights.
type View struct {
	state  *access.State
	caller *access.Principal
	// holder holds what the caller does. It is another only once the view has been condensed.
	holder *access.Principal
	now    access.Time
	limits Limits
	// maker is the view of whoever made the caller's token for them, if someone did.
	maker *View
	// given is the node ids that the caller's request holds, which a refusal may repeat.
	given []access.ID
	// helpful is whether answers may search for what the caller meant.
	helpful bool
	// required is the ways to each right that a write has needed, by action.
	required map[string][]way
	// target is the node that the request was last found to be about, for the log of refusals.
	target *access.TreeNode
	// made is a node that the current write creates, and madeWith what its creator's binding gives.
	made     *access.TreeNode
	madeWith catalog.ScopeSet
	// madeUnder is the grant that allowed the creation, with which the creator's binding ends.
	madeUnder access.Grant
}

// ViewOf returns the caller's view. An unknown caller holds nothing.
func ViewOf(s *access.State, caller access.ID, now access.Time) *View {
	who := s.Principal(caller)
	if who == nil {
		who = access.Newcomer(&access.Subject{ID: caller})
	}
	return &View{state: s, caller: who, holder: who, now: now}
}

// Fork returns a view of its own for the same caller, on which a write can be tried.
func (v *View) Fork() *View {
	fork := ViewOf(v.state, v.caller.ID, v.now).Limited(v.limits)
	fork.maker = v.maker
	return fork
}

// condense readies the view to be asked about many nodes.
func (v *View) condense() {
	if v.holder == v.caller {
		v.holder = v.state.Condensed(v.caller)
	}
}

// State returns the whole state, to name what a method of the view has returned.
func (v *View) State() *access.State { return v.state }

// Caller returns who is asking.
func (v *View) Caller() *access.Subject { return v.caller.Subject }

// Now returns the time of the request.
func (v *View) Now() access.Time { return v.now }

func (v *View) inMade(n *access.TreeNode) bool {
	return v.made != nil && n.Within(v.made) && n.Org() == v.made.Org()
}

func (v *View) holds(scope *catalog.Scope, n *access.TreeNode) bool {
	return v.state.Holds(v.holder, scope, n) || v.inMade(n) && v.madeWith.Covers(scope)
}

func (v *View) held(n *access.TreeNode) catalog.ScopeSet {
	held := v.state.HeldBy(v.holder, n)
	if v.inMade(n) {
		return held.Union(v.madeWith)
	}
	return held
}

// givable is what the caller holds on a node for long enough to give it until a time, which may be never.
func (v *View) givable(n *access.TreeNode, until access.Time) catalog.ScopeSet {
	givable := v.state.GivableBy(v.caller, n, until)
	if v.inMade(n) && v.madeUnder.RequestID == "" && !until.Outlasts(v.madeUnder.ExpiresAt) {
		return givable.Union(v.madeWith)
	}
	return givable
}

// knows reports whether the caller may learn that a node has this path.
func (v *View) knows(n *access.TreeNode) bool {
	return n.Kind == access.KindSystem || v.state.HasGrant(v.holder, n) || v.provisions(n)
}

func (v *View) name(n *access.TreeNode) string {
	for n.ID == "" { // an imagined node goes by the real one above it
		n = n.Above()
	}
	if v.knows(n) || n == v.made {
		return n.Path()
	}
	if slices.Contains(v.given, n.ID) {
		return string(n.ID)
	}
	return "a node that you cannot see"
}

func (v *View) canRead(n *access.TreeNode) bool {
	return n.Kind == access.KindSystem || v.can(on(n, nodeRights[n.Kind].read), on(n, nodeRights[n.Kind].list))
}

// sees reports whether a node may appear in the answer to a search or in a snapshot.
func (v *View) sees(n *access.TreeNode) bool {
	return v.canRead(n) || v.can(askWays(n)...) || v.caller.IsBoundOn(n) && v.caller.SuspendedOver(n) == nil ||
		v.can(guardrailReadWays(n)...) && n.Usage()[access.TallyGuardrails] > 0 ||
		n.Kind == access.KindStack && v.held(n).Overlaps(stackServices)
}

// hasBusinessIn reports whether the caller has a grant on n or anywhere below it.
func (v *View) hasBusinessIn(n *access.TreeNode) bool {
	for below := range n.Subtree() {
		if v.knows(below) {
			return true
		}
	}
	return false
}

func (v *View) noSuchNode(ref string) error {
	return refuse.With(
		refuse.NotFound,
		"there is no node %q that you can see%s; check the id or path (such as acme/prod) and your access",
		ref,
		v.nearPath(ref),
	)
}

// node resolves an id or a path. By path, a node that the caller may not know of does not exist.
func (v *View) node(ref string, allowed ...access.Kind) (*access.TreeNode, error) {
	n := v.state.FindNode(ref)
	if v.made != nil && ref == string(v.made.ID) {
		n = v.made
	}
	if n == nil || string(n.ID) != ref && !v.knows(n) {
		if _, err := access.ParsePath(ref); err != nil {
			return nil, err
		}
		return nil, v.noSuchNode(ref)
	}
	v.target = n
	if string(n.ID) == ref {
		v.given = append(v.given[:min(len(v.given), 1)], n.ID) // the first and the latest
	}
	if len(allowed) > 0 && !slices.Contains(allowed, n.Kind) {
		wanted := make([]string, len(allowed))
		for i, kind := range allowed {
			wanted[i] = kind.WithArticle()
		}
		return nil, refuse.Input("", "%s is %s; this needs %s", v.name(n), n.Kind.WithArticle(), strings.Join(wanted, " or "))
	}
	return n, nil
}

// listable resolves the node of a list. Lists are filtered, but a stranger gets none at all.
func (v *View) listable(ref string, allowed ...access.Kind) (*access.TreeNode, error) {
	n, err := v.node(ref, allowed...)
	if err == nil && !v.hasBusinessIn(n) {
		err = v.require("look into", on(n, nodeRights[n.Kind].read))
	}
	return n, err
}

// Under checks that a node is of a kind and that org is its organization, for routes that name both.
func (v *View) Under(org, id access.ID, kind access.Kind) error {
	n := v.state.TreeNode(id)
	if deleted := v.state.DeletedStack(id); deleted != nil && kind == access.KindStack {
		n = access.Imagine(v.state.TreeNode(deleted.Stack.Parent), &deleted.Stack)
	}
	if access.KindOf(org) != access.KindOrganization {
		return refuse.With(refuse.NotFound, "%q is not an organization's id; this route takes one, which GET /locate?node=PATH gives", org)
	}
	if n == nil && id == org {
		return refuse.With(refuse.NotFound, "there is no organization %q; check the id", org)
	}
	if n == nil || n.Kind != kind || n.Org().ID != org {
		return refuse.With(refuse.NotFound, "there is no %s %q in organization %q; check both ids", kind, id, org)
	}
	return nil
}

// subjectOf resolves the id of a group or service account, with its organization.
func (v *View) subjectOf(kind access.SubjectKind, id access.ID) (*access.Principal, *access.TreeNode, error) {
	u := v.state.Principal(id)
	if u == nil || u.Kind != kind {
		return nil, nil, refuse.With(refuse.NotFound, "there is no %s %q; check the id", kind.Noun(), id)
	}
	v.target = v.state.TreeNode(u.Organization)
	return u, v.target, nil
}

// Limited sets the limits on what a tenant may have.
func (v *View) Limited(limits Limits) *View {
	v.limits = limits
	return v
}

// OnBehalfOf notes who made the caller's token, and reports whether they could make it again.
func (v *View) OnBehalfOf(maker access.ID) bool {
	v.maker = ViewOf(v.state, maker, v.now)
	_, err := v.maker.Impersonate(v.caller.ID)
	return err == nil
}

// PathOf returns the path of a node, as its record has it, or "" if the caller may know neither it nor its parent.
func (v *View) PathOf(record *access.Node) string {
	if record.Kind == access.KindSystem {
		return record.Name
	}
	if n := v.state.TreeNode(record.ID); n != nil && v.knows(n) {
		return n.Path()
	}
	if parent := v.state.TreeNode(record.Parent); parent != nil && v.knows(parent) {
		return access.Imagine(parent, record).Path()
	}
	return ""
}

// idIf gives an import id only to a caller who may read the thing, and so could import it.
func (v *View) idIf(id string, ways ...way) string {
	if v.can(ways...) {
		return id
	}
	return ""
}
