package testbed

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// Tab drives a page in a real browser by the keyboard alone, so what it cannot reach fails the test.
type Tab struct {
	t   testing.TB
	ctx context.Context
}

// OpenTab starts a browser.
func OpenTab(t testing.TB) *Tab {
	tab := &Tab{t: t, ctx: Browser(t)}
	tab.resize(desktop)
	return tab
}

type screen struct {
	name, scheme  string
	width, height int64
}

var (
	desktop = screen{"desktop", "light", 1280, 800}
	phone   = screen{"phone", "dark", 390, 844}
)

func (tab *Tab) resize(s screen) {
	Check(tab.t, chromedp.Do(tab.ctx, chromedp.EmulateViewport(s.width, s.height)))
	scheme := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: s.scheme}}
	Must(chromedp.Call(tab.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: scheme}))
}

// Evaluate returns the text of a JavaScript expression, or of what it promises.
func (tab *Tab) Evaluate(expression string) string {
	tab.t.Helper()
	text, err := chromedp.Run(
		tab.ctx,
		chromedp.Evaluate[string]("Promise.resolve("+expression+").then(String)", chromedp.EvalAwaitPromise),
	)
	Check(tab.t, err)
	return text
}

// Open goes to a page.
func (tab *Tab) Open(url string) *Tab {
	Check(tab.t, chromedp.Do(tab.ctx, chromedp.Navigate(url)))
	return tab
}

// Shows checks the page's text, as Contains does.
func (tab *Tab) Shows(phrases ...string) *Tab {
	tab.t.Helper()
	Contains(tab.t, tab.Evaluate("document.body.innerText"), phrases...)
	return tab
}

func (tab *Tab) typeKeys(keys string) { Check(tab.t, chromedp.Do(tab.ctx, chromedp.KeyEvent(keys))) }

const nameOfFocused = `(e => e === document.body ? "" :
	(e.ariaLabel ?? e.labels?.[0]?.textContent ?? e.textContent).trim().replace(/\s+/g, " "))(document.activeElement)`

// reach tabs to the next control with a name. A name that ends in a space stands for all that start with it.
func (tab *Tab) reach(name string) {
	tab.t.Helper()
	const mostControls = 400
	for range mostControls {
		tab.typeKeys(kb.Tab)
		if focused := tab.Evaluate(nameOfFocused); focused == name || strings.HasSuffix(name, " ") && strings.HasPrefix(focused, name) {
			return
		}
	}
	tab.t.Fatalf("the keyboard reaches no %q on:\n%s", name, tab.Evaluate("document.body.innerText"))
}

// Press works a control that stays on the page.
func (tab *Tab) Press(name string) *Tab {
	tab.t.Helper()
	tab.reach(name)
	tab.typeKeys(" ")
	return tab
}

// Follow works a link or a form's button, and waits for where it leads.
func (tab *Tab) Follow(name string) *Tab {
	tab.t.Helper()
	tab.reach(name)
	return tab.Enter()
}

// Enter presses that key, and waits for where it leads.
func (tab *Tab) Enter() *Tab {
	if tab.Evaluate("location.protocol") != "file:" {
		Must(chromedp.RunResponse(tab.ctx, chromedp.KeyEvent(kb.Enter)))
		return tab
	}
	tab.Evaluate(`void (window.turned = new Promise(done => addEventListener("hashchange", done, {once: true})))`)
	tab.typeKeys(kb.Enter)
	tab.Evaluate("turned")
	return tab
}

// Fill types into a field in place of what it holds, or picks the first option of a list that starts with the text.
func (tab *Tab) Fill(label, text string) *Tab {
	tab.t.Helper()
	tab.reach(label)
	tab.typeKeys(text)
	return tab
}

// Download works a control, and returns the file that the browser saves.
func (tab *Tab) Download(name, file string) string {
	folder := tab.t.TempDir()
	allow := browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder}
	Must(chromedp.CallBrowser(tab.ctx, browser.SetDownloadBehavior, allow))
	tab.reach(name)
	tab.typeKeys(kb.Enter)
	var saved []byte
	Eventually(tab.t, "the download", func() bool {
		saved, _ = os.ReadFile(filepath.Join(folder, file))
		return len(saved) > 0
	})
	return string(saved)
}

const findings = `axe.run().then(found => found.violations.map(v => v.id + ": " + v.nodes.map(n => n.html + n.failureSummary)).join("\n"))`

// Audit checks that axe-core finds nothing and that the page fits, on a light desktop and on a dark phone.
// If MEMBERSHIP_TEST_SCREENSHOTS names a folder, it also leaves pictures there.
func (tab *Tab) Audit(name string) *Tab {
	tab.t.Helper()
	source, err := axeSource()
	if err != nil {
		Lacking(tab.t, err.Error())
	}
	tab.Evaluate("void (function () {" + source + "\n})()")
	for _, s := range []screen{phone, desktop} {
		tab.resize(s)
		if found := tab.Evaluate(findings); found != "" {
			tab.t.Errorf("%s on a %s: %.2000s", name, s.name, found)
		}
		if tab.Evaluate("document.documentElement.scrollWidth > innerWidth") == "true" {
			tab.t.Errorf("%s is too wide for a %s", name, s.name)
		}
		if folder := os.Getenv("MEMBERSHIP_TEST_SCREENSHOTS"); folder != "" {
			picture := Must(chromedp.Run(tab.ctx, chromedp.FullScreenshot(100)))
			Check(tab.t, os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%s.png", name, s.name)), picture, 0o600))
		}
	}
	return tab
}
