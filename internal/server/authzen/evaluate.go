package authzen

import (
	"cmp"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// MaxBatch is the most evaluations in one request.
const MaxBatch = 1000

// fits reports whether the entities, where they exist, are of the types that the request says.
func (e evaluation) fits(v *admin.View, subject bool) bool {
	n := v.State().Node(e.Resource.ID)
	return n != nil && string(n.Kind) == e.Resource.Type && (!subject || e.subjectFits(v))
}

func (e evaluation) subjectFits(v *admin.View) bool {
	u := v.State().Subject(e.Subject.ID)
	return u != nil && string(u.Kind) == e.Subject.Type
}

// forbidden keeps only a lack of the right to ask: whatever is unknown is simply not allowed.
func forbidden(err error) error {
	if refuse.CodeOf(err) == refuse.Forbidden {
		return err
	}
	return nil
}

func evaluate(v *admin.View, e evaluation) (out verdict, err error) {
	if err := e.check(""); err != nil {
		return out, err
	}
	if v.State().ScopeNamed(e.Action.Name) == nil { // Check would look for a near name, which a batch must not repeat
		out.Context.Reason = refuse.Sprintf("there is no scope %q", e.Action.Name)
		return out, nil
	}
	decision, err := v.Check(e.Subject.ID, e.Action.Name, e.Resource.ID)
	switch {
	case err != nil:
		out.Context.Reason = err.Error()
	case decision.Allowed && !e.fits(v, true):
		out.Context.Reason = "subject.type or resource.type does not match its id"
	default:
		out.Decision = decision.Allowed
		out.Context.Reason = decision.Reason
	}
	return out, forbidden(err)
}

func evaluateBatch(v *admin.View, b batch) (out verdicts, err error) {
	semantic := cmp.Or(b.Options.Semantic, "execute_all")
	if !slices.Contains([]string{"execute_all", "deny_on_first_deny", "permit_on_first_permit"}, semantic) {
		return out, refuse.With(refuse.Invalid, "evaluations_semantic must be execute_all, deny_on_first_deny or permit_on_first_permit")
	}
	if len(b.Evaluations) > MaxBatch {
		return out, refuse.With(refuse.Invalid, "the batch has %d evaluations and the limit is %d; split it", len(b.Evaluations), MaxBatch)
	}
	if len(b.Evaluations) == 0 {
		single, err := evaluate(v, b.evaluation)
		return verdicts{verdict: &single}, err
	}
	out.Evaluations = make([]verdict, 0, len(b.Evaluations))
	for _, e := range b.Evaluations {
		item, err := evaluate(
			v,
			evaluation{Subject: cmp.Or(e.Subject, b.Subject), Action: cmp.Or(e.Action, b.Action), Resource: cmp.Or(e.Resource, b.Resource)},
		)
		if err != nil {
			item.Context.Reason = err.Error()
		}
		out.Evaluations = append(out.Evaluations, item)
		if item.Decision && semantic == "permit_on_first_permit" || !item.Decision && semantic == "deny_on_first_deny" {
			break
		}
	}
	return out, nil
}
