package console

import (
	"cmp"
	"encoding/csv"
	"strconv"
	"strings"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

const mostDownloaded = 20_000

func readsLog(may admin.Abilities) bool { return may.ReadLog }

// searchLog reads the entries that the visit's filter asks for.
func (v *visit) searchLog(limit int) ([]api.LogEntry, error) {
	var node access.ID
	_, err := v.build(func(s *scene) error {
		err := s.settle(readsLog)
		if err == nil {
			node = s.place.ID
		}
		return err
	})
	q := store.AuditQuery{ActorName: loggedName(v.get("actor")), Subject: loggedName(v.get("subject")), Limit: limit}
	q.Before, _ = strconv.ParseInt(v.get("entries"), 10, 64)
	since, sinceErr := v.day("since", 0)
	until, untilErr := v.day("until", 1)
	if err := cmp.Or(err, sinceErr, untilErr); err != nil {
		return nil, err
	}
	q.Since = since
	q.Until = until
	return v.service.Log(v.Request.Context(), v.Caller, string(node), q)
}

func loggedName(typed string) string {
	if address, err := access.ParseAddress(typed); err == nil {
		return address
	}
	return typed
}

// day returns the start of the day in a field, or of one so many days later.
func (v *visit) day(name string, later int) (access.Time, error) {
	if v.get(name) == "" {
		return 0, nil
	}
	day, err := time.Parse(time.DateOnly, v.get(name))
	if err != nil {
		return 0, refuse.Input(name, "%q is not a date; write one such as 2030-01-31", v.get(name))
	}
	return max(access.At(day.AddDate(0, 0, later)), 1), nil
}

func showLog(v *visit) error {
	entries, searchErr := v.searchLog(pageSize + 1)
	return showing(func(s *scene) error {
		if err := s.settle(readsLog); err != nil {
			return err
		}
		s.Title = "Log"
		s.Filter = &form{Action: s.to("log"), Submit: "Filter", Fields: []field{
			{Kind: hiddenField, Name: "node", Value: string(s.place.ID)},
			{Kind: dateField, Name: "since", Label: "From (UTC)", Value: s.get("since"), Optional: true},
			{Kind: dateField, Name: "until", Label: "To (UTC)", Value: s.get("until"), Optional: true},
			{Kind: textField, Name: "actor", Label: "Done by", Value: s.get("actor"), Optional: true},
			{Kind: textField, Name: "subject", Label: "Done to", Value: s.get("subject"), Optional: true},
		}}
		if searchErr != nil {
			return s.noting(searchErr)
		}
		var filter []string
		for _, f := range s.Filter.Fields {
			filter = append(filter, f.Name, f.Value)
		}
		s.Actions = []link{{Text: "Download CSV", Href: s.to("log.csv", filter...)}}
		out := &section{ID: "entries", Title: "Newest first", Empty: "Nothing matches. Try a wider filter."}
		for _, e := range turn(s, out, entries, func(e api.LogEntry) string { return strconv.FormatInt(e.Seq+1, 10) }) {
			out.Rows = append(out.Rows, logRow(e))
		}
		s.Main = []*section{out}
		return nil
	})(v)
}

func logRow(e api.LogEntry) row {
	actor := e.Data.Actor
	if e.Data.Maker != "" {
		actor += ", with a token of " + e.Data.Maker
	}
	action := tag{Text: e.Action}
	if e.Action == "refused" || e.Action == "guardrails.broken" {
		action.Tone = bad
	}
	return row{
		Title:  link{Text: e.Data.Summary},
		Tags:   []tag{action},
		Detail: plain(moment(e.Date) + " · by " + actor + " · on " + e.Data.Node),
	}
}

func downloadLog(v *visit) error {
	entries, err := v.searchLog(mostDownloaded + 1)
	if err != nil {
		return err
	}
	if len(entries) > mostDownloaded {
		return refuse.With(refuse.TooLarge, "over %d entries match; go back and narrow the filter, or run `membership log`", mostDownloaded)
	}
	rows := [][]string{{"time", "actor", "token made by", "action", "node", "subject", "summary", "request id"}}
	for _, e := range entries {
		cells := []string{
			e.Date.String(),
			e.Data.Actor,
			e.Data.Maker,
			e.Action,
			e.Data.Node,
			e.Data.Subject,
			e.Data.Summary,
			e.Data.RequestID,
		}
		for i, cell := range cells {
			cells[i] = inertCell(cell)
		}
		rows = append(rows, cells)
	}
	v.Writer.Header().Set("Content-Type", "text/csv; charset=utf-8")
	v.Writer.Header().Set("Content-Disposition", `attachment; filename="log.csv"`)
	_, _ = v.Writer.Write([]byte("\ufeff"))    // by which Excel knows UTF-8
	_ = csv.NewWriter(v.Writer).WriteAll(rows) // fails only if the browser has gone
	return nil
}

// inertCell keeps a spreadsheet from running a cell as a formula.
func inertCell(cell string) string {
	if strings.IndexAny(strings.TrimLeft(cell, " "), "=+-@\t\r\n") == 0 {
		return "'" + cell
	}
	return cell
}
