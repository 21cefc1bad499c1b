// Package report writes one self-contained HTML page for an access review.
package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/look"
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.js
	script string

	page = template.Must(template.New("report").Parse(pageText))
)

type view struct {
	Title, Caller, Time string
	// Hidden is a node whose holders the snapshot does not fully show, if there is one.
	Hidden string
	Policy string
	Style  template.CSS
	Script template.JS
	Data   data
}

// Write writes the report of a node and all below it. It reports whether the snapshot shows everything there.
func Write(w io.Writer, snapshot *access.Snapshot, ref string) (complete bool, err error) {
	state := snapshot.Load()
	top := state.FindNode(ref)
	if top == nil {
		return false, fmt.Errorf("there is no node %q that you can see; check the id or path, and your access", ref)
	}
	v := view{
		Title:  top.Path(),
		Caller: state.Label(snapshot.Caller),
		Time:   look.Moment(time.Unix(int64(snapshot.Now), 0)),
		Policy: look.Policy + "; script-src " + look.Hash(script),
		Style:  look.Style,
		Script: template.JS(script),
		Data:   collect(snapshot, state, top),
	}
	if id := snapshot.Hidden(state, top.ID); id != "" {
		v.Hidden = state.Path(id)
	}
	return v.Hidden == "", page.Execute(w, v)
}
