package store

import (
	"database/sql"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// RequestQuery selects requests, open and finished, newest first. Empty fields match everything.
type RequestQuery struct {
	ID, Subject, Tenant access.ID
	// Before is the last request of the page before.
	Before *access.Request
	Limit  int
}

// Requests reads requests as they were last written.
func (t *Tx) Requests(q RequestQuery) (all []*access.Request, err error) {
	id := "id"
	if t.postgres { // in the order of bytes, as pages are merged in memory
		id = `id COLLATE "C"`
	}
	query := "SELECT request FROM requests WHERE 1 = 1"
	var args row
	for column, wanted := range map[string]access.ID{"id": q.ID, "subject_id": q.Subject, "tenant_id": q.Tenant} {
		if wanted != "" {
			query += " AND " + column + " = ?"
			args = append(args, string(wanted))
		}
	}
	if q.Before != nil {
		query += " AND (created_at, " + id + ") < (?, ?)"
		args = append(args, int64(q.Before.CreatedAt), string(q.Before.ID))
	}
	err = t.each(query+" ORDER BY created_at DESC, "+id+" DESC LIMIT ?", append(args, q.Limit), func(rows *sql.Rows) error {
		r := &access.Request{}
		all = append(all, r)
		return rows.Scan(document(r))
	})
	return all, err
}

// PruneRequests deletes some of the requests that were finished before a time, and reports whether there may be more.
func (t *Tx) PruneRequests(before access.Time) (more bool, err error) {
	ids, err := t.ids("SELECT id FROM requests WHERE ended_at > 0 AND ended_at < ? LIMIT ?", row{int64(before), prunedAtOnce})
	if err != nil {
		return false, err
	}
	return len(ids) == prunedAtOnce, t.deleteByID("requests", ids)
}

func (t *Tx) ids(query string, args row) (ids []access.ID, err error) {
	err = t.each(query, args, func(rows *sql.Rows) error {
		ids = append(ids, "")
		return rows.Scan(text(&ids[len(ids)-1]))
	})
	return ids, err
}

func (t *Tx) deleteByID(table string, ids []access.ID) error {
	rows := make([]row, len(ids))
	for i, id := range ids {
		rows[i] = row{string(id)}
	}
	return t.batch("DELETE FROM "+table+" WHERE id IN (", ")", rows)
}
