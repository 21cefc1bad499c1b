// Package notify words the events that an operator's webhook is told of, and posts them.
package notify

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// Event is what is posted. Slack reads the text, and programs the rest.
type Event struct {
	// ID is the same in each delivery of one event.
	ID   access.ID   `json:"id"`
	Type string      `json:"type"`
	Time access.Time `json:"time"`
	Text string      `json:"text"`
	// Markup and Previews are Slack's switches, and always off.
	Markup    bool            `json:"mrkdwn"`
	Previews  bool            `json:"unfurl_links"`
	Request   *access.Request `json:"request,omitempty"`
	Guardrail *Breach         `json:"guardrail,omitempty"`
}

// Breach is a guardrail that does not hold, with one reason why.
type Breach struct {
	ID     access.ID `json:"id"`
	Name   string    `json:"name"`
	NodeID access.ID `json:"nodeId"`
	Node   string    `json:"node"`
	Reason string    `json:"reason"`
}

const longestReason = 1500

// BreachOf describes a broken guardrail.
func BreachOf(s *access.State, g *access.Guardrail, reason string) Breach {
	return Breach{ID: g.ID, Name: g.Name, NodeID: g.Node, Node: s.Path(g.Node), Reason: phrase.Clip(reason, longestReason)}
}

// OfBreach is the event of a guardrail that has become broken.
func OfBreach(b Breach, now access.Time) Event {
	holder, _, _ := strings.Cut(b.Reason, " ")
	text := fmt.Sprintf("The guardrail %s on %s is broken: %s", b.Name, b.Node, b.Reason)
	e := newEvent("guardrails.broken", inert(text, holder), now)
	e.Guardrail = &b
	return e
}

// OfRequest is the event of a request that has been made or changed.
func OfRequest(isNew bool, r *access.Request, now access.Time) Event {
	text := Summary(r)
	if r.Status == access.RequestPending {
		text += " To approve: membership requests approve " + string(r.ID)
	}
	e := newEvent(RequestEventType(isNew, r), inert(text, r.Subject, r.DecidedBy, r.EndedBy), now)
	e.Request = r
	return e
}

// newEvent gives ids that sort in the order in which one server made them.
func newEvent(kind, text string, now access.Time) Event {
	id := access.NewID(fmt.Sprintf("evt_%d_", time.Now().UnixNano()))
	return Event{ID: id, Type: kind, Time: now, Text: text}
}

// RequestEventType names a step of a request, as the audit log does too.
func RequestEventType(isNew bool, r *access.Request) string {
	switch {
	case isNew:
		return "requests.created"
	case r.Status == access.RequestActive:
		return "requests.approved"
	}
	return "requests." + string(r.Status)
}

// Summary tells the latest step of a request in a sentence or two.
func Summary(r *access.Request) string {
	what := fmt.Sprintf("%s on %s (%s, %s)", r.Policy, r.Node, r.Entitlement, r.ID)
	var text string
	switch r.Status {
	case access.RequestPending:
		text = fmt.Sprintf("%s asks for %s for %s.", r.Subject, what, r.Duration)
	case access.RequestActive:
		text = fmt.Sprintf("%s holds %s until %s, approved by %s.", r.Subject, what, r.ExpiresAt, r.DecidedBy)
		if r.DecidedBy == "" {
			text = fmt.Sprintf("%s holds %s until %s, which needs no approval.", r.Subject, what, r.ExpiresAt)
		}
	case access.RequestLapsed:
		text = fmt.Sprintf("The request of %s for %s has lapsed unanswered.", r.Subject, what)
	case access.RequestExpired:
		text = fmt.Sprintf("The request of %s for %s has expired.", r.Subject, what)
	default:
		text = fmt.Sprintf("The request of %s for %s was %s by %s.", r.Subject, what, r.Status, cmp.Or(r.EndedBy, r.DecidedBy))
	}
	text += ` Reason: "` + r.Reason + `".`
	if r.Comment != "" {
		text += ` Comment: "` + r.Comment + `".`
	}
	return text
}
