package console

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/look"
)

// This file names things, and links to those that the visitor may open.

func (s *scene) nodeLink(n *access.TreeNode) link {
	l := link{Text: n.Path()}
	if s.view.Knows(n) {
		l.Href = s.to("nodes/" + string(n.ID))
	}
	return l
}

func (s *scene) crumbs(n *access.TreeNode) (all []link) {
	for ; n != nil && n.Kind != access.KindSystem; n = n.Above() {
		all = append(all, link{Text: n.Name, Href: s.nodeLink(n).Href})
	}
	slices.Reverse(all)
	return all
}

// subjectLink gives a group or an account its bare name, as a tag says what it is.
func (s *scene) subjectLink(u *access.Principal) link {
	if s.view.SubjectLabel(u) == string(u.ID) {
		return link{Text: string(u.ID)}
	}
	return link{Text: u.Name, Href: s.to("subjects/" + string(u.ID))}
}

func kindTags(u *access.Principal) []tag {
	if u.Kind == access.User {
		return nil
	}
	return []tag{{Text: u.Kind.Noun()}}
}

func (s *scene) subjectRow(u *access.Principal) row {
	return row{Title: s.subjectLink(u), Tags: kindTags(u)}
}

func (s *scene) nodeRow(n *access.TreeNode) row {
	return row{Title: s.nodeLink(n), Tags: []tag{{Text: string(n.Kind)}}}
}

func (s *scene) policyLink(id catalog.PolicyID, n *access.TreeNode) link {
	l := link{Text: s.view.PolicyLabel(id, n)}
	if _, err := s.view.Policy(id.String(), ""); err == nil {
		l.Href = s.to("policies/" + id.String())
	}
	if l.Href != "" && s.view.Knows(n.Home()) {
		l.Href = s.to("policies/"+id.String(), "node", string(n.Home().ID))
	}
	return l
}

var terraformTag = tag{Text: "Terraform"}

func classTag(class catalog.Class) []tag {
	if class == "" {
		return nil
	}
	return []tag{{Text: string(class), Tone: tone(class)}}
}

func moment(t access.Time) string {
	return look.Moment(time.Unix(int64(t), 0))
}

// until adds how soon an end comes, if that is within two days.
func (s *scene) until(t access.Time) string {
	const minute, twoDays = 60, 48 * 60 * 60
	left := access.Seconds(t - s.view.Now())
	if left <= 0 || left > twoDays {
		return "until " + moment(t)
	}
	return fmt.Sprintf("until %s (%s left)", moment(t), (left+minute-1)/minute*minute)
}

var reachPhrases = map[access.Reach]string{
	access.Self:               "here and in its contents",
	access.SelfAndDescendants: "here and in all organizations below",
	access.Descendants:        "only in the organizations below",
	access.TopLevel:           "in all top-level organizations",
	access.All:                "everywhere",
	access.Tagged:             "in organizations with the tag",
}

func reachPhrase(reach access.Reach, tag string) string {
	return strings.TrimSpace(reachPhrases[reach] + " " + tag)
}

// changing links to the form of an action, which leads back to this page.
func (s *scene) changing(text, action string, query ...string) link {
	back := strings.TrimPrefix(s.with(doneParameter, ""), s.to(""))
	l := link{Text: text, Href: s.to("changes/"+action, append(query, backParameter, back)...)}
	if actions[action].takesAway {
		l.Style = danger
	}
	return l
}

// reviewing links straight to its effect.
func (s *scene) reviewing(text, action string, query ...string) link {
	return s.changing(text, action, append(query, reviewParameter, "1")...)
}

func (l link) asPrimary() link {
	l.Style = primary
	return l
}

// offer adds a link if the visitor may follow it.
func offer(to *[]link, may bool, l link) {
	if may {
		*to = append(*to, l)
	}
}
