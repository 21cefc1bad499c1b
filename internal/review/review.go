// Package review predicts who gains and loses which access under a Terraform plan, and checks guardrails.
// It runs the provider's own writes on a copy of what the server holds, and writes nothing.
package review

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/impact"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/provider"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/tfplan"
)

// Review is the outcome. Its JSON form is the output of --format json.
type Review struct {
	HasPlan bool `json:"hasPlan"`
	// Loosened is the stored guardrails that the plan weakens or deletes.
	Loosened []Note          `json:"loosened"`
	Changes  []impact.Change `json:"changes"`
	// Obtainable is the changes to what can be asked for or approved, which nobody holds by them yet.
	Obtainable []impact.ProspectChange `json:"obtainable"`
	Refusals   []Note                  `json:"refusals"`
	MayFail    []Note                  `json:"mayFail"`
	Unknowns   []Unknown               `json:"unknowns"`
	Notes      []Note                  `json:"notes"`
	Guardrails []Verdict               `json:"guardrails"`
	// Declared is what of a change by hand Terraform has written, and will write again.
	Declared []string `json:"declared,omitzero"`

	gainers, losers int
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
	extent             provider.Extent
	mayTake, onlyTakes bool
}

// Failed reports whether a guardrail fails, or the server would or may refuse a change.
func (r *Review) Failed() bool {
	return len(r.Refusals)+len(r.MayFail) > 0 || slices.ContainsFunc(r.Guardrails, Verdict.fails)
}

// Input is what to review.
type Input struct {
	Snapshot *access.Snapshot
	// Plan may be nil, to check the guardrails on the snapshot as it is.
	Plan       *tfplan.Plan
	Guardrails []Guardrail
	// As is the subject that will apply the plan, if it is not the snapshot's caller.
	As string
	// IsEndpoint reports whether a provider's endpoint is the server that the snapshot is from.
	IsEndpoint func(endpoint string) bool
}

// Run reviews.
func Run(ctx context.Context, in Input) (*Review, error) {
	r := newReplay(in)
	out, err := r.review(ctx)
	mask := newMask(r.sensitive)
	if err != nil {
		return nil, errors.New(mask.text(err.Error()))
	}
	mask.review(out)
	return out, nil
}

func (r *replay) review(ctx context.Context) (*Review, error) {
	out := &Review{HasPlan: r.Plan != nil, Changes: []impact.Change{}}
	if err := r.chooseApplier(); err != nil {
		return nil, err
	}
	if r.Plan != nil {
		r.run(ctx)
		r.remarkOnAccess(r.compare(out))
		r.remarkOnPlan(ctx)
	}
	verdicts, err := r.judge()
	if err != nil {
		return nil, err
	}
	out.Guardrails = verdicts
	r.collect(out)
	return out, nil
}

func (r *replay) compare(out *Review) impact.Report {
	found := impact.Compare(r.before, r.after(), r.effects)
	out.Changes = found.Changes
	out.Obtainable = found.Prospects
	out.gainers, out.losers = impact.Count(found.Changes)
	return found
}

// collect gives the review its lists, none of them null in JSON.
func (r *replay) collect(out *Review) {
	out.Loosened = append([]Note{}, r.loosenings()...)
	out.Obtainable = append([]impact.ProspectChange{}, out.Obtainable...)
	out.Refusals = append([]Note{}, r.refusals...)
	out.MayFail = append([]Note{}, r.mayFail...)
	out.Unknowns = append([]Unknown{}, r.unknowns...)
	out.Notes = append([]Note{}, r.notes...)
}

func (r *replay) chooseApplier() error {
	if r.As == "" {
		return nil
	}
	u := r.before.Subject(r.As)
	if u == nil || u.Kind == access.Group {
		return fmt.Errorf("--as %q names no user or service account that you can see%s; write an address, an id or service_account:PATH/NAME",
			r.As, phrase.DidYouMean(r.As, labels(r.before)))
	}
	r.applier = u.ID
	return nil
}

func labels(s *access.State) iter.Seq[string] {
	return func(yield func(string) bool) {
		for u := range s.Subjects() {
			if !yield(s.Label(u.ID)) {
				return
			}
		}
	}
}
