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
	return text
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
	}
	if g.holder != who {
		told.GroupID = g.holder.ID
		told.Group = s.Label(g.holder.ID)
	}
	return told
}

func sortGrants(grants []Grant) []Grant {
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
	add := func(g grant) {
		if g.policy != nil && len(g.policy.scopes) > 0 {
			all = append(all, s.explain(who, g))
		}
	}
	for holder := range who.AndGroups() {
		for _, h := range holder.held {
			add(grant{h.policy, h.binding, holder, FromBinding})
			if org := s.nodes[h.binding.Node]; h.member {
				add(grant{s.policies[org.DefaultPolicy], h.binding, who, FromDefault})
				add(grant{s.policies[org.DefaultStackPolicy], h.binding, who, FromStackDefault})
			}
		}
	}
	return sortGrants(all)
}

// Applies reports whether a grant reaches a node.
func (s *State) Applies(g Grant, id ID) bool {
	anchor := s.nodes[g.NodeID]
	at := s.nodes[id]
	return at.Within(anchor) && reaches(g.Reach, g.Tag, anchor, at) && (g.Source != FromStackDefault || at.Kind == KindStack)
}

// Decision is an answer with its reasons.
type Decision struct {
	Allowed     bool    `json:"allowed"`
	Subject     string  `json:"subject"`
	Scope       string  `json:"scope"`
	Node        string  `json:"node"`
	Reason      string  `json:"reason"`
	Grants      []Grant `json:"grants"`                // what gives the scope
	Holds       []Grant `json:"holds,omitempty"`       // with a denial: what the subject does hold there
	Nearest     string  `json:"nearest,omitempty"`     // with a denial: the least built-in policy that would do
	SuspendedIn string  `json:"suspendedIn,omitempty"` // with a denial: the organization in which the subject is suspended
}

// Decide answers for who, which may be nil. The names are those that the asker may know.
func (s *State) Decide(who *Principal, scope *catalog.Scope, at *TreeNode, subjectName, nodeName string) Decision {
	d := Decision{Subject: subjectName, Scope: scope.Name, Node: nodeName, Grants: s.Explain(who, scope, at)}
	d.Allowed = len(d.Grants) > 0
	if d.Allowed {
		d.Subject = s.Label(who.ID)
		d.Reason = d.Subject + " holds " + d.Scope + " on " + d.Node + " by " + Because(d.Grants) + "."
		return d
	}
	d.Holds = s.Explain(who, nil, at)
	if org := who.SuspendedOver(at); org != nil {
		d.SuspendedIn = org.Path()
		d.Reason = fmt.Sprintf("%s does not hold %s on %s. They are suspended in %s, so no grant there gives them anything.",
			d.Subject, d.Scope, d.Node, d.SuspendedIn)
		return d
	}
	d.Nearest = catalog.NearestPolicy(scope).Name
	held := "nothing"
	if len(d.Holds) > 0 {
		d.Subject = s.Label(who.ID)
		held = Because(d.Holds)
	}
	d.Reason = fmt.Sprintf("%s does not hold %s on %s. Held there: %s. The nearest built-in policy that would do is %s.",
		d.Subject, d.Scope, d.Node, held, d.Nearest)
	return d
}
