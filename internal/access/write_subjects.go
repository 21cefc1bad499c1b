package access

// SubjectInput is a group or a service account as a caller writes it. Nil members stay as they are.
type SubjectInput struct {
	Organization ID       `json:"organizationId,omitempty"`
	Name         string   `json:"name"`
	Description  string   `json:"description,omitempty"`
	Members      []string `json:"members,omitzero"`
}

// CreateSubject makes a group or a service account.
func (tx *Tx) CreateSubject(kind SubjectKind, in SubjectInput) (*Subject, error) {
	homes := []Kind{KindOrganization}
	if kind == ServiceAccount {
		homes = append(homes, KindSystem)
	}
	org, err := tx.node(string(in.Organization), homes...)
	if err != nil {
		return nil, err
	}
	if err := tx.require("create a "+kind.noun()+" in", on(org, subjectRights[kind].create)); err != nil {
		return nil, err
	}
	record := &Subject{ID: NewID(subjectPrefixes[kind]), Kind: kind, Organization: org.ID, CreatedAt: tx.now}
	tx.create(record)
	if len(in.Members) > 0 && kind == Group {
		if err := tx.require("change the groups of", on(org, subjectRights[Group].update)); err != nil {
			return nil, err
		}
	}
	return record, tx.editSubject(&subject{Subject: record}, record, org, in)
}

func (tx *Tx) changeableSubject(do verb, kind SubjectKind, id ID) (*subject, *node, error) {
	u, org, err := tx.subjectOf(kind, id)
	if err == nil {
		err = tx.require(string(do)+" the "+kind.noun()+"s of", on(org, subjectRights[kind].to(do)))
	}
	if err == nil && id == Operator {
		err = errOperator
	}
	return u, org, err
}

// UpdateSubject changes a group or a service account.
func (tx *Tx) UpdateSubject(kind SubjectKind, id ID, in SubjectInput) (*Subject, error) {
	u, org, err := tx.changeableSubject(change, kind, id)
	if err != nil {
		return nil, err
	}
	record := *u.Subject
	tx.replace(u.Subject, &record)
	return &record, tx.editSubject(u, &record, org, in)
}

func (tx *Tx) editSubject(u *subject, record *Subject, org *node, in SubjectInput) error {
	if err := firstError(CheckName(in.Name), checkText("description", in.Description)); err != nil {
		return err
	}
	if other := org.subjectNamed(u.Kind, in.Name); other != nil && other.ID != u.ID {
		return exists(string(other.ID), "%s has a %s named %q already", tx.name(org), u.Kind.noun(), other.Name)
	}
	record.Name, record.Description, record.UpdatedAt = in.Name, in.Description, tx.now
	if in.Members == nil {
		return nil
	}
	if u.Kind != Group || len(in.Members) > MaxMembers {
		return invalid("members", "only a group has members, and the limit for one request is %d", MaxMembers)
	}
	wanted := map[*subject]bool{}
	for _, ref := range in.Members {
		member, err := tx.groupable(ref, org)
		if err != nil {
			return err
		}
		wanted[member] = true
		if _, there := u.members[member]; !there {
			tx.create(&GroupMember{u.ID, member.ID})
		}
	}
	for member := range u.members {
		if !wanted[member] {
			tx.delete(&GroupMember{u.ID, member.ID})
		}
	}
	return nil
}

func (tx *Tx) groupable(ref string, org *node) (*subject, error) {
	u, err := tx.grantee(ref, org)
	if err == nil && u.Kind == Group {
		return nil, invalid("subject", "groups do not nest; add the members of %s one by one, or bind it too", tx.state.Label(u.ID))
	}
	return u, err
}

// DeleteSubject deletes a group or a service account with its bindings, places and credentials.
func (tx *Tx) DeleteSubject(kind SubjectKind, id ID) error {
	u, _, err := tx.changeableSubject(remove, kind, id)
	if err == nil {
		tx.dropSubject(u)
	}
	return err
}

func (tx *Tx) dropSubject(u *subject) {
	for _, h := range u.held {
		tx.delete(h.binding)
	}
	for _, group := range u.groups {
		tx.delete(&GroupMember{group.ID, u.ID})
	}
	for member := range u.members {
		tx.delete(&GroupMember{u.ID, member.ID})
	}
	for _, c := range u.credentials {
		tx.delete(c)
	}
	tx.delete(u.Subject)
}

// AddToGroup puts a user or a service account in a group.
func (tx *Tx) AddToGroup(id ID, ref string) (*GroupMember, error) {
	group, org, err := tx.changeableSubject(change, Group, id)
	if err != nil {
		return nil, err
	}
	u, err := tx.groupable(ref, org)
	if err != nil {
		return nil, err
	}
	if _, there := group.members[u]; there {
		return nil, exists(string(id)+"/"+tx.state.SubjectRef(u.ID), "%s is in %s already", tx.state.Label(u.ID), tx.state.Label(id))
	}
	place := &GroupMember{id, u.ID}
	tx.create(place)
	return place, nil
}

// RemoveFromGroup takes a subject out of a group.
func (tx *Tx) RemoveFromGroup(id ID, ref string) error {
	group, _, err := tx.changeableSubject(change, Group, id)
	if err != nil {
		return err
	}
	u := tx.state.findSubject(ref)
	if _, there := group.members[u]; !there {
		return Refuse(NotFound, "%q is not in %s", ref, tx.state.Label(id))
	}
	tx.delete(&GroupMember{id, u.ID})
	return nil
}
