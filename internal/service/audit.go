package service

import (
	"cmp"
	"encoding/json"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/guardrail"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/notify"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// journal turns one write into audit entries. It names things as they are just before the write,
// or as the write makes them.
type journal struct {
	state   *access.State
	request Request
	now     access.Time
	changes []access.Change
	made    map[access.ID]access.Record
}

func newJournal(state *access.State, r Request, now access.Time, changes []access.Change) *journal {
	j := &journal{state, r, now, changes, map[access.ID]access.Record{}}
	for _, c := range changes {
		if key := c.Record().Key(); c.Before == nil && (key.Table == access.Nodes || key.Table == access.Subjects) {
			j.made[access.ID(key.ID)] = c.After
		}
	}
	return j
}

// What of a request's own text an entry keeps.
const (
	longestOperation = 300
	longestSummary   = 1500
)

func (j *journal) operation() string { return phrase.Clip(j.request.Operation, longestOperation) }

func (j *journal) entries(target access.ID) (all []store.AuditEntry) {
	if j.request.Event != "" {
		all = append(all, j.entry(j.request.Event, target, j.operation()))
	}
	for _, c := range j.changes {
		e, logged := j.describe(c)
		if !logged {
			continue
		}
		e.Data.Before = public(c.Before)
		e.Data.After = public(c.After)
		all = append(all, j.bySide(c, e)...)
	}
	return all
}

// bySide logs a move between organizations once for each, and tells neither what the other's tree looks like.
func (j *journal) bySide(c access.Change, e store.AuditEntry) []store.AuditEntry {
	old, existed := c.Before.(*access.Node)
	n, remains := c.After.(*access.Node)
	if !existed || !remains || j.state.OrganizationOf(old.Parent) == j.state.OrganizationOf(n.Parent) {
		return []store.AuditEntry{e}
	}
	out := j.entry(string(n.Kind)+"s.moved_out", n.ID, old.Name)
	out.Data.Before = e.Data.Before
	out.Logs = j.logs(old.Parent)
	out.Organization = j.state.OrganizationOf(old.Parent)
	in := j.entry(string(n.Kind)+"s.moved_in", n.ID, n.Name)
	in.Data.After = e.Data.After
	in.Data.Node = access.Imagine(j.state.TreeNode(n.Parent), n).Path()
	in.Logs = append([]access.ID{n.ID}, j.logs(n.Parent)...)
	in.Organization = j.state.OrganizationOf(n.Parent)
	return []store.AuditEntry{out, in}
}

// systemEntry is an entry about the server itself.
func systemEntry(action, summary string) store.AuditEntry {
	return newJournal(access.NewState(), Request{Caller: Operator}, access.At(time.Now()), nil).entry(action, access.System, summary)
}

func public(record access.Record) json.RawMessage {
	switch r := record.(type) {
	case nil:
		return nil
	case *access.Credential:
		return encode(r.Redacted())
	case *access.Directory:
		return encode(r.Redacted())
	case *access.DirectoryUser:
		return encode(r.Redacted())
	}
	return encode(record)
}

func (j *journal) node(id access.ID) *access.Node {
	if made, ok := j.made[id].(*access.Node); ok {
		return made
	}
	return j.state.Node(string(id))
}

func (j *journal) subject(id access.ID) (label string, org access.ID) {
	if made, ok := j.made[id].(*access.Subject); ok {
		return made.Name, made.Organization
	}
	return j.state.Label(id), j.state.Subject(string(id)).Organization
}

// logs lists a node and those above it up to its organization. It stops there because the readers
// of an organization's log may hold nothing in its sub-organizations.
func (j *journal) logs(id access.ID) (ids []access.ID) {
	for n := j.node(id); n.Kind != access.KindSystem; n = j.node(n.Parent) {
		ids = append(ids, n.ID)
		if n.Kind == access.KindOrganization {
			break
		}
	}
	return ids
}

func (j *journal) entry(action string, node access.ID, summary string) store.AuditEntry {
	e := store.AuditEntry{
		Logs: j.logs(node),
		LogEntry: api.LogEntry{
			Date:    j.now,
			ActorID: j.request.Subject,
			Action:  action,
			Data: api.LogData{
				Actor:     j.state.Label(j.request.Subject),
				NodeID:    node,
				Node:      j.state.Path(node),
				Summary:   phrase.Clip(summary, longestSummary),
				RequestID: j.request.RequestID,
			},
		},
	}
	if maker := j.request.Maker(); maker != "" {
		e.Data.Maker = j.state.Label(maker)
	}
	if made, ok := j.made[node].(*access.Node); ok {
		e.Data.Node = strings.TrimPrefix(j.state.Path(made.Parent)+"/"+made.Name, "system/")
	}
	if len(e.Logs) > 0 {
		e.Organization = e.Logs[len(e.Logs)-1]
	}
	return e
}

// describe uses Formance's action names where it has them.
func (j *journal) describe(c access.Change) (e store.AuditEntry, logged bool) {
	verb := "updated"
	if c.Before == nil {
		verb = "created"
	} else if c.After == nil {
		verb = "deleted"
	}
	switch r := c.Record().(type) {
	case *access.Counter, *access.Remnant, *access.Session, *access.DirectoryGroup:
		return e, false
	case *access.Suspension:
		user, _ := j.subject(r.User)
		e = j.entry("suspensions."+verb, r.Organization, user)
		e.Data.Subject = user
	case *access.DeletedStack: // deleting and restoring are logged with the stack itself
		if len(j.changes) > 1 {
			return e, false
		}
		e = j.entry("stacks.pruned", r.Stack.Parent, r.Stack.Name)
	case *access.Node:
		return j.describeNode(c, r, verb), true
	case *access.Binding:
		return j.describeBinding(c, r, verb), r.RequestID() != r.ID // a request's own grant is logged with the request
	case *access.Entitlement:
		e = j.entry("entitlements."+verb, r.Node, r.Name+": "+j.state.PolicyByID(r.Policy).Label())
	case *access.Request:
		e = j.entry(notify.RequestEventType(c.Before == nil, r), r.NodeID, notify.Summary(r))
		e.Data.Subject = r.Subject
	case *access.Policy:
		e = j.entry("policies."+verb, cmp.Or(r.Organization, access.System), r.Name)
		if old, ok := c.Before.(*access.Policy); ok && c.After != nil {
			added := j.state.Names(r.Scopes.Minus(old.Scopes))
			removed := j.state.Names(old.Scopes.Minus(r.Scopes))
			if len(added) > 0 && len(removed) == 0 {
				e.Action = "policies.scope.added"
				e.Data.Summary = r.Name + ": " + strings.Join(added, ", ")
			} else if len(removed) > 0 && len(added) == 0 {
				e.Action = "policies.scope.removed"
				e.Data.Summary = r.Name + ": " + strings.Join(removed, ", ")
			}
		}
	case *access.Subject:
		if r.Kind == access.User { // a user alone holds nothing, and belongs to no node
			return e, false
		}
		e = j.entry(string(r.Kind)+"s."+verb, r.Organization, r.Name)
	case *access.GroupMember:
		group, org := j.subject(r.Group)
		member, _ := j.subject(r.Subject)
		e = j.entry("groups.member."+verb, org, member+" in "+group)
		e.Data.Subject = member
	case *access.Credential:
		account, org := j.subject(r.Account)
		e = j.entry("service_accounts."+string(r.Kind)+"."+verb, org, account)
		e.Data.Subject = account
	case *access.Directory:
		e = j.describeDirectory(c, r, verb)
	case *access.DirectoryUser: // the deletion of a directory takes its records of people, and nothing from the people
		return j.describeDirectoryUser(c, r, verb), j.request.Subject == r.Directory
	case *access.Item:
		e = j.entry(string(r.Kind)+"s."+verb, r.Node, r.Name)
	case *access.Guardrail:
		e = j.entry("guardrails."+verb, r.Node, r.Name)
	case *access.Invitation:
		verb = map[string]string{"created": verb, "deleted": "cancelled", "updated": strings.ToLower(string(r.Status))}[verb]
		if c.Before != nil && c.After != nil && r.Status == access.Pending {
			verb = "updated"
		}
		e = j.entry("invitations."+verb, r.Organization, r.Email)
		e.Data.Subject = access.FoldAddress(r.Email)
	default:
		e = j.entry(string(r.Key().Table)+"."+verb, access.System, r.Key().ID)
	}
	return e, true
}

func (j *journal) describeNode(c access.Change, n *access.Node, verb string) store.AuditEntry {
	old, existed := c.Before.(*access.Node)
	switch {
	case !existed && len(j.changes) > 1 && j.changes[0].Record().Key().Table == access.DeletedStacks:
		verb = "restored"
	case verb != "updated":
	case old.Labels.Version != n.Labels.Version:
		verb = "upgraded"
	case old.Labels.DisabledAt != n.Labels.DisabledAt && n.Labels.DisabledAt == 0:
		verb = "enabled"
	case old.Labels.DisabledAt != n.Labels.DisabledAt:
		verb = "disabled"
	}
	e := j.entry(string(n.Kind)+"s."+verb, n.ID, n.Name)
	// Whatever enters or leaves a node shows in that node's log too.
	if verb != "updated" || old.Parent != n.Parent {
		seen := map[access.ID]bool{}
		for _, id := range e.Logs {
			seen[id] = true
		}
		for _, id := range j.logs(n.Parent) {
			if !seen[id] {
				e.Logs = append(e.Logs, id)
			}
		}
	}
	return e
}

func (j *journal) describeBinding(c access.Change, b *access.Binding, verb string) store.AuditEntry {
	action := "bindings." + verb
	if b.Member {
		action = string(j.node(b.Node).Kind) + "s.user." + strings.Replace(verb, "created", "updated", 1)
	}
	subject, _ := j.subject(b.Subject)
	summary := subject + ": " + j.state.PolicyByID(b.Policy).Label()
	if old, ok := c.Before.(*access.Binding); ok && old.Policy != b.Policy {
		summary += ", was " + j.state.PolicyByID(old.Policy).Label()
	}
	if b.ExpiresAt != 0 {
		summary += " until " + b.ExpiresAt.String()
	}
	e := j.entry(action, b.Node, summary)
	e.Data.Subject = subject
	return e
}

// breaches logs, where its owners will see it, a violation that a guardrail did not stop.
func (j *journal) breaches(violations []guardrail.Violation) (all []store.AuditEntry) {
	for _, v := range violations {
		e := j.entry("guardrails.broken", v.Guardrail.Node, v.Guardrail.Name+": "+asCommitted(v))
		e.Data.Subject, _ = j.subject(v.Subject)
		all = append(all, e)
	}
	return all
}

func asCommitted(v guardrail.Violation) string {
	return strings.Replace(v.Chain, " would hold, ", " holds, ", 1)
}
