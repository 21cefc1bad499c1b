package authzen

import (
	"cmp"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

func searchSubjects(v *admin.View, e evaluation) (found []entity, err error) {
	holders, err := v.Who(e.Action.Name, e.Resource.ID)
	if err != nil || !e.fits(v, false) {
		return nil, forbidden(err)
	}
	for _, h := range holders {
		if string(h.Kind) == e.Subject.Type {
			found = append(found, entity{Type: e.Subject.Type, ID: v.State().SubjectRef(h.ID)})
		}
	}
	return found, nil
}

func searchResources(v *admin.View, e evaluation) (found []entity, _ error) {
	if e.subjectFits(v) {
		for _, n := range v.Where(e.Subject.ID, e.Action.Name, access.Kind(e.Resource.Type)) {
			found = append(found, entity{Type: e.Resource.Type, ID: string(n.ID)})
		}
	}
	return found, nil
}

func searchActions(v *admin.View, e evaluation) (found []action, err error) {
	held, err := v.Access(e.Subject.ID, e.Resource.ID)
	if err != nil || !e.fits(v, true) {
		return nil, forbidden(err)
	}
	for _, scope := range held.Scopes {
		found = append(found, action{Name: scope})
	}
	return found, nil
}

func searchRoute[T any](searched string, find func(*admin.View, evaluation) ([]T, error), key func(T) string) route.Route {
	return endpoint("search/"+searched, "Search for the "+searched+"s that would be allowed", func(v *admin.View, s search) (out results[T], err error) {
		if err := s.check(searched); err != nil {
			return out, err
		}
		if s.Page.Limit < 0 || s.Page.Limit > route.MaxPage {
			return out, refuse.With(refuse.Invalid, "page.limit must be from 1 to the limit of %d", route.MaxPage)
		}
		found, err := find(v, s.evaluation)
		if err != nil {
			return out, err
		}
		out.Results, out.Page.NextToken, err = route.Cut(append([]T{}, found...), key, cmp.Or(s.Page.Token, s.Page.NextToken), cmp.Or(s.Page.Limit, route.MaxPage))
		out.Page.Count = len(out.Results)
		return out, err
	})
}
