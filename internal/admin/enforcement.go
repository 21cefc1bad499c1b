package admin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// checkGuardrails refuses a write that adds a violation, or that lifts a guardrail without the right to.
// It reads only the changes, so a new operation needs no check of its own.
func (tx *Tx) checkGuardrails() error {
	if err := tx.checkLifting(); err != nil {
		return err
	}
	tx.violations = guardrail.Added(tx.state, tx.changes, tx.now)
	var reasons []string
	var last *access.Guardrail
	for _, v := range tx.violations {
		if !v.Stops {
			continue
		}
		rule, breach := tx.tell(v)
		if v.Guardrail != last {
			reasons = append(reasons, rule+": "+breach)
		} else if !strings.HasSuffix(reasons[len(reasons)-1], breach) {
			reasons = append(reasons, breach)
		}
		last = v.Guardrail
	}
	if len(reasons) == 0 {
		return tx.checkExceptions()
	}
	remedy := "Give less"
	if tx.state.Roll(tx.caller.ID) != nil {
		remedy = "Take them out of the group, or unassign them, in the identity provider"
	}
	const shown = 3
	reasons = slices.Compact(reasons)
	if len(reasons) > shown {
		reasons = append(reasons[:shown], "and more")
	}
	return refuse.With(
		refuse.Guardrail,
		"%s. %s, or have someone who holds %s change the guardrail",
		strings.Join(reasons, "; "),
		remedy,
		manageGuardrails.Name,
	)
}

// checkExceptions asks for the right to manage each guardrail that an entitlement passes only by except_approved.
func (tx *Tx) checkExceptions() error {
	for _, g := range guardrail.Excepting(tx.state, tx.changes, tx.now) {
		const action = "write an entitlement that passes only by except_approved in a guardrail of"
		if err := tx.require(action, on(tx.state.TreeNode(g.Node), manageGuardrails)); err != nil {
			return err
		}
	}
	return nil
}

// Violations lists what the write adds to guardrails that do not stop it. It is known after Changes.
func (tx *Tx) Violations() []guardrail.Violation { return tx.violations }

// Hypothetical returns the changes of a write that was refused, for a rehearsal to show their effect.
// A linter rule keeps it out of all other code.
func (tx *Tx) Hypothetical() []access.Change { return tx.changes }

// tell words a violation, with as much as the caller could read for themselves.
func (tx *Tx) tell(v guardrail.Violation) (rule, breach string) {
	top := tx.state.TreeNode(v.Guardrail.Node)
	readable := tx.can(guardrailReadWays(top)...) || tx.provisions(top)
	rule = "a guardrail that you may not read refuses this"
	if readable {
		rule = fmt.Sprintf("the guardrail %q on %s refuses this", v.Guardrail.Name, tx.name(top))
	}
	at := v.Node
	for tx.state.TreeNode(at.ID) == nil { // the write makes it
		at = at.Above()
	}
	mayAsk := tx.can(askWays(tx.state.TreeNode(at.ID))...) || tx.provisions(at)
	if v.Subject != tx.caller.ID && !mayAsk {
		return rule, "someone would come to hold what it forbids"
	}
	if v.Holders > 0 && readable {
		return rule, fmt.Sprintf("%s, which makes %d holders where at most %d may be", v.Chain, v.Holders, *v.Guardrail.AtMost)
	}
	return rule, v.Chain
}

// checkLifting asks for the right to manage each guardrail that the write deletes, or moves a node out from under.
func (tx *Tx) checkLifting() error {
	for _, c := range tx.changes {
		var lifted []*access.TreeNode
		if g, isGuardrail := c.Before.(*access.Guardrail); isGuardrail && c.After == nil {
			lifted = append(lifted, tx.state.TreeNode(g.Node))
		}
		if moved, isNode := c.After.(*access.Node); isNode {
			lifted = tx.guardedNodesLeftBy(moved)
		}
		for _, n := range lifted {
			if err := tx.require("lift a guardrail of", on(n, manageGuardrails)); err != nil {
				return err
			}
		}
	}
	return nil
}

// guardedNodesLeftBy lists the nodes with a guardrail that a node is below now, or was before it was taken along, and will not be.
func (tx *Tx) guardedNodesLeftBy(moved *access.Node) (left []*access.TreeNode) {
	var from *access.TreeNode
	if n := tx.state.TreeNode(moved.ID); n != nil && n.Parent != moved.Parent {
		from = n.Above()
	} else if r := tx.state.Remnant(moved.Key()); r != nil && tx.judgedFrom[moved.Key()] != nil {
		from = tx.anchorOf(r)
	}
	for above := range from.Line() {
		if !tx.state.TreeNode(moved.Parent).Within(above) && len(access.Owned[*access.Guardrail](above)) > 0 {
			left = append(left, above)
		}
	}
	return left
}
