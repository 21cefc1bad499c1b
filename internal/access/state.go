package access

import (
	"sync/atomic"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// State is all records, indexed for the evaluator. Reading is safe from many goroutines;
// Put and Apply need it alone, and nothing else changes its records.
type State struct {
	*catalog.Registry
	now           atomic.Uint32 // an instant
	system        *TreeNode
	nodes         map[ID]*TreeNode
	named         ordered[*TreeNode] // by folded name
	listed        ordered[*TreeNode] // by id
	subjects      map[ID]*Principal
	users         map[string]*Principal // by folded address
	bindings      map[ID]*Binding
	policies      map[catalog.PolicyID]*policySlot
	protected     map[string]*policySlot // by name
	credentials   map[ID]*Credential
	invitations   map[ID]*Invitation
	involving     multimap[*Invitation] // by sender and by invitee
	deletedStacks map[ID]*DeletedStack
	products      map[string]*Product
	guardrails    map[ID]*Guardrail
	entitlements  map[ID]*Entitlement
	listing       multimap[*Entitlement] // by each id in their lists
	requests      map[ID]*Request
	asking        multimap[*Request] // by subject
	sessions      map[ID]*Session
	rolls         map[ID]*Roll
	remnants      map[Key]*Remnant // by the key of what was taken
	remnantsOf    map[ID]map[*Remnant]struct{}
	counter       *Counter
	lastOrdinal   uint32
	memory        guardrailMemory
}

// NewState returns the state of a new server: system, the catalog and the operator account.
func NewState() *State { return newState(0) }

func newState(subjects int) *State {
	s := &State{
		Registry:      catalog.NewRegistry(),
		nodes:         map[ID]*TreeNode{},
		subjects:      make(map[ID]*Principal, subjects),
		users:         make(map[string]*Principal, subjects),
		bindings:      map[ID]*Binding{},
		policies:      map[catalog.PolicyID]*policySlot{},
		protected:     map[string]*policySlot{},
		credentials:   map[ID]*Credential{},
		invitations:   map[ID]*Invitation{},
		involving:     multimap[*Invitation]{},
		entitlements:  map[ID]*Entitlement{},
		listing:       multimap[*Entitlement]{},
		requests:      map[ID]*Request{},
		asking:        multimap[*Request]{},
		deletedStacks: map[ID]*DeletedStack{},
		remnants:      map[Key]*Remnant{},
		remnantsOf:    map[ID]map[*Remnant]struct{}{},
		guardrails:    map[ID]*Guardrail{},
		sessions:      map[ID]*Session{},
		rolls:         map[ID]*Roll{},
		products:      map[string]*Product{},
		counter:       &Counter{Policy: catalog.FirstCustomID - 1, Scope: catalog.FirstCustomID - 1},
	}
	s.memory.counted = map[*Guardrail]holderCount{}
	s.memory.suspected = map[*Guardrail]suspicion{}
	for _, p := range catalog.Policies() {
		s.Put(&Policy{ID: p.ID, Name: p.Name, Description: p.Description, Scopes: p.Scopes})
	}
	s.Put(&Node{ID: System, Kind: KindSystem, Name: string(System)})
	s.Put(&Subject{ID: Operator, Kind: ServiceAccount, Name: "operator", Organization: System})
	s.Put(&Binding{ID: OperatorBinding, Subject: Operator, Node: System, Policy: catalog.Operator, Reach: All})
	s.system = s.nodes[System]
	s.now.Store(lastInstant)
	return s
}
