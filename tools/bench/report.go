package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// allStaffReport serves so many people and as many stacks, with a group of everyone bound on each stack.
func allStaffReport(count int) (p *process, measure func() time.Duration, file string) {
	ctx := context.Background()
	w := newWorkload(10 * count)
	w.records.Subjects = w.records.Subjects[:count]
	w.records.Bindings = w.records.Bindings[:4*count]
	p = w.serve(newDatabase())
	staff := testbed.Must(
		p.CreateSubject(ctx, access.Group, admin.SubjectInput{Organization: w.org, Name: "staff", Members: w.users[:count]}),
	)
	for _, stack := range w.stacks {
		testbed.Must(p.Bind(ctx, admin.BindingInput{Node: stack, Subject: string(staff.ID), Policy: "StackGuest"}))
	}
	file = filepath.Join(scratch, fmt.Sprint("report", count, ".html"))
	return p, p.command("", file, "report", "acme", "--out", file), file
}

func reports() {
	few, small, smallFile := allStaffReport(100)
	defer few.stop()
	many, large, largeFile := allStaffReport(1000)
	defer many.stop()
	compare(
		"`report` of 1,000 people in a group that is bound on each of 1,000 stacks, against 100 and 100",
		"at most 12",
		7,
		large,
		small,
	)
	ours := testbed.Must(os.Stat(largeFile)).Size() / 1024
	baseline := testbed.Must(os.Stat(smallFile)).Size() / 1024
	row("The size of the same", fmt.Sprint(ours, " kB"), fmt.Sprint(baseline, " kB"), float64(ours)/float64(baseline), "at most 12")
}
