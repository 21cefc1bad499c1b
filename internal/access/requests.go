package access

import (
	"cmp"
	"iter"
	"maps"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// RequestPrefix begins a request's id, and the ids of the bindings that it gives.
const RequestPrefix = "req_"

// RequestStatus is how far a request has come.
type RequestStatus string

// The states of a request. The first two are open, and the others final.
const (
	RequestPending   RequestStatus = "pending"
	RequestActive    RequestStatus = "active"
	RequestDenied    RequestStatus = "denied"
	RequestWithdrawn RequestStatus = "withdrawn"
	RequestLapsed    RequestStatus = "lapsed"
	RequestExpired   RequestStatus = "expired"
	RequestEnded     RequestStatus = "ended"
)

// IsOpen reports whether a request in this state can still change.
func (s RequestStatus) IsOpen() bool { return s == RequestPending || s == RequestActive }

// Request asks for an entitlement. While it is active, a binding with the same id gives its policy.
// A state holds only open requests; the finished ones stay in the database, with names as they were.
type Request struct {
	ID            ID               `json:"id"`
	EntitlementID ID               `json:"entitlementId"`
	Entitlement   string           `json:"entitlement"`
	NodeID        ID               `json:"nodeId"`
	Node          string           `json:"node"`
	SubjectID     ID               `json:"subjectId"`
	Subject       string           `json:"subject"`
	PolicyID      catalog.PolicyID `json:"policyId"`
	Policy        string           `json:"policy"`
	// Organization and Tenant are where the node was, and so whose history this is.
	Organization ID `json:"organizationId"`
	Tenant       ID `json:"tenantId"`
	// Author is the subject, or whoever made the token with which the subject asked.
	Author    ID            `json:"authorId"`
	Reason    string        `json:"reason"`
	Duration  Seconds       `json:"duration"`
	Status    RequestStatus `json:"status"`
	CreatedAt Time          `json:"createdAt"`
	// ExpiresAt is when a pending request lapses, or an active one expires.
	ExpiresAt Time   `json:"expiresAt"`
	DecidedBy string `json:"decidedBy,omitempty"`
	DecidedAt Time   `json:"decidedAt,omitzero"`
	EndedBy   string `json:"endedBy,omitempty"`
	EndedAt   Time   `json:"endedAt,omitzero"`
	// Comment is what the last to change it said, or why the server ended it.
	Comment string `json:"comment,omitempty"`
}

// Key identifies the record.
func (r *Request) Key() Key { return Key{Requests, string(r.ID)} }

// Position is the request's place in the order of age.
func (r *Request) Position() string { return r.CreatedAt.String() + "/" + string(r.ID) }

// RequestAt returns a stand-in for the request at a position, or nil for "".
func RequestAt(position string) (*Request, error) {
	if position == "" {
		return nil, nil
	}
	created, id, _ := strings.Cut(position, "/")
	r := &Request{ID: ID(id)}
	return r, r.CreatedAt.UnmarshalText([]byte(created))
}

// NewestFirst orders requests.
func NewestFirst(a, b *Request) int {
	return cmp.Or(cmp.Compare(b.CreatedAt, a.CreatedAt), cmp.Compare(b.ID, a.ID))
}

// AsOf returns the request as it stands at a time, which needs no write to have happened.
func (r *Request) AsOf(now Time) *Request {
	if !r.Status.IsOpen() || !r.ExpiresAt.Passed(now) {
		return r
	}
	over := *r
	over.Status = RequestExpired
	over.EndedAt = r.ExpiresAt
	if r.Status == RequestPending {
		over.Status = RequestLapsed
	}
	return &over
}

func (r *Request) putIn(s *State) {
	if !r.Status.IsOpen() {
		r.removeFrom(s)
		return
	}
	s.requests[r.ID] = r
	s.asking.add(r.SubjectID, r.ID, r)
}

func (r *Request) removeFrom(s *State) {
	delete(s.requests, r.ID)
	s.asking.remove(r.SubjectID, r.ID)
}

// Request returns a request that no write has finished, or nil.
func (s *State) Request(id ID) *Request { return s.requests[id] }

// AllRequests yields every request that no write has finished, in no order.
func (s *State) AllRequests() iter.Seq[*Request] { return maps.Values(s.requests) }

// RequestsOf yields a subject's requests that no write has finished, in no order.
func (s *State) RequestsOf(subject ID) iter.Seq[*Request] { return maps.Values(s.asking[subject]) }

// IsByRequest reports whether a request gives the binding, which then ends with it.
func (b *Binding) IsByRequest() bool { return strings.HasPrefix(string(b.ID), RequestPrefix) }

// RequestID returns the id of the request that gives the binding, or "".
func (b *Binding) RequestID() ID {
	if !b.IsByRequest() {
		return ""
	}
	request, _, _ := strings.Cut(string(b.ID), ".")
	return ID(request)
}

// CreatorBindingID is the id of the binding that someone gets on a node which a request let them create.
func CreatorBindingID(request, node ID) ID { return request + "." + node }

// Grant returns the binding by which an active request gives its policy.
func (r *Request) Grant() *Binding {
	reach := DefaultReach(r.PolicyID, KindOf(r.NodeID))
	return &Binding{ID: r.ID, Subject: r.SubjectID, Node: r.NodeID, Policy: r.PolicyID, Reach: reach, ExpiresAt: r.ExpiresAt}
}
