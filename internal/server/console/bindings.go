package console

import "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"

// bindingRow shows a binding under its subject's name. On a page that is of another node, it says where it is.
func (s *scene) bindingRow(b access.Bound) row {
	n := s.state.TreeNode(b.Node)
	r := s.subjectRow(b.Who)
	r.Detail = []link{s.policyLink(b.Policy, n)}
	if s.view.AbilitiesOn(s.place).Ask { // any answer about this node would name both
		r.Title.Text = b.Who.Name
		r.Detail[0].Text = s.state.PolicyByID(b.Policy).Label()
	}
	if n != s.place {
		r.Detail = append(r.Detail, link{Text: " on "}, s.nodeLink(n))
	}
	s.qualify(&r, b.Who, b.Binding)
	return r
}

// qualify adds how far and how long a binding holds for a subject, and where it comes from.
func (s *scene) qualify(r *row, who *access.Principal, b *access.Binding) {
	n := s.state.TreeNode(b.Node)
	note := func(text string) {
		if len(r.Detail) > 0 {
			text = " · " + text
		}
		r.Detail = append(r.Detail, link{Text: text})
	}
	if b.Member {
		note("as a member")
	}
	if b.Reach != access.Self {
		note(reachPhrase(b.Reach, b.Tag))
	}
	if b.ExpiresAt != 0 {
		note(s.until(b.ExpiresAt))
	}
	if request := s.state.Request(b.RequestID()); request != nil && s.view.MayReadRequest(request) {
		note(approval(request))
		r.Quote = request.Reason
	}
	switch {
	case s.state.HasEnded(b):
		r.Tags = append(r.Tags, tag{Text: "expired"})
	case who.SuspendedOver(n) != nil:
		r.Tags = append(r.Tags, tag{Text: "suspended", Tone: bad})
	case b.ExpiresAt != 0:
		r.Tags = append(r.Tags, tag{Text: "temporary", Tone: warn})
	}
	if b.Declared || b.Member && n.Manager != "" {
		r.Tags = append(r.Tags, terraformTag)
	}
}

func approval(r *access.Request) string {
	if r.DecidedBy == "" {
		return "on request"
	}
	return "approved by " + r.DecidedBy
}

func (s *scene) bindingActions(b access.Bound) (all []link) {
	may := s.view.AbilitiesOn(s.state.TreeNode(b.Node))
	switch request := s.state.Request(b.RequestID()); {
	case b.ID == access.OperatorBinding:
	case request != nil:
		offer(&all, s.view.MayEnd(request), s.reviewing("End now", "end", "request", string(request.ID)))
	case b.Member:
		which := []string{"node", string(b.Node), "subject", b.Who.Name}
		offer(&all, may.ChangeMember, s.changing("Change", "change-member", which...))
		offer(&all, may.RemoveMember, s.reviewing("Remove", "remove-member", which...))
	default:
		offer(&all, may.Rebind, s.changing("Change", "rebind", "binding", string(b.ID)))
		offer(&all, may.Unbind, s.reviewing("Remove", "unbind", "binding", string(b.ID)))
	}
	return all
}
