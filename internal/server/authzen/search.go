package authzen

import (
	"cmp"
	"fmt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

// A search need find only so many of the results that come after a key.
type window struct {
	after string
	size  int
}

func searchSubjects(v *admin.View, e evaluation, w window) (found []entity, err error) {
	holders, err := v.FirstHolders(e.Action.Name, e.Resource.ID, access.After(access.SubjectKind(e.Subject.Type), w.after), w.size)
	if err != nil || !e.fits(v, false) {
		return nil, forbidden(err)
	}
	found = make([]entity, len(holders))
	for i, u := range holders {
		found[i] = entity{Type: e.Subject.Type, ID: u.Ref()}
	}
	return found, nil
}

func searchResources(v *admin.View, e evaluation, w window) (found []entity, err error) {
	nodes, err := v.Where(e.Subject.ID, e.Action.Name, access.Kind(e.Resource.Type), access.ID(w.after+"\x00"), w.size)
	if err != nil || !e.subjectFits(v) {
		return nil, err
	}
	found = make([]entity, len(nodes))
	for i, n := range nodes {
		found[i] = entity{Type: e.Resource.Type, ID: string(n.ID)}
	}
	return found, nil
}

// query is what a search asks, without the part that it looks for.
func (e evaluation) query(searched string) string {
	parts := map[string]string{"subject": e.Subject.ID, "resource": e.Resource.ID}
	if e.Action != nil {
		parts["action"] = e.Action.Name
	}
	delete(parts, searched)
	return fmt.Sprintf("%q %q %q %q", searched, e.Subject.Type, e.Resource.Type, parts)
}

func searchActions(v *admin.View, e evaluation, _ window) (found []action, err error) {
	held, err := v.Access(e.Subject.ID, e.Resource.ID)
	if err != nil || !e.fits(v, true) {
		return nil, forbidden(err)
	}
	for _, scope := range held.Scopes {
		found = append(found, action{Name: scope})
	}
	return found, nil
}

func searchRoute[T any](searched string, find func(*admin.View, evaluation, window) ([]T, error), key func(T) string) route.Route {
	return endpoint(
		"search/"+searched,
		"Search for the "+searched+"s that would be allowed",
		route.View,
		func(v *admin.View, s search) (out results[T], err error) {
			if err := s.check(searched); err != nil {
				return out, err
			}
			if s.Page.Limit < 0 || s.Page.Limit > route.MaxPage {
				return out, refuse.With(refuse.Invalid, "page.limit must be from 1 to the limit of %d", route.MaxPage)
			}

			paging := route.Paging{
				Query:  s.query(searched),
				Cursor: cmp.Or(s.Page.Token, s.Page.NextToken),
				Size:   cmp.Or(s.Page.Limit, route.MaxPage),
			}
			after, err := paging.After()
			if err != nil {
				return out, err
			}
			found, err := find(v, s.evaluation, window{after: after, size: paging.Size + 1})
			if err != nil {
				return out, err
			}
			if found == nil {
				found = []T{} // a list in JSON, not null
			}
			out.Results, out.Page.NextToken, err = route.Cut(found, key, paging)
			out.Page.Count = len(out.Results)
			return out, err
		},
	)
}
