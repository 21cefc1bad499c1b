package access

import (
	"cmp"
	"slices"
)

// Node reads a node by id or path.
func (v *View) Node(ref string) (*Node, error) {
	n, err := v.node(ref)
	switch {
	case err != nil:
		return nil, err
	case v.canRead(n):
		return n.Node, nil
	case string(n.ID) != ref:
		return nil, noSuchNode(ref)
	}
	return nil, v.require("read", on(n, kinds[n.Kind].read))
}

// Locate turns a path into an id for a caller who has a grant there, even one that cannot read the node.
func (v *View) Locate(ref string) (ID, error) {
	n, err := v.node(ref)
	if err != nil {
		return "", err
	}
	return n.ID, nil
}

// Nodes lists the readable nodes below one, of one kind or of any.
func (v *View) Nodes(ref string, kind Kind) ([]*Node, error) {
	top, err := v.listable(ref)
	if err != nil {
		return nil, err
	}
	if _, known := kinds[kind]; !known && kind != "" {
		return nil, unknownKind(kind)
	}
	return slices.DeleteFunc(v.state.Subtree(top.ID)[1:], func(n *Node) bool {
		return kind != "" && n.Kind != kind || !v.canRead(v.state.nodes[n.ID])
	}), nil
}

// DeletedStacks lists the readable deleted stacks of an organization.
func (v *View) DeletedStacks(org ID) ([]*DeletedStack, error) {
	top, err := v.listable(string(org), KindOrganization)
	if err != nil {
		return nil, err
	}
	var all []*DeletedStack
	for n := range top.subtree() {
		if n.org == top && v.canRead(imagine(n, &Node{Kind: KindStack})) {
			all = append(all, owned[*DeletedStack](n)...)
		}
	}
	return all, nil
}

var memberKinds = []Kind{KindOrganization, KindStack, KindEnvironment}

// Member reads a user's membership of a node.
func (v *View) Member(ref, user string) (*Binding, error) {
	n, err := v.node(ref, memberKinds...)
	if err != nil {
		return nil, err
	}
	u := v.state.findSubject(user)
	if u != v.caller || u.membership(n) == nil {
		if err := v.require("read the members of", bindingWays(read, n, true)...); err != nil {
			return nil, err
		}
	}
	if u == nil || u.membership(n) == nil {
		return nil, Refuse(NotFound, "%q is not a member of %s", user, v.name(n))
	}
	return u.membership(n), nil
}

// Bindings lists the readable memberships, or other bindings, that are anchored on a node, by id.
func (v *View) Bindings(ref string, members bool) ([]*Binding, error) {
	n, err := v.listable(ref)
	if err != nil {
		return nil, err
	}
	var all []*Binding
	everyone := v.can(bindingWays(read, n, members)...)
	for b := range n.anchored() {
		if b.Member == members && (everyone || b.Subject == v.caller.ID) {
			all = append(all, b)
		}
	}
	slices.SortFunc(all, func(a, b *Binding) int { return cmp.Compare(a.ID, b.ID) })
	return all, nil
}

// Roster reads all memberships of a node, in no order, or none: a part would look like drift.
func (v *View) Roster(ref string) (*Node, []*Binding, error) {
	n, err := v.node(ref, memberKinds...)
	if err != nil {
		return nil, nil, err
	}
	if err := v.require("list the members of", bindingWays(read, n, true)...); err != nil {
		return nil, nil, err
	}
	return n.Node, n.memberships(), nil
}

func (n *node) memberships() (all []*Binding) {
	for b := range n.anchored() {
		if b.Member {
			all = append(all, b)
		}
	}
	return all
}

func (v *View) binding(id ID) (*Binding, *node, error) {
	b := v.state.Binding(id)
	if b == nil {
		return nil, nil, Refuse(NotFound, "there is no binding %q; check the id", id)
	}
	v.target = v.state.nodes[b.Node]
	return b, v.target, nil
}

// Binding reads a binding.
func (v *View) Binding(id ID) (*Binding, error) {
	b, n, err := v.binding(id)
	if err == nil && b.Subject != v.caller.ID {
		err = v.require("read the bindings of", bindingWays(read, n, b.Member)...)
	}
	if err != nil {
		return nil, err
	}
	return b, nil
}

func policyReadWays(org *node) []way {
	return []way{on(org, policyRights.read), on(org, policyRights.list), on(org, roleGet), on(org, roleList)}
}

// policy resolves a policy's id or protected name. With org set, it must be bindable there.
func (v *View) policy(ref string, org ID) (*Policy, *node, error) {
	p, err := v.state.Policy(ref)
	if err == nil && org != "" && !v.state.offers(p, v.state.nodes[org]) {
		err = noSuchPolicy(p.ID)
	}
	if err != nil {
		return nil, nil, Refuse(NotFound, "%s", err)
	}
	if !p.Protected() {
		v.target = v.state.nodes[p.Organization]
	}
	return p, v.target, nil
}

// offers reports whether a policy can be bound on a node.
func (s *State) offers(p *Policy, n *node) bool {
	return n != nil && (p.Protected() || n.standsIn(p.Organization))
}

// Policy reads a policy. Protected ones are the same for everyone, and open to all who are signed in.
func (v *View) Policy(ref string, org ID) (*Policy, error) {
	p, owner, err := v.policy(ref, org)
	if err == nil && !p.Protected() && (org == "" || !v.can(policyReadWays(v.state.nodes[org])...)) {
		err = v.require("read the policies of", policyReadWays(owner)...)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// Policies lists the readable policies that can be bound on a node, by id.
func (v *View) Policies(ref string) ([]*Policy, error) {
	n, err := v.listable(ref)
	if err != nil {
		return nil, err
	}
	all := v.state.ProtectedPolicies()
	if v.can(policyReadWays(n)...) {
		for org := n.org; org != nil; org = org.parent.org {
			all = append(all, owned[*Policy](org)...)
		}
	}
	slices.SortFunc(all, func(a, b *Policy) int { return cmp.Compare(a.ID, b.ID) })
	return all, nil
}

func subjectReadWays(kind SubjectKind, org *node) []way {
	return []way{on(org, subjectRights[kind].read), on(org, subjectRights[kind].list)}
}

// Subject reads a group or a service account.
func (v *View) Subject(kind SubjectKind, id ID) (*Subject, error) {
	u, org, err := v.subjectOf(kind, id)
	if err == nil && u != v.caller {
		err = v.require("read the "+kind.noun()+"s of", subjectReadWays(kind, org)...)
	}
	if err != nil {
		return nil, err
	}
	return u.Subject, nil
}

// GroupMember reads a subject's place in a group.
func (v *View) GroupMember(group ID, member string) (*GroupMember, error) {
	if _, err := v.Subject(Group, group); err != nil {
		return nil, err
	}
	u := v.state.findSubject(member)
	if _, there := v.state.subject(group).members[u]; !there {
		return nil, Refuse(NotFound, "%q is not in %s", member, v.state.Label(group))
	}
	return &GroupMember{group, u.ID}, nil
}

// Subjects lists the readable groups or service accounts of an organization, by id.
func (v *View) Subjects(kind SubjectKind, ref string) ([]*Subject, error) {
	org, err := v.listable(ref, KindOrganization, KindSystem)
	if err != nil {
		return nil, err
	}
	everyone := v.can(subjectReadWays(kind, org)...)
	return slices.DeleteFunc(owned[*Subject](org), func(u *Subject) bool {
		return u.Kind != kind || !everyone && u.ID != v.caller.ID
	}), nil
}

func (v *View) credential(id ID) (*Credential, error) {
	if c := v.state.credentials[id]; c != nil {
		return c, nil
	}
	return nil, Refuse(NotFound, "there is no secret or federated identity %q; check the id", id)
}

// Credential reads a credential, without its hash.
func (v *View) Credential(id ID) (*Credential, error) {
	c, err := v.credential(id)
	if err == nil {
		_, err = v.Subject(ServiceAccount, c.Account)
	}
	if err != nil {
		return nil, err
	}
	return c.Redacted(), nil
}

// Credentials lists a service account's credentials, without their hashes.
func (v *View) Credentials(account ID) ([]*Credential, error) {
	if _, err := v.Subject(ServiceAccount, account); err != nil {
		return nil, err
	}
	all := v.state.CredentialsOf(account)
	for i, c := range all {
		all[i] = c.Redacted()
	}
	return all, nil
}

func invitationReadWays(org *node) []way {
	return []way{on(org, invitationRights.read), on(org, invitationRights.list)}
}

func noSuchInvitation(id ID) error {
	return Refuse(NotFound, "there is no invitation %q for you; check the id, and that you are signed in with the invited address", id)
}

func (v *View) invitation(id, org ID) (*Invitation, *node, error) {
	i := v.state.invitations[id]
	if i == nil || org != "" && i.Organization != org {
		return nil, nil, noSuchInvitation(id)
	}
	v.target = v.state.nodes[i.Organization]
	return i, v.target, nil
}

// Invitation reads an invitation.
func (v *View) Invitation(id ID) (*Invitation, error) {
	i, org, err := v.invitation(id, "")
	if err == nil && i.User != v.caller.ID {
		err = v.require("read the invitations of", invitationReadWays(org)...)
	}
	if err != nil {
		return nil, err
	}
	return i, nil
}

// Invitations lists the readable invitations of an organization, by id.
func (v *View) Invitations(ref string) ([]*Invitation, error) {
	org, err := v.listable(ref, KindOrganization)
	if err != nil {
		return nil, err
	}
	everyone := v.can(invitationReadWays(org)...)
	return slices.DeleteFunc(owned[*Invitation](org), func(i *Invitation) bool { return !everyone && i.User != v.caller.ID }), nil
}

// OwnInvitations lists the invitations that are addressed to the caller, by id.
func (v *View) OwnInvitations() []*Invitation {
	return slices.DeleteFunc(v.state.AllInvitations(), func(i *Invitation) bool { return i.User != v.caller.ID })
}

// Product reads a product. Products are part of the catalog, which is open to all who are signed in.
func (v *View) Product(name string) (*Product, error) {
	if p := v.state.products[name]; p != nil {
		return p, nil
	}
	return nil, Refuse(NotFound, "there is no product %q; check the name", name)
}
