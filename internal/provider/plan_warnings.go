package provider

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// These warnings come from dry runs. They are never errors: another part of the same apply may set things right first.

// dryRun makes a write without effect. Writes with one key, unless it is empty, share one request.
func (l *lifecycle[M]) dryRun(ctx context.Context, key string, write func(*session) error) (admin.Preview, error) {
	ask := func() (preview admin.Preview, refusal error) {
		_ = l.session.plan.activity.during(func() error { // a refused dry run is progress too
			refusal = write(&session{l.session.DryRun(&preview), &memory{}})
			return nil
		})
		return preview, refusal
	}
	if ctx.Err() != nil {
		return admin.Preview{}, ctx.Err()
	}
	if key == "" {
		return ask()
	}
	return l.session.previews.get(0, key, ask)
}

func (l *lifecycle[M]) warnOf(verb string, preview admin.Preview, err error, diags *diag.Diagnostics) {
	switch code := client.CodeOf(err); {
	case code == refuse.Forbidden:
		diags.AddWarning(fmt.Sprintf("You may not %s this %s", verb, l.typeName()),
			sentence(err.Error())+"\n\nThe apply will fail here, unless an earlier part of it gives you the right.")
	case code == refuse.Guardrail:
		diags.AddWarning("A guardrail will refuse this "+l.typeName(),
			sentence(err.Error())+"\n\nThe apply will fail here, unless another part of it makes room first.")
	case code == refuse.InUse && l.name == "policy":
		diags.AddWarning("This policy is still held", sentence(err.Error())+
			"\n\nThe apply will fail here, unless it removes those holders first. To replace a policy that is held, give the new one "+
			"another name and add:\n\n  lifecycle {\n    create_before_destroy = true\n  }")
	}
	warnOfSuspended(preview.Suspended, diags)
	if len(preview.Loses) > 0 {
		diags.AddWarning("You would lose access of your own", "This change takes from you: "+strings.Join(preview.Loses, "; ")+
			".\n\nLater steps of the apply, and later plans, may then be refused. Make sure that someone else can undo it.")
	}
	if len(preview.Takes) > 0 {
		diags.AddWarning("More goes with this membership", "Removing it also removes: "+phrase.List(preview.Takes)+
			".\n\nWhat the configuration keeps comes back if this apply makes them a member again.")
	}
	if len(preview.Keeps) > 0 {
		diags.AddWarning(
			"Some access outlasts the membership",
			"These bindings are on environments that allow external members, so they stay: "+
				phrase.List(preview.Keeps)+".\n\nRemove them too if the access should end.",
		)
	}
	for _, remains := range preview.Remains {
		diags.AddWarning(
			"This removal takes no access away",
			remains+".\n\nAccess only adds up, so remove that too if the access should end.",
		)
	}
}

// warnOfObstacle warns of a name that is taken and of a user who is no member, unless the same plan may settle it.
func (l *lifecycle[M]) warnOfObstacle(ctx context.Context, m M, err error, diags *diag.Diagnostics) {
	refusal, refused := errors.AsType[*client.Error](err)
	if !refused {
		return
	}
	s := l.session
	body := refusal.Body
	switch taken := body.Code == refuse.Exists || body.Code == refuse.Conflict && body.Field == "name"; {
	case body.Outsider != "" && !s.plan.has(&s.plan.created, joining(body.Outsider)):
		diags.AddWarning("This user is not a member", sentence(err.Error())+"\n\nThe apply will fail here, unless it adds them first.")
	case taken && !s.plan.has(&s.plan.released, l.things(m)...) && !s.settles(ctx, l.things(m)):
		diags.AddWarning(
			"This exists already",
			sentence(err.Error())+"\n\nThe apply will fail here, unless it removes or renames the other first."+
				importAdvice(l.typeName(), body.Existing),
		)
	}
}

// joining is the mark of an address that the plan makes a member of some organization.
func joining(address string) thing { return thingOf("joining", text(address)) }
