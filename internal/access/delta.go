package access

import (
	"fmt"
	"slices"
)

// Change is one record made (no Before), replaced, or removed (no After).
type Change struct {
	Before, After Record
}

// Record returns the record as the change leaves it, or the one that it removes.
func (c Change) Record() Record {
	if c.After != nil {
		return c.After
	}
	return c.Before
}

// Records is a typed collection of records that can cross JSON.
type Records struct {
	Counters      []*Counter      `json:"counters,omitempty"`
	Products      []*Product      `json:"products,omitempty"`
	Nodes         []*Node         `json:"nodes,omitempty"`
	DeletedStacks []*DeletedStack `json:"deletedStacks,omitempty"`
	Policies      []*Policy       `json:"policies,omitempty"`
	Subjects      []*Subject      `json:"subjects,omitempty"`
	GroupMembers  []*GroupMember  `json:"groupMembers,omitempty"`
	Bindings      []*Binding      `json:"bindings,omitempty"`
	Credentials   []*Credential   `json:"credentials,omitempty"`
	Invitations   []*Invitation   `json:"invitations,omitempty"`
	Remnants      []*Remnant      `json:"remnants,omitempty"`
	Guardrails    []*Guardrail    `json:"guardrails,omitempty"`
	Suspensions   []*Suspension   `json:"suspensions,omitempty"`
	Sessions      []*Session      `json:"sessions,omitempty"`
	Items         []*Item         `json:"items,omitempty"`
	Requests      []*Request      `json:"requests,omitempty"`
	Entitlements  []*Entitlement  `json:"entitlements,omitempty"`

	Directories     []*Directory      `json:"directories,omitempty"`
	DirectoryUsers  []*DirectoryUser  `json:"directoryUsers,omitempty"`
	DirectoryGroups []*DirectoryGroup `json:"directoryGroups,omitempty"`
}

// Add appends a record.
func (r *Records) Add(record Record) {
	switch record := record.(type) {
	case *Counter:
		r.Counters = append(r.Counters, record)
	case *Product:
		r.Products = append(r.Products, record)
	case *Node:
		r.Nodes = append(r.Nodes, record)
	case *DeletedStack:
		r.DeletedStacks = append(r.DeletedStacks, record)
	case *Policy:
		r.Policies = append(r.Policies, record)
	case *Subject:
		r.Subjects = append(r.Subjects, record)
	case *GroupMember:
		r.GroupMembers = append(r.GroupMembers, record)
	case *Binding:
		r.Bindings = append(r.Bindings, record)
	case *Credential:
		r.Credentials = append(r.Credentials, record)
	case *Invitation:
		r.Invitations = append(r.Invitations, record)
	case *Remnant:
		r.Remnants = append(r.Remnants, record)
	case *Guardrail:
		r.Guardrails = append(r.Guardrails, record)
	case *Suspension:
		r.Suspensions = append(r.Suspensions, record)
	case *Session:
		r.Sessions = append(r.Sessions, record)
	case *Item:
		r.Items = append(r.Items, record)
	case *Entitlement:
		r.Entitlements = append(r.Entitlements, record)
	case *Request:
		r.Requests = append(r.Requests, record)
	case *Directory:
		r.Directories = append(r.Directories, record)
	case *DirectoryUser:
		r.DirectoryUsers = append(r.DirectoryUsers, record)
	case *DirectoryGroup:
		r.DirectoryGroups = append(r.DirectoryGroups, record)
	default:
		panic(fmt.Sprintf("Records has no place for %T", record))
	}
}

// All lists the records so that each comes after the types that it refers to.
func (r *Records) All() []Record {
	return slices.Concat(r.beforeBindings(), records(r.Bindings), r.afterBindings())
}

func (r *Records) beforeBindings() []Record {
	return slices.Concat(
		records(r.Counters),
		records(r.Products),
		records(r.Nodes),
		records(r.DeletedStacks),
		records(r.Policies),
		records(r.Subjects),
		records(r.GroupMembers),
	)
}

func (r *Records) afterBindings() []Record {
	return slices.Concat(
		records(r.Credentials),
		records(r.Invitations),
		records(r.Remnants),
		records(r.Guardrails),
		records(r.Suspensions),
		records(r.Sessions),
		records(r.Entitlements),
		records(r.Requests),
		records(r.Directories),
		records(r.DirectoryUsers),
		records(r.DirectoryGroups),
		records(r.Items),
	)
}

func records[T Record](typed []T) []Record {
	all := make([]Record, len(typed))
	for i, record := range typed {
		all[i] = record
	}
	return all
}

// Delta is the effect of one write.
type Delta struct {
	Put     Records `json:"put,omitzero"`
	Removed Records `json:"removed,omitzero"`
}

// DeltaOf sorts changes into a Delta.
func DeltaOf(changes []Change) *Delta {
	var delta Delta
	for _, change := range changes {
		if change.After != nil {
			delta.Put.Add(change.After)
		} else {
			delta.Removed.Add(change.Before)
		}
	}
	return &delta
}

// Apply makes a write's effect part of the state.
func (s *State) Apply(delta *Delta) {
	for _, record := range slices.Backward(delta.Removed.All()) {
		s.memory.note(s, record)
		record.removeFrom(s)
	}
	for _, record := range delta.Put.All() {
		s.Put(record)
	}
}

// Put adds or replaces one record. All that it refers to must be there, except a node's parent.
func (s *State) Put(record Record) {
	s.memory.note(s, record)
	record.putIn(s)
}

// IsEmpty reports whether the write changed no record.
func (d *Delta) IsEmpty() bool { return d.Size() == 0 }

// Size counts the records that it changes.
func (d *Delta) Size() int { return len(d.Put.All()) + len(d.Removed.All()) }

// Undo returns the delta that takes changes back.
func Undo(changes []Change) *Delta {
	reversed := make([]Change, len(changes))
	for i, c := range changes {
		reversed[i] = Change{Before: c.After, After: c.Before}
	}
	return DeltaOf(reversed)
}
