package access

import (
	"fmt"
	"slices"
	"strings"
)

// This file is the table of who may change what.

// rights is the scopes that govern one type of thing.
type rights struct{ list, read, create, update, remove *Scope }

func formanceRights(plural, singular string) rights {
	scope := func(name string) *Scope { return builtin("organization:" + name) }
	return rights{scope("List" + plural), scope("Read" + singular), scope("Create" + singular), scope("Update" + singular), scope("Delete" + singular)}
}

func plainRights(noun string) rights {
	scope := func(verb string) *Scope { return builtin(noun + ":" + verb) }
	return rights{scope("Read"), scope("Read"), scope("Create"), scope("Update"), scope("Delete")}
}

type kindRules struct {
	rights
	prefix  string
	parents []Kind
	reaches []Reach
}

var kinds = map[Kind]kindRules{
	KindSystem: {reaches: []Reach{Self, TopLevel, All, Tagged}},
	KindOrganization: {plainRights("organization"), "org_", []Kind{KindSystem, KindOrganization},
		[]Reach{Self, SelfAndDescendants, Descendants, Tagged}},
	KindFolder:      {plainRights("folder"), "fld_", []Kind{KindOrganization, KindFolder}, []Reach{Self}},
	KindProject:     {plainRights("project"), "prj_", []Kind{KindOrganization, KindFolder}, []Reach{Self}},
	KindStack:       {formanceRights("Stacks", "Stack"), "stk_", []Kind{KindOrganization, KindFolder, KindProject}, []Reach{Self}},
	KindEnvironment: {plainRights("environment"), "env_", []Kind{KindOrganization, KindFolder, KindProject}, []Reach{Self}},
}

var (
	userRights       = formanceRights("Users", "User")
	stackUserRights  = formanceRights("StackUsers", "StackUser")
	policyRights     = formanceRights("Policies", "Policy")
	invitationRights = formanceRights("Invitations", "Invitation")
	subjectRights    = map[SubjectKind]rights{Group: plainRights("group"), ServiceAccount: formanceRights("Clients", "Client")}

	memberGet      = builtin("iam.member.get")
	memberAdd      = builtin("iam.member.add")
	memberRemove   = builtin("iam.member.remove")
	roleGet        = builtin("iam.role.get")
	roleList       = builtin("iam.role.list")
	accessCheck    = builtin("access:Check")
	readLogs       = builtin("organization:ReadLogs")
	readUsage      = builtin("usage:Read")
	enableStack    = builtin("organization:EnableStack")
	disableStack   = builtin("organization:DisableStack")
	restoreStack   = builtin("organization:RestoreStack")
	upgradeStack   = builtin("organization:UpgradeStack")
	createTopLevel = builtin("system:CreateOrganization")
	manageSystem   = builtin("system:Manage")
	stackServices  = named("stack:Read stack:Write")
)

// way is one sufficient set of scopes on one node.
type way struct {
	on     *node
	scopes []*Scope
}

func on(n *node, scopes ...*Scope) way { return way{n, scopes} }

type verb string

const (
	list   verb = "list"
	read   verb = "read"
	add    verb = "add"
	change verb = "change"
	remove verb = "remove"
)

func (r rights) to(do verb) *Scope {
	switch do {
	case list:
		return r.list
	case read:
		return r.read
	case add:
		return r.create
	case change:
		return r.update
	}
	return r.remove
}

// A change both gives and takes, so with the iam scopes it needs both.
var iamRights = map[verb][]*Scope{
	list: {memberGet}, read: {memberGet}, add: {memberAdd}, change: {memberAdd, memberRemove}, remove: {memberRemove},
}

// bindingWays lists the ways to be allowed to handle a binding, or a membership, on a node.
func bindingWays(do verb, n *node, member bool) []way {
	ways := []way{on(n, iamRights[do]...)}
	switch {
	case n.org == nil:
	case do == list || do == read || member && n.Kind == KindOrganization:
		ways = append(ways, on(n.org, userRights.to(do)))
	default:
		ways = append(ways, on(n.org, userRights.update))
	}
	if n.Kind == KindStack {
		ways = append(ways, on(n, stackUserRights.to(do)))
	}
	if do == read {
		ways = append(ways, bindingWays(list, n, member)...)
	}
	return ways
}

func askWays(n *node) []way { return []way{on(n, accessCheck), on(n, memberGet)} }

func createWay(kind Kind, parent *node) way {
	if parent.Kind == KindSystem {
		return on(parent, createTopLevel)
	}
	return on(parent, kinds[kind].create)
}

// can reports whether any of the ways is open to the caller.
func (v *View) can(ways ...way) bool {
	return slices.ContainsFunc(ways, func(w way) bool {
		return !slices.ContainsFunc(w.scopes, func(scope *Scope) bool { return !v.holds(scope, w.on) })
	})
}

// require refuses unless one of the ways is open to the caller. The first way's node is what
// the refusal speaks of.
func (v *View) require(action string, ways ...way) error {
	if v.can(ways...) {
		return nil
	}
	refusal := &Error{Code: Forbidden}
	var needs []string
	for _, w := range ways {
		var names []string
		for _, scope := range w.scopes {
			names = append(names, scope.Name)
		}
		where := "there"
		if w.on != ways[0].on {
			where = "on its organization"
		}
		if need := strings.Join(names, " and ") + " " + where; !slices.Contains(needs, need) {
			needs, refusal.Missing = append(needs, need), append(refusal.Missing, names...)
		}
	}
	refusal.Message = fmt.Sprintf("%s may not %s %s: that needs %s. Ask an administrator for it, or sign in as someone who holds it",
		v.state.Label(v.caller.ID), action, v.name(ways[0].on), strings.Join(needs, ", or "))
	return refusal
}

// ParentKinds lists the kinds of node that can hold one of a kind.
func ParentKinds(kind Kind) []Kind { return kinds[kind].parents }
