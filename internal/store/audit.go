package store

import (
	"cmp"
	"database/sql"
	"math"
	"slices"
	"strings"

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
	if len(entries) == 0 {
		return nil
	}
	var rows, spans []row
	first := t.auditSeq + 1
	for i, e := range entries {
		t.auditSeq++
		rows = append(
			rows,
			row{t.auditSeq, int64(e.Date), string(e.ActorID), e.Action, string(e.Organization), string(e.Data.NodeID), document(&e.Data)},
		)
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
	Organization     access.ID
	Action           string
	Key, Value       string // a top-level field of the entry's data, and its text
	// ActorName and Subject are names as the entries have them. An actor also answers for the tokens that they made.
	ActorName, Subject string
	Since, Until       access.Time // from the first, and up to but not including the second
	Before             int64
	Limit              int
}

// searchWindow is how many entries one statement of a search goes through, so that a long search is never taken for silence.
const searchWindow = 50_000

// AuditLog reads entries, newest first.
func (t *Tx) AuditLog(q AuditQuery) ([]api.LogEntry, error) {
	var oldest int64
	err := t.each("SELECT COALESCE(MIN(seq), 0) FROM audit", nil, func(rows *sql.Rows) error { return rows.Scan(&oldest) })
	entries := []api.LogEntry{}
	before := min(cmp.Or(q.Before, math.MaxInt64), t.auditSeq+1)
	for ; err == nil && before > oldest && len(entries) < q.Limit; before -= searchWindow {
		query, args := q.statement(t.postgres, before-searchWindow, before)
		err = t.each(query, append(args, q.Limit-len(entries)), func(rows *sql.Rows) error {
			var e api.LogEntry
			err := rows.Scan(&e.Seq, number(&e.Date), text(&e.ActorID), &e.Action, text(&e.Organization), document(&e.Data))
			entries = append(entries, e)
			return err
		})
	}
	return entries, err
}

// statement selects the entries in a range of sequence numbers. Its last parameter, the limit, is left to the caller.
func (q AuditQuery) statement(postgres bool, from, before int64) (query string, args row) {
	query = "SELECT a.seq, a.at, a.actor_id, a.action, a.organization_id, a.data FROM audit a WHERE 1 = 1"
	order := "a.seq DESC"
	where := func(applies bool, condition string, values ...any) {
		if applies {
			query += " AND " + condition
			args = append(args, values...)
		}
	}
	if q.Log != access.System {
		query = strings.Replace(query, "audit a", "audit_spans s CROSS JOIN audit a", 1)
		order = "s.first_seq DESC, a.seq DESC"
		where(true, "a.seq BETWEEN s.first_seq AND s.last_seq AND s.node_id = ? AND s.first_seq < ?", string(q.Log), before)
		// A node's spans do not overlap, so only one that starts earlier can reach into the range.
		where(
			true,
			"s.first_seq >= (SELECT COALESCE(MAX(first_seq), 0) FROM audit_spans WHERE node_id = ? AND first_seq <= ?)",
			string(q.Log),
			from,
		)
	}
	field := "a.data ->> ? = ?"
	if postgres {
		field = "a.data::json ->> ?::text = ?"
	}
	where(true, "a.seq >= ? AND a.seq < ?", from, before)
	where(q.Organization != "", "a.organization_id = ?", string(q.Organization))
	where(q.Node != "", "a.node_id = ?", string(q.Node))
	where(q.Actor != "", "a.actor_id = ?", string(q.Actor))
	where(q.Action != "", "a.action = ?", q.Action)
	where(q.Since != 0, "a.at >= ?", int64(q.Since))
	where(q.Until != 0, "a.at < ?", int64(q.Until))
	where(q.ActorName != "", "("+field+" OR "+field+")", "actor", q.ActorName, "maker", q.ActorName)
	where(q.Subject != "", field, "subject", q.Subject)
	where(q.Key != "", field, q.Key, q.Value)
	return query + " ORDER BY " + order + " LIMIT ?", args
}

const prunedAtOnce = 5000

// PruneAudit deletes the oldest entries, as far as they are from before a time, and reports whether there may be more.
func (t *Tx) PruneAudit(before access.Time) (more bool, err error) {
	var last int64
	kept := false
	err = t.each("SELECT seq, at FROM audit ORDER BY seq LIMIT ?", row{prunedAtOnce}, func(rows *sql.Rows) error {
		var seq, at int64
		err := rows.Scan(&seq, &at)
		kept = kept || access.Time(at) >= before
		if !kept {
			last = seq
		}
		return err
	})
	if err != nil || last == 0 {
		return false, err
	}
	if err := t.exec("DELETE FROM audit WHERE seq <= ?", last); err != nil {
		return false, err
	}
	return !kept, t.exec("DELETE FROM audit_spans WHERE last_seq <= ?", last)
}
