package report_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/report"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestMain(m *testing.M) { Main(m) }

func written(t *testing.T, snapshot *access.Snapshot, node string) (url string) {
	var page bytes.Buffer
	Must(report.Write(&page, snapshot, node))
	file := filepath.Join(t.TempDir(), "report.html")
	Check(t, os.WriteFile(file, page.Bytes(), 0o600))
	return "file://" + file
}

func TestTheReportLeadsWithWhatMatters(t *testing.T) {
	s, tab := Start(t, Options{}), OpenTab(t)
	Populate(s)
	tab.Open(written(t, Must(s.Snapshot(t.Context())), "acme"))
	tab.Shows("2 of 3 guardrails broken", "two_owners on acme broken", "group:acme/sre 5 members StackAdmin on acme/payments", "Outsiders", "kim@contractors.example.com write outsider",
		"Could obtain", "with the approval of group:acme/sre").Audit("report-summary")
	tab.Follow("People").Fill("Filter by name", "bob").Audit("report-people").Follow("bob@example.com")
	tab.Shows("Developer (custom) on acme through group:acme/developers", "Could obtain", "StackAdmin on acme/payments/prod for up to 4h").Audit("report-person")
	tab.Follow("Nodes").Follow("acme/web/live").Shows("kim@contractors.example.com write", "!Guest on acme", "!gil@example.com").Audit("report-node")
	tab.Follow("Nodes").Follow("acme").Fill("Filter by name", "gil").Shows("gil@example.com read Guest on acme")
	tab.Fill("Filter by name", "sol").Shows("!sol@example.com")
	tab.Follow("People").Shows("sol@example.com nothing suspended in acme")
	tab.Fill("Filter by name", "gil").Follow("Grid")
	if cells := tab.Evaluate("[...document.querySelectorAll('td')].map(cell => cell.innerText).join('')"); cells != "R" {
		t.Errorf("a Guest's row is %q", cells)
	}
	tab.Fill("Filter by name", "example").Audit("report-grid")
}

func TestNamesStayTextInTheReportAndItsCSV(t *testing.T) {
	s, tab, ctx := Start(t, Options{}), OpenTab(t), t.Context()
	const hostile = `=1+1,"<img src=x onerror=alert(1)><!--<script>`
	org := s.Make(access.KindOrganization, "acme")
	s.Make(access.KindStack, "acme/"+hostile)
	Check(t, s.SetRoster(ctx, org, admin.RosterInput{Manager: "m", Members: Roster(120, "Guest")}))
	s.Add("acme/"+hostile, "user99@example.com", Must(s.CreatePolicy(ctx, org, admin.PolicyInput{Name: hostile, Scopes: []string{"stack:Write"}})).ID.String())
	tab.Open(written(t, Must(s.Snapshot(ctx)), "acme")+"#people").Shows("Rows 1 to 50 of 121", hostile+" (custom) on acme/"+hostile)
	tab.Press("Next rows").Shows("Rows 51 to 100")
	Contains(t, tab.Evaluate("[document.images.length, performance.getEntriesByType('resource').length]"), "0,0")
	saved := tab.Fill("Filter by name", "user99").Download("Download CSV", "access.csv")
	rows := Must(csv.NewReader(strings.NewReader(strings.TrimPrefix(saved, "\ufeff"))).ReadAll())
	if len(rows) != 3 || rows[1][1] != "acme" || rows[2][1] != "acme/"+hostile || rows[2][2] != "'"+hostile+" (custom)" {
		t.Errorf("%q", rows)
	}
	Contains(t, saved, `person,node,policy,reason,level,status "user99`)
	var page bytes.Buffer
	if Must(report.Write(&page, Must(s.As("user1@example.com").Snapshot(ctx)), "acme")) {
		t.Error("a guest's report claims to be complete")
	}
	Contains(t, page.String(), "This report is incomplete", "!user2@")
}

func TestTheReportGrowsWithTheRecords(t *testing.T) {
	size := func(count int) int {
		s, ctx := Start(t, Options{}), t.Context()
		org, members := s.Make(access.KindOrganization, "acme"), Roster(count, "Guest")
		Check(t, s.SetRoster(ctx, org, admin.RosterInput{Manager: "m", Members: members}))
		staff := Must(s.CreateSubject(ctx, access.Group, admin.SubjectInput{Organization: org, Name: "staff", Members: slices.Collect(maps.Keys(members))}))
		snapshot := Must(s.Snapshot(ctx))
		for i := range count {
			stack := &access.Node{ID: access.NewID("stk_"), Kind: access.KindStack, Parent: org, Name: fmt.Sprint("s", i)}
			snapshot.Records.Add(stack)
			snapshot.Records.Add(&access.Binding{ID: access.NewID("bnd_"), Subject: staff.ID, Node: stack.ID, Policy: 1, Reach: access.Self})
		}
		var page bytes.Buffer
		Must(report.Write(&page, snapshot, "acme"))
		return page.Len()
	}
	if small, large := size(100), size(1000); large > 10*small {
		t.Errorf("ten times the people and stacks take %d bytes, against %d", large, small)
	}
}

func TestTheCSVHasARowForEachOrganizationThatAGrantReaches(t *testing.T) {
	s, tab, ctx := Start(t, Options{}), OpenTab(t), t.Context()
	org := s.Make(access.KindOrganization, "acme")
	s.Make(access.KindStack, "acme/prod")
	s.Make(access.KindOrganization, "acme/labs")
	s.Make(access.KindStack, "acme/labs/try")
	s.Add("acme", "ada@example.com", "NoAccess")
	Must(s.Bind(ctx, admin.BindingInput{Node: org, Subject: "ada@example.com", Policy: "Reader", Reach: access.SelfAndDescendants}))
	for top, want := range map[string]string{"acme": "acme acme/labs", "acme/labs/try": "acme/labs/try"} {
		saved := tab.Open(written(t, Must(s.Snapshot(ctx)), top)).Fill("Filter by name", "ada").Download("Download CSV", "access.csv")
		var nodes []string
		for _, row := range Must(csv.NewReader(strings.NewReader(strings.TrimPrefix(saved, "\ufeff"))).ReadAll())[1:] {
			nodes = append(nodes, row[1])
		}
		if got := strings.Join(nodes, " "); got != want {
			t.Errorf("the report of %s has rows for %q", top, got)
		}
	}
}
