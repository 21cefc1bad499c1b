package console

import (
	"cmp"
	"fmt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

func describeInvite(s *scene) ([]field, error) {
	n, err := s.node()
	if err != nil {
		return nil, err
	}
	s.Title = "Invite someone to " + n.Path()
	s.Lead = plain("They can accept on their start page, for seven days.")
	return []field{addressField(), s.policyField(n, 0)}, nil
}

func invite(v *visit, tx *admin.Tx) ([]string, error) {
	return silently(tx.Invite(v.get("node"), admin.InvitationInput{Email: v.get("subject"), Policy: v.get("policy")}))
}

func (v *visit) invitationID() access.ID { return access.ID(v.get("invitation")) }

// aboutInvitation describes an action by the invited address and the organization.
func aboutInvitation(format string) describer {
	return func(s *scene) ([]field, error) {
		i, err := s.view.Invitation(s.invitationID())
		if err != nil {
			return nil, err
		}
		organization, offers := s.view.Offers(i)
		s.Title = fmt.Sprintf(format, i.Email, cmp.Or(organization, "the organization"))
		s.Lead = plain(phrase.List(offers))
		return nil, nil
	}
}

func uninvite(v *visit, tx *admin.Tx) ([]string, error) {
	return nil, tx.DeleteInvitation(v.invitationID(), "")
}

func accept(v *visit, tx *admin.Tx) ([]string, error) {
	return nil, tx.AnswerInvitation(v.invitationID(), access.Accepted)
}

func decline(v *visit, tx *admin.Tx) ([]string, error) {
	return nil, tx.AnswerInvitation(v.invitationID(), access.Rejected)
}
