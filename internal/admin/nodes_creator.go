package admin

import (
	"cmp"
	"math"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// bindCreator binds a caller who could not otherwise read the organization or environment that they make.
func (tx *Tx) bindCreator(n *access.TreeNode) error {
	if n.Kind != access.KindOrganization && n.Kind != access.KindEnvironment || tx.canRead(tx.made) {
		return nil
	}
	allowing := tx.state.Explain(tx.caller, createWay(n.Kind, n.Above()).scopes[0], n.Above())
	if len(allowing) == 0 {
		return refuse.With(refuse.Forbidden, "the access that let you create this has just expired; ask for it again")
	}

	tx.madeUnder = slices.MinFunc(allowing, longestFirst)
	policy := catalog.EnvironmentOwner
	if n.Kind == access.KindOrganization {
		policy = tx.madeUnder.PolicyID
	}
	readableByTag := tx.canRead(n)
	tx.madeWith = tx.state.PolicyByID(policy).Scopes
	if readableByTag {
		return nil
	}
	b := &access.Binding{ID: access.NewID(bindingPrefix), Subject: tx.caller.ID, Node: n.ID, Policy: policy, Reach: access.Self}
	b.ExpiresAt = tx.madeUnder.ExpiresAt
	b.Member = tx.caller.Kind == access.User && n.Kind == access.KindEnvironment && b.ExpiresAt == 0
	if tx.madeUnder.RequestID != "" {
		b.ID = access.CreatorBindingID(tx.madeUnder.RequestID, n.ID)
	}
	if !tx.admits(n, tx.caller) {
		if n.Kind == access.KindEnvironment {
			return refuse.Input("", "you could not read the new environment, and only a member of its organization can be made its owner; "+
				"become a member, or set allow_external_members")
		}
		tx.create(
			&access.Binding{
				ID:      access.NewID(bindingPrefix),
				Subject: tx.caller.ID,
				Node:    n.ID,
				Policy:  catalog.NoAccess,
				Reach:   access.Self,
				Member:  true,
			},
		)
	}
	tx.create(b)
	tx.unjudged[b.Key()] = true
	return nil
}

// longestFirst puts the grants of requests last, as those can be ended early.
func longestFirst(a, b access.Grant) int {
	end := func(g access.Grant) access.Time { return cmp.Or(g.ExpiresAt, math.MaxInt64) }
	return cmp.Or(cmp.Compare(len(a.RequestID), len(b.RequestID)), cmp.Compare(end(b), end(a)))
}
