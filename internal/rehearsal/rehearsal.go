// Package rehearsal is a server with no database and no network: the real routes and rules on a copy in memory,
// whose writes can be taken back. It is how a change is predicted by the code that will make it.
package rehearsal

import (
	"context"
	"net/http"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/formance"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/native"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// Stage is the copy. It serves one request at a time.
type Stage struct {
	// State is the copy as the writes so far have left it.
	State *access.State
	// Caller is whose requests they are.
	Caller access.ID
	// Unguarded lets writes through that a guardrail would refuse, to show their effect.
	Unguarded bool
	// Refusal is that of the last write, or nil.
	Refusal error

	snapshot *access.Snapshot
	mux      *http.ServeMux
	writes   [][]access.Change
}

// New loads a snapshot onto a stage.
func New(snapshot *access.Snapshot) *Stage {
	s := &Stage{State: snapshot.Load(), Caller: snapshot.Caller, snapshot: snapshot, mux: http.NewServeMux()}
	for _, r := range slices.Concat(native.Server{Issuers: snapshot.Issuers}.RecordRoutes(), formance.Routes("")) {
		s.mux.HandleFunc(r.Pattern, func(w http.ResponseWriter, request *http.Request) { s.serve(r, w, request) })
	}
	return s
}

// Client returns a new client of the stage.
func (s *Stage) Client() *client.Client { return client.Local(s.mux) }

func (s *Stage) serve(r route.Route, w http.ResponseWriter, request *http.Request) {
	w.Header().Set(api.ServerHeader, "rehearsal")
	c := &route.Call{Writer: w, Request: request, Ledger: s, Caller: service.Caller{Identity: auth.Identity{Subject: s.Caller}}}
	err := c.ReadQuery()
	if err == nil {
		err = c.ReadBody(r.BodyLimit(), func(int64) error { return nil })
	}
	if err == nil {
		err = r.Serve(c)
	}
	if err != nil {
		c.Fail(err)
	}
}

// View runs a read.
func (s *Stage) View(caller service.Caller, do func(*admin.View) error) error {
	v, err := caller.ViewOf(s.State, s.snapshot.Now, admin.Limits(s.snapshot.Limits))
	if err != nil {
		return err
	}
	return do(v)
}

// Glance is View, as nothing runs beside it.
func (s *Stage) Glance(caller service.Caller, do func(*admin.View) error) error {
	return s.View(caller, do)
}

// Commit runs a write.
func (s *Stage) Commit(_ context.Context, r service.Request, op service.Operation) error {
	s.Refusal = s.View(r.Caller, func(v *admin.View) error {
		tx := v.Begin().WithReceipt(r.Receipt)
		if err := op.Plan(tx); err != nil {
			return err
		}
		changes, err := tx.Changes()
		if s.Unguarded && refuse.CodeOf(err) == refuse.Guardrail {
			changes = tx.Hypothetical()
			err = nil
		}
		if err != nil {
			return err
		}
		s.Redo([][]access.Change{changes})
		op.Present(admin.ViewOf(s.State, r.Subject, s.snapshot.Now))
		return nil
	})
	return s.Refusal
}

// Writes returns the changes of each write so far.
func (s *Stage) Writes() [][]access.Change { return s.writes }

// Undo takes back all writes, and returns them.
func (s *Stage) Undo() [][]access.Change {
	undone := s.writes
	for _, changes := range slices.Backward(undone) {
		s.State.Apply(access.Undo(changes))
	}
	s.writes = nil
	return undone
}

// Redo makes writes that were taken back.
func (s *Stage) Redo(writes [][]access.Change) {
	for _, changes := range writes {
		s.State.Apply(access.DeltaOf(changes))
		s.writes = append(s.writes, changes)
	}
}
