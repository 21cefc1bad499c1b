package store

import (
	"database/sql"
	"fmt"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// Load reads every record into a new state.
func (t *Tx) Load() (*access.State, error) {
	state := access.NewState()
	for _, table := range tables {
		if err := t.loadTable(table, state); err != nil {
			return nil, fmt.Errorf("reading %s: %w", table.name, err)
		}
	}
	return state, nil
}

func (t *Tx) loadTable(table table, state *access.State) error {
	var bindings []*access.Binding
	columns, take := table.reader()
	err := t.each(fmt.Sprintf("SELECT %s FROM %s%s", table.columns, table.name, table.loaded), nil, func(rows *sql.Rows) error {
		if err := rows.Scan(columns...); err != nil {
			return err
		}
		record := take()
		if b, ok := record.(*access.Binding); ok {
			bindings = append(bindings, b)
			return tie(b, state)
		}
		if u, ok := record.(*access.Subject); ok && state.TreeNode(u.IntroducedBy) != nil {
			u.IntroducedBy = state.TreeNode(u.IntroducedBy).ID
		}
		state.Put(record)
		return nil
	})
	if err == nil && len(bindings) > 0 {
		state.LoadBindings(bindings)
	}
	return err
}

// tie checks that all which a binding names is there, and makes it share those strings, so that memory has one copy of each.
func tie(b *access.Binding, state *access.State) error {
	subject := state.Principal(b.Subject)
	node := state.TreeNode(b.Node)
	if subject == nil || node == nil || state.PolicyByID(b.Policy) == nil {
		return fmt.Errorf("binding %s refers to something that is missing; restore a backup", b.ID)
	}
	b.Subject = subject.ID
	b.Node = node.ID
	if b.Reach == access.Self {
		b.Reach = access.Self
	}
	return nil
}

func (t *Tx) saveRecords(delta *access.Delta) error {
	put := map[access.Table][]access.Record{}
	removed := map[access.Table][]row{}
	for _, record := range delta.Put.All() {
		put[record.Key().Table] = append(put[record.Key().Table], record)
	}
	for _, record := range delta.Removed.All() {
		key := record.Key()
		removed[key.Table] = append(removed[key.Table], row{key.ID})
	}
	for _, table := range tables {
		if err := t.batch(fmt.Sprintf("DELETE FROM %s WHERE id IN (", table.name), ")", removed[table.name]); err != nil {
			return err
		}
		if len(put[table.name]) == 0 {
			continue
		}
		var rows []row
		for _, record := range put[table.name] {
			rows = append(rows, table.fields(record))
		}
		var updates []string
		for _, column := range strings.Split(table.columns, ", ")[1:] {
			updates = append(updates, column+" = excluded."+column)
		}
		if err := t.batch(fmt.Sprintf("INSERT INTO %s (%s) VALUES ", table.name, table.columns),
			" ON CONFLICT (id) DO UPDATE SET "+strings.Join(updates, ", "), rows); err != nil {
			return err
		}
	}
	return nil
}
