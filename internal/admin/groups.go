package admin

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

func (tx *Tx) groupable(ref string, org *access.TreeNode) (*access.Principal, error) {
	u, err := tx.grantee(ref, org)
	if err == nil && u.Kind == access.Group {
		return nil, refuse.Input("subject", "groups do not nest; add the members of %s one by one, or bind it too", tx.label(u))
	}
	return u, err
}

// AddToGroup puts a user or a service account in a group.
func (tx *Tx) AddToGroup(id access.ID, ref string) (*access.GroupMember, error) {
	group, org, err := tx.changeableSubject(change, access.Group, id)
	if err != nil {
		return nil, err
	}
	u, err := tx.groupable(ref, org)
	if err != nil {
		return nil, err
	}
	if group.HasMember(u) {
		return nil, refuse.Duplicate(
			tx.idIf(string(id)+"/"+tx.state.SubjectRef(u.ID), subjectReadWays(access.Group, org)...),
			"%s is in %s already",
			ref,
			tx.label(group),
		)
	}
	place := &access.GroupMember{Group: id, Subject: u.ID, Declared: tx.byTerraform()}
	tx.create(place)
	return place, nil
}

// RemoveFromGroup takes a subject out of a group.
func (tx *Tx) RemoveFromGroup(id access.ID, ref string) error {
	place := &access.GroupMember{Group: id, Subject: access.ID(ref)}
	if u := tx.state.FindSubject(ref); u != nil {
		place.Subject = u.ID
	}
	there := tx.state.Principal(id) != nil && tx.state.Principal(id).HasMember(tx.state.Principal(place.Subject))
	if tx.strikeByID(access.GroupMembers, place.Key().ID, subjectRights[access.Group].update) && !there {
		return nil
	}
	group, _, err := tx.changeableSubject(change, access.Group, id)
	if err != nil {
		return err
	}
	u := tx.state.FindSubject(ref)
	if !group.HasMember(u) {
		return refuse.With(refuse.NotFound, "%q is not in %s", ref, tx.label(group))
	}
	tx.delete(group.PlaceOf(u))
	return nil
}

// GroupMember reads a subject's place in a group.
func (v *View) GroupMember(group access.ID, member string) (*access.GroupMember, error) {
	if _, err := v.Subject(access.Group, group); err != nil {
		return nil, err
	}
	u := v.state.FindSubject(member)
	if !v.state.Principal(group).HasMember(u) {
		return nil, refuse.With(refuse.NotFound, "%q is not in %s", member, v.state.Label(group))
	}
	return &access.GroupMember{Group: group, Subject: u.ID}, nil
}

// checkPlacesUnchanged refuses a list of members whose writer would undo a change that they have not seen.
func (tx *Tx) checkPlacesUnchanged(group *access.Principal, wanted map[*access.Principal]bool, expectedRefs []string) error {
	if expectedRefs == nil {
		return nil
	}
	var surprises []string
	expected := map[*access.Principal]bool{}
	for _, ref := range expectedRefs {
		u := tx.state.FindSubject(ref)
		expected[u] = true
		if !wanted[u] || group.HasMember(u) {
			continue
		}
		if place := (&access.GroupMember{Group: group.ID, Subject: u.ID}); tx.taken(access.GroupMembers, place.Key().ID) == nil {
			surprises = append(surprises, ref)
		}
	}
	for u := range group.Members() {
		if expected[u] || wanted[u] {
			continue
		}
		if !tx.can(subjectReadWays(access.Group, tx.state.TreeNode(group.Organization))...) {
			surprises = append(surprises, "someone")
		} else {
			surprises = append(surprises, tx.label(u))
		}
	}
	if len(surprises) == 0 {
		return nil
	}
	return refuse.With(
		refuse.Conflict,
		"the members of %s changed since the plan: %s. Nothing was written; plan again",
		tx.label(group),
		phrase.List(surprises),
	)
}
