package admin

import (
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// CheckSubjectRef checks the form of a reference to a subject.
func CheckSubjectRef(ref string) error {
	if err := access.CheckLength("subject", ref, access.MaxRefLength); err != nil {
		return err
	}
	kind, _, _ := strings.Cut(ref, ":")
	if ref == "operator" || access.SubjectKindOf(access.ID(ref)) != "" ||
		kind != ref && (kind == string(access.Group) || kind == string(access.ServiceAccount)) {
		return nil
	}
	if _, err := access.ParseAddress(ref); err != nil {
		return refuse.Input("subject", "%q names no subject; use an e-mail address, or the id of a user, group or service account", ref)
	}
	return nil
}

// question resolves and authorizes a question about one subject on one node. The subject may be nil.
func (v *View) question(subjectRef, nodeRef string) (*access.Principal, *access.TreeNode, error) {
	n, err := v.node(nodeRef)
	if err != nil {
		return nil, nil, err
	}
	who := v.state.FindSubject(subjectRef)
	if who != v.caller {
		if err := v.require("ask about the access of others on", askWays(n)...); err != nil {
			return nil, nil, err
		}
	}
	if who == nil {
		err = CheckSubjectRef(subjectRef)
	}
	return who, n, err
}

// Check answers whether a subject holds a scope on a node, and why.
func (v *View) Check(subjectRef, scopeName, nodeRef string) (access.Decision, error) {
	scope, err := v.state.Scope(scopeName)
	if err != nil {
		return access.Decision{}, err
	}
	who, n, err := v.question(subjectRef, nodeRef)
	if err != nil {
		return access.Decision{}, err
	}
	d := v.state.Decide(who, scope, n, subjectRef, v.name(n))
	if note := v.outsiderNote(subjectRef, who, n); note != "" {
		d.Reason += " " + note
	}
	return d, nil
}

// Permissions is what a subject holds, on one node or anywhere.
type Permissions struct {
	Subject string         `json:"subject"`
	Node    string         `json:"node,omitempty"`
	Scopes  []string       `json:"scopes"` // empty unless a node was named
	Grants  []access.Grant `json:"grants"`
	// SuspendedIn is the organizations in which the subject is suspended, and Withheld the grants that give nothing meanwhile.
	SuspendedIn []string       `json:"suspendedIn,omitempty"`
	Withheld    []access.Grant `json:"withheld,omitempty"`
	// Obtainable is what the subject could get by asking.
	Obtainable []access.Prospect `json:"obtainable,omitempty"`
	// Note says that the subject is no member there.
	Note string `json:"note,omitempty"`
}

// Access returns what a subject holds on a node. With no node, it returns the subject's grants
// wherever the caller may ask about them.
func (v *View) Access(subjectRef, nodeRef string) (Permissions, error) {
	answer := Permissions{Subject: subjectRef, Scopes: []string{}, Grants: []access.Grant{}}
	if nodeRef == "" {
		return v.accessAnywhere(answer)
	}
	who, n, err := v.question(subjectRef, nodeRef)
	if err != nil {
		return answer, err
	}
	answer.Node = v.name(n)
	answer.Grants = v.state.Explain(who, nil, n)
	answer.Obtainable = v.state.Prospects(who, nil, n)
	answer.Note = v.outsiderNote(subjectRef, who, n)
	if who != nil {
		answer.Scopes = v.state.Concrete(v.state.HeldBy(who, n))
	}
	if org := who.SuspendedOver(n); org != nil {
		answer.SuspendedIn = []string{org.Path()}
		answer.Withheld = slices.DeleteFunc(v.state.Withheld(who), func(g access.Grant) bool { return !v.state.Applies(g, n.ID) })
	}
	return answer, nil
}

func (v *View) accessAnywhere(answer Permissions) (Permissions, error) {
	who := v.state.FindSubject(answer.Subject)
	if err := v.mayAskAbout(who); err != nil {
		return answer, err
	}
	if who == nil {
		answer.Note = v.strangerNote(answer.Subject)
		return answer, CheckSubjectRef(answer.Subject)
	}
	hidden := func(g access.Grant) bool {
		concerns := func(n *access.TreeNode) bool { return v.state.Applies(g, n.ID) || n.ID == g.NodeID }
		return who != v.caller && !v.mayAskWhere(concerns, v.state.TreeNode(g.NodeID))
	}
	answer.Grants = slices.DeleteFunc(v.state.GrantsOf(who.ID), hidden)
	answer.Withheld = slices.DeleteFunc(v.state.Withheld(who), hidden)
	answer.Obtainable = slices.DeleteFunc(v.state.Prospects(who, nil, nil), func(p access.Prospect) bool {
		return who != v.caller && !v.can(askWays(v.state.TreeNode(p.NodeID))...)
	})
	for suspension := range who.Suspensions() {
		if org := v.state.TreeNode(suspension.Organization); who == v.caller || v.mayAskWhere(anywhere, org) {
			answer.SuspendedIn = append(answer.SuspendedIn, org.Path())
		}
	}
	answer.SuspendedIn = phrase.SortedSet(answer.SuspendedIn)
	if len(answer.Grants)+len(answer.SuspendedIn) == 0 {
		answer.Note = v.strangerNote(answer.Subject)
	}
	return answer, nil
}

func anywhere(*access.TreeNode) bool { return true }

func (v *View) mayAskWhere(fits func(*access.TreeNode) bool, top *access.TreeNode) bool {
	for n := range top.Subtree() {
		if fits(n) && v.can(askWays(n)...) {
			return true
		}
	}
	return false
}

// Who lists the holders of a scope on a node: groups, and their members too.
func (v *View) Who(scopeName, nodeRef string) ([]access.Holder, error) {
	all, err := v.WhoOrSuspended(scopeName, nodeRef)
	return slices.DeleteFunc(all, func(h access.Holder) bool { return h.Suspended }), err
}

// WhoOrSuspended also lists those who would hold the scope but for a suspension.
func (v *View) WhoOrSuspended(scopeName, nodeRef string) ([]access.Holder, error) {
	scope, n, err := v.questionOfAll(scopeName, nodeRef)
	if err != nil {
		return nil, err
	}
	return v.state.Holders(scope, n.ID), nil
}

// FirstHolders lists the first holders of a scope on a node, from a position on and of its kind.
func (v *View) FirstHolders(scopeName, nodeRef string, start access.Position, size int) ([]*access.Principal, error) {
	scope, n, err := v.questionOfAll(scopeName, nodeRef)
	if err != nil {
		return nil, err
	}
	return v.state.FirstHolders(scope, n, start, size), nil
}

func (v *View) questionOfAll(scopeName, nodeRef string) (*catalog.Scope, *access.TreeNode, error) {
	n, err := v.node(nodeRef)
	if err != nil {
		return nil, nil, err
	}
	if err := v.require("ask who has access on", askWays(n)...); err != nil {
		return nil, nil, err
	}
	scope, err := v.state.Scope(scopeName)
	return scope, n, err
}

// mayAskAbout refuses a question about someone else from a caller who may ask that nowhere.
func (v *View) mayAskAbout(who *access.Principal) error {
	if who == v.caller || v.holdsSomewhere(accessCheck) || v.holdsSomewhere(memberGet) {
		return nil
	}
	return refuse.With(refuse.Forbidden, "%s may ask about nobody else: that needs %s or %s on a node",
		v.state.Label(v.caller.ID), accessCheck.Name, memberGet.Name)
}

// Where lists, by id from one on, the first nodes of a kind on which a subject holds a scope and the caller may ask.
func (v *View) Where(subjectRef, scopeName string, kind access.Kind, start access.ID, size int) (found []*access.Node, err error) {
	who := v.state.FindSubject(subjectRef)
	scope := v.state.ScopeNamed(scopeName)
	if err := v.mayAskAbout(who); err != nil || who == nil || scope == nil {
		return nil, err
	}
	v.condense()
	holder := v.holder
	if who != v.caller {
		holder = v.state.Condensed(who)
	}
	for n := range v.state.NodesFrom(kind, start) {
		if len(found) == size {
			break
		}
		if !v.state.Holds(holder, scope, n) {
			continue
		}
		if v.can(askWays(n)...) || who == v.caller && v.sees(n) {
			found = append(found, n.Node)
		}
	}
	return found, nil
}

// MayPass refuses unless the caller holds a scope on a node.
func (v *View) MayPass(scopeName, nodeRef string) error {
	scope, err := v.state.Scope(scopeName)
	if err != nil {
		return err
	}
	if n := v.state.FindNode(nodeRef); n != nil && v.holds(scope, n) {
		return nil
	}
	return refuse.With(refuse.Forbidden, "this needs %s on %s; ask an administrator for it", scope.Name, nodeRef)
}
