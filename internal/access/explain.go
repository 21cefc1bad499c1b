package access

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// Source says whether a grant comes from a binding or from an organization's defaults.
type Source string

// The sources of a grant.
const (
	FromBinding      Source = "binding"
	FromDefault      Source = "default_policy"
	FromStackDefault Source = "default_stack_policy"
)

// Grant is one reason why a subject holds a policy.
type Grant struct {
	Source    Source           `json:"source"`
	BindingID ID               `json:"bindingId"` // for a default, the membership that it comes with
	PolicyID  catalog.PolicyID `json:"policyId"`
	Policy    string           `json:"policy"`
	NodeID    ID               `json:"nodeId"`
	Node      string           `json:"node"`
	Reach     Reach            `json:"reach"`
	Tag       string           `json:"tag,omitempty"`
	GroupID   ID               `json:"groupId,omitempty"`
	Group     string           `json:"group,omitempty"`
	ExpiresAt Time             `json:"expiresAt,omitzero"`
	// The rest is of the request that gives it, if one does.
	RequestID  ID     `json:"requestId,omitempty"`
	ApprovedBy string `json:"approvedBy,omitempty"`
	Reason     string `json:"reason,omitempty"`
}

func (g Grant) String() string {
	switch g.Source {
	case FromDefault:
		return g.Policy + " as the default policy of " + g.Node
	case FromStackDefault:
		return g.Policy + " as the default stack policy of " + g.Node
	}
	text := g.Policy + " on " + g.Node
	if g.Reach == Tagged {
		text += " (reach tag " + g.Tag + ")"
	} else if g.Reach != Self {
		text += " (reach " + string(g.Reach) + ")"
	}
	if g.Group != "" {
		text += " through " + g.Group
	}
	if g.ExpiresAt != 0 {
		text += " until " + g.ExpiresAt.String()
	}
	if g.RequestID != "" {
		text += " (" + g.Provenance() + ")"
	}
	return text
}

// Provenance says which request gives the grant, who approved it and why.
func (g Grant) Provenance() string {
	switch {
	case g.Reason == "":
		return "request " + string(g.RequestID)
	case g.ApprovedBy == "":
		return fmt.Sprintf("request %s, which needed no approval: %q", g.RequestID, g.Reason)
	}
	return fmt.Sprintf("request %s, approved by %s: %q", g.RequestID, g.ApprovedBy, g.Reason)
}

// Because joins grants into a phrase.
func Because(grants []Grant) string {
	phrases := make([]string, len(grants))
	for i, g := range grants {
		phrases[i] = g.String()
	}
	return strings.Join(phrases, ", and ")
}

func (s *State) explain(who *Principal, g grant) Grant {
	b := g.binding
	told := Grant{
		Source:    g.source,
		BindingID: b.ID,
		PolicyID:  g.policy.ID,
		Policy:    g.policy.Label(),
		NodeID:    b.Node,
		Node:      s.Path(b.Node),
		Reach:     Self,
	}
	if g.source == FromBinding {
		told.Reach = b.Reach
		told.Tag = b.Tag
		told.ExpiresAt = b.ExpiresAt
		told.RequestID = b.RequestID()
	}
	if r := s.requests[told.RequestID]; r != nil {
		told.ApprovedBy = r.DecidedBy
		told.Reason = r.Reason
	}
	if g.holder != who {
		told.GroupID = g.holder.ID
		told.Group = s.labelOf(g.holder)
	}
	return told
}

func sortGrants(grants []Grant) []Grant {
	if len(grants) < 2 {
		return grants
	}
	slices.SortFunc(grants, func(a, b Grant) int {
		return cmp.Or(cmp.Compare(a.Node, b.Node), cmp.Compare(a.Source, b.Source), cmp.Compare(a.Policy, b.Policy),
			cmp.Compare(a.Group, b.Group), cmp.Compare(a.Reach, b.Reach), cmp.Compare(a.BindingID, b.BindingID))
	})
	return grants
}

// Explain returns who's grants on at that cover the scope, or with no scope all that give anything.
func (s *State) Explain(who *Principal, scope *catalog.Scope, at *TreeNode) []Grant {
	all := []Grant{}
	if who == nil || at == nil {
		return all
	}
	s.grants(who, at, func(g grant) bool {
		if scope == nil && len(g.policy.scopes) > 0 || scope != nil && g.policy.scopes.Covers(scope) {
			all = append(all, s.explain(who, g))
		}
		return true
	})
	return sortGrants(all)
}

// Grants returns the grants that give a subject a scope on a node; with a nil scope, any scope.
func (s *State) Grants(subject ID, scope *catalog.Scope, at ID) []Grant {
	return s.Explain(s.Principal(subject), scope, s.nodes[at])
}

// GrantsOf returns all of a subject's grants that give anything, wherever they are anchored.
func (s *State) GrantsOf(id ID) []Grant {
	who := s.Principal(id)
	if who == nil {
		return []Grant{}
	}
	withheld := func(g Grant) bool { return who.SuspendedOver(s.nodes[g.NodeID]) != nil }
	return slices.DeleteFunc(s.allGrants(who), withheld)
}

func (s *State) allGrants(who *Principal) []Grant {
	all := []Grant{}
	for holder := range who.AndGroups() {
		all = append(all, s.grantsThrough(who, holder)...)
	}
	return sortGrants(all)
}

// OwnGrants returns the grants of a subject's own bindings, even those that a suspension withholds.
func (s *State) OwnGrants(who *Principal) []Grant { return sortGrants(s.grantsThrough(who, who)) }

func (s *State) grantsThrough(who, holder *Principal) (all []Grant) {
	add := func(g grant) {
		if g.policy != nil && len(g.policy.scopes) > 0 && !s.HasEnded(g.binding) {
			all = append(all, s.explain(who, g))
		}
	}
	for _, h := range holder.held {
		add(grant{h.policy, h.binding, holder, FromBinding})
		if org := s.nodes[h.binding.Node]; h.isMember() {
			add(grant{s.policies[org.DefaultPolicy], h.binding, who, FromDefault})
			add(grant{s.policies[org.DefaultStackPolicy], h.binding, who, FromStackDefault})
		}
	}
	return all
}

// Applies reports whether a grant reaches a node.
func (s *State) Applies(g Grant, id ID) bool {
	anchor := s.nodes[g.NodeID]
	at := s.nodes[id]
	return at.Within(anchor) && reaches(g.Reach, g.Tag, anchor, at) && (g.Source != FromStackDefault || at.Kind == KindStack)
}
