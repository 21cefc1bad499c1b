package scim

import (
	"maps"
	"net/http"
	"slices"
	"strings"

	syntax "github.com/scim2/filter-parser/v2"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

var groups = collection[*access.DirectoryGroup]{
	resourceType: groupType,
	register:     func(roll *access.Roll) *access.Register[*access.DirectoryGroup] { return &roll.Groups },
	render:       renderGroup,
	relation:     "members",
	related:      membersOf,
}

var groupEndpoints = []endpoint{
	{http.MethodGet, "Groups", "List or search groups", groups.list},
	{http.MethodPost, "Groups", "Make a group", putGroup},
	{http.MethodGet, "Groups/{id}", "Read a group", groups.get},
	{http.MethodPut, "Groups/{id}", "Replace a group", putGroup},
	{http.MethodPatch, "Groups/{id}", "Change a group", putGroup},
	{http.MethodDelete, "Groups/{id}", "Delete a group with its bindings", groups.deleting((*admin.Provisioning).DeleteGroup)},
}

func renderGroup(r *access.DirectoryGroup, base string) *value {
	resource := groupType.begin(r.ID, r.CreatedAt, r.UpdatedAt, base).set("displayName", text(r.DisplayName))
	if r.ExternalID != "" {
		resource.set("externalId", text(r.ExternalID))
	}
	return resource
}

func membersOf(s *access.State, roll *access.Roll, g *access.DirectoryGroup, ids []access.ID) (all []reference) {
	group := s.Principal(g.ID)
	if group == nil { // deleted since it was found
		return nil
	}
	note := func(r *access.DirectoryUser) {
		if r != nil && group.HasMember(s.Principal(r.User)) {
			all = append(all, reference{r.Serial, r.ID, r.UserName})
		}
	}
	for _, id := range ids {
		note(roll.Users.One(access.ByID, string(id)))
	}
	if ids == nil {
		for member := range group.Members() {
			note(roll.Users.One(access.BySubject, string(member.ID)))
		}
	}
	return all
}

func putGroup(c *route.Call) error {
	r := groupType.read(c)
	edit := r.memberEdit()
	group, err := groups.put(c, r, func(p *admin.Provisioning, old *access.DirectoryGroup) (*access.DirectoryGroup, error) {
		if err := r.label(old, &edit); err != nil {
			return nil, err
		}
		return p.PutGroup(old, edit)
	})
	takesAway := edit.Exclusive || slices.Contains(slices.Collect(maps.Values(edit.Members)), false)
	switch {
	case err == nil && !r.whole && !c.Query.Has("attributes"): // the members may be many
		return reply(c, http.StatusNoContent, nil)
	case err == nil:
		return groups.reply(c, statusOf(c), group)
	case c.Request.Method != http.MethodPost && takesAway:
		trim := func(p *admin.Provisioning, g *access.DirectoryGroup) { p.RemoveMembers(g.ID, edit) }
		return takeAwayAnyway(c, err, "removals", groups.on(c, trim))
	}
	return err
}

// label fills in what the request makes of a group's names. The group may be nil.
func (r *request) label(old *access.DirectoryGroup, edit *admin.GroupEdit) error {
	resource := object()
	if !r.whole {
		resource = renderGroup(old, "")
	}
	for _, op := range r.operations {
		if !op.isOn("displayName") && !op.isOn("externalId") {
			continue
		}
		if err := op.apply(resource); err != nil {
			return err
		}
	}
	edit.DisplayName = resource.get("displayName").String()
	edit.ExternalID = resource.get("externalId").String()
	return nil
}

var errMembers = refuse.Input(invalidValue, `each member is an object such as {"value": "USER_ID"}; correct the list`)

// memberEdit sums up the operations on members. One that cannot be read changes nothing, and faults the request.
func (r *request) memberEdit() admin.GroupEdit {
	edit := admin.GroupEdit{Members: map[access.ID]bool{}}
	for _, op := range r.operations {
		if !op.isOn("members") {
			continue
		}
		ids, err := op.memberIDs()
		if r.fail(err); err != nil {
			continue
		}
		removesAll := op.verb == remove && op.value == nil && op.selection == nil
		if removesAll || op.verb == replace && op.value != nil {
			edit.Exclusive = true
			clear(edit.Members)
		}
		for _, id := range ids {
			edit.Members[id] = op.verb != remove
		}
	}
	return edit
}

// memberIDs lists whom an operation names, by its filter as Okta does or by its value as Entra ID does.
func (op operation) memberIDs() (ids []access.ID, err error) {
	switch {
	case op.sub != "" || op.selection != nil && op.verb != remove:
		return nil, refuse.Input(invalidPath, "a member can only be added or removed whole; use the path members")
	case op.selection != nil:
		return selectedIDs(op.selection)
	}
	for _, member := range op.value.each() {
		id := member.get("value")
		if !id.is(textKind) {
			return nil, errMembers
		}
		ids = append(ids, access.ID(id.text))
	}
	return ids, nil
}

func selectedIDs(selection syntax.Expression) ([]access.ID, error) {
	switch e := selection.(type) {
	case *syntax.AttributeExpression:
		if e.Operator == syntax.EQ && strings.EqualFold(e.AttributePath.AttributeName, "value") {
			return []access.ID{access.ID(literalOf(e).String())}, nil
		}
	case *syntax.LogicalExpression:
		left, leftErr := selectedIDs(e.Left)
		right, rightErr := selectedIDs(e.Right)
		if e.Operator == syntax.OR && leftErr == nil && rightErr == nil {
			return append(left, right...), nil
		}
	}
	return nil, refuse.Input(invalidFilter, `members are picked only by their ids; write members[value eq "USER_ID"]`)
}
