package admin

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// This file finds one's way in the tree. What it costs follows the size of a page, not that of an organization.

// Place resolves a node that the caller may know of.
func (v *View) Place(ref string) (*access.TreeNode, error) {
	n, err := v.node(ref)
	if err != nil || !v.knows(n) {
		return nil, v.noSuchNode(ref)
	}
	return n, nil
}

// Knows reports whether Place would give the caller a node.
func (v *View) Knows(n *access.TreeNode) bool { return v.knows(n) }

// anchors lists the nodes on which the caller or a group of theirs is bound, each with whether that reaches past its organization.
func (v *View) anchors() map[*access.TreeNode]bool {
	all := map[*access.TreeNode]bool{}
	for holder := range v.caller.AndGroups() {
		for b := range holder.Bindings() {
			n := v.state.TreeNode(b.Node)
			all[n] = all[n] || b.Reach != access.Self
		}
	}
	return all
}

// Footholds lists, by path, the organizations that the caller knows, and the other nodes that they know though not the one above.
func (v *View) Footholds() []*access.TreeNode {
	found := map[*access.TreeNode]string{}
	for anchor, reachesFar := range v.anchors() {
		for n := range anchor.AndOrganizations() {
			isInner := n.Kind != access.KindOrganization && (n.Kind == access.KindSystem || v.knows(n.Above()))
			if !isInner && v.knows(n) {
				found[n] = access.FoldName(n.Path())
			}
			if !reachesFar {
				break
			}
		}
	}
	return slices.SortedFunc(maps.Keys(found), func(a, b *access.TreeNode) int { return cmp.Compare(found[a], found[b]) })
}

// Children lists the first visible children of a node, from a name on.
func (v *View) Children(n *access.TreeNode, start string, size int) []*access.TreeNode {
	seesKind := func(kind access.Kind) bool { return v.sees(access.Imagine(n, &access.Node{Kind: kind})) }
	inner := []access.Kind{access.KindFolder, access.KindProject, access.KindStack, access.KindEnvironment}
	if slices.ContainsFunc(inner, seesKind) || v.can(guardrailReadWays(n)...) {
		return access.Take(access.Keep(n.ChildrenFrom(start), v.sees), size)
	}
	candidates := slices.AppendSeq(slices.Collect(n.SubOrganizations()), maps.Keys(v.anchors()))
	candidates = slices.DeleteFunc(candidates, func(child *access.TreeNode) bool {
		return child.Above() != n || access.FoldName(child.Name) < access.FoldName(start) || !v.sees(child)
	})
	slices.SortFunc(candidates, func(a, b *access.TreeNode) int { return cmp.Compare(access.FoldName(a.Name), access.FoldName(b.Name)) })
	return access.Take(slices.Values(slices.Compact(candidates)), size)
}

// FindNodes lists some visible nodes whose name starts with a text, or the one with that path.
func (v *View) FindNodes(text string, size int) []*access.TreeNode {
	found := access.Take(access.Keep(v.state.NodesStarting(text), v.sees), size)
	if n := v.state.FindNode(text); n != nil && v.knows(n) && !slices.Contains(found, n) {
		found = slices.Insert(found, 0, n)
	}
	return found
}

// FindSubjects lists some users whose address starts with a text, and groups and service accounts whose name holds it,
// of those that the caller could list.
func (v *View) FindSubjects(text string, size int) []*access.Principal {
	first := access.Least[*access.Principal]{Size: size, Compare: access.ComparePrincipals}
	prefix := access.FoldAddress(text)
	starts := func(b access.Bound) bool { return strings.HasPrefix(b.Who.Name, prefix) }
	for _, n := range slices.AppendSeq(v.Footholds(), maps.Keys(v.anchors())) {
		for _, u := range access.Owned[*access.Subject](n) {
			if strings.Contains(access.FoldName(u.Name), access.FoldName(text)) && v.can(subjectReadWays(u.Kind, n)...) {
				first.Add(slices.Values([]*access.Principal{v.state.Principal(u.ID)}))
			}
		}
		if !v.readsBindings(n) {
			continue
		}
		for t := range n.TermsInUse() {
			first.Add(access.SubjectsOf(access.While(n.BoundFrom(t, access.Position{Kind: access.User, Ref: prefix}), starts)))
		}
	}
	if u := v.state.FindSubject(text); u != nil && v.mayMeet(u) {
		first.Add(slices.Values([]*access.Principal{u}))
	}
	return first.Items
}

// GroupsAndAccounts lists the readable ones of an organization, by name.
func (v *View) GroupsAndAccounts(org *access.TreeNode) []*access.Subject {
	readable := map[access.SubjectKind]bool{}
	for kind := range subjectRights {
		readable[kind] = v.can(subjectReadWays(kind, org)...)
	}
	all := slices.DeleteFunc(access.Owned[*access.Subject](org), func(u *access.Subject) bool { return !readable[u.Kind] })
	slices.SortFunc(all, func(a, b *access.Subject) int { return cmp.Compare(access.FoldName(a.Name), access.FoldName(b.Name)) })
	return all
}

// GroupMembers yields a group's members from a position on, and reports whether the caller may read them.
func (v *View) GroupMembers(group *access.Principal, start access.Position) (iter.Seq[*access.Principal], bool) {
	if group.Kind != access.Group || !v.can(subjectReadWays(access.Group, v.state.TreeNode(group.Organization))...) {
		return slices.Values([]*access.Principal{}), false
	}
	return group.MembersFrom(start), true
}

// SubjectLabel names a subject, by id to a caller who may not learn its name.
func (v *View) SubjectLabel(u *access.Principal) string { return v.label(u) }

// PolicyLabel names a policy that is used on a node, by id to a caller who may not learn its name.
func (v *View) PolicyLabel(id catalog.PolicyID, n *access.TreeNode) string {
	return v.policyLabel(v.state.PolicyByID(id), n)
}
