package store

import (
	"database/sql"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// AuditEntry is an entry with the nodes in whose logs it appears. Every entry is in system's.
type AuditEntry struct {
	api.LogEntry
	Logs []access.ID
}

// Audit appends entries to the log.
func (t *Tx) Audit(entries []AuditEntry) error {
	var rows, spans []row
	first := t.auditSeq + 1
	for i, e := range entries {
		t.auditSeq++
		rows = append(rows, row{t.auditSeq, int64(e.Date), string(e.ActorID), e.Action, string(e.Organization), string(e.Data.NodeID), document(&e.Data)})
		if i+1 == len(entries) || !slices.Equal(e.Logs, entries[i+1].Logs) {
			for _, node := range e.Logs {
				spans = append(spans, row{string(node), first, t.auditSeq})
			}
			first = t.auditSeq + 1
		}
	}
	if err := t.batch("INSERT INTO audit (seq, at, actor_id, action, organization_id, node_id, data) VALUES ", "", rows); err != nil {
		return err
	}
	if err := t.batch("INSERT INTO audit_spans (node_id, first_seq, last_seq) VALUES ", "", spans); err != nil {
		return err
	}
	return t.exec("UPDATE head SET audit_seq = ?", t.auditSeq)
}

// AuditQuery selects entries of one node's log. Empty fields match everything.
type AuditQuery struct {
	Log, Node, Actor access.ID
	Action           string
	Key, Value       string // a top-level field of the entry's data, and its text
	Before           int64
	Limit            int
}

// AuditLog reads entries, newest first.
func (t *Tx) AuditLog(q AuditQuery) ([]api.LogEntry, error) {
	query, order, args := "FROM audit a WHERE 1 = 1", "a.seq DESC", row{}
	where := func(applies bool, condition string, values ...any) {
		if applies {
			query, args = query+" AND "+condition, append(args, values...)
		}
	}
	if q.Log != access.System {
		query, order = "FROM audit_spans s CROSS JOIN audit a WHERE a.seq BETWEEN s.first_seq AND s.last_seq", "s.first_seq DESC, a.seq DESC"
		where(true, "s.node_id = ?", string(q.Log))
		where(q.Before > 0, "s.first_seq < ?", q.Before)
	}
	field := "a.data ->> ? = ?"
	if t.postgres {
		field = "a.data::json ->> ?::text = ?"
	}
	where(q.Before > 0, "a.seq < ?", q.Before)
	where(q.Node != "", "a.node_id = ?", string(q.Node))
	where(q.Actor != "", "a.actor_id = ?", string(q.Actor))
	where(q.Action != "", "a.action = ?", q.Action)
	where(q.Key != "", field, q.Key, q.Value)
	entries := []api.LogEntry{}
	err := t.each("SELECT a.seq, a.at, a.actor_id, a.action, a.organization_id, a.data "+query+" ORDER BY "+order+" LIMIT ?", append(args, q.Limit),
		func(rows *sql.Rows) error {
			var e api.LogEntry
			err := rows.Scan(&e.Seq, number(&e.Date), text(&e.ActorID), &e.Action, text(&e.Organization), document(&e.Data))
			entries = append(entries, e)
			return err
		})
	return entries, err
}
