package export

import (
	"fmt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

func (e *exporter) directories() {
	for _, d := range e.records.Directories {
		if e.inside[d.Organization] {
			e.remarks = append(e.remarks, fmt.Sprintf("%s (%s) is left out, as the server does not keep its token. "+
				"So are the members that it gave their policy, and its groups are data sources.", e.state.Label(d.ID), d.ID))
		}
	}
}

// isProvisioned reports whether a binding is a membership as a directory gave it.
func (e *exporter) isProvisioned(b *access.Binding) bool {
	if !b.Member || b.Declared {
		return false
	}
	for _, d := range e.state.TreeNode(b.Node).Directories() {
		if d.Policy == b.Policy && e.state.Roll(d.ID).Users.One(access.BySubject, string(b.Subject)) != nil {
			return true
		}
	}
	return false
}

// lookUpGroup writes a directory's group as a data source. It gives the organization's id as it is, so that a plan can read it.
func (e *exporter) lookUpGroup(u *access.Subject) {
	const kind = "membership_group"
	label := e.label("data."+kind, "group", u.Name)
	body := e.block("subjects.tf", "data", kind, label)
	body.SetAttributeRaw("organization_id", quoted(string(u.Organization)))
	body.SetAttributeRaw("name", quoted(u.Name))
	e.named[string(u.ID)] = "data." + kind + "." + label
}
