package access

import "slices"

// This file keeps a State's indexes in step with its records.

// nodeSlot returns the place of a node, and makes it if the node's record has yet to come.
func (s *State) nodeSlot(id ID) *TreeNode {
	n := s.nodes[id]
	if n == nil {
		s.lastOrdinal++
		n = &TreeNode{ordinal: s.lastOrdinal, Node: &Node{ID: id}}
		s.nodes[id] = n
		s.listed.insert(n, byNodeID(id))
	}
	return n
}

func (s *State) unlink(n *TreeNode) {
	if n.parent != nil {
		n.parent.children.remove(n.place)
		n.parent.suborgs.remove(n.place)
		s.named.remove(n.place)
	}
}

func (r *Node) putIn(s *State) {
	n := s.nodeSlot(r.ID)
	s.unlink(n)
	n.Node = r
	if r.Parent == "" {
		return
	}
	parent := s.nodeSlot(r.Parent)
	n.folded = FoldName(r.Name)
	parent.children.insert(n, n.place)
	s.named.insert(n, n.place)
	if r.Kind == KindOrganization {
		parent.suborgs.insert(n, n.place)
	}
	if n.parent == parent {
		return
	}
	if n.parent == nil {
		n.usage[TallyNodes]++
	}
	n.parent.countAll(n.usage, -1)
	n.parent = parent
	n.parent.countAll(n.usage, 1)
	for below := range n.Subtree() {
		below.org = below.parent.org
		if below.Kind == KindOrganization {
			below.org = below
		}
	}
}

func (r *Node) removeFrom(s *State) {
	n := s.nodes[r.ID]
	n.parent.countAll(n.usage, -1)
	n.usage = Usage{}
	s.unlink(n)
	n.parent = nil // so that what was below it is not subtracted twice
	delete(s.nodes, r.ID)
	s.listed.remove(byNodeID(r.ID))
}

func (s *State) own(owner ID, record Record) {
	n := s.nodes[owner]
	if n == nil {
		return
	}
	key := record.Key()
	if n.owned == nil {
		n.owned = map[Table]map[string]Record{}
	}
	if n.owned[key.Table] == nil {
		n.owned[key.Table] = map[string]Record{}
	}
	if n.owned[key.Table][key.ID] == nil {
		s.count(record, 1)
	}
	n.owned[key.Table][key.ID] = record
}

func (s *State) disown(owner ID, record Record) {
	key := record.Key()
	if n := s.nodes[owner]; n != nil && n.owned[key.Table][key.ID] != nil {
		s.count(record, -1)
		delete(n.owned[key.Table], key.ID)
	}
}

func (r *DeletedStack) putIn(s *State) {
	s.deletedStacks[r.Stack.ID] = r
	s.own(r.Stack.Parent, r)
}

func (r *DeletedStack) removeFrom(s *State) {
	delete(s.deletedStacks, r.Stack.ID)
	s.disown(r.Stack.Parent, r)
}

func (r *Policy) putIn(s *State) {
	slot := s.policies[r.ID]
	if slot == nil {
		slot = &policySlot{}
		s.policies[r.ID] = slot
	}
	slot.Policy = r
	slot.scopes = r.Scopes
	if r.Protected() {
		s.protected[r.Name] = slot
	}
	s.own(r.Organization, r)
}

func (r *Policy) removeFrom(s *State) {
	delete(s.policies, r.ID)
	if r.Protected() {
		delete(s.protected, r.Name)
	}
	s.disown(r.Organization, r)
}

func (r *Subject) putIn(s *State) {
	u := s.Principal(r.ID)
	if u == nil {
		u = &Principal{}
		u.held = u.few[:0]
		s.subjects[r.ID] = u
		if r.Kind == User {
			s.count(r, 1)
		}
	}
	u.Subject = r
	if r.Kind == User {
		s.users[r.Name] = u
	} else {
		s.own(r.Organization, r)
	}
}

func (r *Subject) removeFrom(s *State) {
	delete(s.subjects, r.ID)
	if r.Kind == User {
		delete(s.users, r.Name)
		s.count(r, -1)
	}
	s.disown(r.Organization, r)
}

func (r *GroupMember) putIn(s *State) {
	group := s.Principal(r.Group)
	member := s.Principal(r.Subject)
	if group.members == nil {
		group.members = &ordered[seat]{}
	}
	if group.members.insert(seat{member, r.Declared}, seatAt(member.Position())) {
		member.groups = append(member.groups, group)
		s.count(r, 1)
	}
}

func (r *GroupMember) removeFrom(s *State) {
	group := s.Principal(r.Group)
	member := s.Principal(r.Subject)
	if group.members != nil && group.members.remove(seatAt(member.Position())) {
		s.count(r, -1)
	}
	member.groups = slices.DeleteFunc(member.groups, func(g *Principal) bool { return g == group })
}

func (r *Binding) putIn(s *State) {
	r.removeFrom(s)
	n := s.nodes[r.Node]
	u := s.Principal(r.Subject)
	if !n.binds(r.Policy) {
		s.policies[r.Policy].anchors.insert(n, byNodeID(n.ID))
	}
	bound := Bound{u, r}
	n.bindings.insert(bound, placeOf(r.Terms(), bound.Position()))
	s.hold(r, u, n)
}

// hold enters a binding everywhere but in the ordered lists.
func (s *State) hold(b *Binding, u *Principal, n *TreeNode) {
	s.bindings[b.ID] = b
	n.count(TallyBindings, 1)
	u.anchors |= 1 << (n.ordinal % 64)
	u.held = slices.Insert(u.held, u.before(n.ordinal+1), s.heldOf(b, n))
}

func (r *Binding) removeFrom(s *State) {
	old := s.bindings[r.ID]
	if old == nil {
		return
	}
	n := s.nodes[old.Node]
	u := s.Principal(old.Subject)
	n.bindings.remove(placeOf(old.Terms(), Bound{u, old}.Position()))
	if slot := s.policies[old.Policy]; slot != nil && !n.binds(old.Policy) {
		slot.anchors.remove(byNodeID(n.ID))
	}
	delete(s.bindings, r.ID)
	n.count(TallyBindings, -1)
	u.held = slices.DeleteFunc(u.held, func(h held) bool { return h.binding == old })
}

func (r *Credential) putIn(s *State) {
	r.removeFrom(s)
	s.credentials[r.ID] = r
	s.count(r, 1)
	account := s.Principal(r.Account)
	if account.credentials == nil {
		account.credentials = map[ID]*Credential{}
	}
	account.credentials[r.ID] = r
}

func (r *Credential) removeFrom(s *State) {
	if s.credentials[r.ID] != nil {
		s.count(r, -1)
	}
	delete(s.credentials, r.ID)
	delete(s.Principal(r.Account).credentials, r.ID)
}

func (r *Invitation) putIn(s *State) {
	r.removeFrom(s)
	s.invitations[r.ID] = r
	for _, party := range []ID{r.User, r.Sender} {
		s.involving.add(party, r.ID, r)
	}
	s.own(r.Organization, r)
}

func (r *Invitation) removeFrom(s *State) {
	old := s.invitations[r.ID]
	if old == nil {
		return
	}
	for _, party := range []ID{old.User, old.Sender} {
		s.involving.remove(party, r.ID)
	}
	delete(s.invitations, r.ID)
	s.disown(r.Organization, r)
}

func (r *Product) putIn(s *State) {
	r.removeFrom(s)
	s.products[r.Name] = r
	for _, scope := range r.Scopes {
		s.Register(scope)
	}
}

func (r *Product) removeFrom(s *State) {
	if old := s.products[r.Name]; old != nil {
		for _, scope := range old.Scopes {
			s.Unregister(scope)
		}
	}
	delete(s.products, r.Name)
}

func (r *Counter) putIn(s *State)  { s.counter = r }
func (*Counter) removeFrom(*State) {}
