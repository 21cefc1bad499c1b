package admin

import (
	"cmp"
	"errors"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Restoration is the outcome of one round of putting back what an apply took along.
type Restoration struct {
	Restored int `json:"restored"`
	// Waiting counts the records whose node, subject, policy or membership is still missing.
	Waiting int `json:"waiting"`
	// Refused gives the reasons why some records cannot come back. Those are given up.
	Refused []string `json:"refused,omitempty"`
	// Incomplete names what came back without its credentials or invitations.
	Incomplete []string `json:"incomplete,omitempty"`
}

var errNotYet = refuse.With(
	refuse.Conflict,
	"an earlier step of this apply removed what this hangs on, and none has put it back; apply again",
)

// Restore puts back the records of the write's receipt that have all that they hang on. What hangs on those
// comes in the next round. Each is authorized and judged as if it were made now.
func (tx *Tx) Restore() Restoration {
	all := slices.Collect(tx.state.RemnantsOf(tx.receipt))
	all = slices.DeleteFunc(all, func(r *access.Remnant) bool { return r.Altered || !tx.owns(r) })
	slices.SortFunc(all, func(a, b *access.Remnant) int { return cmp.Compare(a.Key().ID, b.Key().ID) })
	together := tx.sibling()
	together.restoreEach(all, func(*access.Remnant) error { return nil })
	if _, err := together.Changes(); err == nil {
		return tx.restoreEach(all, func(*access.Remnant) error { return nil })
	}
	return tx.restoreEach(all, func(r *access.Remnant) error {
		alone := tx.sibling()
		if err := alone.restore(r); err != nil {
			return err
		}
		_, err := alone.Changes()
		return err
	})
}

// sibling starts a write by the same caller, to try something out.
func (tx *Tx) sibling() *Tx {
	other := tx.Fork().Begin()
	other.receipt = tx.receipt
	return other
}

func (tx *Tx) restoreEach(all []*access.Remnant, vet func(*access.Remnant) error) (outcome Restoration) {
	for _, r := range all {
		err := vet(r)
		if err == nil {
			err = tx.restore(r)
		}
		switch {
		case errors.Is(err, errNotYet):
			outcome.Waiting++
		case err != nil:
			tx.delete(r)
			if len(outcome.Refused) < phrase.NamesListed && !slices.Contains(outcome.Refused, err.Error()) {
				outcome.Refused = append(outcome.Refused, err.Error())
			}
		default:
			outcome.Restored++
			if r.Incomplete {
				outcome.Incomplete = append(outcome.Incomplete, r.Taken().Key().ID)
			}
		}
	}
	return outcome
}

func (tx *Tx) restore(r *access.Remnant) error {
	switch {
	case r.Node != nil && tx.state.TreeNode(r.Node.ID) != nil:
		return tx.restoreDefaults(r)
	case r.Node != nil:
		return tx.restoreNode(r)
	case r.Policy != nil:
		return tx.restorePolicy(r)
	case r.Subject != nil:
		return tx.restoreSubject(r)
	case r.Guardrail != nil:
		return tx.restoreGuardrail(r)
	case r.Entitlement != nil:
		return tx.restoreEntitlement(r)
	case r.Suspension != nil:
		return tx.restoreOnto(r.Suspension.Organization, r)
	case r.Item != nil:
		return tx.restoreOnto(r.Item.Node, r)
	case r.Place != nil:
		return tx.restorePlace(r)
	}
	return tx.restoreBinding(r)
}

// restoreNode puts a node back under its parent. A write can make only one node with tags, which are judged on it.
func (tx *Tx) restoreNode(r *access.Remnant) error {
	parent := tx.state.TreeNode(r.Node.Parent)
	if parent == nil || r.Node.Kind == access.KindOrganization && tx.made != nil {
		return errNotYet
	}
	n, err := tx.putBack(r, parent, NodePatch{})
	if err == nil && n.Kind == access.KindOrganization {
		untagged := *n.Node
		untagged.Tags = nil
		tx.made = access.Imagine(parent, &untagged)
		tx.madeWith = r.CallerHeld
	}
	return err
}

// putBack makes a taken node again. Its defaults wait in the remnant, as their policies may have gone with it.
func (tx *Tx) putBack(r *access.Remnant, parent *access.TreeNode, p NodePatch) (*access.TreeNode, error) {
	if err := tx.require("put "+r.Node.Kind.WithArticle()+" back in", createWay(r.Node.Kind, parent)); err != nil {
		return nil, err
	}
	n, err := tx.patched(withoutDefaults(r.Node), parent, p)
	if err != nil {
		return nil, err
	}
	tx.target = parent
	tx.create(n.Node)
	if cmp.Or(r.Node.DefaultPolicy, r.Node.DefaultStackPolicy) == 0 {
		tx.delete(r)
	}
	return n, nil
}

func withoutDefaults(n *access.Node) access.Node {
	bare := *n
	bare.DefaultPolicy = 0
	bare.DefaultStackPolicy = 0
	return bare
}

// moveBack is the update of a node that went with its parent. It is judged as the move from where it was.
func (tx *Tx) moveBack(r *access.Remnant, p NodePatch) (*access.Node, error) {
	parentID := r.Node.Parent
	assign(&parentID, p.Parent)
	if tx.state.TreeNode(parentID) == nil {
		return nil, errNotYet
	}
	parent, err := tx.node(string(parentID))
	if err != nil {
		return nil, err
	}
	was := withoutDefaults(r.Node)
	above := tx.anchorOf(r)
	if above.Home().ID != r.Organization && r.Organization != was.ID {
		above = access.Imagine(above, &access.Node{Kind: access.KindOrganization})
	}
	tx.made = access.Imagine(above, &was)
	tx.madeWith = r.CallerHeld
	if err := tx.require("change", on(tx.made, nodeRights[was.Kind].update)); err != nil {
		return nil, err
	}
	n, err := tx.putBack(r, parent, p)
	if err != nil {
		return nil, err
	}
	tx.judgedFrom[n.Key()] = &was
	return n.Node, nil
}

func (tx *Tx) restoreDefaults(r *access.Remnant) error {
	n := tx.state.TreeNode(r.Node.ID)
	for _, g := range defaults(n, r.Node) {
		if p := tx.state.PolicyByID(g.Policy); g.Policy != 0 && (p == nil || !p.BindableOn(n)) {
			return errNotYet
		}
	}
	if err := tx.require("put back the defaults of", on(n, nodeRights[n.Kind].update)); err != nil {
		return err
	}
	restored := *n.Node
	restored.DefaultPolicy = r.Node.DefaultPolicy
	restored.DefaultStackPolicy = r.Node.DefaultStackPolicy
	tx.replace(n.Node, &restored)
	tx.delete(r)
	return nil
}

func (tx *Tx) restorePolicy(r *access.Remnant) error {
	org := tx.state.TreeNode(r.Policy.Organization)
	if org == nil {
		return errNotYet
	}
	if err := tx.require("put a policy back in", on(org, policyRights.create)); err != nil {
		return err
	}
	registered := tx.state.Names(r.Policy.Scopes) // a product may have gone meanwhile
	in := PolicyInput{Name: r.Policy.Name, Description: r.Policy.Description, Scopes: registered, OwnsList: r.Policy.ListDeclared}
	p, err := tx.edited(*r.Policy, org, in)
	p.Declared = r.Policy.Declared
	return tx.settle(r, p, err)
}

func (tx *Tx) restoreSubject(r *access.Remnant) error {
	u := r.Subject
	org := tx.state.TreeNode(u.Organization)
	if org == nil {
		return errNotYet
	}
	if org.SubjectNamed(u.Kind, u.Name) != nil {
		return refuse.With(refuse.Conflict, "%s has another %s named %q now", tx.name(org), u.Kind.Noun(), u.Name)
	}
	return tx.settle(r, u, tx.require("put a "+u.Kind.Noun()+" back in", on(org, subjectRights[u.Kind].create)))
}

// restoreOnto puts back a record that gives nothing, and so needs no right. A suspension thus comes back in the same
// round as its organization's bindings.
func (tx *Tx) restoreOnto(node access.ID, r *access.Remnant) error {
	if tx.state.TreeNode(node) == nil {
		return errNotYet
	}
	return tx.settle(r, r.Taken(), nil)
}

func (tx *Tx) restorePlace(r *access.Remnant) error {
	group := tx.state.Principal(r.Place.Group)
	u := tx.state.Principal(r.Place.Subject)
	if group == nil || u == nil || !tx.admits(tx.state.TreeNode(group.Organization), u) {
		return errNotYet
	}
	if group.HasMember(u) {
		tx.delete(r)
		return nil
	}
	tx.target = tx.state.TreeNode(group.Organization)
	err := tx.require("change the groups of", on(tx.target, subjectRights[access.Group].update))
	return tx.settle(r, r.Place, err)
}

// canHold finds the node and the subject of a taken binding, if the one can be bound on the other again.
func (tx *Tx) canHold(b *access.Binding) (*access.TreeNode, *access.Principal, error) {
	n := tx.state.TreeNode(b.Node)
	u := tx.state.Principal(b.Subject)
	if n == nil || u == nil {
		return nil, nil, errNotYet
	}
	if makesMember := b.Member && n.Kind == access.KindOrganization; !makesMember && !tx.admits(n, u) {
		return nil, nil, errNotYet
	}
	return n, u, nil
}

func (tx *Tx) restoreBinding(r *access.Remnant) error {
	b := r.Binding
	n, u, err := tx.canHold(b)
	if p := tx.state.PolicyByID(b.Policy); err != nil || p == nil || !p.BindableOn(n) {
		return errNotYet
	}
	for other := range u.BindingsOn(n) {
		if isAlike(other, b) { // the apply has made its like
			tx.delete(r)
			return nil
		}
	}
	err = tx.require("put a binding back on", bindingWays(add, n, b.Member)...)
	if err == nil && b.Member {
		_, err = tx.primaryPolicy(b.Policy.String(), n)
	}
	tx.target = n
	return tx.settle(r, b, err)
}

// settle puts a record in the place of its remnant, unless that was refused.
func (tx *Tx) settle(r *access.Remnant, record access.Record, refusal error) error {
	if refusal == nil {
		tx.create(record)
		tx.delete(r)
	}
	return refusal
}
