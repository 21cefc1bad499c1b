package access

// excerpt collects records together with all that they refer to.
type excerpt struct {
	state   *State
	records Records
	seen    map[Key]bool
	// Subjects and bindings are most of a state, so they are tracked by pointer.
	subjects map[*subject]bool
	own      map[*Binding]bool // those that addAccessOf added
}

func newExcerpt(s *State) *excerpt {
	x := &excerpt{state: s, seen: map[Key]bool{}, subjects: map[*subject]bool{}, own: map[*Binding]bool{}}
	x.records.Products = s.Products()
	return x
}

func (x *excerpt) has(key Key) bool { return x.seen[key] }

func (x *excerpt) add(record Record) bool {
	key := record.Key()
	if x.seen[key] {
		return false
	}
	x.seen[key] = true
	x.records.Add(record)
	return true
}

func (x *excerpt) addNode(n *node) {
	for n != nil && x.add(n.Node) {
		n = n.parent
	}
}

func (x *excerpt) addDefaults(n *Node) {
	x.addPolicy(n.DefaultPolicy)
	x.addPolicy(n.DefaultStackPolicy)
}

func (x *excerpt) addPolicy(id PolicyID) {
	if p := x.state.policies[id]; p != nil && id >= firstCustomID {
		x.add(p.Policy)
	}
}

func (x *excerpt) addSubject(u *subject) {
	if !x.subjects[u] {
		x.subjects[u] = true
		x.records.Add(u.Subject)
	}
}

func (x *excerpt) addPlace(group, member *subject) {
	x.addSubject(group)
	x.addSubject(member)
	x.add(&GroupMember{group.ID, member.ID})
}

func (x *excerpt) addAccessOf(u *subject) {
	x.addSubject(u)
	for holder := range u.andGroups() {
		if holder != u {
			x.addPlace(holder, u)
		}
		for _, h := range holder.held {
			x.own[h.binding] = true
			x.records.Add(h.binding)
			x.addNode(x.state.nodes[h.binding.Node])
			x.addPolicy(h.binding.Policy)
		}
	}
}
