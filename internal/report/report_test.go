package report_test

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/report"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestMain(m *testing.M) { Main(m) }

func TestTheReportInABrowser(t *testing.T) {
	ctx, s, folder := Browser(t), Start(t, Options{}), t.TempDir()
	const hostile = `=1+1,"<img src=x onerror=alert(1)><!--<script>`
	org := s.Make(access.KindOrganization, "acme")
	s.Make(access.KindStack, "acme/"+hostile)
	s.Make(access.KindStack, "acme/prod")
	s.Make(access.KindOrganization, "acme/sub")
	Check(t, s.SetRoster(ctx, org, admin.RosterInput{Manager: "m", Members: Roster(10_000, "Guest")}))
	policy := Must(s.CreatePolicy(ctx, org, admin.PolicyInput{Name: hostile, Scopes: []string{"stack:Write"}}))
	s.Add("acme/"+hostile, "user9999@example.com", policy.ID.String())
	var page bytes.Buffer
	if !Must(report.Write(&page, Must(s.Snapshot(ctx)), "acme")) {
		t.Error("the operator's report is incomplete")
	}
	Check(t, os.WriteFile(filepath.Join(folder, "report.html"), page.Bytes(), 0o600))
	read := func(expression string) string {
		return Must(chromedp.Run(ctx, chromedp.Evaluate[string]("String("+expression+")")))
	}
	press := func(keys ...string) {
		for _, key := range keys {
			Check(t, chromedp.Do(ctx, chromedp.KeyEvent(key)))
		}
	}

	Check(t, chromedp.Do(ctx, chromedp.Navigate("file://"+filepath.Join(folder, "report.html"))))
	Contains(t, read("document.querySelector('#status').innerText"), "People 1 to 50 of 10001")
	Contains(t, read("[document.querySelectorAll('td').length, document.images.length, performance.getEntriesByType('resource').length]"), "200,0,0")
	// chromedp types the slash even though the page prevents that, so it is taken back.
	press("/", kb.Backspace, "user9999", kb.Tab, kb.Tab, kb.Tab, kb.ArrowRight)
	Contains(t, read("document.querySelector('#reason').innerText"), "user9999@example.com on acme/"+hostile, hostile+" (custom) on acme/", "Guest on acme", "stack:Write")
	press(kb.ArrowRight, kb.ArrowRight)
	Contains(t, read("document.querySelector('#reason').innerText"), "on acme/sub No binding reaches")

	Must(chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder}))
	press("/", kb.Backspace, kb.Tab, kb.Tab, kb.Enter)
	var saved []byte
	for ; len(saved) == 0 && ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
		saved, _ = os.ReadFile(filepath.Join(folder, "access.csv"))
	}
	rows := Must(csv.NewReader(strings.NewReader(strings.TrimPrefix(string(saved), "\ufeff"))).ReadAll())
	if len(rows) != 3 || rows[1][1] != "acme" || rows[2][1] != "acme/"+hostile || rows[2][2] != "'"+hostile+" (custom)" {
		t.Errorf("%q", rows)
	}

	page.Reset()
	if Must(report.Write(&page, Must(s.As("user1@example.com").Snapshot(ctx)), "acme")) {
		t.Error("a guest's report claims to be complete")
	}
	Contains(t, page.String(), "This report is incomplete", "!user2@")
}
