package admin

import (
	"cmp"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// SubjectInput is a group or a service account as a caller writes it. Nil members stay as they are.
type SubjectInput struct {
	Organization access.ID `json:"organizationId,omitempty"`
	Name         string    `json:"name"`
	Description  string    `json:"description,omitempty"`
	Members      []string  `json:"members,omitzero"`
}

// CreateSubject makes a group or a service account.
func (tx *Tx) CreateSubject(kind access.SubjectKind, in SubjectInput) (*access.Subject, error) {
	homes := []access.Kind{access.KindOrganization}
	if kind == access.ServiceAccount {
		homes = append(homes, access.KindSystem)
	}
	org, err := tx.node(string(in.Organization), homes...)
	if err != nil {
		return nil, err
	}
	if err := tx.require("create a "+kind.Noun()+" in", on(org, subjectRights[kind].create)); err != nil {
		return nil, err
	}
	record := &access.Subject{ID: access.NewID(kind.Prefix()), Kind: kind, Organization: org.ID, CreatedAt: tx.now}
	tx.create(record)
	if len(in.Members) > 0 && kind == access.Group {
		if err := tx.require("change the groups of", on(org, subjectRights[access.Group].update)); err != nil {
			return nil, err
		}
	}
	return record, tx.editSubject(access.Newcomer(record), record, org, in)
}

// UpdateSubject changes a group or a service account.
func (tx *Tx) UpdateSubject(kind access.SubjectKind, id access.ID, in SubjectInput) (*access.Subject, error) {
	u, org, err := tx.changeableSubject(change, kind, id)
	if err != nil {
		return nil, err
	}
	record := *u.Subject
	tx.replace(u.Subject, &record)
	return &record, tx.editSubject(u, &record, org, in)
}

func (tx *Tx) editSubject(u *access.Principal, record *access.Subject, org *access.TreeNode, in SubjectInput) error {
	if err := cmp.Or(access.CheckName(in.Name), checkText("description", in.Description)); err != nil {
		return err
	}
	if other := org.SubjectNamed(u.Kind, in.Name); other != nil && other.ID != u.ID {
		return refuse.Duplicate(tx.idIf(string(other.ID), subjectReadWays(u.Kind, org)...), "%s has a %s named %q already", tx.name(org), u.Kind.Noun(), in.Name)
	}
	record.Name, record.Description, record.UpdatedAt = in.Name, in.Description, tx.now
	if in.Members == nil {
		return nil
	}
	if u.Kind != access.Group || len(in.Members) > access.MaxMembers {
		return refuse.Input("members", "only a group has members, and the limit for one request is %d", access.MaxMembers)
	}
	wanted := map[*access.Principal]bool{}
	for _, ref := range in.Members {
		member, err := tx.groupable(ref, org)
		if err != nil {
			return err
		}
		wanted[member] = true
		if !u.HasMember(member) {
			tx.create(&access.GroupMember{Group: u.ID, Subject: member.ID})
		}
	}
	for member := range u.Members() {
		if !wanted[member] {
			tx.delete(&access.GroupMember{Group: u.ID, Subject: member.ID})
		}
	}
	return nil
}

func (tx *Tx) groupable(ref string, org *access.TreeNode) (*access.Principal, error) {
	u, err := tx.grantee(ref, org)
	if err == nil && u.Kind == access.Group {
		return nil, refuse.Input("subject", "groups do not nest; add the members of %s one by one, or bind it too", tx.label(u))
	}
	return u, err
}

// DeleteSubject deletes a group or a service account with its bindings, places and credentials.
func (tx *Tx) DeleteSubject(kind access.SubjectKind, id access.ID) error {
	u, _, err := tx.changeableSubject(remove, kind, id)
	if err == nil {
		tx.dropSubject(u)
	}
	return err
}

func (tx *Tx) dropSubject(u *access.Principal) {
	for b := range u.Bindings() {
		tx.delete(b)
	}
	for group := range u.Groups() {
		tx.delete(&access.GroupMember{Group: group.ID, Subject: u.ID})
	}
	for member := range u.Members() {
		tx.delete(&access.GroupMember{Group: u.ID, Subject: member.ID})
	}
	for c := range u.Credentials() {
		tx.delete(c)
	}
	tx.delete(u.Subject)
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
		return nil, refuse.Duplicate(tx.idIf(string(id)+"/"+tx.state.SubjectRef(u.ID), subjectReadWays(access.Group, org)...), "%s is in %s already", ref, tx.label(group))
	}
	place := &access.GroupMember{Group: id, Subject: u.ID}
	tx.create(place)
	return place, nil
}

// RemoveFromGroup takes a subject out of a group.
func (tx *Tx) RemoveFromGroup(id access.ID, ref string) error {
	group, _, err := tx.changeableSubject(change, access.Group, id)
	if err != nil {
		return err
	}
	u := tx.state.FindSubject(ref)
	if !group.HasMember(u) {
		return refuse.With(refuse.NotFound, "%q is not in %s", ref, tx.label(group))
	}
	tx.delete(&access.GroupMember{Group: id, Subject: u.ID})
	return nil
}

func subjectReadWays(kind access.SubjectKind, org *access.TreeNode) []way {
	return []way{on(org, subjectRights[kind].read), on(org, subjectRights[kind].list)}
}

// Subject reads a group or a service account.
func (v *View) Subject(kind access.SubjectKind, id access.ID) (*access.Subject, error) {
	u, org, err := v.subjectOf(kind, id)
	if err == nil && u != v.caller {
		err = v.require("read the "+kind.Noun()+"s of", subjectReadWays(kind, org)...)
	}
	if err != nil {
		return nil, err
	}
	return u.Subject, nil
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

// Subjects lists the readable groups or service accounts of an organization, by id.
func (v *View) Subjects(kind access.SubjectKind, ref string) ([]*access.Subject, error) {
	org, err := v.listable(ref, access.KindOrganization, access.KindSystem)
	if err != nil {
		return nil, err
	}
	everyone := v.can(subjectReadWays(kind, org)...)
	return slices.DeleteFunc(access.Owned[*access.Subject](org), func(u *access.Subject) bool {
		return u.Kind != kind || !everyone && u.ID != v.caller.ID
	}), nil
}

func (v *View) changeableSubject(do verb, kind access.SubjectKind, id access.ID) (*access.Principal, *access.TreeNode, error) {
	u, org, err := v.subjectOf(kind, id)
	if err == nil {
		err = v.require(string(do)+" the "+kind.Noun()+"s of", on(org, subjectRights[kind].to(do)))
	}
	if err == nil && id == access.Operator {
		err = errOperator
	}
	return u, org, err
}

// label names a group or a service account by id to a caller who may not learn its name.
func (v *View) label(u *access.Principal) string {
	if u.Kind == access.User {
		return u.Name
	}
	org := v.state.TreeNode(u.Organization)
	if u == v.caller || v.can(subjectReadWays(u.Kind, org)...) || v.can(askWays(org)...) {
		return v.state.Label(u.ID)
	}
	return string(u.ID)
}
