package console

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

const recentRequests = 5

func showHome(v *visit) error {
	recent, err := v.service.OwnRequests(v.Request.Context(), v.Caller, recentRequests)
	if err != nil {
		return err
	}
	return showing(func(s *scene) error { return homePage(s, recent) })(v)
}

func homePage(s *scene, recent []*access.Request) error {
	me, err := s.view.Portrait(string(s.view.Caller().ID))
	if err != nil {
		return err
	}
	s.Title = "Your access"
	s.Lead = plain(me.Name)
	s.noteSuspensions(me)
	var waiting, own, others []*access.Request
	for _, r := range s.view.OpenRequests() {
		switch {
		case s.view.MayAnswer(r):
			waiting = append(waiting, r)
		case r.SubjectID != me.ID:
			others = append(others, r)
		case r.Status == access.RequestPending: // an active one is among what they hold
			own = append(own, r)
		}
	}
	own = append(own, slices.DeleteFunc(recent, func(r *access.Request) bool { return r.Status.IsOpen() })...)
	s.Main = []*section{
		list(s, &section{ID: "waiting", Title: "Waiting for your answer", Urgent: true}, waiting, s.requestRow),
		list(s, &section{ID: "invitations", Title: "Invitations to you", Urgent: true}, s.openInvitations(), s.invitationToAnswer),
		s.holdings(me, "What you hold", "You hold nothing yet. An administrator can add you, or invite you."),
		list(s, &section{ID: "requests", Title: "Your requests"}, own, s.requestRow),
		list(s, &section{ID: "others", Title: "Open requests of others"}, others, s.requestRow),
	}
	s.Aside = []*section{
		s.obtainable(me, "You can ask for", "Nothing yet. An administrator can let you ask for access that ends by itself."),
	}
	return nil
}

var statusTones = map[access.RequestStatus]tone{access.RequestPending: warn, access.RequestActive: good, access.RequestDenied: bad}

func (s *scene) requestRow(r *access.Request) row {
	out := row{
		Title:  link{Text: fmt.Sprintf("%s on %s", r.Policy, r.Node)},
		Tags:   []tag{{Text: string(r.Status), Tone: statusTones[r.Status]}},
		Detail: plain(fmt.Sprintf("For %s · asked %s", r.Duration, moment(r.CreatedAt))),
		Quote:  r.Reason,
	}
	if r.SubjectID != s.view.Caller().ID {
		out.Title.Text = r.Subject + ": " + out.Title.Text
	}
	if r.Status == access.RequestActive {
		out.Detail = plain(phrase.Sentence(approval(r) + ", " + s.until(r.ExpiresAt)))
	}
	if r.Comment != "" {
		out.Lines = []string{cmp.Or(r.EndedBy, r.DecidedBy) + ": " + r.Comment}
	}
	which := []string{"request", string(r.ID)}
	switch {
	case s.view.MayAnswer(r):
		out.Actions = []link{s.reviewing("Approve", "approve", which...).asPrimary(), s.changing("Deny", "deny", which...)}
	case r.Status == access.RequestPending:
		offer(&out.Actions, s.view.MayEnd(r), s.reviewing("Withdraw", "end", which...))
	default:
		offer(&out.Actions, s.view.MayEnd(r), s.reviewing("End now", "end", which...))
	}
	return out
}

func (s *scene) openInvitations() []*access.Invitation {
	all := slices.DeleteFunc(s.view.OwnInvitations(), func(i *access.Invitation) bool { return !i.Open(s.view.Now()) })
	slices.SortFunc(all, func(a, b *access.Invitation) int { return cmp.Compare(a.ID, b.ID) })
	return all
}

func (s *scene) invitationToAnswer(i *access.Invitation) row {
	organization, offers := s.view.Offers(i)
	which := []string{"invitation", string(i.ID)}
	return row{
		Title:   link{Text: "Join " + organization},
		Detail:  plain(phrase.List(offers) + " · open " + s.until(i.ExpiresAt)),
		Actions: []link{s.reviewing("Accept", "accept", which...).asPrimary(), s.reviewing("Decline", "decline", which...)},
	}
}
