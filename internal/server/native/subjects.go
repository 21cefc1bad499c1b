package native

import (
	"net/http"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

func presentGroupMember(v *admin.View, m *access.GroupMember) api.GroupMember {
	return api.GroupMember{SubjectID: m.Subject, Subject: v.State().SubjectRef(m.Subject), Suspended: isWithheld(v, m)}
}

// presentSubject shows a group's members only to a caller who may read them, as one may be
// allowed to change a group and not to read it.
func presentSubject(v *admin.View, u *access.Subject) api.Subject {
	out := api.Subject{Subject: *u}
	if u.Kind == access.ServiceAccount {
		out.ClientID = api.ClientIDPrefix + string(u.ID)
	} else if _, err := v.Subject(access.Group, u.ID); err == nil {
		if roll := v.State().DirectoryOf(u); roll != nil {
			out.Directory = roll.ID
		}
		for _, member := range v.State().GroupMembers(u.ID) {
			out.Members = append(out.Members, presentGroupMember(v, &access.GroupMember{Group: u.ID, Subject: member.ID}))
		}
	}
	return out
}

func addToGroup(c *route.Call, tx *admin.Tx, in api.GroupMember) (*access.GroupMember, error) {
	return tx.AddToGroup(c.ID("group"), in.Subject)
}

func readPlace(c *route.Call, v *admin.View) (*access.GroupMember, error) {
	return v.GroupMember(c.ID("group"), c.Path("user"))
}

func removeFromGroup(c *route.Call, tx *admin.Tx) error {
	return tx.RemoveFromGroup(c.ID("group"), c.Path("user"))
}

// subjects serves groups or service accounts. The kind also names the parameter of the path.
type subjects access.SubjectKind

func (k subjects) routes(path string) []route.Route {
	one := path + "/{" + string(k) + "}"
	noun := access.SubjectKind(k).Noun()
	return []route.Route{
		route.List("/nodes/{node}"+path, "List an organization's "+noun+"s", k.list, presentSubject),
		route.Write("POST "+path, "Create a "+noun, http.StatusCreated, k.create, presentSubject).Bulk(mayWriteGroups),
		route.Get(one, "Read a "+noun, k.read, presentSubject),
		route.Write("PUT "+one, "Change a "+noun, http.StatusOK, k.update, presentSubject).Bulk(mayWriteGroups),
		route.Remove(one, "Delete a "+noun, k.remove),
	}
}

func (k subjects) list(c *route.Call, v *admin.View) ([]*access.Subject, error) {
	return v.Subjects(access.SubjectKind(k), c.Path("node"))
}

func (k subjects) create(_ *route.Call, tx *admin.Tx, in admin.SubjectInput) (*access.Subject, error) {
	return tx.CreateSubject(access.SubjectKind(k), in)
}

func (k subjects) read(c *route.Call, v *admin.View) (*access.Subject, error) {
	return v.Subject(access.SubjectKind(k), c.ID(string(k)))
}

func (k subjects) update(c *route.Call, tx *admin.Tx, in admin.SubjectInput) (*access.Subject, error) {
	return tx.UpdateSubject(access.SubjectKind(k), c.ID(string(k)), in)
}

func (k subjects) remove(c *route.Call, tx *admin.Tx) error {
	return tx.DeleteSubject(access.SubjectKind(k), c.ID(string(k)))
}

func subjectRoutes() []route.Route {
	const place = "/groups/{group}/members/{user}"
	places := []route.Route{
		route.Write("POST /groups/{group}/members", "Put a subject in a group", http.StatusCreated, addToGroup, presentGroupMember),
		route.Get(place, "Read a subject's place in a group", readPlace, presentGroupMember),
		route.Remove(place, "Take a subject out of a group", removeFromGroup),
	}
	return slices.Concat(subjects(access.Group).routes("/groups"), subjects(access.ServiceAccount).routes("/service-accounts"), places)
}

func mayWriteGroups(_ *route.Call, v *admin.View) error { return v.MayWriteGroups() }
