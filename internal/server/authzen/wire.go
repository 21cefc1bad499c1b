package authzen

import (
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

type entity struct {
	Type       string    `json:"type"`
	ID         string    `json:"id,omitempty"`
	Properties *api.None `json:"properties,omitempty"` // must be an object, and is not read
}

type action struct {
	Name       string    `json:"name"`
	Properties *api.None `json:"properties,omitempty"`
}

type evaluation struct {
	Subject  *entity   `json:"subject,omitempty"`
	Action   *action   `json:"action,omitempty"`
	Resource *entity   `json:"resource,omitempty"`
	Context  *api.None `json:"context,omitempty"`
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

type configuration struct {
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
	case len(e.Subject.ID) > access.MaxRefLength || len(e.Resource.ID) > access.MaxRefLength:
		return refuse.With(refuse.Invalid, "an id is over the limit of %d bytes; send an id, an address or a path", access.MaxRefLength)
	default:
		return nil
	}
	return refuse.With(refuse.Invalid, "the request has no %s; add it", missing)
}
