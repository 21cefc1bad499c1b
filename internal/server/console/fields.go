package console

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// This file has the fields that several actions share.

// node resolves the node of an action.
func (s *scene) node() (*access.TreeNode, error) {
	n, err := s.view.Place(s.get("node"))
	if err == nil {
		s.place = n
		s.Crumbs = s.crumbs(n)
	}
	return n, err
}

func addressField() field { return field{Kind: textField, Name: "subject", Label: "E-mail address"} }

// policyField offers what the visitor could give on a node, and what is set now.
func (s *scene) policyField(n *access.TreeNode, current catalog.PolicyID) field {
	f := field{Kind: selectField, Name: "policy", Label: "Policy", Help: "You can give only what you hold yourself."}
	f.Options = []option{{Label: "Choose one"}}
	all, _ := s.view.GivablePolicies(string(n.ID)) // a stranger is offered none
	slices.SortFunc(all, func(a, b *access.Policy) int { return cmp.Compare(a.Name, b.Name) })
	for _, p := range all {
		f.Options = append(
			f.Options,
			option{Value: p.ID.String(), Label: strings.TrimSuffix(p.Label()+": "+phrase.Clip(p.Description, 100), ": ")},
		)
	}
	if current == 0 {
		return f
	}
	f.Value = current.String()
	if !slices.ContainsFunc(all, func(p *access.Policy) bool { return p.ID == current }) {
		f.Options = append(f.Options, option{Value: f.Value, Label: s.view.PolicyLabel(current, n)})
	}
	return f
}

// subjectField suggests the groups and service accounts that can be used on a node.
func (s *scene) subjectField(n *access.TreeNode, kinds ...access.SubjectKind) field {
	const mostSuggested = 200
	f := field{Kind: textField, Name: "subject", Label: "Who", Help: "An e-mail address, or one of the suggestions."}
	for above := range n.Line() {
		for _, u := range s.view.GroupsAndAccounts(above) {
			if slices.Contains(kinds, u.Kind) && u.ID != access.Operator && len(f.Options) < mostSuggested {
				f.Options = append(f.Options, option{Value: s.state.Label(u.ID), Label: u.Description})
			}
		}
	}
	return f
}

// timeLayouts is how a browser writes a datetime-local, without seconds and with them.
var timeLayouts = []string{"2006-01-02T15:04", "2006-01-02T15:04:05"}

// termFields is all of a binding that can change.
func (s *scene) termFields(n *access.TreeNode, b *access.Binding) []field {
	until := field{Kind: timeField, Name: "until", Label: "Until (UTC)", Help: "Leave it empty for no end.", Optional: true}
	if b.ExpiresAt != 0 {
		until.Value = strings.TrimSuffix(time.Unix(int64(b.ExpiresAt), 0).UTC().Format(timeLayouts[1]), ":00")
	}
	reach := field{Kind: selectField, Name: "reach", Label: "Reach", Value: string(b.Reach), Optional: true}
	reach.Options = []option{{Label: "as usual for the policy"}}
	for _, r := range n.Kind.Reaches() {
		reach.Options = append(reach.Options, option{Value: string(r), Label: reachPhrases[r]})
	}
	if len(n.Kind.Reaches()) == 1 {
		return []field{s.policyField(n, b.Policy), until}
	}
	tag := field{Kind: textField, Name: "tag", Label: "Tag", Value: b.Tag, Help: "Only for a reach by tag.", Optional: true}
	return []field{s.policyField(n, b.Policy), until, reach, tag}
}

func (v *visit) end() (access.Time, error) {
	if v.get("until") == "" {
		return 0, nil
	}
	for _, layout := range timeLayouts {
		if end, err := time.Parse(layout, v.get("until")); err == nil {
			return max(access.At(end), 1), nil
		}
	}
	return 0, refuse.Input("until", "%q is not a time; write one such as 2030-01-31T12:00", v.get("until"))
}

var usualDurations = []access.Seconds{15 * 60, 30 * 60, 3600, 2 * 3600, 4 * 3600, 8 * 3600, 24 * 3600, 7 * 24 * 3600}

func durationField(longest, chosen access.Seconds) field {
	f := field{Kind: selectField, Name: "for", Label: "For", Value: strconv.FormatInt(int64(chosen), 10), Help: "It starts at approval."}
	shorter := slices.DeleteFunc(slices.Clone(usualDurations), func(d access.Seconds) bool { return d >= longest })
	for _, d := range append(shorter, longest) {
		f.Options = append(f.Options, option{Value: strconv.FormatInt(int64(d), 10), Label: d.String()})
	}
	return f
}

// duration is zero if none was given, and negative, which every operation refuses, if it cannot be read.
func (v *visit) duration() access.Seconds {
	seconds, err := strconv.ParseInt(cmp.Or(v.get("for"), "0"), 10, 64)
	if err != nil {
		return -1
	}
	return access.Seconds(seconds)
}
