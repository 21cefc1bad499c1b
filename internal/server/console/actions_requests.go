package console

import (
	"fmt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

func (v *visit) prospect(view *admin.View) (access.Prospect, error) {
	for _, p := range view.Obtainable() {
		if string(p.EntitlementID) == v.get("entitlement") {
			return p, nil
		}
	}
	return access.Prospect{}, refuse.With(refuse.NotFound, "you may not ask for this; your start page lists what you may ask for")
}

func describeAsk(s *scene) ([]field, error) {
	p, err := s.prospect(s.view)
	if err != nil {
		return nil, err
	}
	s.Title = "Ask for " + p.Policy + " on " + p.Node
	s.Lead = prospectRow(p).Detail
	const hour = 3600
	reason := field{Kind: textField, Name: "reason", Label: "Reason", Help: "Approvers and auditors will read this."}
	return []field{reason, durationField(p.MaxDuration, min(p.MaxDuration, hour))}, nil
}

func ask(v *visit, tx *admin.Tx) ([]string, error) {
	p, err := v.prospect(tx.View)
	if err != nil {
		return nil, err
	}
	r, err := tx.Ask(
		admin.RequestInput{Node: string(p.NodeID), Entitlement: string(p.EntitlementID), Duration: v.duration(), Reason: v.get("reason")},
	)
	if err != nil || r.Status != access.RequestPending {
		return nil, err
	}
	const then = "You would hold %s on %s for %s, %s. If nobody answers within a day, the request lapses."
	return []string{fmt.Sprintf(then, r.Policy, r.Node, r.Duration, p.Approval())}, nil
}

func aboutRequest(verb string) describer {
	return func(s *scene) ([]field, error) {
		r := s.state.Request(access.ID(s.get("request")))
		if r == nil || !s.view.MayReadRequest(r) {
			return nil, refuse.With(refuse.NotFound, "this request has been answered or has ended, or is not one that you can see")
		}
		s.Title = verb + " the request of " + r.Subject
		s.Lead = plain(fmt.Sprintf("%s on %s for %s: “%s”", r.Policy, r.Node, r.Duration, r.Reason))
		fields := []field{{Kind: textField, Name: "comment", Label: "Comment", Help: "For the requester and the log.", Optional: true}}
		if e := s.state.Entitlement(r.EntitlementID); verb == "Approve" {
			longest := min(r.Duration, e.MaxDuration)
			fields = append(fields, durationField(longest, longest))
		}
		return fields, nil
	}
}

func answering(answer func(*admin.Tx, access.ID, admin.Answer) (*access.Request, error)) doer {
	return func(v *visit, tx *admin.Tx) ([]string, error) {
		return silently(answer(tx, access.ID(v.get("request")), admin.Answer{Duration: v.duration(), Comment: v.get("comment")}))
	}
}
