package main

import (
	"context"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// addFinishedRequests writes the history of so many requests into the database.
func (w *workload) addFinishedRequests(database string, count int) {
	const atOnce = 10_000
	ctx := context.Background()
	db := testbed.Must(store.Open(ctx, database))
	now := access.At(time.Now())
	for range count / atOnce {
		var history access.Delta
		for i := range atOnce {
			history.Put.Add(&access.Request{
				ID:        access.NewID(access.RequestPrefix),
				SubjectID: w.records.Subjects[i%len(w.users)].ID,
				NodeID:    w.stacks[0],
				Tenant:    w.org,
				Status:    access.RequestExpired,
				CreatedAt: now,
				EndedAt:   now,
			})
		}
		must(db.Write(ctx, func(tx *store.Tx) error { return tx.Save(&history) }))
	}
	must(db.Close())
}

func withFinishedRequests() {
	w := newWorkload(10_000)
	queries := w.queries(30_000)
	without := w.serve(newDatabase())
	defer without.stop()
	database := newDatabase()
	token := w.save(database)
	w.addFinishedRequests(database, 1_000_000)
	with := serve(database).signIn(token)
	defer with.stop()
	const measure = "with a million finished requests, against none"
	compare("30,000 AuthZEN evaluations "+measure, "about 1", 5, with.load(queries, true), without.load(queries, true))
	megabytes("Peak resident memory "+measure, with.residentMB(), without.residentMB(), "about 1")
}
