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
	if u := tx.state.users[folded]; u != nil {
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
	if u := tx.state.subject(ID(ref)); u != nil {
		return u, nil
	}
	return nil, Refuse(NotFound, "there is no user %q; check the id, or use the e-mail address", ref)
}
