package guardrail

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// Verdict is the outcome of one guardrail.
type Verdict struct {
	Name     string   `json:"name"`
	Holds    bool     `json:"holds"`
	Breaches []string `json:"breaches"` // each with its chain of bindings
}

// Judge says whether a rule holds on a state.
func Judge(s *access.State, r *Rule, now access.Time) Verdict {
	breaches := append(r.tooFew(s), r.tooMany(s, now)...)
	return Verdict{Name: r.Name, Holds: len(breaches) == 0, Breaches: append([]string{}, breaches...)}
}

// holding is the first node on which a subject holds all of a rule's scopes.
type holding struct {
	in       *access.State
	node     *access.TreeNode
	promised bool // only an open invitation gives it
}

// candidates maps all who may hold the rule's scopes below its node to the first node on which they hold the first, if known.
func (r *Rule) candidates(s *access.State) map[access.ID]access.ID {
	candidates := s.HoldersWithin(scopeIn(s, r.Scopes[0]), r.Node)
	for _, u := range r.eligibleAround(s, s.TreeNode(r.Node)) {
		if _, holds := candidates[u.ID]; !holds {
			candidates[u.ID] = ""
		}
	}
	return candidates
}

// holders finds who holds all of the rule's scopes somewhere below its node.
func (r *Rule) holders(s *access.State) map[access.ID]holding {
	return r.holdersAmong(s, r.candidates(s))
}

func (r *Rule) holdersAmong(s *access.State, candidates map[access.ID]access.ID) map[access.ID]holding {
	found := map[access.ID]holding{}
	shape := newShape(s, r.Node)
	for id, first := range candidates {
		u := s.Principal(id)
		switch {
		case !counts(u):
		case len(r.Scopes) == 1 && first != "" && !r.ExceptApproved:
			found[id] = holding{in: s, node: s.TreeNode(first)}
		default:
			points := shape.turningPoints(u)
			if i := slices.IndexFunc(points, func(n *access.TreeNode) bool { return r.heldBy(s, u, n) }); i >= 0 {
				found[id] = holding{in: s, node: points[i]}
			}
		}
	}
	return found
}

// holdersAndInvitees adds those whom an open invitation would make holders, as accepting needs no further review.
func (r *Rule) holdersAndInvitees(s *access.State, now access.Time) map[access.ID]holding {
	return r.withInvitees(s, r.holders(s), inviteesAround(s.TreeNode(r.Node), now), now)
}

func (r *Rule) withInvitees(s *access.State, found map[access.ID]holding, invitees []access.ID, now access.Time) map[access.ID]holding {
	top := s.TreeNode(r.Node)
	if len(invitees) == 0 {
		return found
	}
	x := s.NewExcerpt()
	for org := range top.AndOrganizations() {
		x.AddNode(org)
		if org.Home().DefaultStackPolicy != 0 {
			for n := range org.Subtree() {
				x.AddNode(n)
			}
		}
	}
	for _, id := range invitees {
		x.AddAccessOf(s.Principal(id))
		x.AddInvitationsTo(id, now)
		x.AddProspectsOf(s.Principal(id))
	}
	_, accepted := x.Replay(nil)
	acceptInvitations(accepted, now)
	for id, h := range r.holders(accepted) {
		if _, holdsAlready := found[id]; !holdsAlready {
			h.promised = true
			found[id] = h
		}
	}
	return found
}

func (r *Rule) tooMany(s *access.State, now access.Time) (breaches []string) {
	if s.TreeNode(r.Node) == nil {
		return nil
	}
	find := r.barredHolders
	overLimit := !r.hasRoom(s, 0, now)
	if overLimit {
		find = r.holdersAndInvitees
	}
	holders := find(s, now)
	for id, h := range holders {
		breaches = append(breaches, r.chain(h.in.Principal(id), h, "holds"))
	}
	slices.Sort(breaches)
	if overLimit {
		breaches = slices.Insert(
			breaches,
			0,
			fmt.Sprintf("%s %s in %s, and at most %d may", phrase.Plural(len(holders), "holds", "hold"), r.Scope, s.Path(r.Node), *r.AtMost),
		)
	}
	return breaches
}

// chain says by which bindings a subject holds the rule's scopes.
func (r *Rule) chain(u *access.Principal, h holding, verb string) string {
	var held []string
	for _, scope := range r.Scopes {
		held = append(held, scope.Name+" by "+r.because(h.in, u, scope, h.node))
	}
	text := fmt.Sprintf("%s %s, on %s, %s", h.in.Label(u.ID), verb, h.node.Path(), strings.Join(held, "; and "))
	if h.promised {
		text += " (counting an open invitation)"
	}
	return text
}

func (r *Rule) tooFew(s *access.State) (breaches []string) {
	if r.AtLeast == nil || s.TreeNode(r.Node) == nil {
		return nil
	}
	for n := range s.TreeNode(r.Node).AndOrganizations() { // what is held on a node is held on its contents, but not on sub-organizations
		holders := r.someHoldersOn(s, n, *r.AtLeast)
		if len(holders) >= *r.AtLeast {
			continue
		}
		var names []string
		for _, u := range holders {
			names = append(names, s.Label(u.ID)+" by "+r.because(s, u, r.Scopes[0], n))
		}
		breach := fmt.Sprintf(
			"%s %s on %s, and at least %d must: %s",
			phrase.Plural(len(holders), "holds", "hold"),
			r.Scope,
			s.Path(n.ID),
			*r.AtLeast,
			strings.Join(names, "; "),
		)
		breaches = append(breaches, strings.TrimSuffix(breach, ": "))
	}
	return breaches
}
