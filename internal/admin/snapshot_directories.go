package admin

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// copyDirectory adds a directory that the caller may read, and which members it has, but nothing that it says of them.
func (c *copier) copyDirectory(org *access.TreeNode, d *access.Directory) bool {
	if !c.can(on(org, directoryRights.read)) {
		return false
	}
	c.Add(d.Redacted())
	c.AddPolicy(d.Policy)
	if c.focus == nil && c.can(bindingWays(read, org, true)...) {
		for _, u := range c.state.Roll(d.ID).Users.All() {
			c.Records.Add(u.Redacted())
		}
	}
	return true
}

// copyOwners adds which directory owns each group and suspension that is there.
func (c *copier) copyOwners() {
	mention := func(roll *access.Roll) {
		c.Add(&access.Directory{ID: roll.ID, Organization: roll.Organization, Name: string(roll.ID), Policy: catalog.NoAccess})
	}
	for _, s := range c.Records.Suspensions {
		if roll := c.state.Roll(s.Source); roll != nil {
			mention(roll)
		}
	}
	for _, u := range c.Records.Subjects {
		if u.Kind != access.Group || !c.whole[u.Key()] {
			continue
		}
		if roll := c.state.DirectoryOf(u); roll != nil {
			mention(roll)
			c.Add(&access.DirectoryGroup{ID: u.ID, Directory: roll.ID, Serial: roll.Groups.One(access.ByID, string(u.ID)).Serial})
		}
	}
}
