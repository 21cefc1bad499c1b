package service

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

func (j *journal) describeDirectory(c access.Change, d *access.Directory, verb string) store.AuditEntry {
	if old, existed := c.Before.(*access.Directory); existed && old.Rotation != d.Rotation {
		verb = "token.replaced"
	}
	return j.entry("directories."+verb, d.Organization, d.Name+": "+j.state.PolicyByID(d.Policy).Label())
}

func (j *journal) describeDirectoryUser(c access.Change, r *access.DirectoryUser, verb string) store.AuditEntry {
	address, _ := j.subject(r.User)
	org := j.state.Roll(r.Directory).Organization
	summary := r.UserName + " at " + address
	if old, existed := c.Before.(*access.DirectoryUser); existed && old.User != r.User {
		verb = "readdressed"
		summary += ", was " + j.state.Label(old.User)
		if left := j.leftBehind(j.state.Principal(old.User), org); len(left) > 0 {
			summary += ". Left behind, and suspended: " + phrase.Abridge(left, 20)
		}
	}
	e := j.entry("directories.user."+verb, org, summary)
	e.Data.Subject = address
	return e
}

// leftBehind names what a user has in an organization and below that the write does not touch.
func (j *journal) leftBehind(u *access.Principal, org access.ID) (left []string) {
	touched := map[access.Key]bool{}
	for _, c := range j.changes {
		touched[c.Record().Key()] = true
	}
	for b := range u.Bindings() {
		p := j.state.PolicyByID(b.Policy)
		if !touched[b.Key()] && len(p.Scopes) > 0 && j.state.Within(b.Node, org) {
			left = append(left, p.Label()+" on "+j.state.Path(b.Node))
		}
	}
	for group := range u.Groups() {
		if !touched[group.PlaceOf(u).Key()] && j.state.Within(group.Organization, org) {
			left = append(left, "a place in "+j.state.Label(group.ID))
		}
	}
	return phrase.SortedSet(left)
}
