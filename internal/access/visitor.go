package access

// Visitor has a method for each type of record, which gets the record before and after a change.
// Either may be nil. The rules that no write may skip are visitors, so a new type of record does
// not compile until each of them says what it makes of it.
type Visitor interface {
	VisitCounter(before, after *Counter)
	VisitProduct(before, after *Product)
	VisitNode(before, after *Node)
	VisitDeletedStack(before, after *DeletedStack)
	VisitPolicy(before, after *Policy)
	VisitSubject(before, after *Subject)
	VisitGroupMember(before, after *GroupMember)
	VisitBinding(before, after *Binding)
	VisitCredential(before, after *Credential)
	VisitInvitation(before, after *Invitation)
	VisitRemnant(before, after *Remnant)
	VisitGuardrail(before, after *Guardrail)
	VisitSuspension(before, after *Suspension)
	VisitSession(before, after *Session)
	VisitItem(before, after *Item)
	VisitRequest(before, after *Request)
	VisitEntitlement(before, after *Entitlement)
	VisitDirectory(before, after *Directory)
	VisitDirectoryUser(before, after *DirectoryUser)
	VisitDirectoryGroup(before, after *DirectoryGroup)
}

// Visit calls the visitor's method for the change's type of record.
func (c Change) Visit(v Visitor) { c.Record().visit(v, c) }

func sides[T Record](c Change) (before, after T) {
	before, _ = c.Before.(T)
	after, _ = c.After.(T)
	return before, after
}

func (*Counter) visit(v Visitor, c Change)      { v.VisitCounter(sides[*Counter](c)) }
func (*Product) visit(v Visitor, c Change)      { v.VisitProduct(sides[*Product](c)) }
func (*Node) visit(v Visitor, c Change)         { v.VisitNode(sides[*Node](c)) }
func (*DeletedStack) visit(v Visitor, c Change) { v.VisitDeletedStack(sides[*DeletedStack](c)) }
func (*Policy) visit(v Visitor, c Change)       { v.VisitPolicy(sides[*Policy](c)) }
func (*Subject) visit(v Visitor, c Change)      { v.VisitSubject(sides[*Subject](c)) }
func (*GroupMember) visit(v Visitor, c Change)  { v.VisitGroupMember(sides[*GroupMember](c)) }
func (*Binding) visit(v Visitor, c Change)      { v.VisitBinding(sides[*Binding](c)) }
func (*Credential) visit(v Visitor, c Change)   { v.VisitCredential(sides[*Credential](c)) }
func (*Invitation) visit(v Visitor, c Change)   { v.VisitInvitation(sides[*Invitation](c)) }
func (*Remnant) visit(v Visitor, c Change)      { v.VisitRemnant(sides[*Remnant](c)) }
func (*Guardrail) visit(v Visitor, c Change)    { v.VisitGuardrail(sides[*Guardrail](c)) }
func (*Suspension) visit(v Visitor, c Change)   { v.VisitSuspension(sides[*Suspension](c)) }
func (*Session) visit(v Visitor, c Change)      { v.VisitSession(sides[*Session](c)) }
func (*Item) visit(v Visitor, c Change)         { v.VisitItem(sides[*Item](c)) }
func (*Entitlement) visit(v Visitor, c Change)  { v.VisitEntitlement(sides[*Entitlement](c)) }
func (*Request) visit(v Visitor, c Change)      { v.VisitRequest(sides[*Request](c)) }

func (*Directory) visit(v Visitor, c Change)      { v.VisitDirectory(sides[*Directory](c)) }
func (*DirectoryUser) visit(v Visitor, c Change)  { v.VisitDirectoryUser(sides[*DirectoryUser](c)) }
func (*DirectoryGroup) visit(v Visitor, c Change) { v.VisitDirectoryGroup(sides[*DirectoryGroup](c)) }
