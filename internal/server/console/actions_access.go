package console

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

func describeAddMember(s *scene) ([]field, error) {
	n, err := s.node()
	if err != nil {
		return nil, err
	}
	s.Title = "Add a member to " + n.Path()
	return []field{addressField(), s.policyField(n, 0)}, nil
}

func describeChangeMember(s *scene) ([]field, error) {
	if _, err := titled("Change the policy of %s on %s")(s); err != nil {
		return nil, err
	}
	var current catalog.PolicyID
	if b, err := s.view.Member(s.get("node"), s.get("subject")); err == nil { // one may have the right to change, and not to read
		current = b.Policy
	}
	return []field{s.policyField(s.place, current)}, nil
}

func setMember(expect admin.Presence) doer {
	return func(v *visit, tx *admin.Tx) ([]string, error) {
		return silently(tx.SetMember(v.get("node"), admin.MemberInput{User: v.get("subject"), Policy: v.get("policy")}, expect))
	}
}

func removeMember(v *visit, tx *admin.Tx) ([]string, error) {
	return nil, tx.RemoveMember(v.get("node"), v.get("subject"))
}

func describeBind(s *scene) ([]field, error) {
	n, err := s.node()
	if err != nil {
		return nil, err
	}
	s.Title = "Add a binding on " + n.Path()
	s.Lead = plain("A binding gives a policy in addition to what someone holds.")
	return append([]field{s.subjectField(n, access.Group, access.ServiceAccount)}, s.termFields(n, &access.Binding{})...), nil
}

func (v *visit) bindingInput() (admin.BindingInput, error) {
	end, err := v.end()
	return admin.BindingInput{
		Node:      access.ID(v.get("node")),
		Subject:   v.get("subject"),
		Policy:    v.get("policy"),
		Reach:     access.Reach(v.get("reach")),
		Tag:       v.get("tag"),
		ExpiresAt: end,
		Permanent: end == 0,
	}, err
}

func bind(v *visit, tx *admin.Tx) ([]string, error) {
	in, err := v.bindingInput()
	if err != nil {
		return nil, err
	}
	return silently(tx.Bind(in))
}

// binding resolves the binding of an action, and names it in the title.
func (s *scene) binding(verb string) (*access.Binding, error) {
	b, err := s.view.Binding(access.ID(s.get("binding")))
	if err != nil {
		return nil, err
	}
	n := s.state.TreeNode(b.Node)
	s.Title = verb + " a binding of " + s.view.SubjectLabel(s.state.Principal(b.Subject))
	s.Lead = []link{s.policyLink(b.Policy, n), {Text: " on "}, s.nodeLink(n)}
	return b, nil
}

func describeRebind(s *scene) ([]field, error) {
	b, err := s.binding("Change")
	if err != nil {
		return nil, err
	}
	return s.termFields(s.state.TreeNode(b.Node), b), nil
}

func rebind(v *visit, tx *admin.Tx) ([]string, error) {
	in, err := v.bindingInput()
	if err != nil {
		return nil, err
	}
	return silently(tx.Rebind(access.ID(v.get("binding")), in))
}

func describeUnbind(s *scene) ([]field, error) {
	_, err := s.binding("Remove")
	return nil, err
}

func unbind(v *visit, tx *admin.Tx) ([]string, error) {
	return nil, tx.Unbind(access.ID(v.get("binding")))
}

func describeDefaults(s *scene) ([]field, error) {
	n, err := s.node()
	if err == nil {
		_, err = s.view.Node(string(n.ID))
	}
	if err != nil {
		return nil, err
	}
	s.Title = "Set the defaults of " + n.Path()
	choice := func(name, label string, current catalog.PolicyID) field {
		f := s.policyField(n, current)
		f.Options[0].Label = "None"
		return field{Kind: selectField, Name: name, Label: label, Value: f.Value, Options: f.Options, Optional: true}
	}
	return []field{
		choice("policy", "What every member holds", n.DefaultPolicy),
		choice("stack-policy", "What every member holds on each stack", n.DefaultStackPolicy),
	}, nil
}

func setDefaults(v *visit, tx *admin.Tx) ([]string, error) {
	return silently(
		tx.UpdateNode(v.get("node"), admin.NodePatch{DefaultPolicy: new(v.get("policy")), DefaultStackPolicy: new(v.get("stack-policy"))}),
	)
}

func describeJoin(s *scene) ([]field, error) {
	group, err := s.view.Subject(access.Group, access.ID(s.get("group")))
	if err != nil {
		return nil, err
	}
	s.Title = "Add to the group " + group.Name
	return []field{s.subjectField(s.state.TreeNode(group.Organization), access.ServiceAccount)}, nil
}

func join(v *visit, tx *admin.Tx) ([]string, error) {
	return silently(tx.AddToGroup(access.ID(v.get("group")), v.get("subject")))
}

func describeLeave(s *scene) ([]field, error) {
	group, err := s.view.Subject(access.Group, access.ID(s.get("group")))
	if err == nil {
		s.Title = "Remove " + s.get("subject") + " from the group " + group.Name
	}
	return nil, err
}

func leave(v *visit, tx *admin.Tx) ([]string, error) {
	return nil, tx.RemoveFromGroup(access.ID(v.get("group")), v.get("subject"))
}

func departing(depart func(tx *admin.Tx, org, user string) (admin.Departure, error)) doer {
	return func(v *visit, tx *admin.Tx) ([]string, error) {
		d, err := depart(tx, v.get("node"), v.get("subject"))
		note := func(intro string, items []string) []string {
			if len(items) == 0 {
				return nil
			}
			return []string{intro + phrase.List(items) + "."}
		}
		return slices.Concat(
			note("They keep access by grants from above: ", d.Reaching),
			note("They added these credentials and may know them, so replace them: ", d.Credentials),
			note("These guardrails allow them by name: ", d.Guardrails),
		), err
	}
}

func resume(v *visit, tx *admin.Tx) ([]string, error) {
	return nil, tx.Resume(v.get("node"), v.get("subject"))
}
