// Package look is the one stylesheet of the console, the sign-in pages and the report.
package look

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"time"
)

//go:embed style.css
var style string

// Style goes into a page's one style element. It must hold no comment, or html/template could change it under its hash.
var Style = template.CSS(style)

// Policy is a content security policy that allows that element, an empty icon, and nothing else.
var Policy = "default-src 'none'; base-uri 'none'; img-src data:; style-src " + Hash(style)

// Hash names an inline text in a content security policy.
func Hash(text string) string {
	digest := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
}

// Moment writes a time as the pages show it.
func Moment(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 UTC") }
