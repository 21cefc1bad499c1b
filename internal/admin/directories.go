package admin

import (
	"cmp"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

var directoryRights = rights{
	list:   organizationScope("ReadAuthProvider"),
	read:   organizationScope("ReadAuthProvider"),
	create: organizationScope("UpdateAuthProvider"),
	update: organizationScope("UpdateAuthProvider"),
	remove: organizationScope("DeleteAuthProvider"),
}

// DirectoryInput is a directory as a caller writes it, but for its token. An update cannot change its organization.
type DirectoryInput struct {
	Organization access.ID `json:"organizationId,omitempty"`
	Name         string    `json:"name"`
	Policy       string    `json:"policy,omitempty"` // NoAccess if empty
	TokenVersion int64     `json:"tokenVersion,omitempty"`
}

// TokenHash hashes a new token. That is costly, so it is asked for only once the caller has been authorized.
type TokenHash func() (string, error)

func (v *View) directory(do verb, id access.ID) (*access.Roll, *access.TreeNode, error) {
	roll := v.state.Roll(id)
	if roll == nil {
		return nil, nil, refuse.With(refuse.NotFound, "there is no directory %q; check the id", id)
	}
	v.target = v.state.TreeNode(roll.Organization)
	return roll, v.target, v.require(string(do)+" a directory of", on(v.target, directoryRights.to(do)))
}

// Directory reads a directory, without its token's hash.
func (v *View) Directory(id access.ID) (*access.Directory, error) {
	roll, _, err := v.directory(read, id)
	if err != nil {
		return nil, err
	}
	return roll.Redacted(), nil
}

// Directories lists an organization's directories, or none to a caller who may not read them.
func (v *View) Directories(ref string) (all []*access.Directory, err error) {
	org, err := v.listable(ref, access.KindOrganization)
	if err != nil || !v.can(on(org, directoryRights.list)) {
		return nil, err
	}
	for _, d := range org.Directories() {
		all = append(all, d.Redacted())
	}
	return all, nil
}

// DirectoryLabel names a directory to a caller who may read it.
func (v *View) DirectoryLabel(id access.ID) string {
	if roll := v.state.Roll(id); roll != nil && v.can(on(v.state.TreeNode(roll.Organization), directoryRights.read)) {
		return v.state.Label(id)
	}
	return "a directory"
}

// CreateDirectory makes a directory.
func (tx *Tx) CreateDirectory(in DirectoryInput, token TokenHash) (*access.Directory, error) {
	org, err := tx.node(string(in.Organization), access.KindOrganization)
	if err != nil {
		return nil, err
	}
	if err := tx.require("add a directory to", on(org, directoryRights.create)); err != nil {
		return nil, err
	}
	if org.Manager != "" {
		return nil, refuse.With(refuse.Conflict, "a membership_members resource owns all members of %s, and would remove those of a "+
			"directory; take it out of the configuration first. %s", tx.name(org), releaseAdvice(org))
	}
	d := &access.Directory{ID: access.NewID(access.DirectoryPrefix), Organization: org.ID}
	tx.create(d)
	err = tx.editDirectory(d, org, in, token)
	return d.Redacted(), err
}

// UpdateDirectory changes a directory. A token, which may be nil, takes the place of the old one at once.
func (tx *Tx) UpdateDirectory(id access.ID, in DirectoryInput, token TokenHash) (*access.Directory, error) {
	roll, org, err := tx.directory(change, id)
	if err != nil {
		return nil, err
	}
	d := *roll.Directory
	tx.replace(roll.Directory, &d)
	err = tx.editDirectory(&d, org, in, token)
	return d.Redacted(), err
}

func (tx *Tx) editDirectory(d *access.Directory, org *access.TreeNode, in DirectoryInput, token TokenHash) error {
	if err := cmp.Or(tx.requireDirectoryPowers(org), access.CheckName(in.Name)); err != nil {
		return err
	}
	for _, other := range org.Directories() {
		if other.ID != d.ID && strings.EqualFold(other.Name, in.Name) {
			id := tx.idIf(string(other.ID), on(org, directoryRights.read))
			return refuse.Duplicate(id, "%s has a directory named %q already", tx.name(org), in.Name)
		}
	}
	p, err := tx.primaryPolicy(cmp.Or(in.Policy, catalog.NoAccess.String()), org)
	if err != nil {
		return err
	}
	d.Name = in.Name
	d.Policy = p.ID
	if token != nil {
		d.Version = in.TokenVersion
		d.Rotation++
		d.AddedBy = tx.author()
		d.Hash, err = token()
	}
	return err
}

// requireDirectoryPowers asks for all that a directory's token can do. It has no end, so the caller's hold must have none.
func (tx *Tx) requireDirectoryPowers(org *access.TreeNode) error {
	const purpose = ", as a directory does, "
	err := cmp.Or(
		tx.requireForGood("add members"+purpose+"to", bindingWays(add, org, true)...),
		tx.requireForGood("add groups"+purpose+"to", on(org, subjectRights[access.Group].create)),
	)
	for _, n := range probes(org, access.SelfAndDescendants, "") {
		action := "remove members" + purpose + "in present and future organizations (the reach self_and_descendants) at and under"
		err = cmp.Or(err, tx.requireForGood(action, bindingWays(remove, n, true)...))
	}
	return err
}

func (tx *Tx) requireForGood(action string, ways ...way) error {
	lasts := func(w way) bool { return tx.givable(w.on, 0).CoversAll(w.scopes) }
	if err := tx.require(action, ways...); err != nil || slices.ContainsFunc(ways, lasts) {
		return err
	}
	return refuse.With(refuse.Forbidden, "%s may %s %s only for a while; have someone who may for good make the change",
		tx.state.Label(tx.caller.ID), action, tx.name(ways[0].on))
}

// DeleteDirectory ends a directory's token. It changes nobody's access: its members, groups and suspensions stay.
func (tx *Tx) DeleteDirectory(id access.ID) error {
	roll, _, err := tx.directory(remove, id)
	if err == nil {
		tx.dropDirectory(roll)
	}
	return err
}

func (tx *Tx) dropDirectory(roll *access.Roll) {
	tx.delete(roll.Directory)
	for _, u := range roll.Users.All() {
		tx.delete(u)
	}
	for _, g := range roll.Groups.All() {
		tx.delete(g)
	}
}

// checkNotProvisioned refuses to edit a directory's group.
func (v *View) checkNotProvisioned(u *access.Principal) error {
	roll := v.state.DirectoryOf(u.Subject)
	if roll == nil {
		return nil
	}
	return refuse.With(refuse.Conflict, "%s belongs to %s, so change it in that identity provider. "+
		"To bind it in HCL, look it up with the data source membership_group", v.label(u), v.DirectoryLabel(roll.ID))
}

// VisitDirectory judges its policy as a binding, and a new token on all that whoever has it could give.
func (j *judge) VisitDirectory(old, d *access.Directory) {
	org := j.anchor(d.Organization)
	newToken := old == nil || old.Rotation != d.Rotation
	if newToken || old.Policy != d.Policy {
		j.give(gift{Terms: d.Terms(), anchor: org})
		j.join(org, "")
	}
	if !newToken {
		return
	}
	j.admitListed(org)
	if old == nil {
		return
	}
	for _, g := range j.state.Roll(d.ID).Groups.All() {
		j.actAs(j.state.Principal(g.ID))
	}
	for _, suspension := range access.Owned[*access.Suspension](org) {
		if suspension.Source == d.ID {
			j.reinstate(j.state.Principal(suspension.User), org)
		}
	}
}

// admitListed records that the write could make a member of someone whom an entitlement lists.
func (j *judge) admitListed(org *access.TreeNode) {
	for e := range j.state.AllEntitlements() {
		n := j.state.TreeNode(e.Node)
		isOutsider := func(id access.ID) bool {
			u := j.state.Principal(id)
			return u != nil && u.Kind == access.User && !j.state.BelongsAt(u, n)
		}
		if n.Within(org) && slices.ContainsFunc(e.Listed(), isOutsider) {
			j.entitle(e)
		}
	}
}

func (*judge) VisitDirectoryUser(_, _ *access.DirectoryUser)   {}
func (*judge) VisitDirectoryGroup(_, _ *access.DirectoryGroup) {}
