package access

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// Excerpt collects some of a state's records together with all that they refer to, so that they load as a state of their own.
type Excerpt struct {
	Records Records
	state   *State
	seen    map[Key]bool
	// Subjects and bindings are most of a state, so they are tracked by pointer.
	subjects map[*Principal]bool
	whole    map[ID]bool // the subjects whose bindings are all there
}

// NewExcerpt starts an excerpt with the state's products.
func (s *State) NewExcerpt() *Excerpt {
	return &Excerpt{
		Records:  Records{Products: s.Products()},
		state:    s,
		seen:     map[Key]bool{},
		subjects: map[*Principal]bool{},
		whole:    map[ID]bool{},
	}
}

// Has reports whether Add or AddNode has added a record.
func (x *Excerpt) Has(key Key) bool { return x.seen[key] }

// HasSubject reports whether a subject is there.
func (x *Excerpt) HasSubject(u *Principal) bool { return x.subjects[u] }

// HasAccessOf reports whether all of a subject's bindings are there.
func (x *Excerpt) HasAccessOf(subject ID) bool { return x.whole[subject] }

// Add adds one record, and reports whether it is new to the excerpt.
func (x *Excerpt) Add(record Record) bool {
	key := record.Key()
	if x.seen[key] {
		return false
	}
	x.seen[key] = true
	x.Records.Add(record)
	return true
}

// AddNode adds a node and all above it.
func (x *Excerpt) AddNode(n *TreeNode) {
	for n != nil && x.Add(n.Node) {
		n = n.parent
	}
}

// AddDefaults adds the policies that are a node's defaults.
func (x *Excerpt) AddDefaults(n *Node) {
	x.AddPolicy(n.DefaultPolicy)
	x.AddPolicy(n.DefaultStackPolicy)
}

// AddPolicy adds a policy, unless every state has it.
func (x *Excerpt) AddPolicy(id catalog.PolicyID) {
	if slot := x.state.policies[id]; slot != nil && id >= catalog.FirstCustomID {
		x.Add(slot.Policy)
	}
}

// AddSubject adds a subject, without its access.
func (x *Excerpt) AddSubject(u *Principal) {
	if !x.subjects[u] {
		x.subjects[u] = true
		x.Records.Add(u.Subject)
	}
}

// AddPlace adds a subject's place in a group.
func (x *Excerpt) AddPlace(group, member *Principal) {
	x.AddSubject(group)
	x.AddSubject(member)
	x.Add(group.PlaceOf(member))
}

// AddAccessOf adds a subject with its groups, their bindings, and the nodes and policies of those.
func (x *Excerpt) AddAccessOf(u *Principal) {
	x.AddSubject(u)
	for suspension := range u.Suspensions() {
		x.AddSuspension(suspension)
	}
	for holder := range u.AndGroups() {
		if holder != u {
			x.AddPlace(holder, u)
		}
		if x.whole[holder.ID] {
			continue
		}
		x.whole[holder.ID] = true
		x.AddNode(x.state.nodes[holder.Organization])
		for b := range holder.Bindings() {
			x.Records.Add(b)
			x.AddNode(x.state.nodes[b.Node])
			x.AddPolicy(b.Policy)
		}
	}
}

// AddSuspension adds a suspension with its user and its organization.
func (x *Excerpt) AddSuspension(suspension *Suspension) {
	x.AddSubject(x.state.subjects[suspension.User])
	x.AddNode(x.state.nodes[suspension.Organization])
	x.Add(suspension)
}

// AddProspectsOf adds the entitlements that list a subject or their groups, and the subject's requests.
func (x *Excerpt) AddProspectsOf(u *Principal) {
	for holder := range u.AndGroups() {
		for e := range x.state.EntitlementsListing(holder.ID) {
			x.AddEntitlement(e)
		}
	}
	for r := range x.state.RequestsOf(u.ID) {
		x.Add(r)
	}
}

// AddEntitlement adds an entitlement with its node, its policy and the names of its approvers.
func (x *Excerpt) AddEntitlement(e *Entitlement) {
	if !x.Add(e) {
		return
	}
	x.AddNode(x.state.nodes[e.Node])
	x.AddPolicy(e.Policy)
	x.addApproversOf(e)
}

func (x *Excerpt) addApproversOf(e *Entitlement) {
	for _, id := range e.Approvers {
		if u := x.state.subjects[id]; u != nil {
			x.AddSubject(u)
			x.AddNode(x.state.nodes[u.Organization])
		}
	}
}
