package export

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
)

func (e *exporter) entitlements() {
	for _, offered := range e.state.SortEntitlements(slices.Collect(e.state.AllEntitlements())) {
		if !e.inside[offered.Node] {
			continue
		}
		in := admin.EntitlementDefinition(e.state, offered)
		r := e.resource("entitlements.tf", "entitlement", in.Name, string(offered.ID))
		r.ref("node_id", string(in.Node)).text("name", in.Name).text("description", in.Description)
		r.ref("policy", in.Policy).text("max_duration", in.MaxDuration.String())
		r.list("eligible", in.Eligible)
		if len(in.Approvers) > 0 {
			r.list("approvers", in.Approvers)
		}
		r.finish()
	}
}
