package store

import (
	"database/sql/driver"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// table maps one type of record to its columns. The first column is id, the record's key.
type table struct {
	name    access.Table
	columns string
	// reader returns the columns to scan each row into, and a function that takes the record out of them.
	reader func() (row, func() access.Record)
	fields func(access.Record) row
	// loaded is a clause that picks or orders the rows for a state.
	loaded string
}

func (t table) loading(clause string) table {
	t.loaded = " " + clause
	return t
}

func tableOf[T any, P interface {
	*T
	access.Record
}](name access.Table, columns string, fields func(P) row) table {
	return table{
		name:    name,
		columns: "id, " + columns,
		reader: func() (row, func() access.Record) {
			var scanned, blank T
			return fields(&scanned), func() access.Record {
				record := scanned
				scanned = blank
				return P(&record)
			}
		},
		fields: func(r access.Record) row { return fields(r.(P)) },
	}
}

// derivedKey is the id column of a record that its other columns give in full.
type derivedKey struct{ access.Record }

func (k derivedKey) Value() (driver.Value, error) { return k.Key().ID, nil }
func (derivedKey) Scan(any) error                 { return nil }

// tables is in the order in which a state needs its records.
var tables = []table{
	tableOf(
		access.Counters,
		"last_policy, last_scope",
		func(r *access.Counter) row {
			return row{
				derivedKey{r},
				number(&r.Policy),
				number(&r.Scope),
			}
		},
	),
	tableOf(
		access.Products,
		"scopes",
		func(r *access.Product) row {
			return row{
				text(&r.Name),
				document(&r.Scopes),
			}
		},
	),
	tableOf(
		access.Nodes,
		"kind, parent_id, name, tags, fixed_primary_policy, allow_external_members, default_policy, "+
			"default_stack_policy, manager, labels, declared, defaults_declared, created_at, updated_at",
		func(r *access.Node) row {
			return row{
				text(&r.ID),
				text(&r.Kind),
				optional(&r.Parent),
				text(&r.Name),
				document(&r.Tags),
				flag{&r.FixedPrimaryPolicy},
				flag{&r.AllowExternalMembers},
				number(&r.DefaultPolicy),
				number(&r.DefaultStackPolicy),
				text(&r.Manager),
				document(&r.Labels),
				flag{&r.Declared},
				flag{&r.DefaultsDeclared},
				number(&r.CreatedAt),
				number(&r.UpdatedAt),
			}
		},
	),
	tableOf(
		access.DeletedStacks,
		"stack, deleted_at",
		func(r *access.DeletedStack) row {
			return row{
				derivedKey{r},
				document(&r.Stack),
				number(&r.DeletedAt),
			}
		},
	),
	tableOf(
		access.Policies,
		"number, name, description, organization_id, product, scopes, declared, list_declared, "+
			"declared_scopes, created_at, updated_at",
		func(r *access.Policy) row {
			return row{
				derivedKey{r},
				number(&r.ID),
				text(&r.Name),
				text(&r.Description),
				optional(&r.Organization),
				text(&r.Product),
				document(&r.Scopes),
				flag{&r.Declared},
				flag{&r.ListDeclared},
				document(&r.DeclaredScopes),
				number(&r.CreatedAt),
				number(&r.UpdatedAt),
			}
		},
	),
	tableOf(
		access.Subjects,
		"kind, name, organization_id, description, introduced_by, declared, list_declared, identity, "+
			"created_at, updated_at",
		func(r *access.Subject) row {
			return row{
				text(&r.ID),
				text(&r.Kind),
				text(&r.Name),
				optional(&r.Organization),
				text(&r.Description),
				text(&r.IntroducedBy),
				flag{&r.Declared},
				flag{&r.ListDeclared},
				text(&r.Identity),
				number(&r.CreatedAt),
				number(&r.UpdatedAt),
			}
		},
	),
	tableOf(
		access.GroupMembers,
		"group_id, subject_id, declared",
		func(r *access.GroupMember) row {
			return row{
				derivedKey{r},
				text(&r.Group),
				text(&r.Subject),
				flag{&r.Declared},
			}
		},
	),
	tableOf(
		access.Bindings,
		"subject_id, node_id, policy, reach, tag, expires_at, member, declared",
		func(r *access.Binding) row {
			return row{
				text(&r.ID),
				text(&r.Subject),
				text(&r.Node),
				number(&r.Policy),
				text(&r.Reach),
				text(&r.Tag),
				number(&r.ExpiresAt),
				flag{&r.Member},
				flag{&r.Declared},
			}
		},
	),
	tableOf(
		access.Credentials,
		"kind, account_id, hash, hint, version, rotation, issuer, audience, claims, added_by, "+
			"expires_at, created_at",
		func(r *access.Credential) row {
			return row{
				text(&r.ID),
				text(&r.Kind),
				text(&r.Account),
				text(&r.Hash),
				text(&r.Hint),
				number(&r.Version),
				number(&r.Rotation),
				text(&r.Issuer),
				text(&r.Audience),
				document(&r.Claims),
				text(&r.AddedBy),
				number(&r.ExpiresAt),
				number(&r.CreatedAt),
			}
		},
	),
	tableOf(
		access.Invitations,
		"organization_id, email, user_id, policy, stacks, status, sender_id, expires_at, created_at, "+
			"updated_at",
		func(r *access.Invitation) row {
			return row{
				text(&r.ID),
				text(&r.Organization),
				text(&r.Email),
				text(&r.User),
				number(&r.Policy),
				document(&r.Stacks),
				text(&r.Status),
				text(&r.Sender),
				number(&r.ExpiresAt),
				number(&r.CreatedAt),
				number(&r.UpdatedAt),
			}
		},
	),
	tableOf(
		access.Remnants,
		"remnant",
		func(r *access.Remnant) row {
			return row{
				derivedKey{r},
				document(r),
			}
		},
	),
	tableOf(
		access.Guardrails,
		"node_id, name, rule, enforce",
		func(r *access.Guardrail) row {
			return row{
				text(&r.ID),
				text(&r.Node),
				text(&r.Name),
				document(&r.GuardrailRule),
				flag{&r.Enforce},
			}
		},
	),
	tableOf(
		access.Suspensions,
		"organization_id, user_id, source, created_at",
		func(r *access.Suspension) row {
			return row{
				derivedKey{r},
				text(&r.Organization),
				text(&r.User),
				text(&r.Source),
				number(&r.CreatedAt),
			}
		},
	),
	tableOf(
		access.Entitlements,
		"node_id, entitlement",
		func(r *access.Entitlement) row {
			return row{
				derivedKey{r},
				text(&r.Node),
				document(r),
			}
		},
	),
	tableOf(
		access.Requests,
		"subject_id, tenant_id, created_at, ended_at, request",
		func(r *access.Request) row {
			return row{
				derivedKey{r},
				text(&r.SubjectID),
				text(&r.Tenant),
				number(&r.CreatedAt),
				number(&r.EndedAt),
				document(r),
			}
		},
	).loading("WHERE ended_at = 0"),
	tableOf(
		access.Directories,
		"organization_id, directory",
		func(r *access.Directory) row {
			return row{
				derivedKey{r},
				text(&r.Organization),
				document(r),
			}
		},
	),
	tableOf(
		access.DirectoryUsers,
		"serial, entry",
		func(r *access.DirectoryUser) row {
			return row{
				derivedKey{r},
				number(&r.Serial),
				document(r),
			}
		},
	).loading("ORDER BY serial"),
	tableOf(
		access.DirectoryGroups,
		"serial, entry",
		func(r *access.DirectoryGroup) row {
			return row{
				derivedKey{r},
				number(&r.Serial),
				document(r),
			}
		},
	).loading("ORDER BY serial"),
	tableOf(
		access.Items,
		"item",
		func(r *access.Item) row {
			return row{
				derivedKey{r},
				document(r),
			}
		},
	),
	tableOf(
		access.Sessions,
		"session",
		func(r *access.Session) row {
			return row{
				derivedKey{r},
				document(r),
			}
		},
	),
}
