package console

import (
	"fmt"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
)

// actions is every change that the console can make, by the name in its address.
var actions map[string]action

func init() { // the pages that an action describes refer back to this table
	actions = map[string]action{
		"add-member": {describe: describeAddMember, do: setMember(admin.Absent), confirm: "Add the member", done: "The member was added."},
		"change-member": {
			describe: describeChangeMember,
			do:       setMember(admin.Present),
			confirm:  "Change the policy",
			done:     "The policy was changed.",
		},
		"remove-member": removal(titled("Remove %s from %s"), removeMember, "Remove the member", "The member was removed."),
		"bind":          {describe: describeBind, do: bind, confirm: "Add the binding", done: "The binding was added."},
		"rebind":        {describe: describeRebind, do: rebind, confirm: "Change the binding", done: "The binding was changed."},
		"unbind":        removal(describeUnbind, unbind, "Remove the binding", "The binding was removed."),
		"defaults":      {describe: describeDefaults, do: setDefaults, confirm: "Set the defaults", done: "The defaults were set."},
		"join":          {describe: describeJoin, do: join, confirm: "Add to the group", done: "They were added to the group."},
		"leave":         removal(describeLeave, leave, "Remove from the group", "They were removed from the group."),

		"suspend":  removal(titled("Suspend %s in %s"), departing((*admin.Tx).Suspend), "Suspend", "They are suspended."),
		"offboard": removal(titled("Offboard %s from %s"), departing((*admin.Tx).Offboard), "Offboard", "They are offboarded."),
		"resume":   {describe: titled("Resume %s in %s"), do: resume, confirm: "Resume", done: "The suspension was lifted."},

		"invite": {
			describe: describeInvite,
			do:       invite,
			confirm:  "Invite",
			done:     "They are invited. No mail is sent, so ask them to sign in here.",
		},
		"uninvite": removal(aboutInvitation("Withdraw the invitation of %s to %s"), uninvite, "Withdraw", "The invitation was withdrawn."),
		"accept":   {describe: aboutInvitation("Join %[2]s"), do: accept, confirm: "Accept", done: "You have joined."},
		"decline":  removal(aboutInvitation("Decline to join %[2]s"), decline, "Decline", "The invitation was declined."),

		"create-policy": {describe: describeCreatePolicy, do: createPolicy, confirm: "Make the policy", done: "The policy was made."},
		"edit-policy":   {describe: describeEditPolicy, do: editPolicy, confirm: "Change the policy", done: "The policy was changed."},
		"delete-policy": removal(describeDeletePolicy, deletePolicy, "Delete the policy", "The policy was deleted."),

		"ask": {describe: describeAsk, do: ask, confirm: "Ask", done: "Your request was made."},
		"approve": {
			describe: aboutRequest("Approve"),
			do:       answering((*admin.Tx).Approve),
			confirm:  "Approve",
			done:     "The request was approved.",
		},
		"deny": removal(aboutRequest("Deny"), answering((*admin.Tx).Deny), "Deny", "The request was denied."),
		"end":  removal(aboutRequest("End"), answering((*admin.Tx).End), "End it", "The request was ended."),
	}
}

type (
	describer = func(*scene) ([]field, error)
	doer      = func(*visit, *admin.Tx) ([]string, error)
)

func removal(describe describer, do doer, confirm, done string) action {
	return action{describe: describe, do: do, confirm: confirm, done: done, takesAway: true}
}

// titled describes an action on a subject and a node that has nothing to fill in.
func titled(format string) describer {
	return func(s *scene) ([]field, error) {
		n, err := s.node()
		if err == nil {
			s.Title = fmt.Sprintf(format, s.get("subject"), n.Path())
		}
		return nil, err
	}
}

// silently drops an operation's result.
func silently[T any](_ T, err error) ([]string, error) { return nil, err }
