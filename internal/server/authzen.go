package server

import (
	"cmp"
	"mime"
	"reflect"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// This file serves the OpenID AuthZEN Authorization API 1.0.

type entity struct {
	Type       string `json:"type"`
	ID         string `json:"id,omitempty"`
	Properties *none  `json:"properties,omitempty"` // must be an object, and is not read
}

type action struct {
	Name       string `json:"name"`
	Properties *none  `json:"properties,omitempty"`
}

type evaluation struct {
	Subject  *entity `json:"subject,omitempty"`
	Action   *action `json:"action,omitempty"`
	Resource *entity `json:"resource,omitempty"`
	Context  *none   `json:"context,omitempty"`
}

type verdict struct {
	Decision bool `json:"decision"`
	Context  struct {
		Reason string `json:"reason"`
	} `json:"context"`
}

type batch struct {
	evaluation
	Evaluations []evaluation `json:"evaluations,omitempty"`
	Options     struct {
		Semantic string `json:"evaluations_semantic,omitempty"`
	} `json:"options,omitzero"`
}

// verdicts has a list, or for a batch with no items the fields of a single verdict.
type verdicts struct {
	*verdict
	Evaluations []verdict `json:"evaluations,omitempty"`
}

type search struct {
	evaluation
	Page struct {
		Token     string `json:"token,omitempty"`
		NextToken string `json:"next_token,omitempty"` // the name in the drafts
		Limit     int    `json:"limit,omitempty"`
	} `json:"page,omitzero"`
}

type results[T any] struct {
	Page struct {
		NextToken string `json:"next_token"`
		Count     int    `json:"count"`
	} `json:"page"`
	Results []T `json:"results"`
}

type authzenConfiguration struct {
	Point          string `json:"policy_decision_point"`
	Evaluation     string `json:"access_evaluation_endpoint"`
	Evaluations    string `json:"access_evaluations_endpoint"`
	SearchSubject  string `json:"search_subject_endpoint"`
	SearchResource string `json:"search_resource_endpoint"`
	SearchAction   string `json:"search_action_endpoint"`
}

// check refuses a request that lacks a field. A search names the part whose id or name it looks for.
func (e evaluation) check(searched string) error {
	var missing string
	switch {
	case e.Subject == nil || e.Subject.Type == "":
		missing = "subject.type"
	case e.Subject.ID == "" && searched != "subject":
		missing = "subject.id"
	case e.Resource == nil || e.Resource.Type == "":
		missing = "resource.type"
	case e.Resource.ID == "" && searched != "resource":
		missing = "resource.id"
	case (e.Action == nil || e.Action.Name == "") && searched != "action":
		missing = "action.name"
	default:
		return nil
	}
	return access.Refuse(access.Invalid, "the request has no %s; add it", missing)
}

// fits reports whether the entities, where they exist, are of the types that the request says.
func (e evaluation) fits(v *access.View, subject bool) bool {
	n := v.State().Node(e.Resource.ID)
	return n != nil && string(n.Kind) == e.Resource.Type && (!subject || e.subjectFits(v))
}

func (e evaluation) subjectFits(v *access.View) bool {
	u := v.State().Subject(e.Subject.ID)
	return u != nil && string(u.Kind) == e.Subject.Type
}

// forbidden keeps only a lack of the right to ask: whatever is unknown is simply not allowed.
func forbidden(err error) error {
	if access.CodeOf(err) == access.Forbidden {
		return err
	}
	return nil
}

func evaluate(v *access.View, e evaluation) (out verdict, err error) {
	if err := e.check(""); err != nil {
		return out, err
	}
	decision, err := v.Check(e.Subject.ID, e.Action.Name, e.Resource.ID)
	switch {
	case err != nil:
		out.Context.Reason = err.Error()
	case decision.Allowed && !e.fits(v, true):
		out.Context.Reason = "subject.type or resource.type does not match its id"
	default:
		out.Decision, out.Context.Reason = decision.Allowed, decision.Reason
	}
	return out, forbidden(err)
}

func evaluateBatch(v *access.View, b batch) (out verdicts, err error) {
	semantic := cmp.Or(b.Options.Semantic, "execute_all")
	if !slices.Contains([]string{"execute_all", "deny_on_first_deny", "permit_on_first_permit"}, semantic) {
		return out, access.Refuse(access.Invalid, "evaluations_semantic must be execute_all, deny_on_first_deny or permit_on_first_permit")
	}
	if len(b.Evaluations) > MaxBatch {
		return out, access.Refuse(access.Invalid, "the batch has %d evaluations and the limit is %d; split it", len(b.Evaluations), MaxBatch)
	}
	if len(b.Evaluations) == 0 {
		single, err := evaluate(v, b.evaluation)
		return verdicts{verdict: &single}, err
	}
	for _, e := range b.Evaluations {
		item, err := evaluate(v, evaluation{Subject: cmp.Or(e.Subject, b.Subject), Action: cmp.Or(e.Action, b.Action), Resource: cmp.Or(e.Resource, b.Resource)})
		if err != nil {
			item.Context.Reason = err.Error()
		}
		out.Evaluations = append(out.Evaluations, item)
		if item.Decision && semantic == "permit_on_first_permit" || !item.Decision && semantic == "deny_on_first_deny" {
			break
		}
	}
	return out, nil
}

func searchSubjects(v *access.View, e evaluation) (found []entity, err error) {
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

func searchResources(v *access.View, e evaluation) (found []entity, _ error) {
	if e.subjectFits(v) {
		for _, n := range v.Where(e.Subject.ID, e.Action.Name, access.Kind(e.Resource.Type)) {
			found = append(found, entity{Type: e.Resource.Type, ID: string(n.ID)})
		}
	}
	return found, nil
}

func searchActions(v *access.View, e evaluation) (found []action, err error) {
	held, err := v.Access(e.Subject.ID, e.Resource.ID)
	if err != nil || !e.fits(v, true) {
		return nil, forbidden(err)
	}
	for _, scope := range held.Scopes {
		found = append(found, action{Name: scope})
	}
	return found, nil
}

func authzen[In, Out any](path, summary string, answer func(*access.View, In) (Out, error)) route {
	r := plain("POST /access/v1/"+path, summary, func(c *call) (out Out, err error) {
		if kind := c.r.Header.Get("Content-Type"); kind != jsonType[0] {
			if kind, _, _ = mime.ParseMediaType(kind); kind != jsonType[0] {
				return out, access.Refuse(access.Invalid, "send the header Content-Type: application/json")
			}
		}
		in, err := decode[In](c.body)
		if err != nil {
			return out, err
		}
		return view(c, func(_ *call, v *access.View) (Out, error) { return answer(v, in) })
	})
	r.in = reflect.TypeFor[In]()
	return r.quietly()
}

func searchRoute[T any](searched string, find func(*access.View, evaluation) ([]T, error), key func(T) string) route {
	return authzen("search/"+searched, "Search for the "+searched+"s that would be allowed", func(v *access.View, s search) (out results[T], err error) {
		if err := s.check(searched); err != nil {
			return out, err
		}
		if s.Page.Limit < 0 || s.Page.Limit > MaxPage {
			return out, access.Refuse(access.Invalid, "page.limit must be from 1 to the limit of %d", MaxPage)
		}
		found, err := find(v, s.evaluation)
		if err != nil {
			return out, err
		}
		out.Results, out.Page.NextToken, err = cut(append([]T{}, found...), key, cmp.Or(s.Page.Token, s.Page.NextToken), cmp.Or(s.Page.Limit, MaxPage))
		out.Page.Count = len(out.Results)
		return out, err
	})
}

func authzenRoutes() []route {
	byID := func(e entity) string { return e.ID }
	return []route{
		plain("GET /.well-known/authzen-configuration", "Discover the AuthZEN endpoints", func(c *call) (authzenConfiguration, error) {
			base := c.baseURL() + "/access/v1/"
			return authzenConfiguration{c.baseURL(), base + "evaluation", base + "evaluations", base + "search/subject", base + "search/resource", base + "search/action"}, nil
		}).open(nothing),
		authzen("evaluation", "Evaluate one access request", evaluate),
		authzen("evaluations", "Evaluate a batch of access requests", evaluateBatch),
		searchRoute("subject", searchSubjects, byID),
		searchRoute("resource", searchResources, byID),
		searchRoute("action", searchActions, func(a action) string { return a.Name }),
	}
}
