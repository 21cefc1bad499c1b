package access

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// Prospect is a policy that a subject does not hold by it, but could obtain by asking.
type Prospect struct {
	EntitlementID ID               `json:"entitlementId"`
	Entitlement   string           `json:"entitlement"`
	Description   string           `json:"description,omitempty"`
	PolicyID      catalog.PolicyID `json:"policyId"`
	Policy        string           `json:"policy"`
	NodeID        ID               `json:"nodeId"`
	Node          string           `json:"node"`
	Group         string           `json:"group,omitempty"` // through which the subject is eligible
	MaxDuration   Seconds          `json:"maxDuration"`
	Approvers     []string         `json:"approvers"`
}

// Approval says whose approval it takes.
func (p Prospect) Approval() string {
	if len(p.Approvers) == 0 {
		return "without approval"
	}
	return "with the approval of " + strings.ReplaceAll(phrase.List(p.Approvers), ", ", " or ")
}

func (p Prospect) String() string {
	text := fmt.Sprintf("%s on %s for up to %s, %s, by the entitlement %s", p.Policy, p.Node, p.MaxDuration, p.Approval(), p.Entitlement)
	if p.Group != "" {
		text += " through " + p.Group
	}
	return text
}

var plainWord = regexp.MustCompile(`^\w[\w./-]*$`)

func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// Command is what the subject types to ask for it.
func (p Prospect) Command() string {
	names := shellWord(p.Node) + " " + shellWord(p.Entitlement)
	flags := "--for " + p.MaxDuration.String() + " --reason TEXT"
	if strings.HasPrefix(p.Node, "-") || strings.HasPrefix(p.Entitlement, "-") {
		return "membership request " + flags + " -- " + names
	}
	return "membership request " + names + " " + flags
}

// ProspectOf describes an entitlement, whoever asks for it.
func (s *State) ProspectOf(e *Entitlement) Prospect {
	p := Prospect{
		EntitlementID: e.ID,
		Entitlement:   e.Name,
		Description:   e.Description,
		PolicyID:      e.Policy,
		Policy:        s.policies[e.Policy].Label(),
		NodeID:        e.Node,
		Node:          s.Path(e.Node),
		MaxDuration:   e.MaxDuration,
		Approvers:     []string{},
	}
	for _, id := range e.Approvers {
		p.Approvers = append(p.Approvers, s.Label(id))
	}
	slices.Sort(p.Approvers)
	return p
}

// Prospects lists what a subject could obtain that covers a scope on a node. Each of the three may be nil:
// for nobody, for any scope, and for anywhere.
func (s *State) Prospects(who *Principal, scope *catalog.Scope, at *TreeNode) (all []Prospect) {
	for _, e := range s.EligibleFor(who) {
		if at != nil && !s.Offers(e, scope, at) || who.SuspendedOver(s.nodes[e.Node]) != nil {
			continue
		}
		p := s.ProspectOf(e)
		if holder := s.listedAs(who, e, e.Eligible); holder != who {
			p.Group = s.Label(holder.ID)
		}
		all = append(all, p)
	}
	slices.SortFunc(all, func(a, b Prospect) int {
		return cmp.Or(cmp.Compare(a.Node, b.Node), cmp.Compare(a.Entitlement, b.Entitlement))
	})
	return all
}
