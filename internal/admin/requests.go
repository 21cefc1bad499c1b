package admin

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// The limits on requests.
const (
	// PendingLife is how long a request waits for an answer.
	PendingLife = 24 * time.Hour
	// MaxOpenRequests is how many one subject may have open.
	MaxOpenRequests = 100
	MaxReasonLength = 500
)

// RequestInput asks for an entitlement.
type RequestInput struct {
	Node        string         `json:"node"`        // an id or a path
	Entitlement string         `json:"entitlement"` // a name or an id
	Duration    access.Seconds `json:"duration"`
	Reason      string         `json:"reason"`
}

// Answer goes with an approval, a denial or an ending.
type Answer struct {
	// Duration shortens what is approved.
	Duration access.Seconds `json:"duration,omitempty"`
	Comment  string         `json:"comment,omitempty"`
}

// Ask makes a request for the caller. It is active at once if the entitlement has no approvers.
func (tx *Tx) Ask(in RequestInput) (*access.Request, error) {
	e, n, err := tx.askable(in)
	if err != nil {
		return nil, err
	}
	if in.Duration < 1 || in.Duration > e.MaxDuration {
		return nil, refuse.Input(
			"duration",
			"the duration must be from 1s to the maximum of %s for %q; ask for that or less",
			e.MaxDuration,
			e.Name,
		)
	}
	if err := cmp.Or(access.CheckLabel("reason", in.Reason, MaxReasonLength), tx.makeRoomToAsk(e)); err != nil {
		return nil, err
	}
	r := &access.Request{
		ID:            access.NewID(access.RequestPrefix),
		EntitlementID: e.ID,
		Entitlement:   e.Name,
		NodeID:        n.ID,
		Node:          n.Path(),
		SubjectID:     tx.caller.ID,
		Subject:       tx.state.Label(tx.caller.ID),
		PolicyID:      e.Policy,
		Policy:        tx.state.PolicyByID(e.Policy).Label(),
		Organization:  n.Home().ID,
		Tenant:        n.Tenant().ID,
		Author:        tx.author(),
		Reason:        strings.TrimSpace(in.Reason),
		Duration:      in.Duration,
		Status:        access.RequestPending,
		CreatedAt:     tx.now,
		ExpiresAt:     tx.now.Add(access.SecondsOf(PendingLife)),
	}
	tx.create(r)
	if !e.NeedsApproval() {
		tx.activate(r)
	}
	return r, nil
}

// askable finds an entitlement among the caller's own, so that asking needs no right to read its node.
func (tx *Tx) askable(in RequestInput) (*access.Entitlement, *access.TreeNode, error) {
	n := tx.state.FindNode(in.Node)
	var others []string
	for _, e := range tx.state.EligibleFor(tx.caller) {
		isNamed := strings.EqualFold(e.Name, in.Entitlement) || string(e.ID) == in.Entitlement
		if n == nil || e.Node != n.ID || !isNamed {
			others = append(others, e.Name+" on "+tx.state.Path(e.Node))
			continue
		}
		tx.target = n
		if tx.caller.SuspendedOver(n) != nil {
			return nil, nil, refuse.With(refuse.Forbidden, "you are suspended there, and can ask for nothing; speak to an administrator")
		}
		return e, n, nil
	}
	if n != nil && tx.knows(n) {
		tx.target = n
	}
	remedy := "ask an administrator to list you in one"
	if len(others) > 0 {
		remedy = "you may ask for " + phrase.List(others)
	}
	return nil, nil, refuse.With(refuse.Forbidden, "you are eligible for no entitlement %q on %q; %s", in.Entitlement, in.Node, remedy)
}

// makeRoomToAsk finishes those of the caller's requests whose time is up, and refuses if another stands in the way.
func (tx *Tx) makeRoomToAsk(e *access.Entitlement) error {
	open := 0
	for r := range tx.state.RequestsOf(tx.caller.ID) {
		if tx.finishIfOver(r) {
			continue
		}
		open++
		if r.EntitlementID == e.ID {
			return refuse.With(refuse.Conflict, "you have an open request for %q already: %s is %s until %s. "+
				"To ask again, end it first with `membership requests end %[2]s`", e.Name, r.ID, r.Status, r.ExpiresAt)
		}
	}
	if open >= MaxOpenRequests {
		return refuse.With(refuse.OverLimit, "you have %d open requests, which is the limit; end some first", open)
	}
	return nil
}

// activate starts a request's clock. Its grant was judged when the entitlement was written; guardrails see it again.
func (tx *Tx) activate(r *access.Request) {
	r.Status = access.RequestActive
	r.DecidedAt = tx.now
	r.ExpiresAt = tx.now.Add(r.Duration)
	grant := r.Grant()
	tx.create(grant)
	tx.unjudged[grant.Key()] = true
}

// NoOpenRequest refuses to act on an id that names no open request which the caller may read.
func NoOpenRequest(id access.ID) error {
	return refuse.With(refuse.NotFound, "there is no open request %q that you can see; `membership requests list` shows yours", id)
}

// Settled refuses to answer a request that has had its answer.
func Settled(r *access.Request) error {
	state := string(r.Status)
	switch r.Status {
	case access.RequestActive:
		state = fmt.Sprintf("active until %s, approved by %s", r.ExpiresAt, cmp.Or(r.DecidedBy, "its entitlement"))
	case access.RequestDenied:
		state += " by " + r.DecidedBy
	default:
		state += " since " + r.EndedAt.String()
	}
	if r.Comment != "" {
		state += fmt.Sprintf(" (%q)", r.Comment)
	}
	return refuse.With(refuse.Conflict, "%s is already %s, so nothing was changed; further access takes a new request", r.ID, state)
}

func (tx *Tx) openRequest(id access.ID, answer Answer) (*access.Request, error) {
	r := tx.state.Request(id)
	if r == nil || !tx.MayReadRequest(r) {
		return nil, NoOpenRequest(id)
	}
	tx.target = tx.state.TreeNode(r.NodeID)
	if current := r.AsOf(tx.now); !current.Status.IsOpen() {
		return nil, Settled(current)
	}
	if answer.Comment == "" {
		return r, nil
	}
	return r, access.CheckLabel("comment", answer.Comment, MaxReasonLength)
}

// decide returns a copy of a pending request, which stands in its place, for the caller to answer.
func (tx *Tx) decide(id access.ID, answer Answer) (*access.Request, error) {
	r, err := tx.openRequest(id, answer)
	switch {
	case err != nil:
		return nil, err
	case tx.isOwn(r):
		return nil, refuse.With(refuse.Forbidden, "nobody answers their own request; wait for another approver, or end it")
	case !tx.approves(r):
		return nil, refuse.With(refuse.Forbidden, "you are not among those who may answer %s now; leave it to one of its approvers", r.ID)
	case r.Status != access.RequestPending:
		return nil, Settled(r)
	}
	decided := *r
	decided.DecidedBy = tx.signature()
	decided.DecidedAt = tx.now
	decided.Comment = answer.Comment
	tx.replace(r, &decided)
	return &decided, nil
}

// signature names the caller, and whoever made their token.
func (tx *Tx) signature() string {
	name := tx.state.Label(tx.caller.ID)
	if tx.maker != nil {
		name += " with a token of " + tx.state.Label(tx.author())
	}
	return name
}

// Approve starts the clock of a pending request.
func (tx *Tx) Approve(id access.ID, answer Answer) (*access.Request, error) {
	r, err := tx.decide(id, answer)
	if err != nil {
		return nil, err
	}
	e := tx.state.Entitlement(r.EntitlementID)
	holder := tx.state.Principal(r.SubjectID)
	if !tx.state.IsEligible(holder, e) || holder.SuspendedOver(tx.target) != nil {
		return nil, refuse.With(refuse.Conflict, "%s is suspended or no longer eligible, so this cannot be approved; deny it", r.Subject)
	}
	longest := min(r.Duration, e.MaxDuration)
	if answer.Duration < 0 || answer.Duration > longest {
		return nil, refuse.Input("duration", "an approver can only shorten a request; give a duration from 1s to %s", longest)
	}
	r.Duration = cmp.Or(answer.Duration, longest)
	tx.activate(r)
	return r, nil
}

// Deny turns a pending request down.
func (tx *Tx) Deny(id access.ID, answer Answer) (*access.Request, error) {
	r, err := tx.decide(id, answer)
	if err == nil {
		r.Status = access.RequestDenied
		r.EndedAt = tx.now
	}
	return r, err
}

// End withdraws a pending request, or ends an active one and with it its access.
func (tx *Tx) End(id access.ID, answer Answer) (*access.Request, error) {
	r, err := tx.openRequest(id, answer)
	if err == nil && !tx.MayEnd(r) {
		err = tx.require("end the requests of others on", unbinding(tx.target)...)
	}
	if err != nil {
		return nil, err
	}
	return tx.cutShort(r, answer.Comment), nil
}
