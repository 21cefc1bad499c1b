package store

import (
	"database/sql"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// Notification is an event that waits to be delivered.
type Notification struct {
	ID               access.ID
	Event            string // JSON
	Attempts         int
	CreatedAt, DueAt access.Time
}

// Queue stores notifications, or what has become of those that are stored.
func (t *Tx) Queue(all []Notification) error {
	rows := make([]row, len(all))
	for i, n := range all {
		rows[i] = row{string(n.ID), n.Event, int64(n.Attempts), int64(n.CreatedAt), int64(n.DueAt)}
	}
	const again = " ON CONFLICT (id) DO UPDATE SET attempts = excluded.attempts, due_at = excluded.due_at"
	return t.batch("INSERT INTO notifications (id, event, attempts, created_at, due_at) VALUES ", again, rows)
}

// DueNotifications lists the first of those that are due.
func (t *Tx) DueNotifications(now access.Time, limit int) (due []Notification, err error) {
	const query = "SELECT id, event, attempts, created_at, due_at FROM notifications WHERE due_at <= ? ORDER BY due_at, id LIMIT ?"
	err = t.each(query, row{int64(now), limit}, func(rows *sql.Rows) error {
		var n Notification
		err := rows.Scan(text(&n.ID), &n.Event, &n.Attempts, number(&n.CreatedAt), number(&n.DueAt))
		due = append(due, n)
		return err
	})
	return due, err
}

// Dequeue deletes notifications.
func (t *Tx) Dequeue(ids []access.ID) error { return t.deleteByID("notifications", ids) }

// MarkedBroken lists the guardrails whose breaking has been announced.
func (t *Tx) MarkedBroken() ([]access.ID, error) {
	return t.ids("SELECT id FROM broken_guardrails", nil)
}

// MarkBroken notes that a guardrail's breaking has been announced.
func (t *Tx) MarkBroken(id access.ID) error {
	return t.exec("INSERT INTO broken_guardrails (id) VALUES (?)", string(id))
}

// MarkMended lets the next breaking of these guardrails be announced.
func (t *Tx) MarkMended(ids []access.ID) error { return t.deleteByID("broken_guardrails", ids) }
