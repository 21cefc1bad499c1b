package review

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// replay applies a plan to a copy of the snapshot.
type replay struct {
	snapshot      *access.Snapshot
	before, after *access.State
	variables     map[string]*tfjson.PlanVariable
	instances     []*instance
	trials        []*trial // none without a Configuration

	effects  []effect
	refusals []Note
	unknowns []Unknown
	byKey    map[string]bool // addresses whose references were followed by instance key
	unnamed  map[string]bool
	untraced bool // whether the plan's references left an id open
}

// effect is one changed record, and the resource that changes it.
type effect struct {
	access.Change
	address string
}

type step struct {
	*instance
	removes bool
	err     error
}

// order lists the resource types so that each comes after those that it can need.
var order = []string{"product", "organization", "folder", "project", "stack", "environment", "policy", "policy_scope", "service_account",
	"organization_defaults", "organization_user", "members", "group", "group_member", "stack_user", "environment_member", "binding",
	"client_secret", "federated_identity", "invitation"}

// steps lists the writes much as Terraform orders them: removals first, from the leaves up, except
// those of create_before_destroy.
func (r *replay) steps() (steps []*step) {
	for _, i := range r.instances {
		actions := i.Change.Actions
		if slices.Contains(actions, tfjson.ActionDelete) {
			steps = append(steps, &step{instance: i, removes: true})
		}
		if slices.Contains(actions, tfjson.ActionCreate) || actions.Update() {
			steps = append(steps, &step{instance: i})
		}
	}
	rank := func(s *step) int {
		place := slices.Index(order, s.kind) + 1
		switch {
		case !s.removes:
			return place
		case s.Change.Actions.CreateBeforeDestroy() || s.before.ForceDestroy: // so that it takes only what is left
			return 100 - place
		}
		return -place
	}
	slices.SortStableFunc(steps, func(a, b *step) int { return cmp.Compare(rank(a), rank(b)) })
	return steps
}

// pass says how a step is tried.
type pass int

const (
	sparing    pass = iota // as the caller, and only if it costs them nothing
	asCaller               // as the caller
	asOperator             // to show the effect of a step that the caller would be refused
)

// run tries steps until none can be done, as the plan does not hold Terraform's graph. Steps that
// cost the caller access go last, so that they do not cause refusals that another order avoids.
func (r *replay) run() {
	pending := slices.DeleteFunc(r.steps(), r.alreadyGone)
	for how := sparing; len(pending) > 0 && how <= asOperator; {
		count := len(pending)
		pending = slices.DeleteFunc(pending, func(s *step) bool { return r.try(s, how) })
		if how++; len(pending) < count {
			how = sparing
		}
	}
	for _, s := range pending {
		r.giveUp(s)
	}
}

func (r *replay) alreadyGone(s *step) bool {
	if !s.removes || refuse.CodeOf(remove(admin.Begin(r.before, access.Operator, r.snapshot.Now), s.kind, s.before)) != refuse.NotFound {
		return false
	}
	r.unknowns = append(r.unknowns, Unknown{Note: Note{s.Address, "what it removes is not in the snapshot: the plan is stale or for another server, or you may not read it"}, mayTake: true, onlyTakes: true})
	return true
}

var errCostly = errors.New("it costs the caller access")

func (r *replay) try(s *step, how pass) bool {
	caller := r.snapshot.Caller
	if how == asOperator {
		if r.try(s, asCaller) { // the step before it may have been all that it was waiting for
			return true
		}
		caller = access.Operator
	}
	tx, id := admin.Begin(r.after, caller, r.snapshot.Now), ""
	var changes []access.Change
	var err error
	if s.removes {
		if err = remove(tx, s.kind, s.before); refuse.CodeOf(err) == refuse.NotFound {
			return true // an earlier step took it along
		}
	} else {
		var planned arguments
		if planned, err = r.resolve(s.instance); err == nil {
			id, err = put(tx, s.kind, s.isNew(), s.before, planned)
		}
	}
	if err == nil {
		changes, err = tx.Changes()
	}
	if err == nil && how == sparing && caller != access.Operator && len(tx.Preview().Loses) > 0 {
		err = errCostly
	}
	if err != nil {
		if how != asOperator {
			s.err = err
		}
		return false
	}
	if how == asOperator {
		r.refusals = append(r.refusals, Note{s.Address, s.err.Error()})
	}
	r.after.Apply(access.DeltaOf(changes))
	s.madeID = cmp.Or(id, s.madeID)
	for _, c := range changes {
		r.effects = append(r.effects, effect{c, s.Address})
	}
	return true
}

// giveUp records a step that cannot be replayed, with what is known of the access that it could change.
func (r *replay) giveUp(s *step) {
	code, partial := refuse.CodeOf(s.err), len(r.snapshot.Gaps) > 0
	u := Unknown{Note: Note{s.Address, s.err.Error()}, mayTake: s.removes || !s.isNew(), onlyTakes: s.removes}
	if code == refuse.Forbidden || code != "" && (!partial || code != refuse.Invalid && code != refuse.NotFound) {
		r.refusals = append(r.refusals, u.Note)
		return
	}
	if code != "" {
		u.Message = "it cannot be replayed on what you may read, and may be refused: " + u.Message
	}
	if a, _ := r.resolve(s.instance); !s.removes && (s.kind == "binding" || strings.HasSuffix(s.kind, "_user") || s.kind == "environment_member") {
		u.node, u.address = a.node(), a.Email
		if strings.Contains(a.Subject, "@") {
			u.address = a.Subject
		}
		// A new member of an organization also gets its defaults, and a changed grant loses its old policy.
		if p, err := r.after.Policy(a.Policy); err == nil && p.Protected() && s.kind != "organization_user" && s.isNew() {
			u.policy = p
		}
	}
	r.unknowns = append(r.unknowns, u)
}
