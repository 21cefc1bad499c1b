package impact

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// Role is a subject's part in an entitlement.
type Role string

// The roles.
const (
	Obtain  Role = "obtain"
	Approve Role = "approve"
)

// ProspectChange says that subjects come to be able to obtain or approve an entitlement on these terms, or cease to.
type ProspectChange struct {
	Subjects []string `json:"subjects"`
	Role     Role     `json:"role"`
	Lost     bool     `json:"lost"`
	access.Prospect
	// Gained is the scopes that the entitlement's policy did not have before.
	Gained []string `json:"gainedScopes,omitempty"`
	Causes []string `json:"causes"`
}

// Phrase says what the subjects could do.
func (c ProspectChange) Phrase() string {
	could := "could "
	if c.Lost {
		could = "could no longer "
	}
	return could + string(c.Role) + " " + c.Policy + " on " + c.Node
}

// Terms says for how long, and with whose approval.
func (c ProspectChange) Terms() string {
	text := fmt.Sprintf("%s, for up to %s, %s", c.Entitlement, c.MaxDuration, c.Approval())
	if len(c.Gained) > 0 {
		text += "; now with " + phrase.List(c.Gained)
	}
	return text
}

// offer is an entitlement in one state, with whom it applies to.
type offer struct {
	*access.Entitlement
	in     *access.State
	scopes catalog.ScopeSet
	people map[Role]map[access.ID]bool
}

// offersIn goes by node and name, so that an entitlement which is replaced by its like is no change.
func offersIn(s *access.State) map[string]offer {
	offers := map[string]offer{}
	for e := range s.AllEntitlements() {
		o := offer{Entitlement: e, in: s, scopes: s.PolicyByID(e.Policy).Scopes, people: map[Role]map[access.ID]bool{}}
		for role, list := range map[Role][]access.ID{Obtain: e.Eligible, Approve: e.Approvers} {
			o.people[role] = map[access.ID]bool{}
			for _, u := range s.Among(e, list) {
				if u.SuspendedOver(s.TreeNode(e.Node)) == nil {
					o.people[role][u.ID] = true
				}
			}
		}
		offers[string(e.Node)+"/"+e.Name] = o
	}
	return offers
}

func (o offer) hasTermsOf(other offer) bool {
	return other.Entitlement != nil && slices.Equal(o.scopes, other.scopes) && o.MaxDuration == other.MaxDuration &&
		slices.Equal(o.Approvers, other.Approvers)
}

func (d *differ) prospects() (all []ProspectChange) {
	before := offersIn(d.before)
	after := offersIn(d.after)
	for _, role := range []Role{Obtain, Approve} {
		for key, is := range after {
			was := before[key]
			anew := role == Obtain && !is.hasTermsOf(was)
			c := d.prospectChange(is, role, func(id access.ID) bool { return anew || !was.people[role][id] })
			if was.Entitlement != nil {
				c.Gained = d.after.Names(is.scopes.Minus(was.scopes))
			}
			all = append(all, c)
		}
		for key, was := range before {
			c := d.prospectChange(was, role, func(id access.ID) bool { return !after[key].people[role][id] })
			c.Lost = true
			all = append(all, c)
		}
	}
	all = slices.DeleteFunc(all, func(c ProspectChange) bool { return len(c.Subjects) == 0 })
	slices.SortStableFunc(all, func(a, b ProspectChange) int {
		return cmp.Or(cmp.Compare(a.Node, b.Node), cmp.Compare(a.Entitlement, b.Entitlement))
	})
	return all
}

func (d *differ) prospectChange(o offer, role Role, changes func(access.ID) bool) ProspectChange {
	c := ProspectChange{Role: role, Prospect: o.in.ProspectOf(o.Entitlement)}
	affected := map[access.ID]bool{}
	for id := range o.people[role] {
		if changes(id) {
			affected[id] = true
			c.Subjects = append(c.Subjects, o.in.Label(id))
		}
	}
	slices.Sort(c.Subjects)
	if len(affected) > 0 {
		c.Causes = d.causesOfProspect(o, affected)
	}
	return c
}

func (d *differ) causesOfProspect(o offer, affected map[access.ID]bool) []string {
	causes := []string{}
	listed := o.Listed()
	for _, e := range d.effects {
		bears := false
		switch r := e.Record().(type) {
		case *access.Entitlement:
			bears = r.ID == o.ID
		case *access.Policy:
			bears = r.ID == o.Policy
		case *access.GroupMember:
			bears = affected[r.Subject] && slices.Contains(listed, r.Group)
		case *access.Binding:
			bears = affected[r.Subject] && r.Member && access.KindOf(r.Node) == access.KindOrganization
		}
		if bears && e.Cause != "" {
			causes = append(causes, e.Cause)
		}
	}
	return append([]string{}, phrase.SortedSet(causes)...)
}
