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
	// Expected is the members as the writer last saw them, if they must not have changed since.
	Expected []string `json:"expected,omitzero"`
	// OwnsList says that the Terraform resource which is writing owns all the members.
	OwnsList bool `json:"ownsList,omitempty"`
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
		return refuse.Duplicate(
			tx.idIf(string(other.ID), subjectReadWays(u.Kind, org)...),
			"%s has a %s named %q already",
			tx.name(org),
			u.Kind.Noun(),
			in.Name,
		)
	}
	if tx.byTerraform() {
		record.Declared = true
		record.ListDeclared = in.OwnsList
	}
	record.Name = in.Name
	record.Description = in.Description
	record.UpdatedAt = tx.now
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
	for r := range tx.state.RemnantsOf(u.ID) {
		if r.Place != nil {
			tx.delete(r)
		}
	}
	if err := tx.checkPlacesUnchanged(u, wanted, in.Expected); err != nil {
		return err
	}
	for member := range u.Members() {
		if !wanted[member] {
			tx.delete(u.PlaceOf(member))
		}
	}
	return nil
}

// DeleteSubject deletes a group or a service account with its bindings, places and credentials.
func (tx *Tx) DeleteSubject(kind access.SubjectKind, id access.ID) error {
	if access.SubjectKindOf(id) == kind && tx.strikeByID(access.Subjects, string(id), subjectRights[kind].remove) {
		return nil
	}
	u, org, err := tx.changeableSubject(remove, kind, id)
	if err == nil {
		tx.dropSubject(u, org, false)
	}
	return err
}

// dropSubject deletes a subject with all that is tied to it. One that goes along with its organization can come back.
func (tx *Tx) dropSubject(u *access.Principal, anchor *access.TreeNode, goesAlong bool) {
	for b := range u.Bindings() {
		tx.takeAlong(b, anchor)
	}
	for group := range u.Groups() {
		tx.takeAlong(group.PlaceOf(u), anchor)
	}
	for member := range u.Members() {
		tx.takeAlong(u.PlaceOf(member), anchor)
	}
	hadCredentials := false
	for c := range u.Credentials() {
		tx.delete(c)
		hadCredentials = true
	}
	if !goesAlong {
		tx.delete(u.Subject)
	} else if r := tx.takeAlong(u.Subject, anchor); r != nil {
		r.Incomplete = hadCredentials
	}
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
	if err == nil {
		err = v.checkNotProvisioned(u)
	}
	return u, org, err
}

// label names a group or a service account by id to a caller who may not learn its name.
func (v *View) label(u *access.Principal) string {
	if u.Kind == access.User || u.ID == access.Operator {
		return u.Name
	}
	org := v.state.TreeNode(u.Organization)
	if u == v.caller || v.can(subjectReadWays(u.Kind, org)...) || v.can(askWays(org)...) {
		return v.state.Label(u.ID)
	}
	return string(u.ID)
}
