package access

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"
)

// The look-ups in this file ask for no right. A server answers callers through a View.

// FindSubject takes an id, an address, "operator", or a label such as group:acme/sre.
func (s *State) FindSubject(ref string) *Principal {
	if u := s.users[ref]; u != nil {
		return u
	}
	if u := s.Principal(ID(ref)); u != nil {
		return u
	}
	if len(ref) > MaxRefLength {
		return nil
	}
	if ref == "operator" {
		return s.Principal(Operator)
	}
	kind, path, labelled := strings.Cut(ref, ":")
	if !labelled {
		if !strings.Contains(ref, "@") {
			return nil
		}
		return s.users[FoldAddress(ref)]
	}
	slash := strings.LastIndexByte(path, '/')
	if org := s.FindNode(path[:max(slash, 0)]); org != nil {
		if record := org.SubjectNamed(SubjectKind(kind), path[slash+1:]); record != nil {
			return s.Principal(record.ID)
		}
	}
	return nil
}

// FindNode takes an id or a path.
func (s *State) FindNode(ref string) *TreeNode {
	if n := s.nodes[ID(ref)]; n != nil {
		return n
	}
	if len(ref) > MaxRefLength {
		return nil
	}
	n := s.system
	for name := range strings.SplitSeq(strings.Trim(ref, "/"), "/") {
		n = n.Child(name)
		if n == nil {
			break
		}
	}
	return n
}

// Node finds a node by id or path, or returns nil.
func (s *State) Node(ref string) *Node {
	if n := s.FindNode(ref); n != nil {
		return n.Node
	}
	return nil
}

// Path returns a node's path, or its id if it is gone.
func (s *State) Path(id ID) string {
	if n := s.nodes[id]; n != nil {
		return n.Path()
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
func (s *State) Within(id, top ID) bool { return s.nodes[id].Within(s.nodes[top]) }

// Subtree lists a node and all below it, depth first, with siblings by name.
func (s *State) Subtree(id ID) (all []*Node) {
	if top := s.nodes[id]; top != nil {
		for n := range top.Subtree() {
			all = append(all, n.Node)
		}
	}
	return all
}

// Subject finds a subject by id, address or label, or returns nil.
func (s *State) Subject(ref string) *Subject {
	if u := s.FindSubject(ref); u != nil {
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
	if u := s.Principal(id); u != nil {
		return s.labelOf(u)
	}
	if roll := s.rolls[id]; roll != nil {
		return "directory:" + s.Path(roll.Organization) + "/" + roll.Name
	}
	return string(id)
}

func (s *State) labelOf(u *Principal) string {
	if u.Kind == User || u.ID == Operator {
		return u.Name
	}
	return string(u.Kind) + ":" + s.Path(u.Organization) + "/" + u.Name
}

// SubjectRef returns what HCL calls a subject: a user's address, otherwise its id.
func (s *State) SubjectRef(id ID) string {
	if u := s.Principal(id); u != nil && u.Kind == User {
		return u.Name
	}
	return string(id)
}

// GroupMembers lists a group's members by name.
func (s *State) GroupMembers(id ID) []*Subject {
	var all []*Subject
	if group := s.Principal(id); group != nil {
		for member := range group.Members() {
			all = append(all, member.Subject)
		}
	}
	slices.SortFunc(all, func(a, b *Subject) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
	return all
}

// Binding returns a binding, or nil.
func (s *State) Binding(id ID) *Binding { return s.bindings[id] }

// Membership returns a user's membership of a node, or nil.
func (s *State) Membership(at ID, user string) *Binding {
	if u, n := s.FindSubject(user), s.nodes[at]; u != nil && n != nil {
		return u.Membership(n)
	}
	return nil
}

// Credential returns a credential, or nil.
func (s *State) Credential(id ID) *Credential { return s.credentials[id] }

// CredentialsOf lists a service account's credentials.
func (s *State) CredentialsOf(account ID) []*Credential {
	if u := s.Principal(account); u != nil {
		return slices.SortedFunc(u.Credentials(), func(a, b *Credential) int { return cmp.Compare(a.ID, b.ID) })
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

// Root returns the node system.
func (s *State) Root() *TreeNode { return s.system }

// TreeNode returns the node with an id, or nil.
func (s *State) TreeNode(id ID) *TreeNode { return s.nodes[id] }

// Actual returns the real node that an imagined one stands for, if there is one.
func (s *State) Actual(n *TreeNode) *TreeNode {
	if n.Imagined() && s.nodes[n.ID] != nil {
		return s.nodes[n.ID]
	}
	return n
}

// Principal returns the subject with an id, or nil.
func (s *State) Principal(id ID) *Principal { return s.subjects[id] }

// Invitation returns an invitation, or nil.
func (s *State) Invitation(id ID) *Invitation { return s.invitations[id] }

// DeletedStack returns a stack that can be restored, or nil.
func (s *State) DeletedStack(id ID) *DeletedStack { return s.deletedStacks[id] }

// Product returns a product, or nil.
func (s *State) Product(name string) *Product { return s.products[name] }

// Counter returns the last integer ids given out.
func (s *State) Counter() *Counter { return s.counter }

// InvitationsInvolving yields the invitations to and from a subject, in no order.
func (s *State) InvitationsInvolving(subject ID) iter.Seq[*Invitation] {
	return maps.Values(s.involving[subject])
}

// NodesFrom yields the nodes of a kind by id, from one on.
func (s *State) NodesFrom(kind Kind, start ID) iter.Seq[*TreeNode] {
	first := max(start, cmp.Or(ID(kind.Prefix()), System))
	return While(s.listed.from(byNodeID(first)), func(n *TreeNode) bool { return n.Kind == kind })
}
