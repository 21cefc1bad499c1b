package access

// This file decides who and what can be bound where.

// grantee resolves a subject that is to get access on n, and checks that it can.
func (tx *Tx) grantee(ref string, n *node) (*subject, error) {
	if err := CheckSubjectRef(ref); err != nil {
		return nil, err
	}
	u := tx.state.findSubject(ref)
	if _, notAddress := ParseAddress(ref); u == nil && notAddress == nil {
		u, _ = tx.userAt(ref)
	}
	switch {
	case u == nil || u.Kind != User && !tx.admits(n, u):
		return nil, invalid("subject", "there is no subject %q here; a group or service account can be used in its organization and below", ref)
	case u.ID == Operator:
		return nil, errOperator
	case !tx.admits(n, u):
		return nil, tx.notAMember(ref, n)
	}
	return u, nil
}

var errOperator = invalid("", "the built-in operator account cannot be changed; make a service account of your own")

func (tx *Tx) notAMember(user string, n *node) error {
	remedy := "add them with membership_organization_user first, and refer to that resource or depend on it"
	if n.Kind == KindEnvironment {
		remedy += "; or set allow_external_members on the environment"
	}
	return invalid("email", "%s is not a member of the organization of %s or of one above; %s", user, tx.name(n), remedy)
}

// admits reports whether a subject can be bound on n once this write's removals have happened.
func (tx *Tx) admits(n *node, u *subject) bool {
	if u.Kind != User {
		return n.standsIn(u.Organization)
	}
	if n.Kind == KindSystem || n.AllowExternalMembers {
		return true
	}
	for org := n.org; org != nil; org = org.parent.org {
		if membership := u.membership(tx.state.nodeOr(org)); membership != nil && !tx.deleted(membership) {
			return true
		}
	}
	return false
}

// standsIn is within by id, so that it also serves nodes imagined in another place.
func (n *node) standsIn(id ID) bool {
	for ; n != nil; n = n.parent {
		if n.ID == id {
			return true
		}
	}
	return false
}

// nodeOr returns the real node that an imagined one stands for, if there is one.
func (s *State) nodeOr(n *node) *node {
	if n.ordinal == 0 && s.nodes[n.ID] != nil {
		return s.nodes[n.ID]
	}
	return n
}

// bindable resolves a policy that is to be bound on n.
func (tx *Tx) bindable(ref string, n *node) (*Policy, error) {
	p, err := tx.state.Policy(ref)
	if err == nil && !tx.state.offers(p, n) {
		return nil, noSuchPolicy(p.ID)
	}
	return p, err
}
