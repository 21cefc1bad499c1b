package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// suspensionsKey finds, in the context of a refresh, where to note the users that turn out to be suspended.
type suspensionsKey struct{}

// noteSuspended is called by a read that meets a suspension. That changes no state, so the plan stays empty.
func noteSuspended(ctx context.Context, suspended bool, users ...string) {
	if noted, wanted := ctx.Value(suspensionsKey{}).(*[]string); wanted && suspended {
		*noted = append(*noted, users...)
	}
}

func warnOfSuspended(users []string, diags *diag.Diagnostics) {
	if len(users) > 0 {
		diags.AddWarning("A suspension withholds this access", "This gives nothing to "+phrase.List(users)+" while they are suspended.\n\n"+
			"If they have left, remove them from the configuration. If they are back, run `membership resume EMAIL ORGANIZATION`.")
	}
}
