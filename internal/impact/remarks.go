package impact

import (
	"fmt"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
)

// remark says what a reviewer would not see in the list of changes.
func (d *differ) remark(e Effect) string {
	if u, org := d.after.Withholds(e.After); u != nil {
		return u.Name + " is suspended in " + org.Path() + ", so this gives them nothing until they are resumed"
	}
	switch r := e.Record().(type) {
	case *access.Credential:
		if grants := d.after.GrantsOf(r.Account); e.Before == nil && len(grants) > 0 {
			return "whoever can use it acts as " + d.after.Label(r.Account) + ", which holds " + access.Because(grants)
		}
	case *access.Directory:
		if old, _ := e.Before.(*access.Directory); e.After != nil && (old == nil || old.Policy != r.Policy) {
			return fmt.Sprintf("whoever has its token can make anyone a member of %s with %s, and suspend anyone there",
				d.after.Path(r.Organization), d.after.PolicyByID(r.Policy).Label())
		}
	case *access.Invitation:
		if e.Before == nil && d.after.Invitation(r.ID) != nil {
			offers := []string{d.after.PolicyByID(r.Policy).Label() + " on " + d.after.Path(r.Organization)}
			for stack, policy := range r.Stacks {
				offers = append(offers, d.after.PolicyByID(policy).Label()+" on "+d.after.Path(stack))
			}
			return "on accepting, " + r.Email + " gains " + phrase.Abridge(phrase.SortedSet(offers), 10) + ", and the organization's defaults"
		}
	case *access.Binding:
		if remark := d.expiry(e); remark != "" {
			return remark
		}
		if e.After != nil && r.Member && r.Policy == catalog.Operator {
			return catalog.OperatorAsMember
		}
		if e.After == nil && d.after.Binding(r.ID) == nil {
			if kept := d.outlasting(r); kept != "" {
				return kept
			}
			return d.futile(e, r.ID, append(d.before.GroupMembers(r.Subject), d.before.Subject(string(r.Subject))))
		}
	case *access.GroupMember:
		if group := d.after.Principal(r.Group); e.After == nil && (group == nil || !group.HasMember(d.after.Principal(r.Subject))) {
			return d.futile(e, r.Group, []*access.Subject{d.before.Subject(string(r.Subject))})
		}
	}
	return ""
}

// expiry says what a binding's end does, as the list of changes is of the present moment alone.
func (d *differ) expiry(e Effect) string {
	old, _ := e.Before.(*access.Binding)
	b, stays := e.After.(*access.Binding)
	if !stays {
		return ""
	}
	if d.after.HasEnded(b) {
		return "it expired at " + b.ExpiresAt.String() + ", so it gives nothing"
	}
	if old == nil || old.ExpiresAt == b.ExpiresAt || d.before.HasEnded(old) {
		return ""
	}
	end := func(t access.Time) string {
		if t == 0 {
			return "for good"
		}
		return "until " + t.String()
	}
	return fmt.Sprintf("%s now holds %s on %s %s, not %s",
		d.after.Label(b.Subject), d.after.PolicyByID(b.Policy).Label(), d.after.Path(b.Node), end(b.ExpiresAt), end(old.ExpiresAt))
}

// futile explains a removed binding, or place in a group, that takes nothing from any of its subjects.
func (d *differ) futile(e Effect, through access.ID, subjects []*access.Subject) string {
	if subjects[0] == nil || slices.ContainsFunc(subjects, func(u *access.Subject) bool { return d.losers[e.Cause][u.ID] }) {
		return ""
	}
	who := subjects[0].ID
	for _, g := range d.before.GrantsOf(who) {
		if g.BindingID != through && g.GroupID != through {
			continue
		}
		for _, n := range d.before.Subtree(g.NodeID) {
			given := d.before.Expand(d.before.PolicyByID(g.PolicyID).Scopes)
			kept := slices.DeleteFunc(d.after.Grants(who, nil, n.ID), func(k access.Grant) bool {
				return !d.after.Expand(d.after.PolicyByID(k.PolicyID).Scopes).Overlaps(given)
			})
			if slices.ContainsFunc(kept, func(k access.Grant) bool {
				return k.PolicyID == g.PolicyID && k.NodeID == g.NodeID && d.before.Binding(k.BindingID) == nil
			}) {
				return "" // it is replaced by its like
			}
			if d.before.Applies(g, n.ID) && len(kept) > 0 {
				return fmt.Sprintf(
					"this removal changes nothing: %s keeps the access on %s by %s",
					d.after.Label(who),
					d.after.Path(n.ID),
					access.Because(kept),
				)
			}
		}
	}
	return ""
}

// outlasting names what someone who leaves an organization keeps on its environments with external members.
func (d *differ) outlasting(membership *access.Binding) string {
	if !membership.Member || access.KindOf(membership.Node) != access.KindOrganization || d.after.TreeNode(membership.Node) == nil {
		return ""
	}
	u := d.after.Principal(membership.Subject)
	if u == nil || u.Membership(d.after.TreeNode(membership.Node)) != nil {
		return ""
	}
	var kept []string
	for b := range d.after.Outlasting(membership) {
		kept = append(kept, d.after.PolicyByID(b.Policy).Label()+" on "+d.after.Path(b.Node))
	}
	if len(kept) == 0 {
		return ""
	}
	return u.Name + " leaves the organization but keeps " + phrase.List(kept) + ", as external members are allowed there"
}
