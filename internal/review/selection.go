package review

import (
	"fmt"
	"slices"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"
	"github.com/zclconf/go-cty/cty"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/provider"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/tfplan"
)

// This file decides which of a plan's changes are ours, and on this server.

// ours goes by the type, as the provider may be installed under any name.
func ours(change *tfjson.ResourceChange) bool {
	return change.Mode == tfjson.ManagedResourceMode &&
		(provider.Knows(change.Type) || strings.HasSuffix(change.ProviderName, "/membership"))
}

func (r *replay) isOurs(p tfplan.Provider) bool {
	usedByOurs := func(i *tfplan.Instance) bool { return i.ProviderName == p.Source && ours(i.ResourceChange) }
	return slices.ContainsFunc(r.Plan.Instances, usedByOurs)
}

// selectSteps returns the steps of all providers, which all count for the order, and notes those to replay.
func (r *replay) selectSteps() (all []*tfplan.Step) {
	isHere := r.providerTest()
	for _, i := range r.Plan.Instances {
		steps, known := i.Steps()
		all = append(all, steps...)
		switch {
		case !ours(i.ResourceChange):
		case !known:
			r.cannotTell(i.Address, fmt.Sprintf("this release does not know the actions %q", i.Change.Actions))
		case len(steps) > 0 && !isHere(i):
			r.cannotTell(i.Address, "it may use another provider configuration, and so another server or another account")
		default:
			for _, planned := range steps {
				r.steps[planned] = newStep(planned)
			}
		}
	}
	for _, deferred := range r.Plan.Deferred {
		if ours(deferred) {
			r.cannotTell(deferred.Address, "Terraform deferred it to a later plan")
		}
	}
	return all
}

func (r *replay) cannotTell(address, why string) {
	r.unknowns = append(r.unknowns, Unknown{Note: Note{address, why}, mayTake: true})
}

func newStep(planned *tfplan.Step) *step {
	none := cty.NullVal(cty.DynamicPseudoType)
	s := &step{Step: planned, write: provider.Step{Type: planned.Type, Prior: none, Planned: none}, resolved: planned.Removes}
	if !planned.Creates {
		s.write.Prior = planned.Before()
	}
	if !planned.Removes {
		s.write.Planned = planned.After()
	}
	return s
}

// providerTest tells the resources of the one provider configuration that is replayed.
func (r *replay) providerTest() func(*tfplan.Instance) bool {
	configurations := slices.DeleteFunc(r.Plan.Providers(), func(p tfplan.Provider) bool { return !r.isOurs(p) })
	inUse := slices.DeleteFunc(slices.Clone(configurations), func(p tfplan.Provider) bool {
		mayUse := func(i *tfplan.Instance) bool {
			return ours(i.ResourceChange) && (i.ProviderKey() == p.Key || i.ProviderKey() == "" && !strings.Contains(p.Key, ":"))
		}
		return !slices.ContainsFunc(r.Plan.Instances, mayUse)
	})
	if len(inUse) == 1 && !r.pointsHere(inUse[0]) {
		r.notes = append(
			r.notes,
			Note{Message: "the provider's endpoint is not known to be this server's; the review holds only if it is the same server"},
		)
	}
	if len(inUse) <= 1 {
		return func(*tfplan.Instance) bool { return true }
	}
	here := slices.DeleteFunc(inUse, func(p tfplan.Provider) bool { return !r.pointsHere(p) })
	if len(here) > 1 {
		here = slices.DeleteFunc(here, func(p tfplan.Provider) bool { return p.Aliased })
	}
	return func(i *tfplan.Instance) bool { return len(here) == 1 && i.ProviderKey() == here[0].Key }
}

// pointsHere takes an endpoint that is not set for the one in the environment, which the review reads too.
func (r *replay) pointsHere(p tfplan.Provider) bool {
	endpoint := r.Plan.Setting(p, "endpoint")
	return endpoint.IsNull() || endpoint.IsKnown() && endpoint.Type() == cty.String && r.IsEndpoint(endpoint.AsString())
}
