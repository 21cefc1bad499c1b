package review

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/impact"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// ByHand reviews one write that a person is about to make, by making it on a copy of the snapshot.
func ByHand(snapshot *access.Snapshot, write func(*client.Client) error) *Review {
	r := newReplay(Input{Snapshot: snapshot})
	if err := write(r.stage.Client()); err != nil {
		r.cannotTell("", "its effect cannot be worked out from what you may read: "+message(err))
	}
	return r.ofOneWrite()
}

// OfRequest reviews the change of a request from one form to another. An approver may read too little to rehearse that.
func OfRequest(snapshot *access.Snapshot, old, changed *access.Request) *Review {
	r := newReplay(Input{Snapshot: snapshot})
	switch {
	case r.before.Request(old.ID) == nil:
		r.cannotTell("", "the request has changed meanwhile")
	case changed.Status == access.RequestActive:
		r.stage.Redo([][]access.Change{{{After: changed.Grant()}, {Before: old, After: changed}}})
	case old.Status == access.RequestActive:
		r.before.Put(old.Grant())
		r.stage.Redo([][]access.Change{{{Before: old.Grant()}}})
	}
	return r.ofOneWrite()
}

func (r *replay) ofOneWrite() *Review {
	r.byHand = true
	out := &Review{HasPlan: true, Changes: []impact.Change{}, Declared: []string{}, Guardrails: []Verdict{}}
	for _, c := range slices.Concat(r.stage.Writes()...) {
		r.effects = append(r.effects, impact.Effect{Change: c})
		if undone := impact.Undone(r.before, c); undone != "" {
			out.Declared = append(out.Declared, undone)
		}
	}
	out.Declared = append([]string{}, phrase.SortedSet(out.Declared)...)
	r.remarkOnAccess(r.compare(out))
	for i := range out.Changes {
		out.Changes[i].Causes = []string{}
	}
	for _, v := range r.judgeStored() {
		if v.Worsened {
			out.Guardrails = append(out.Guardrails, v)
		}
	}
	r.collect(out)
	return out
}
