package access

// Tx plans one write. Its methods read the state as it was before the write, check the caller's
// rights and collect changes; the state itself is untouched until the caller applies them.
type Tx struct {
	*View
	changes []Change
	places  map[Key]int // of each record in changes
	// authority is whose scopes must cover what the write gives: the caller's, except that an
	// invitation is accepted on its sender's.
	authority *View
	unjudged  map[Key]bool // the creator's binding
	users     map[string]*subject
}

// Begin starts a write by the caller.
func (s *State) Begin(caller ID, now Time) *Tx {
	view := s.As(caller, now)
	return &Tx{View: view, authority: view, places: map[Key]int{}, unjudged: map[Key]bool{}, users: map[string]*subject{}}
}

// Changes ends the write. It is the only way to get at the changes, and it applies the escalation rule.
func (tx *Tx) Changes() ([]Change, error) {
	j := newJudge(tx.authority, tx.changes)
	for _, c := range tx.changes {
		if c.After != nil && !tx.unjudged[c.After.Key()] {
			c.After.gives(j, c.Before)
		}
	}
	if err := j.verdict(); err != nil {
		return nil, err
	}
	return tx.changes, nil
}

// Target returns the existing node that the write is about, as far as it got, or system.
func (tx *Tx) Target() ID {
	n := tx.target
	for n != nil && n.ordinal == 0 {
		n = n.parent
	}
	if n == nil {
		return System
	}
	return n.ID
}

func (tx *Tx) record(c Change) {
	key := c.Record().Key()
	if i, again := tx.places[key]; again {
		tx.changes[i].After = c.After
		return
	}
	tx.places[key] = len(tx.changes)
	tx.changes = append(tx.changes, c)
}

func (tx *Tx) create(record Record)         { tx.record(Change{After: record}) }
func (tx *Tx) replace(before, after Record) { tx.record(Change{before, after}) }
func (tx *Tx) delete(record Record)         { tx.record(Change{Before: record}) }

// pending returns a record as this write has left it so far, or as it was if the write has not touched it.
func pending[T Record](tx *Tx, before T) T {
	if i, ok := tx.places[before.Key()]; ok {
		if after, ok := tx.changes[i].After.(T); ok {
			return after
		}
	}
	return before
}

// deleted reports whether this write removes the record.
func (tx *Tx) deleted(record Record) bool {
	i, ok := tx.places[record.Key()]
	return ok && tx.changes[i].After == nil
}

// count returns a copy of the counter that this write will store.
func (tx *Tx) count() *Counter {
	next := *pending(tx, tx.state.counter)
	tx.replace(tx.state.counter, &next)
	return &next
}

// EnsureUser returns the user with an address, and makes one if there is none. A user alone holds nothing.
func (tx *Tx) EnsureUser(address string) (*Subject, error) {
	u, err := tx.userAt(address)
	if err != nil {
		return nil, err
	}
	return u.Subject, nil
}

func (tx *Tx) userAt(address string) (*subject, error) {
	folded, err := ParseAddress(address)
	if err != nil {
		return nil, err
	}
	if u := tx.state.subjects[folded]; u != nil {
		return u, nil
	}
	if tx.users[folded] == nil {
		record := &Subject{ID: NewID(subjectPrefixes[User]), Kind: User, Name: folded, CreatedAt: tx.now}
		tx.users[folded] = &subject{Subject: record}
		tx.create(record)
	}
	return tx.users[folded], nil
}

// user resolves a user's id or address.
func (tx *Tx) user(ref string) (*subject, error) {
	if SubjectKindOf(ID(ref)) != User {
		return tx.userAt(ref)
	}
	if u := tx.state.subjects[ref]; u != nil {
		return u, nil
	}
	return nil, Refuse(NotFound, "there is no user %q; check the id, or use the e-mail address", ref)
}

// grantee resolves a subject that is to get access on n, and checks that it can.
func (tx *Tx) grantee(ref string, n *node) (*subject, error) {
	if err := CheckSubjectRef(ref); err != nil {
		return nil, err
	}
	u := tx.state.findSubject(ref)
	if _, notAddress := ParseAddress(ref); u == nil && notAddress == nil {
		u, _ = tx.userAt(ref)
	}
	switch {
	case u == nil || u.Kind != User && !tx.admits(n, u):
		return nil, invalid("subject", "there is no subject %q here; a group or service account can be used in its organization and below", ref)
	case u.ID == Operator:
		return nil, errOperator
	case !tx.admits(n, u):
		return nil, tx.notAMember(ref, n)
	}
	return u, nil
}

var errOperator = invalid("", "the built-in operator account cannot be changed; make a service account of your own")

func (tx *Tx) notAMember(user string, n *node) error {
	remedy := "add them with membership_organization_user first, and refer to that resource or depend on it"
	if n.Kind == KindEnvironment {
		remedy += "; or set allow_external_members on the environment"
	}
	return invalid("email", "%s is not a member of the organization of %s or of one above; %s", user, tx.name(n), remedy)
}

// admits reports whether a subject can be bound on n once this write's removals have happened.
func (tx *Tx) admits(n *node, u *subject) bool {
	if u.Kind != User {
		return n.standsIn(u.Organization)
	}
	if n.Kind == KindSystem || n.AllowExternalMembers {
		return true
	}
	for org := n.org; org != nil; org = org.parent.org {
		if membership := u.membership(tx.state.nodeOr(org)); membership != nil && !tx.deleted(membership) {
			return true
		}
	}
	return false
}

// standsIn is within by id, so that it also serves nodes imagined in another place.
func (n *node) standsIn(id ID) bool {
	for ; n != nil; n = n.parent {
		if n.ID == id {
			return true
		}
	}
	return false
}

// nodeOr returns the real node that an imagined one stands for, if there is one.
func (s *State) nodeOr(n *node) *node {
	if n.ordinal == 0 && s.nodes[n.ID] != nil {
		return s.nodes[n.ID]
	}
	return n
}

// bindable resolves a policy that is to be bound on n.
func (tx *Tx) bindable(ref string, n *node) (*Policy, error) {
	p, err := tx.state.Policy(ref)
	if err == nil && !tx.state.offers(p, n) {
		return nil, noSuchPolicy(p.ID)
	}
	return p, err
}
