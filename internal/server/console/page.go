package console

import "html/template"

// This file is all that pages.html can show.

type page struct {
	Style   template.CSS
	Root    string
	Visitor string
	Menu    []link
	Search  string

	Crumbs []link
	Title  string
	Tags   []tag
	Lead   []link
	// Elsewhere is the same page for other organizations.
	Elsewhere []link
	Actions   []link
	Notices   []notice

	Filter *form
	Chains []chain
	Change *change
	Main   []*section
	Aside  []*section
}

// link is a text, which leads somewhere if it has an address.
type link struct {
	Text, Href string
	Style      buttonStyle
	Current    bool
}

type buttonStyle string

const (
	primary buttonStyle = "primary"
	danger  buttonStyle = "danger"
)

func plain(text string) []link { return []link{{Text: text}} }

type tone string

const (
	good tone = "good"
	warn tone = "warn"
	bad  tone = "bad"
)

type tag struct {
	Text string
	Tone tone
}

type notice struct {
	Tone  tone
	Title string
	Lines []string
}

type section struct {
	// ID also names the parameter that says where its page starts.
	ID, Title, Intro string
	// Empty stands in for the rows if there are none. Without it, the section is then left out.
	Empty   string
	Urgent  bool
	Actions []link
	Rows    []row
	Pages   []link
}

type row struct {
	Title   link
	Tags    []tag
	Detail  []link
	Quote   string
	Lines   []string
	Actions []link
}

// chain is one grant, drawn from the subject to the node.
type chain struct {
	Title string
	Steps []step
}

type step struct {
	Role string
	Name link
	Note string
}

type form struct {
	Action, Submit string
	Fields         []field
}

type field struct {
	Kind               fieldKind
	Name, Label, Value string
	Help               string
	Optional           bool
	Options            []option
	Groups             []optionGroup
}

type fieldKind string

const (
	hiddenField fieldKind = "hidden"
	textField   fieldKind = "text"
	dateField   fieldKind = "date"
	timeField   fieldKind = "datetime-local"
	selectField fieldKind = "select"
	checksField fieldKind = "checks"
)

type option struct {
	Value, Label, Help string
	Class              string
	Chosen             bool
}

type optionGroup struct {
	Title   string
	Open    bool
	Options []option
}

// change is the page of one write: its form, and once that is filled in, its effect.
type change struct {
	Form   *form
	Effect *effect
	// Confirm repeats the form unseen. It is nil if the write would be refused.
	Confirm *form
	Danger  bool
	Back    string
}

type effect struct {
	Summary string
	Lines   []effectLine
	Notes   []string
	HCL     string
}

type effectLine struct {
	Sign       string
	Tone       tone
	Who        string
	MoreWho    []string
	Text       string
	Scopes     []string
	MoreScopes []string
	By         []string
}
