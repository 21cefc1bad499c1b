package admin

import (
	"cmp"
	"reflect"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// This file and the next are what a directory does as a caller. It holds no scope: all that it can do was judged on
// whoever wrote its token. Limits and guardrails apply to it as to anyone.

// OwnRoll returns the directory that is the caller.
func (v *View) OwnRoll() (*access.Roll, error) {
	roll := v.state.Roll(v.caller.ID)
	if roll == nil {
		return nil, refuse.With(refuse.Forbidden, "only a directory may do this; use its token")
	}
	v.target = v.state.TreeNode(roll.Organization)
	return roll, nil
}

// Provisioning is a write by a directory.
type Provisioning struct {
	tx  *Tx
	org *access.TreeNode
	*access.Roll
}

// Provision starts one, if the caller is a directory.
func (tx *Tx) Provision() (*Provisioning, error) {
	roll, err := tx.OwnRoll()
	return &Provisioning{tx: tx, org: tx.target, Roll: roll}, err
}

// PutUser adds a person, or with their old record changes them. An existing member is taken over as they are.
func (p *Provisioning) PutUser(old *access.DirectoryUser, address string, profile access.Profile) (*access.DirectoryUser, error) {
	u, err := p.tx.userAt(address)
	if err != nil {
		return nil, err
	}
	if err := p.checkProfile(old, u, profile); err != nil {
		return nil, err
	}
	r := access.DirectoryUser{ID: access.NewID("dus_"), Directory: p.ID, Serial: p.Users.NextSerial(), CreatedAt: p.tx.now}
	if old != nil {
		r = *old
	}
	r.User = u.ID
	r.Profile = profile
	p.storeUser(old, &r)
	moves := old != nil && old.User != u.ID
	if profile.Active || old == nil || moves {
		p.enrol(u)
	}
	if moves {
		p.readdress(p.tx.state.Principal(old.User), u)
	}
	p.setSuspended(u, !profile.Active)
	return &r, nil
}

func (p *Provisioning) checkProfile(old *access.DirectoryUser, u *access.Principal, profile access.Profile) error {
	if other := p.Users.One(access.ByName, profile.UserName); other != nil && other != old {
		return refuse.Duplicate(
			"",
			"the user %s has the userName %q already; update that user, or choose another",
			other.ID,
			profile.UserName,
		)
	}
	if other := p.Users.One(access.BySubject, string(u.ID)); other != nil && other != old {
		return refuse.Duplicate("", "the user %q has the address %s already; give each person their own", other.UserName, u.Name)
	}
	return cmp.Or(access.CheckLabel("userName", profile.UserName, access.MaxTextLength), checkText("externalId", profile.ExternalID))
}

func (p *Provisioning) storeUser(old, r *access.DirectoryUser) {
	switch {
	case old == nil:
		p.tx.create(r)
	case reflect.DeepEqual(old, r):
		return
	default:
		p.tx.replace(old, r)
	}
	r.UpdatedAt = p.tx.now
}

// enrol makes a user a member, unless they are one.
func (p *Provisioning) enrol(u *access.Principal) {
	if u.Membership(p.org) == nil {
		p.tx.writeMember(p.org, u, p.Policy, false)
	}
}

func (p *Provisioning) setSuspended(u *access.Principal, suspended bool) {
	switch own := u.Suspension(p.org.ID, p.ID); {
	case suspended && own == nil:
		p.tx.create(&access.Suspension{Organization: p.org.ID, User: u.ID, Source: p.ID, CreatedAt: p.tx.now})
	case !suspended && own != nil:
		p.tx.delete(own)
	}
}

// readdress moves what the directory gave to a person's new address, and suspends the old one. A suspension by anyone
// else goes along too, or a change of address would lift it.
func (p *Provisioning) readdress(from, to *access.Principal) {
	p.setSuspended(from, true)
	for s := range from.Suspensions() {
		if s.Organization == p.org.ID && s.Source != p.ID && to.Suspension(p.org.ID, s.Source) == nil {
			p.tx.create(&access.Suspension{Organization: p.org.ID, User: to.ID, Source: s.Source, CreatedAt: p.tx.now})
		}
	}
	hasMore := false
	for group := range from.Groups() {
		if p.Groups.One(access.ByID, string(group.ID)) == nil {
			hasMore = hasMore || p.tx.state.Within(group.Organization, p.org.ID)
			continue
		}
		p.tx.delete(group.PlaceOf(from))
		p.place(group, to)
	}
	membership := from.Membership(p.org)
	for b := range from.Bindings() {
		hasMore = hasMore || b != membership && p.tx.state.Within(b.Node, p.org.ID)
	}
	switch given := membership != nil && membership.Policy == p.Policy && !membership.Declared; {
	case given && hasMore: // what stays behind needs a membership to hang on
		p.tx.writeMember(p.org, from, catalog.NoAccess, false)
	case given:
		p.tx.dropMember(membership)
	}
}

// Deactivate suspends a person, and changes nothing else.
func (p *Provisioning) Deactivate(old *access.DirectoryUser) {
	r := *old
	r.Active = false
	p.storeUser(old, &r)
	p.setSuspended(p.tx.state.Principal(old.User), true)
}

// DeleteUser offboards a person.
func (p *Provisioning) DeleteUser(r *access.DirectoryUser) {
	u := p.tx.state.Principal(r.User)
	p.tx.delete(r)
	p.setSuspended(u, true)
	p.tx.removeAllOf(u, p.org)
}

// provisions reports whether the caller is the directory of a node's organization, which may learn why its writes are refused there.
func (v *View) provisions(n *access.TreeNode) bool {
	roll := v.state.Roll(v.caller.ID)
	return roll != nil && n.Home().ID == roll.Organization
}
