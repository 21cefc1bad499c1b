// Package review predicts who gains and loses which access under a Terraform plan, and checks guardrails.
// It replays the plan on a snapshot with the server's own code, and writes nothing.
package review

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	tfjson "github.com/hashicorp/terraform-json"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// Review is the outcome. Its JSON form is the output of --format json.
type Review struct {
	HasPlan    bool      `json:"hasPlan"`
	Changes    []Change  `json:"changes"`
	Refusals   []Note    `json:"refusals"`
	Unknowns   []Unknown `json:"unknowns"`
	Notes      []Note    `json:"notes"`
	Guardrails []Verdict `json:"guardrails"`
}

// Change says that each subject gains and loses these scopes on each of Nodes and all below it,
// down to but not including the nodes of Except.
type Change struct {
	Subjects  []string `json:"subjects"`
	Nodes     []string `json:"nodes"`
	Except    []string `json:"except,omitempty"`
	Lifecycle string   `json:"lifecycle,omitempty"` // "new" or "deleted", if the nodes are
	Gained    []string `json:"gained"`
	Lost      []string `json:"lost"`
	By        []string `json:"by"`
	Causes    []string `json:"causes"`

	gainedBrief, lostBrief []string
	risk                   int
	ownLoss                bool
}

// Note is a remark, about a resource if it has an address.
type Note struct {
	Address string `json:"address,omitempty"`
	Message string `json:"message"`
}

// Unknown is a change whose effect cannot be predicted.
type Unknown struct {
	Note
	// What is known of it all the same. A zero value could be anything.
	node               access.ID
	address            string
	policy             *access.Policy
	mayTake, onlyTakes bool
}

// Failed reports whether a guardrail is broken or the server would refuse a change.
func (r *Review) Failed() bool {
	return len(r.Refusals) > 0 || slices.ContainsFunc(r.Guardrails, func(v Verdict) bool { return !v.Holds })
}

// Run reviews a plan, or with none checks the guardrails on the snapshot as it is. The configuration may be nil.
func Run(snapshot *access.Snapshot, plan *tfjson.Plan, configuration *Configuration, guardrails []Guardrail) (out *Review, err error) {
	r := &replay{snapshot: snapshot, byKey: map[string]bool{}, unnamed: map[string]bool{}}
	var loading sync.WaitGroup
	loading.Go(func() { r.before = snapshot.Records.Load() })
	r.after = snapshot.Records.Load()
	loading.Wait()
	out = &Review{HasPlan: plan != nil, Changes: []Change{}, Notes: []Note{}}
	if plan != nil {
		if r.instances, err = instancesOf(plan); err != nil {
			return nil, err
		}
		if r.variables = plan.Variables; configuration != nil {
			r.trials = newTrials(configuration, plan.Variables)
		}
		r.run()
		for _, deferred := range plan.DeferredChanges {
			r.unknowns = append(r.unknowns, Unknown{Note: Note{deferred.ResourceChange.Address, "Terraform deferred it to a later plan"}, mayTake: true})
		}
		d := newDiffer(r)
		out.Changes = d.changes()
		out.Notes = append(out.Notes, d.notes(out.Changes)...)
	}
	out.Refusals, out.Unknowns = append([]Note{}, r.refusals...), append([]Unknown{}, r.unknowns...)
	out.Guardrails, err = r.judge(guardrails)
	return out, err
}

func (d *differ) notes(changes []Change) (notes []Note) {
	for _, c := range changes {
		if c.ownLoss {
			notes = append(notes, Note{phrase.Abridge(c.Causes, 3), fmt.Sprintf("you (%s) lose access of your own on %s; make sure that someone else can undo this",
				d.before.Label(d.snapshot.Caller), phrase.Abridge(c.Nodes, 3))})
		}
	}
	hidden := map[access.ID]bool{}
	for _, e := range d.effects {
		if message := d.remark(e); message != "" {
			notes = append(notes, Note{e.address, message})
		}
		if _, isBinding := e.Record().(*access.Binding); !isBinding && len(d.snapshot.Gaps) > 0 {
			hidden[d.concerns(e.Record())] = true
		}
	}
	for _, node := range slices.Sorted(maps.Keys(hidden)) {
		if at := d.snapshot.Hidden(d.after, node); at != "" {
			notes = append(notes, Note{Message: "you may not read all who have access on or below " + d.after.Path(at) + ", so more people may be affected than are listed"})
			break
		}
	}
	for _, address := range slices.Sorted(maps.Keys(d.unnamed)) {
		notes = append(notes, Note{address, "its name is not known until apply"})
	}
	maps.DeleteFunc(d.byKey, func(_ string, guessed bool) bool { return !guessed })
	if len(d.byKey) > 0 {
		notes = append(notes, Note{phrase.Abridge(slices.Sorted(maps.Keys(d.byKey)), 3),
			"references to new resources were matched by instance key; a plan does not show arithmetic on a key, so add --config with the folder of the HCL to be sure"})
	} else if d.untraced {
		notes = append(notes, Note{Message: "a plan does not show expressions; add --config with the folder of the HCL, and fewer changes may be unknown"})
	}
	return notes
}

// concerns returns the node at or below which a record has its effect.
func (d *differ) concerns(record access.Record) access.ID {
	switch r := record.(type) {
	case *access.Node:
		return r.ID
	case *access.Policy:
		return r.Organization
	case *access.GroupMember:
		if group := d.after.Subject(string(r.Group)); group != nil {
			return group.Organization
		}
	}
	return ""
}

// remark says what a reviewer would not see in the list of changes.
func (d *differ) remark(e effect) string {
	switch r := e.Record().(type) {
	case *access.Credential:
		if grants := d.after.GrantsOf(r.Account); e.Before == nil && len(grants) > 0 {
			return "whoever can use it acts as " + d.after.Label(r.Account) + ", which holds " + access.Because(grants)
		}
	case *access.Invitation:
		if e.Before == nil {
			offers := []string{d.after.PolicyByID(r.Policy).Label() + " on " + d.after.Path(r.Organization)}
			for stack, policy := range r.Stacks {
				offers = append(offers, d.after.PolicyByID(policy).Label()+" on "+d.after.Path(stack))
			}
			return "on accepting, " + r.Email + " gains " + phrase.Abridge(sortedSet(offers), 10) + ", and the organization's defaults"
		}
	case *access.Binding:
		if e.After == nil {
			return d.futile(e, r.ID, append(d.before.GroupMembers(r.Subject), d.before.Subject(string(r.Subject))))
		}
	case *access.GroupMember:
		if e.After == nil {
			return d.futile(e, r.Group, []*access.Subject{d.before.Subject(string(r.Subject))})
		}
	}
	return ""
}

// futile explains a removed binding, or place in a group, that takes nothing from any of its subjects.
func (d *differ) futile(e effect, through access.ID, subjects []*access.Subject) string {
	if subjects[0] == nil || slices.ContainsFunc(subjects, func(u *access.Subject) bool { return d.losers[e.address][u.ID] }) {
		return ""
	}
	who := subjects[0].ID
	for _, g := range d.before.GrantsOf(who) {
		if g.BindingID != through && g.GroupID != through {
			continue
		}
		for _, n := range d.before.Subtree(g.NodeID) {
			given := d.before.Expand(d.before.PolicyByID(g.PolicyID).Scopes)
			kept := slices.DeleteFunc(d.after.Grants(who, nil, n.ID), func(k access.Grant) bool {
				return !d.after.Expand(d.after.PolicyByID(k.PolicyID).Scopes).Overlaps(given)
			})
			if d.before.Applies(g, n.ID) && len(kept) > 0 {
				return fmt.Sprintf("this removal changes nothing: %s keeps the access on %s by %s", d.after.Label(who), d.after.Path(n.ID), access.Because(kept))
			}
		}
	}
	return ""
}
