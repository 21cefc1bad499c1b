// Package admin is who may read and change what: the rights, the escalation rule, and a file for each noun.
//
// It does no I/O. A View answers one caller's questions, and a Tx turns one caller's request into a list of
// changes without touching the state.
package admin

import (
	"cmp"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Tx plans one write. Its methods read the state as it was before the write, check the caller's
// rights and collect changes; the state itself is untouched until the caller applies them.
type Tx struct {
	*View
	changes []access.Change
	places  map[access.Key]int // of each record in changes
	// authority is whose scopes must cover what the write gives: the caller's, except that an
	// invitation is accepted on its sender's.
	authority *View
	unjudged  map[access.Key]bool // the creator's binding
	// judgedFrom is what a record that comes back was before it went.
	judgedFrom map[access.Key]access.Record
	receipt    access.ID
	violations []guardrail.Violation
	users      map[string]*access.Principal
	crosses    bool
}

// Begin starts a write by the caller.
func Begin(s *access.State, caller access.ID, now access.Time) *Tx {
	return ViewOf(s, caller, now).Begin()
}

// Begin starts a write on the view.
func (v *View) Begin() *Tx {
	v.required = map[string][]way{}
	return &Tx{
		View:       v,
		authority:  v,
		places:     map[access.Key]int{},
		unjudged:   map[access.Key]bool{},
		judgedFrom: map[access.Key]access.Record{},
		users:      map[string]*access.Principal{},
	}
}

// Changes ends the write. It is the only way to get at the changes, and it applies the rules that no write may skip.
func (tx *Tx) Changes() ([]access.Change, error) {
	tx.endGroundlessRequests()
	if err := tx.checkEscalation(tx.authority); err != nil {
		if tx.authority != tx.View { // the refusal would tell the invitee what the sender lacks, and where
			return nil, errSenderLacks
		}
		return nil, err
	}
	if err := tx.checkLimits(); err != nil {
		return nil, err
	}
	if err := tx.checkGuardrails(); err != nil {
		return nil, err
	}
	return tx.changes, nil
}

func (tx *Tx) checkEscalation(authority *View) error {
	if tx.state.Roll(tx.caller.ID) != nil { // all that a directory can give was judged on whoever wrote its token
		return nil
	}
	j := newJudge(authority, tx.changes)
	for _, c := range tx.changes {
		if tx.mayGive(c) {
			c.Before = cmp.Or(c.Before, tx.judgedFrom[c.Record().Key()])
			c.Visit(j)
		}
	}
	return j.verdict()
}

// mayGive reports whether a change is one that the escalation rule judges: a record that is put, or a suspension that is lifted.
func (tx *Tx) mayGive(c access.Change) bool {
	if lifted, isSuspension := c.Before.(*access.Suspension); isSuspension {
		return !tx.deleted(&access.Node{ID: lifted.Organization})
	}
	return c.After != nil && !tx.unjudged[c.After.Key()]
}

// byTerraform reports whether the write is part of an apply.
func (tx *Tx) byTerraform() bool { return tx.receipt != "" }

// author is who answers for the write: the maker of the caller's token if it has one, else the caller.
func (tx *Tx) author() access.ID { return cmp.Or(tx.maker, tx.View).caller.ID }

// Target returns the existing node that the write is about, as far as it got, or system.
func (tx *Tx) Target() access.ID {
	n := tx.target
	for n != nil && n.Imagined() {
		n = n.Above()
	}
	if n == nil {
		return access.System
	}
	return n.ID
}

func (tx *Tx) record(c access.Change) {
	key := c.Record().Key()
	if i, again := tx.places[key]; again {
		tx.changes[i].After = c.After
		return
	}
	tx.places[key] = len(tx.changes)
	tx.changes = append(tx.changes, c)
}

func (tx *Tx) create(record access.Record) { tx.record(access.Change{After: record}) }
func (tx *Tx) replace(before, after access.Record) {
	tx.record(access.Change{Before: before, After: after})
}
func (tx *Tx) delete(record access.Record) { tx.record(access.Change{Before: record}) }

// pending returns a record as this write has left it so far, or as it was if the write has not touched it.
func pending[T access.Record](tx *Tx, before T) T {
	if i, ok := tx.places[before.Key()]; ok {
		if after, ok := tx.changes[i].After.(T); ok {
			return after
		}
	}
	return before
}

// deleted reports whether this write removes the record.
func (tx *Tx) deleted(record access.Record) bool {
	i, ok := tx.places[record.Key()]
	return ok && tx.changes[i].After == nil
}

// count returns a copy of the counter that this write will store.
func (tx *Tx) count() *access.Counter {
	next := *pending(tx, tx.state.Counter())
	tx.replace(tx.state.Counter(), &next)
	return &next
}

// EnsureUser returns the user with an address, and makes one if there is none. A user alone holds nothing.
func (tx *Tx) EnsureUser(address string) (*access.Subject, error) {
	u, err := tx.userAt(address)
	if err != nil {
		return nil, err
	}
	return u.Subject, nil
}

func (tx *Tx) userAt(address string) (*access.Principal, error) {
	folded, err := access.ParseAddress(address)
	if err != nil {
		return nil, err
	}
	if u := tx.state.FindSubject(folded); u != nil {
		return u, nil
	}
	if tx.users[folded] == nil {
		record := &access.Subject{ID: access.NewID(access.User.Prefix()), Kind: access.User, Name: folded, CreatedAt: tx.now}
		if about := tx.state.TreeNode(tx.Target()); about.Org() != nil {
			record.IntroducedBy = about.Tenant().ID
		}
		tx.users[folded] = access.Newcomer(record)
		tx.create(record)
	}
	return tx.users[folded], nil
}

// user resolves a user's id or address.
func (tx *Tx) user(ref string) (*access.Principal, error) {
	if access.SubjectKindOf(access.ID(ref)) != access.User {
		return tx.userAt(ref)
	}
	if u := tx.state.Principal(access.ID(ref)); u != nil {
		return u, nil
	}
	return nil, refuse.With(refuse.NotFound, "there is no user %q; check the id, or use the e-mail address", ref)
}

// Crosses reports whether the write is about two organizations, so that its refusal may name nodes of either.
func (tx *Tx) Crosses() bool { return tx.crosses }
