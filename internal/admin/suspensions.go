package admin

import (
	"fmt"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Departure is what a suspension or an offboarding leaves for a human to see to.
type Departure struct {
	// Reaching is the grants from above the organization that still give the user something in it.
	Reaching []string `json:"reaching"`
	// Credentials is the secrets and federated identities that the user added, and so may know.
	Credentials []string `json:"credentials"`
	// Guardrails is those whose lists name the user.
	Guardrails []string `json:"guardrails"`
}

// Suspend withholds from a user all that is anchored in an organization or below. Repeating it changes nothing.
func (tx *Tx) Suspend(orgRef, user string) (Departure, error) {
	org, u, err := tx.suspend(orgRef, user)
	if err != nil {
		return Departure{}, err
	}
	return tx.departure(org, u), nil
}

func (tx *Tx) suspend(orgRef, user string) (*access.TreeNode, *access.Principal, error) {
	org, err := tx.suspendable(orgRef)
	if err != nil {
		return nil, nil, err
	}
	u, err := tx.user(user)
	if err != nil {
		return nil, nil, err
	}
	for holder := range u.AndGroups() {
		for b := range holder.Bindings() {
			if err := tx.requireBelow(org, tx.state.TreeNode(b.Node)); err != nil {
				return nil, nil, err
			}
		}
	}
	if u.Suspension(org.ID, "") == nil {
		tx.create(&access.Suspension{Organization: org.ID, User: u.ID, CreatedAt: tx.now})
	}
	return org, u, nil
}

func (tx *Tx) suspendable(ref string) (*access.TreeNode, error) {
	org, err := tx.node(ref, access.KindOrganization)
	if err != nil {
		return nil, err
	}
	return org, tx.require("suspend or resume people in", bindingWays(remove, org, true)...)
}

// requireBelow asks for the right to remove members in the sub-organization of a node, if the node is in one.
func (tx *Tx) requireBelow(org, n *access.TreeNode) error {
	if !n.Within(org) || n.Org() == org {
		return nil
	}
	return tx.require("take access away in", bindingWays(remove, n.Org(), true)...)
}

// Resume lifts a suspension that people made, or a directory that is gone. It is judged as giving all that comes back.
func (tx *Tx) Resume(orgRef, user string) error {
	org, err := tx.suspendable(orgRef)
	if err != nil {
		return err
	}
	u := tx.state.FindSubject(user)
	var upheldBy access.ID
	for s := range u.Suspensions() {
		switch {
		case s.Organization != org.ID:
		case tx.state.Roll(s.Source) != nil:
			upheldBy = s.Source
		default:
			tx.delete(s)
		}
	}
	if len(tx.changes) > 0 {
		return nil
	}
	if upheldBy != "" {
		return refuse.With(
			refuse.Conflict,
			"%s is suspended by %s; reactivate them in that identity provider",
			u.Name,
			tx.DirectoryLabel(upheldBy),
		)
	}
	if above := u.SuspendedOver(org); above != nil {
		return refuse.With(refuse.NotFound, "%s is suspended in %s, not in %s; resume them there", u.Name, tx.name(above), tx.name(org))
	}
	return refuse.With(refuse.NotFound, "%q is not suspended in %s; check the address", user, tx.name(org))
}

// Offboard suspends a user, and removes all that they have in the organization and below.
func (tx *Tx) Offboard(orgRef, user string) (Departure, error) {
	org, u, err := tx.suspend(orgRef, user)
	if err != nil {
		return Departure{}, err
	}
	for group := range u.Groups() {
		if err := tx.requireBelow(org, tx.state.TreeNode(group.Organization)); err != nil {
			return Departure{}, err
		}
	}
	tx.removeAllOf(u, org)
	return tx.departure(org, u), nil
}

func (tx *Tx) removeAllOf(u *access.Principal, org *access.TreeNode) {
	for b := range u.Bindings() {
		if tx.state.Within(b.Node, org.ID) {
			tx.delete(b)
		}
	}
	for group := range u.Groups() {
		if tx.state.Within(group.Organization, org.ID) {
			tx.delete(group.PlaceOf(u))
		}
	}
	for r := range tx.state.RemnantsOf(u.ID) {
		if tx.anchorOf(r).Within(org) { // an apply under way could put it back
			tx.delete(r)
		}
	}
	tx.cancelInvitations(u, org, true)
}

func (v *View) departure(org *access.TreeNode, u *access.Principal) Departure {
	d := Departure{Reaching: v.reachingFromAbove(org, u), Credentials: []string{}, Guardrails: []string{}}
	for n := range org.Subtree() {
		for record := range n.Belongings() {
			switch r := record.(type) {
			case *access.Subject:
				d.Credentials = append(d.Credentials, v.credentialsAddedBy(u, r)...)
			case *access.Directory:
				if r.AddedBy == u.ID && v.can(on(n, directoryRights.read)) {
					d.Credentials = append(d.Credentials, "the token of "+v.state.Label(r.ID))
				}
			case *access.Guardrail:
				isUser := func(entry string) bool { return entry == string(u.ID) || access.FoldAddress(entry) == u.Name }
				if v.can(guardrailReadWays(n)...) && slices.ContainsFunc(guardrail.Allowed(r.GuardrailRule), isUser) {
					d.Guardrails = append(d.Guardrails, r.Name+" on "+v.name(n))
				}
			}
		}
	}
	slices.Sort(d.Credentials)
	slices.Sort(d.Guardrails)
	return d
}

func (v *View) reachingFromAbove(org *access.TreeNode, u *access.Principal) []string {
	reaching := []string{}
	for _, g := range v.state.GrantsOf(u.ID) {
		if v.state.Within(g.NodeID, org.ID) {
			continue
		}
		for n := range org.Subtree() {
			if !v.state.Applies(g, n.ID) {
				continue
			}
			if u == v.caller || v.can(askWays(n)...) {
				reaching = append(reaching, withBindingIDs([]access.Grant{g}))
			} else {
				reaching = append(reaching, "a grant from above that you may not read")
			}
			break
		}
	}
	return slices.Compact(reaching)
}

// credentialsAddedBy errs towards naming too much: a credential from before its maker was recorded could be anyone's.
func (v *View) credentialsAddedBy(u *access.Principal, account *access.Subject) (named []string) {
	readable := v.can(subjectReadWays(access.ServiceAccount, v.state.TreeNode(account.Organization))...)
	for c := range v.state.Principal(account.ID).Credentials() {
		if c.ExpiresAt.Passed(v.now) || c.AddedBy != u.ID && c.AddedBy != "" {
			continue
		}
		text := fmt.Sprintf("%s of %s", c.ID, v.state.Label(account.ID))
		switch {
		case !readable && c.AddedBy == "":
		case !readable:
			named = append(named, "a credential of a service account that you may not read")
		case c.AddedBy == "":
			named = append(named, text+" (who added it is known only to the log)")
		default:
			named = append(named, text)
		}
	}
	return named
}

// Suspensions lists the suspensions in an organization.
func (v *View) Suspensions(ref string) ([]*access.Suspension, error) {
	org, err := v.node(ref, access.KindOrganization)
	if err != nil {
		return nil, err
	}
	if err := v.require("read the members of", bindingWays(read, org, true)...); err != nil {
		return nil, err
	}
	return access.Owned[*access.Suspension](org), nil
}

// suspendedGrantees names the users to whom the write gives something that a suspension withholds.
func (tx *Tx) suspendedGrantees() (names []string) {
	for _, c := range tx.changes {
		if u, _ := tx.state.Withholds(c.After); u != nil {
			names = append(names, u.Name)
		}
	}
	return phrase.SortedSet(names)
}
