package admin

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

var (
	readGuardrails   = catalog.MustScope("guardrail:Read")
	manageGuardrails = catalog.MustScope("guardrail:Manage")
)

// GuardrailInput is a guardrail as a caller writes it. An update cannot change its node.
type GuardrailInput struct {
	Node access.ID `json:"nodeId,omitempty"`
	Name string    `json:"name"`
	access.GuardrailRule
	Enforce *bool `json:"enforce,omitempty"` // true if it is left out
}

func guardrailReadWays(n *access.TreeNode) []way {
	return []way{on(n, readGuardrails), on(n, manageGuardrails)}
}

func (v *View) guardrail(id access.ID) (*access.Guardrail, *access.TreeNode, error) {
	g := v.state.Guardrail(id)
	if g == nil {
		return nil, nil, refuse.With(refuse.NotFound, "there is no guardrail %q; check the id", id)
	}
	v.target = v.state.TreeNode(g.Node)
	return g, v.target, nil
}

// Guardrail reads a guardrail.
func (v *View) Guardrail(id access.ID) (*access.Guardrail, error) {
	g, n, err := v.guardrail(id)
	if err != nil {
		return nil, err
	}
	return g, v.require("read the guardrails of", guardrailReadWays(n)...)
}

// Guardrails lists the readable guardrails on a node and below it. With above, it adds those that cover the node from above.
func (v *View) Guardrails(ref string, above bool) (all []*access.Guardrail, err error) {
	top, err := v.listable(ref)
	if err != nil {
		return nil, err
	}
	if !v.holdsSomewhere(readGuardrails) && !v.holdsSomewhere(manageGuardrails) {
		return nil, v.require("read the guardrails of", guardrailReadWays(top)...) // an empty list would read as "all is well"
	}
	for g := range v.state.AllGuardrails() {
		if n := v.state.TreeNode(g.Node); (n.Within(top) || above && top.Within(n)) && v.can(guardrailReadWays(n)...) {
			all = append(all, g)
		}
	}
	return v.state.SortGuardrails(all), nil
}

// Standing is a guardrail with its verdict.
type Standing struct {
	access.Guardrail
	Path     string   `json:"node"`
	Holds    bool     `json:"holds"`
	Breaches []string `json:"breaches"`
}

// breachesShown bounds a verdict, as everyone in an organization may break one guardrail.
const breachesShown = 100

// Standing judges a guardrail that the caller may read. It says who breaks it only if the caller could ask that everywhere below it.
func (v *View) Standing(g *access.Guardrail) Standing {
	top := v.state.TreeNode(g.Node)
	out := Standing{Guardrail: *g, Path: v.name(top)}
	rule, err := guardrail.Compile(v.state.Registry, g)
	if err != nil {
		out.Breaches = []string{err.Error()}
		return out
	}
	verdict := guardrail.Judge(v.state, rule, v.now)
	out.Holds = verdict.Holds
	out.Breaches = verdict.Breaches
	if more := len(out.Breaches) - breachesShown; more > 0 {
		out.Breaches = append(out.Breaches[:breachesShown], fmt.Sprintf("and %d more", more))
	}
	if !out.Holds && !v.mayAskThroughout(top) {
		out.Breaches = []string{"seeing who breaks it needs " + accessCheck.Name + " on its node and on each organization below"}
	}
	return out
}

func (v *View) mayAskThroughout(top *access.TreeNode) bool {
	for n := range top.AndOrganizations() {
		if !v.can(askWays(n)...) {
			return false
		}
	}
	return true
}

// CreateGuardrail makes a guardrail, even one that is broken.
func (tx *Tx) CreateGuardrail(in GuardrailInput) (*access.Guardrail, error) {
	n, err := tx.node(string(in.Node))
	if err != nil {
		return nil, err
	}
	g, err := tx.guardrailOn(n, access.NewID("grd_"), in)
	if err == nil {
		tx.create(g)
	}
	return g, err
}

// UpdateGuardrail changes a guardrail.
func (tx *Tx) UpdateGuardrail(id access.ID, in GuardrailInput) (*access.Guardrail, error) {
	old, n, err := tx.guardrail(id)
	if err != nil {
		return nil, err
	}
	g, err := tx.guardrailOn(n, id, in)
	if err == nil {
		tx.replace(old, g)
	}
	return g, err
}

// DeleteGuardrail deletes a guardrail.
func (tx *Tx) DeleteGuardrail(id access.ID) error {
	if tx.strikeByID(access.Guardrails, string(id), manageGuardrails) {
		return nil
	}
	g, n, err := tx.guardrail(id)
	if err != nil {
		return err
	}
	tx.delete(g)
	return tx.requireGuardrails(n)
}

// requireGuardrails asks for the right on the guardrail's own node. It may bind organizations below, as a host may.
func (tx *Tx) requireGuardrails(n *access.TreeNode) error {
	return tx.require("manage the guardrails of", on(n, manageGuardrails))
}

func (tx *Tx) guardrailOn(n *access.TreeNode, id access.ID, in GuardrailInput) (*access.Guardrail, error) {
	if err := cmp.Or(tx.requireGuardrails(n), access.CheckName(in.Name), guardrail.Check(in.GuardrailRule)); err != nil {
		return nil, err
	}
	for _, other := range access.Owned[*access.Guardrail](n) {
		if other.ID != id && strings.EqualFold(other.Name, in.Name) {
			return nil, refuse.Duplicate(string(other.ID), "%s has a guardrail named %q already", tx.name(n), other.Name)
		}
	}
	g := &access.Guardrail{ID: id, Node: n.ID, Name: in.Name, GuardrailRule: in.GuardrailRule, Enforce: in.Enforce == nil || *in.Enforce}
	rule, err := guardrail.Compile(tx.state.Registry, g)
	if err != nil {
		return nil, err
	}
	if g.NeverTogether == nil {
		g.Scope = rule.Scopes[0].Name
	} else {
		g.NeverTogether = tx.state.Names(catalog.SetOf(rule.Scopes))
	}
	if g.Never, err = tx.entries("never", n, g.Never); err != nil {
		return nil, err
	}
	if g.Only != nil {
		only, err := tx.entries("only", n, *g.Only)
		if err != nil {
			return nil, err
		}
		g.Only = &only
	}
	return g, guardrail.Check(g.GuardrailRule) // two aliases may have been one scope
}

// entries checks a guardrail's list. An id that names nothing is kept, since a deleted subject must not stop an update.
func (tx *Tx) entries(field string, n *access.TreeNode, written []string) ([]string, error) {
	entries := []string{}
	for _, entry := range written {
		if err := CheckGuardrailEntry(entry); err != nil {
			return nil, refuse.Input(field, "%s", err)
		}
		if u := tx.state.Principal(access.ID(entry)); u != nil && u.Kind == access.Group {
			if org := tx.state.TreeNode(u.Organization); !n.Within(org) && !org.Within(n) {
				return nil, refuse.Input(field, "the group %s is of no organization at, above or below this node; list another", entry)
			}
		}
		entries = append(entries, access.FoldAddress(entry))
	}
	return append([]string{}, phrase.SortedSet(entries)...), nil
}

// CheckGuardrailEntry checks the form of one entry of a stored guardrail's list.
func CheckGuardrailEntry(entry string) error {
	if guardrail.IsPattern(entry) {
		return guardrail.CheckPattern(entry)
	}
	if _, err := access.ParseAddress(entry); err != nil && access.SubjectKindOf(access.ID(entry)) == "" {
		return refuse.Input(
			"only",
			"%q names no subject; use an address, a pattern such as *@example.com, or the id of a group or service account",
			entry,
		)
	}
	return nil
}

func (tx *Tx) restoreGuardrail(r *access.Remnant) error {
	g := r.Guardrail
	n := tx.state.TreeNode(g.Node)
	if n == nil {
		return errNotYet
	}
	restored, err := tx.guardrailOn(n, g.ID, GuardrailInput{Name: g.Name, GuardrailRule: g.GuardrailRule, Enforce: &g.Enforce})
	return tx.settle(r, restored, err)
}
