package export

import (
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// Changes writes one write as HCL: the resources as it leaves them, and in comments those that it removes.
// It is empty for what Terraform does not manage, such as a suspension or a request.
func Changes(before, after *access.State, changes []access.Change) string {
	const mostWritten = 20
	var parts []string
	for _, c := range changes[:min(len(changes), mostWritten)] {
		in := after
		if c.After == nil {
			in = before
		}
		e := &exporter{writer: newWriter(), state: in}
		e.files = map[string]*hclwrite.File{}
		where := e.change(c)
		delete(e.files, "imports.tf")
		for _, text := range e.finish() {
			parts = append(parts, introduce(c, where, string(text)))
		}
	}
	if len(parts) > 0 && len(changes) > mostWritten {
		parts = append(parts, "# And more of the like.\n")
	}
	return strings.Join(parts, "\n")
}

func introduce(c access.Change, where, hcl string) string {
	switch {
	case c.After == nil:
		return "# Remove this, " + where + ":\n# " + strings.ReplaceAll(strings.TrimSpace(hcl), "\n", "\n# ") + "\n"
	case c.Before != nil:
		return "# Change this, " + where + ". If no resource has it yet, import it.\n" + hcl
	}
	return "# Add this, " + where + ".\n" + hcl
}

// change writes the resource of a changed record, if it has one, and says where it applies.
func (e *exporter) change(c access.Change) (where string) {
	switch r := c.Record().(type) {
	case *access.Binding:
		n := e.state.Node(string(r.Node))
		switch {
		case r.IsByRequest():
		case r.Member && n.Manager != "":
			e.block("", "locals").SetAttributeRaw("entry", hclwrite.TokensForObject([]hclwrite.ObjectAttrTokens{
				{Name: quoted(e.state.Label(r.Subject)), Value: quoted(e.state.PolicyRef(r.Policy))},
			}))
			return "as an entry in the membership_members of " + e.state.Path(n.ID)
		case r.Member:
			e.member(n, r).finish()
		default:
			e.binding(n, r)
		}
		return "on " + e.state.Path(r.Node)
	case *access.GroupMember:
		group := e.state.Principal(r.Group)
		if e.state.DirectoryOf(group.Subject) != nil {
			return ""
		}
		member := e.state.SubjectRef(r.Subject)
		if group.ListDeclared {
			e.block("", "locals").SetAttributeRaw("entry", quoted(member))
			return "as an entry in the members of " + e.state.Label(r.Group)
		}
		e.resource("", "group_member", group.Name+" "+localPart(member), "").ref("group_id", string(r.Group)).ref("subject", member)
		return "in " + e.state.Label(r.Group)
	case *access.Policy:
		e.policy(r)
		return "in " + e.state.Path(r.Organization)
	case *access.Node:
		e.resourceOfDefaults(r)
		return "in " + e.state.Path(r.ID)
	case *access.Invitation:
		e.invitation(r)
		return "in " + e.state.Path(r.Organization)
	}
	return ""
}
