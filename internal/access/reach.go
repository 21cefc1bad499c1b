package access

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Reach says which nodes a binding applies to, counted from its anchor.
type Reach string

// The reaches.
const (
	Self               Reach = "self"
	SelfAndDescendants Reach = "self_and_descendants"
	Descendants        Reach = "descendants"
	TopLevel           Reach = "top_level"
	All                Reach = "all"
	Tagged             Reach = "tag"
)

// Reaches lists the reaches.
var Reaches = []Reach{Self, SelfAndDescendants, Descendants, TopLevel, All, Tagged}

// DefaultReach is the reach of a binding that names none.
func DefaultReach(policy catalog.PolicyID, anchor Kind) Reach {
	switch {
	case anchor == KindSystem && policy == catalog.Operator:
		return All
	case anchor == KindOrganization && (policy == catalog.Operator || policy == catalog.Reseller):
		return SelfAndDescendants
	}
	return Self
}

// CheckReach checks that a reach and a tag fit each other and, if it is known, the anchor's kind.
func CheckReach(reach Reach, tag string, anchor Kind) error {
	if allowed := shapes[anchor].reaches; anchor != "" && !slices.Contains(allowed, reach) {
		return refuse.Input("reach", "a binding on %s cannot have the reach %q; use one of %q", anchor.WithArticle(), reach, allowed)
	}
	switch {
	case reach != Tagged && tag != "":
		return refuse.Input("tag", "a tag has no effect with the reach %q; set reach = \"tag\", or remove the tag", reach)
	case reach == Tagged && tag == "":
		return refuse.Input("tag", "the reach \"tag\" needs a tag; set one")
	case reach == Tagged:
		return CheckTag(tag)
	}
	return nil
}
