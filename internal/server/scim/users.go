package scim

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

var users = collection[*access.DirectoryUser]{
	resourceType: userType,
	register:     func(roll *access.Roll) *access.Register[*access.DirectoryUser] { return &roll.Users },
	render:       renderUser,
	relation:     "groups",
	related:      groupsOf,
}

var userEndpoints = []endpoint{
	{http.MethodGet, "Users", "List or search users", users.list},
	{http.MethodPost, "Users", "Add a user", putUser},
	{http.MethodGet, "Users/{id}", "Read a user", users.get},
	{http.MethodPut, "Users/{id}", "Replace a user", putUser},
	{http.MethodPatch, "Users/{id}", "Change a user", putUser},
	{http.MethodDelete, "Users/{id}", "Offboard a user", users.deleting((*admin.Provisioning).DeleteUser)},
}

// What is kept of one user, and how much one request may do to them.
const (
	largestProfile     = 16 << 10
	mostUserOperations = 500
)

func attributesOf(r *access.DirectoryUser) *value {
	stored, _ := parse(r.Attributes) // this package wrote it
	return cmp.Or(stored, object())
}

func renderUser(r *access.DirectoryUser, base string) *value {
	resource := userType.begin(r.ID, r.CreatedAt, r.UpdatedAt, base).set("active", boolean(r.Active))
	schemas := resource.get("schemas")
	for _, f := range attributesOf(r).fields {
		resource.fields = append(resource.fields, f)
		if strings.Contains(f.name, ":") {
			schemas.items = append(schemas.items, text(f.name))
		}
	}
	return resource
}

func groupsOf(s *access.State, roll *access.Roll, r *access.DirectoryUser, _ []access.ID) (all []reference) {
	for group := range s.Principal(r.User).Groups() {
		if g := roll.Groups.One(access.ByID, string(group.ID)); g != nil {
			all = append(all, reference{g.Serial, g.ID, g.DisplayName})
		}
	}
	return all
}

func putUser(c *route.Call) error {
	r := userType.read(c)
	if len(r.operations) > mostUserOperations {
		r.fail(refuse.With(refuse.TooLarge, "the limit is %d operations on one user; send fewer", mostUserOperations))
	}
	user, err := users.put(c, r, func(p *admin.Provisioning, old *access.DirectoryUser) (*access.DirectoryUser, error) {
		address, profile, err := r.profile(old)
		if err != nil {
			return nil, err
		}
		return p.PutUser(old, address, profile)
	})
	switch {
	case err == nil:
		return users.reply(c, statusOf(c), user)
	case c.Request.Method != http.MethodPost && r.deactivates():
		return takeAwayAnyway(c, err, "deactivation", users.on(c, (*admin.Provisioning).Deactivate))
	}
	return err
}

// deactivates reports whether the last that the request clearly says of active is false.
func (r *request) deactivates() bool {
	for _, op := range slices.Backward(r.operations) {
		if active, err := op.conform(op.value); op.isOn("active") && !op.removes() && err == nil {
			return !active.isTrue()
		}
	}
	return false
}

// profile returns what the request makes of a user, who may be nil. One that says nothing of active leaves it as it is.
func (r *request) profile(old *access.DirectoryUser) (address string, profile access.Profile, err error) {
	resource := object()
	if !r.whole {
		resource = attributesOf(old)
	}
	for _, op := range r.operations {
		if err := op.apply(resource); err != nil {
			return "", profile, err
		}
	}
	profile.Active = cmp.Or(resource.get("active"), boolean(old == nil || old.Active)).isTrue()
	profile.UserName = resource.get("userName").String()
	profile.ExternalID = resource.get("externalId").String()
	for _, email := range resource.get("emails").each() {
		profile.Emails = append(profile.Emails, email.get("value").String())
	}
	profile.Attributes = resource.set("active", nil).encode()
	if _, err := parse(profile.Attributes); err != nil || len(profile.Attributes) > largestProfile {
		return "", profile, refuse.Input(invalidValue, "a user's attributes may take %d KiB; map fewer", largestProfile>>10)
	}
	address, err = addressOf(resource)
	return address, profile, err
}

// addressOf takes the primary e-mail address, else that of work, else the first, else the userName.
func addressOf(resource *value) (string, error) {
	var primary, work, first string
	for _, email := range resource.get("emails").each() {
		address := email.get("value").String()
		first = cmp.Or(first, address)
		if email.get("primary").isTrue() {
			primary = cmp.Or(primary, address)
		}
		if strings.EqualFold(email.get("type").String(), "work") {
			work = cmp.Or(work, address)
		}
	}
	address, err := access.ParseAddress(cmp.Or(primary, work, first, resource.get("userName").String()))
	if err != nil {
		return "", refuse.Input(invalidValue, "the user has no usable address: %s. Map one to emails[type eq \"work\"].value", err)
	}
	return address, nil
}
