// Package impact works out who gains and loses which access between two states.
package impact

import (
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// Effect is one changed record, and what changed it.
type Effect struct {
	access.Change
	Cause string
}

// Report is the difference between two states.
type Report struct {
	Changes   []Change
	Prospects []ProspectChange
	Remarks   []Remark
}

// Change says that each subject gains and loses these scopes on each of Nodes and all below it,
// down to but not including the nodes of Except.
type Change struct {
	Subjects  []string `json:"subjects"`
	Nodes     []string `json:"nodes"`
	Except    []string `json:"except,omitempty"`
	Lifecycle string   `json:"lifecycle,omitempty"` // "new" or "deleted", if the nodes are
	Gained    []string `json:"gained"`
	Lost      []string `json:"lost"`
	By        []string `json:"by"`
	Causes    []string `json:"causes"`

	// GainedBrief and LostBrief have the most powerful scopes first, and leave out what a wildcard covers.
	GainedBrief []string `json:"-"`
	LostBrief   []string `json:"-"`
	risk        int
	ids         []access.ID
}

// Costs reports whether a subject loses access on a node that stays.
func (c Change) Costs(subject access.ID) bool {
	return len(c.Lost) > 0 && c.Lifecycle != "deleted" && slices.Contains(c.ids, subject)
}

// Remark is something that the list of changes does not show.
type Remark struct{ Cause, Message string }

// Compare lists the changes, the riskiest first. The effects are the records that make the one state of the other.
func Compare(before, after *access.State, effects []Effect) Report {
	d := newDiffer(before, after, effects)
	report := Report{Changes: d.changes(), Prospects: d.prospects()}
	for _, e := range effects {
		if message := d.remark(e); message != "" {
			report.Remarks = append(report.Remarks, Remark{e.Cause, message})
		}
	}
	return report
}

// Count counts the subjects who gain anything, and those who lose anything.
func Count(changes []Change) (gainers, losers int) {
	gain := map[access.ID]bool{}
	lose := map[access.ID]bool{}
	for _, c := range changes {
		for _, subject := range c.ids {
			if len(c.Gained) > 0 {
				gain[subject] = true
			}
			if len(c.Lost) > 0 {
				lose[subject] = true
			}
		}
	}
	return len(gain), len(lose)
}
