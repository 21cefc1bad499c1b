package admin

import (
	"cmp"
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// GroupEdit is what a request makes of a directory's group.
type GroupEdit struct {
	DisplayName, ExternalID string
	// Members says of some of the directory's users, by id, whether they are to be in the group.
	Members map[access.ID]bool
	// Exclusive takes all others out.
	Exclusive bool
}

// PutGroup makes a group, or with its old record changes it.
func (p *Provisioning) PutGroup(old *access.DirectoryGroup, edit GroupEdit) (*access.DirectoryGroup, error) {
	err := cmp.Or(access.CheckLabel("displayName", edit.DisplayName, access.MaxTextLength), checkText("externalId", edit.ExternalID))
	if err != nil {
		return nil, err
	}
	r := access.DirectoryGroup{
		ID:        access.NewID(access.Group.Prefix()),
		Directory: p.ID,
		Serial:    p.Groups.NextSerial(),
		CreatedAt: p.tx.now,
	}
	group := access.Newcomer(&access.Subject{ID: r.ID, Kind: access.Group, Organization: p.org.ID, CreatedAt: p.tx.now})
	if old != nil {
		r = *old
		group = p.tx.state.Principal(old.ID)
	}
	r.DisplayName = edit.DisplayName
	r.ExternalID = edit.ExternalID
	if err := cmp.Or(p.nameGroup(group, access.GroupNameFor(edit.DisplayName)), p.addMembers(group, edit)); err != nil {
		return nil, err
	}
	p.RemoveMembers(group.ID, edit)
	switch {
	case old == nil:
		p.tx.create(&r)
	case r == *old && len(p.tx.changes) == 0:
		return old, nil
	default:
		p.tx.replace(old, &r)
	}
	r.UpdatedAt = p.tx.now
	return &r, nil
}

func (p *Provisioning) nameGroup(group *access.Principal, name string) error {
	if name == group.Name {
		return nil
	}
	if other := p.org.SubjectNamed(access.Group, name); other != nil && other.ID != group.ID {
		return refuse.Duplicate("", "the organization has a group named %q already; choose another name, or have its "+
			"administrators rename or delete that group", name)
	}
	renamed := *group.Subject
	renamed.Name = name
	renamed.UpdatedAt = p.tx.now
	if group.Name == "" {
		p.tx.create(&renamed)
	} else {
		p.tx.replace(group.Subject, &renamed)
	}
	return access.CheckName(name)
}

func (p *Provisioning) addMembers(group *access.Principal, edit GroupEdit) error {
	for _, id := range slices.Sorted(maps.Keys(edit.Members)) {
		if !edit.Members[id] {
			continue
		}
		r := p.Users.One(access.ByID, string(id))
		if r == nil {
			return refuse.Input("members", "the member %q is no user of this directory; provision the user first. Groups do not nest", id)
		}
		u := p.tx.state.Principal(r.User)
		p.enrol(u)
		p.place(group, u)
	}
	return nil
}

func (p *Provisioning) place(group, u *access.Principal) {
	if !group.HasMember(u) {
		p.tx.create(&access.GroupMember{Group: group.ID, Subject: u.ID})
	}
}

// RemoveMembers makes only that part of an edit which takes members out.
func (p *Provisioning) RemoveMembers(id access.ID, edit GroupEdit) {
	group := p.tx.state.Principal(id)
	if group == nil {
		return
	}
	leaves := func(user access.ID) bool {
		r := p.Users.One(access.BySubject, string(user))
		if r == nil {
			return edit.Exclusive
		}
		stays, named := edit.Members[r.ID]
		return !stays && (named || edit.Exclusive)
	}
	for _, u := range p.concerned(group, edit) {
		if group.HasMember(u) && leaves(u.ID) {
			p.tx.delete(group.PlaceOf(u))
		}
	}
	for r := range p.tx.state.RemnantsOf(id) { // an apply under way could put these back
		if r.Place != nil && leaves(r.Place.Subject) {
			p.tx.delete(r)
		}
	}
}

// concerned keeps a small edit from going through a large group.
func (p *Provisioning) concerned(group *access.Principal, edit GroupEdit) (all []*access.Principal) {
	if edit.Exclusive {
		return slices.Collect(group.Members())
	}
	for id := range edit.Members {
		if r := p.Users.One(access.ByID, string(id)); r != nil {
			all = append(all, p.tx.state.Principal(r.User))
		}
	}
	return all
}

// DeleteGroup deletes a group with its bindings.
func (p *Provisioning) DeleteGroup(r *access.DirectoryGroup) {
	p.tx.delete(r)
	p.tx.dropSubject(p.tx.state.Principal(r.ID), p.org, false)
}
