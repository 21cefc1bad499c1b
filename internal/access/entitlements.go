package access

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// Entitlement says who may ask for a policy on a node, for how long at most, and who approves. By itself it gives nothing.
type Entitlement struct {
	ID          ID               `json:"id"`
	Node        ID               `json:"nodeId"`
	Name        string           `json:"name"`
	Description string           `json:"description,omitempty"`
	Policy      catalog.PolicyID `json:"policyId"`
	// Eligible and Approvers are sorted. An id in them may be of a subject that has been deleted.
	Eligible    []ID    `json:"eligibleIds"`
	Approvers   []ID    `json:"approverIds,omitempty"`
	MaxDuration Seconds `json:"maxDuration"`
	// Declared marks one that Terraform has written.
	Declared bool `json:"declared,omitempty"`
}

// Key identifies the record.
func (e *Entitlement) Key() Key { return Key{Entitlements, string(e.ID)} }

// Terms returns what a request for it gives.
func (e *Entitlement) Terms() Terms {
	return Terms{Policy: e.Policy, Reach: DefaultReach(e.Policy, KindOf(e.Node))}
}

// NeedsApproval reports whether asking is not enough.
func (e *Entitlement) NeedsApproval() bool { return len(e.Approvers) > 0 }

// Listed returns the ids in both lists.
func (e *Entitlement) Listed() []ID { return slices.Concat(e.Eligible, e.Approvers) }

// Widens reports whether it lets anyone obtain or approve more than an earlier form of it did, which may be nil.
func (e *Entitlement) Widens(old *Entitlement) bool {
	if old == nil {
		return true
	}
	adds := func(is, was []ID) bool {
		return slices.ContainsFunc(is, func(id ID) bool { return !lists(was, id) })
	}
	listsMore := adds(e.Eligible, old.Eligible) || old.NeedsApproval() && adds(e.Approvers, old.Approvers)
	dropsApproval := old.NeedsApproval() && !e.NeedsApproval()
	return e.Policy != old.Policy || e.MaxDuration > old.MaxDuration || listsMore || dropsApproval
}

func lists(sorted []ID, id ID) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}

func (e *Entitlement) putIn(s *State) {
	e.removeFrom(s)
	s.entitlements[e.ID] = e
	s.own(e.Node, e)
	for _, id := range e.Listed() {
		s.listing.add(id, e.ID, e)
	}
}

func (e *Entitlement) removeFrom(s *State) {
	old := s.entitlements[e.ID]
	if old == nil {
		return
	}
	delete(s.entitlements, e.ID)
	s.disown(old.Node, old)
	for _, id := range old.Listed() {
		s.listing.remove(id, e.ID)
	}
}

// Entitlement returns an entitlement, or nil.
func (s *State) Entitlement(id ID) *Entitlement { return s.entitlements[id] }

// AllEntitlements yields every entitlement, in no order.
func (s *State) AllEntitlements() iter.Seq[*Entitlement] { return maps.Values(s.entitlements) }

// HasEntitlements reports whether there is any.
func (s *State) HasEntitlements() bool { return len(s.entitlements) > 0 }

// EntitlementsListing yields those that have a subject's own id in either list, in no order.
func (s *State) EntitlementsListing(subject ID) iter.Seq[*Entitlement] {
	return maps.Values(s.listing[subject])
}

// Entitlements lists the entitlements on a node, by id.
func (n *TreeNode) Entitlements() []*Entitlement {
	if n.usage[TallyEntitlements] == 0 {
		return nil
	}
	return Owned[*Entitlement](n)
}

// SortEntitlements orders entitlements by the path of their node, and then by name.
func (s *State) SortEntitlements(all []*Entitlement) []*Entitlement {
	slices.SortFunc(all, func(a, b *Entitlement) int {
		return cmp.Or(cmp.Compare(s.Path(a.Node), s.Path(b.Node)), cmp.Compare(a.Name, b.Name))
	})
	return all
}

// BelongsAt reports whether a subject is of a node's organization or of one above. Everyone belongs at system.
func (s *State) BelongsAt(u *Principal, n *TreeNode) bool {
	if u.Kind != User {
		return n.StandsIn(u.Organization)
	}
	for org := n.Org(); org != nil; org = org.Above().Org() {
		if u.Membership(s.Actual(org)) != nil {
			return true
		}
	}
	return n.Kind == KindSystem
}

// listedAs returns the subject or the group of theirs that is in one of an entitlement's lists, if they belong at its node.
func (s *State) listedAs(u *Principal, e *Entitlement, list []ID) *Principal {
	for holder := range u.AndGroups() {
		if n := s.nodes[e.Node]; lists(list, holder.ID) && n != nil && s.BelongsAt(u, n) {
			return holder
		}
	}
	return nil
}

// IsEligible reports whether a subject may ask for an entitlement, suspensions aside.
func (s *State) IsEligible(u *Principal, e *Entitlement) bool {
	return s.listedAs(u, e, e.Eligible) != nil
}

// IsApprover reports whether a subject may answer requests for an entitlement, suspensions aside.
func (s *State) IsApprover(u *Principal, e *Entitlement) bool {
	return s.listedAs(u, e, e.Approvers) != nil
}

// Among lists the users and service accounts whom one of an entitlement's lists stands for, in no order.
func (s *State) Among(e *Entitlement, list []ID) (found []*Principal) {
	set := holderSet{}
	n := s.nodes[e.Node]
	for _, id := range list {
		if u := s.subjects[id]; u != nil {
			set.add(u, n)
		}
	}
	for u := range set {
		if u.Kind != Group && s.BelongsAt(u, n) {
			found = append(found, u)
		}
	}
	return found
}

// EligibleFor lists the entitlements that a subject may ask for, suspensions aside, in no order.
func (s *State) EligibleFor(u *Principal) (all []*Entitlement) {
	if u == nil || len(s.listing) == 0 {
		return nil
	}
	for holder := range u.AndGroups() {
		for _, e := range s.listing[holder.ID] {
			if s.listedAs(u, e, e.Eligible) == holder {
				all = append(all, e)
			}
		}
	}
	return all
}

// Offers reports whether a request for an entitlement would give a scope on a node. A nil scope stands for any.
func (s *State) Offers(e *Entitlement, scope *catalog.Scope, at *TreeNode) bool {
	anchor := s.nodes[e.Node]
	reached := at.Within(anchor) && e.Terms().Reaches(anchor, at)
	return reached && (scope == nil || s.policies[e.Policy].scopes.Covers(scope))
}
