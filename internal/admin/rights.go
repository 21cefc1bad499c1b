package admin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// This file is the table of who may change what.

// rights is the scopes that govern one type of thing.
type rights struct{ list, read, create, update, remove *catalog.Scope }

func organizationScope(name string) *catalog.Scope { return catalog.MustScope("organization:" + name) }

func formanceRights(plural, singular string) rights {
	return rights{
		list:   organizationScope("List" + plural),
		read:   organizationScope("Read" + singular),
		create: organizationScope("Create" + singular),
		update: organizationScope("Update" + singular),
		remove: organizationScope("Delete" + singular),
	}
}

func plainRights(noun string) rights {
	scope := func(verb string) *catalog.Scope { return catalog.MustScope(noun + ":" + verb) }
	return rights{scope("Read"), scope("Read"), scope("Create"), scope("Update"), scope("Delete")}
}

var nodeRights = map[access.Kind]rights{
	access.KindOrganization: plainRights("organization"),
	access.KindFolder:       plainRights("folder"),
	access.KindProject:      plainRights("project"),
	access.KindStack:        formanceRights("Stacks", "Stack"),
	access.KindEnvironment:  plainRights("environment"),
}

var (
	userRights       = formanceRights("Users", "User")
	stackUserRights  = formanceRights("StackUsers", "StackUser")
	policyRights     = formanceRights("Policies", "Policy")
	invitationRights = formanceRights("Invitations", "Invitation")
	subjectRights    = map[access.SubjectKind]rights{
		access.Group:          plainRights("group"),
		access.ServiceAccount: formanceRights("Clients", "Client"),
	}

	memberGet      = catalog.MustScope("iam.member.get")
	memberAdd      = catalog.MustScope("iam.member.add")
	memberRemove   = catalog.MustScope("iam.member.remove")
	roleGet        = catalog.MustScope("iam.role.get")
	roleList       = catalog.MustScope("iam.role.list")
	accessCheck    = catalog.MustScope("access:Check")
	readLogs       = catalog.MustScope("organization:ReadLogs")
	readUsage      = catalog.MustScope("usage:Read")
	enableStack    = catalog.MustScope("organization:EnableStack")
	disableStack   = catalog.MustScope("organization:DisableStack")
	restoreStack   = catalog.MustScope("organization:RestoreStack")
	upgradeStack   = catalog.MustScope("organization:UpgradeStack")
	createTopLevel = catalog.MustScope("system:CreateOrganization")
	manageSystem   = catalog.MustScope("system:Manage")
	stackServices  = catalog.MustSet("stack:Read stack:Write")
)

// way is one sufficient set of scopes on one node.
type way struct {
	on     *access.TreeNode
	scopes []*catalog.Scope
}

func on(n *access.TreeNode, scopes ...*catalog.Scope) way { return way{n, scopes} }

type verb string

const (
	list   verb = "list"
	read   verb = "read"
	add    verb = "add"
	change verb = "change"
	remove verb = "remove"
)

func (r rights) to(do verb) *catalog.Scope {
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
var iamRights = map[verb][]*catalog.Scope{
	list:   {memberGet},
	read:   {memberGet},
	add:    {memberAdd},
	change: {memberAdd, memberRemove},
	remove: {memberRemove},
}

// bindingWays lists the ways to be allowed to handle a binding, or a membership, on a node.
func bindingWays(do verb, n *access.TreeNode, member bool) []way {
	ways := []way{on(n, iamRights[do]...)}
	switch {
	case n.Org() == nil:
	case do == list || do == read || member && n.Kind == access.KindOrganization:
		ways = append(ways, on(n.Org(), userRights.to(do)))
	default:
		ways = append(ways, on(n.Org(), userRights.update))
	}
	if n.Kind == access.KindStack {
		ways = append(ways, on(n, stackUserRights.to(do)))
	}
	if do == read {
		ways = append(ways, bindingWays(list, n, member)...)
	}
	return ways
}

func askWays(n *access.TreeNode) []way { return []way{on(n, accessCheck), on(n, memberGet)} }

func createWay(kind access.Kind, parent *access.TreeNode) way {
	if parent.Kind == access.KindSystem {
		return on(parent, createTopLevel)
	}
	return on(parent, nodeRights[kind].create)
}

// can reports whether any of the ways is open to the caller.
func (v *View) can(ways ...way) bool {
	return slices.ContainsFunc(ways, func(w way) bool {
		return !slices.ContainsFunc(w.scopes, func(scope *catalog.Scope) bool { return !v.holds(scope, w.on) })
	})
}

// require refuses unless one of the ways is open to the caller. The first way's node is what
// the refusal speaks of.
func (v *View) require(action string, ways ...way) error {
	if v.required != nil {
		v.required[action] = slices.Clone(ways)
	}
	if v.can(ways...) {
		return nil
	}
	refusal := &refuse.Error{Code: refuse.Forbidden}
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
			needs = append(needs, need)
			refusal.Missing = append(refusal.Missing, names...)
		}
	}
	refusal.Message = fmt.Sprintf("%s may not %s %s: that needs %s. Ask an administrator for it, or sign in as someone who holds it",
		v.state.Label(v.caller.ID), action, v.name(ways[0].on), strings.Join(needs, ", or "))
	return refusal
}
