package access

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"
)

// The look-ups in this file ask for no right. A server answers callers through a View.

// findSubject takes an id, an address, "operator", or a label such as group:acme/sre.
func (s *State) findSubject(ref string) *subject {
	if u := s.users[ref]; u != nil {
		return u
	}
	if u := s.subject(ID(ref)); u != nil {
		return u
	}
	if ref == "operator" {
		return s.subject(Operator)
	}
	kind, path, labelled := strings.Cut(ref, ":")
	if !labelled {
		if !strings.Contains(ref, "@") {
			return nil
		}
		return s.users[FoldAddress(ref)]
	}
	slash := strings.LastIndexByte(path, '/')
	if org := s.findNode(path[:max(slash, 0)]); org != nil {
		if record := org.subjectNamed(SubjectKind(kind), path[slash+1:]); record != nil {
			return s.subject(record.ID)
		}
	}
	return nil
}

func (n *node) subjectNamed(kind SubjectKind, name string) *Subject {
	for _, record := range n.owned {
		if u, ok := record.(*Subject); ok && u.Kind == kind && strings.EqualFold(u.Name, name) {
			return u
		}
	}
	return nil
}

// findNode takes an id or a path.
func (s *State) findNode(ref string) *node {
	if n := s.nodes[ID(ref)]; n != nil {
		return n
	}
	n := s.system
	for name := range strings.SplitSeq(strings.Trim(ref, "/"), "/") {
		if n = n.children[foldName(name)]; n == nil {
			break
		}
	}
	return n
}

// Node finds a node by id or path, or returns nil.
func (s *State) Node(ref string) *Node {
	if n := s.findNode(ref); n != nil {
		return n.Node
	}
	return nil
}

// Path returns a node's path, or its id if it is gone.
func (s *State) Path(id ID) string {
	if n := s.nodes[id]; n != nil {
		return n.path()
	}
	return string(id)
}

// OrganizationOf returns the nearest organization at or above a node, or "".
func (s *State) OrganizationOf(id ID) ID {
	if n := s.nodes[id]; n != nil && n.org != nil {
		return n.org.ID
	}
	return ""
}

// Within reports whether a node is top or lies below it.
func (s *State) Within(id, top ID) bool { return s.nodes[id].within(s.nodes[top]) }

// Subtree lists a node and all below it, depth first, with siblings by name.
func (s *State) Subtree(id ID) []*Node {
	var all []*Node
	var visit func(*node)
	visit = func(n *node) {
		all = append(all, n.Node)
		for _, name := range slices.Sorted(maps.Keys(n.children)) {
			visit(n.children[name])
		}
	}
	if n := s.nodes[id]; n != nil {
		visit(n)
	}
	return all
}

// Subject finds a subject by id, address or label, or returns nil.
func (s *State) Subject(ref string) *Subject {
	if u := s.findSubject(ref); u != nil {
		return u.Subject
	}
	return nil
}

// Subjects yields every subject, in no order.
func (s *State) Subjects() iter.Seq[*Subject] {
	return func(yield func(*Subject) bool) {
		for _, u := range s.subjects {
			if !yield(u.Subject) {
				return
			}
		}
	}
}

// Label names a subject for people: an address, group:acme/sre or service_account:acme/ci.
func (s *State) Label(id ID) string {
	u := s.subject(id)
	switch {
	case u == nil:
		return string(id)
	case u.Kind == User || id == Operator:
		return u.Name
	}
	return string(u.Kind) + ":" + s.Path(u.Organization) + "/" + u.Name
}

// SubjectRef returns what HCL calls a subject: a user's address, otherwise its id.
func (s *State) SubjectRef(id ID) string {
	if u := s.subject(id); u != nil && u.Kind == User {
		return u.Name
	}
	return string(id)
}

// GroupMembers lists a group's members by name.
func (s *State) GroupMembers(id ID) []*Subject {
	var all []*Subject
	if group := s.subject(id); group != nil {
		for member := range group.members {
			all = append(all, member.Subject)
		}
	}
	slices.SortFunc(all, func(a, b *Subject) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
	return all
}

// Binding returns a binding, or nil.
func (s *State) Binding(id ID) *Binding { return s.bindings[id].Binding }

// Membership returns a user's membership of a node, or nil.
func (s *State) Membership(at ID, user string) *Binding {
	if u, n := s.findSubject(user), s.nodes[at]; u != nil && n != nil {
		return u.membership(n)
	}
	return nil
}

// Credential returns a credential, or nil.
func (s *State) Credential(id ID) *Credential { return s.credentials[id] }

// CredentialsOf lists a service account's credentials.
func (s *State) CredentialsOf(account ID) []*Credential {
	if u := s.subject(account); u != nil {
		return slices.SortedFunc(slices.Values(u.credentials), func(a, b *Credential) int { return cmp.Compare(a.ID, b.ID) })
	}
	return nil
}

// AllCredentials yields every credential, in no order.
func (s *State) AllCredentials() iter.Seq[*Credential] { return maps.Values(s.credentials) }

// AllInvitations lists every invitation by id.
func (s *State) AllInvitations() []*Invitation {
	return slices.SortedFunc(maps.Values(s.invitations), func(a, b *Invitation) int { return cmp.Compare(a.ID, b.ID) })
}

// Products lists the registered products by name.
func (s *State) Products() []*Product {
	return slices.SortedFunc(maps.Values(s.products), func(a, b *Product) int { return cmp.Compare(a.Name, b.Name) })
}

// Definition returns a product as it would be written.
func (s *State) Definition(p *Product) ProductInput {
	in := ProductInput{p.Name, map[string]Class{}, map[string][]string{}}
	for _, scope := range p.Scopes {
		in.Scopes[scope.Name] = scope.Class
	}
	for _, policy := range s.productPolicies(p.Name) {
		in.Policies[policy.Name] = s.Names(policy.Scopes)
	}
	return in
}

func (s *State) productPolicies(name string) []*Policy {
	return slices.DeleteFunc(s.ProtectedPolicies(), func(p *Policy) bool { return p.Product != name })
}
