package review

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/impact"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/provider"
)

// remarkOnAccess adds what a reviewer would not see in the list of changes.
func (r *replay) remarkOnAccess(found impact.Report) {
	for _, c := range found.Changes {
		if c.Costs(r.applier) {
			r.note(phrase.Abridge(c.Causes, 3), "you (%s) lose access of your own on %s; make sure that someone else can undo this",
				r.before.Label(r.applier), phrase.Abridge(c.Nodes, 3))
		}
	}
	for _, remark := range found.Remarks {
		r.notes = append(r.notes, Note{remark.Cause, remark.Message})
	}
	r.remarkOnHidden()
	r.remarkOnListedGroups()
}

func (r *replay) remarkOnPlan(ctx context.Context) {
	r.remarkOnRenamings(ctx)
	for _, v := range r.graph.Vertices {
		if s := r.steps[v.Step]; s != nil && s.unnamed {
			r.note(s.Address, "its name is not known until apply")
		}
	}
	if r.lacksFiles {
		r.note("", "a plan does not show expressions; add --config with the folder of the HCL, and fewer changes may be unknown")
	}
	if r.Plan.FilesAreNewer() && len(r.madeUp) > 0 {
		r.note("", "some files of the configuration are newer than the plan; if they were edited since, plan again")
	}
}

func (r *replay) note(address, format string, args ...any) {
	r.notes = append(r.notes, Note{address, fmt.Sprintf(format, args...)})
}

// remarkOnHidden says where the snapshot is too partial to show all that a change does.
func (r *replay) remarkOnHidden() {
	if len(r.Snapshot.Gaps) == 0 {
		return
	}
	concerned := map[access.ID]bool{}
	hiddenPolicy := map[string]bool{}
	for _, e := range r.effects {
		concerned[r.concerns(e.Record())] = true
		b, isBinding := e.Record().(*access.Binding)
		if isBinding && !hiddenPolicy[e.Cause] &&
			slices.Contains(r.Snapshot.Gaps, access.Gap{Node: access.ID(b.Policy.String()), Of: access.GapScopes}) {
			hiddenPolicy[e.Cause] = true
			r.cannotTell(e.Cause, "you may not read the scopes of its policy")
		}
	}
	for _, node := range slices.Sorted(maps.Keys(concerned)) {
		if at := r.Snapshot.Hidden(r.after(), node); at != "" {
			r.note("", "you may not read all who have access on or below %s, so more people may be affected than are listed", r.after().Path(at))
			return
		}
	}
}

// concerns returns the node at or below which a record has its effect, unless it has one only for its own subject.
func (r *replay) concerns(record access.Record) access.ID {
	switch record := record.(type) {
	case *access.Node:
		return record.ID
	case *access.Policy:
		return record.Organization
	case *access.GroupMember:
		if group := r.after().Principal(record.Group); group != nil {
			return group.Organization
		}
	}
	return ""
}

// remarkOnRenamings gives the moved block for a thing that is destroyed at one address and created at another.
func (r *replay) remarkOnRenamings(ctx context.Context) {
	destroyed := map[string]string{}
	for _, v := range r.graph.Vertices {
		if s := r.steps[v.Step]; s != nil && s.Removes && s.Change.Actions.Delete() {
			destroyed[provider.Identity(ctx, s.Type, s.write.Prior)] = s.Address
		}
	}
	delete(destroyed, "")
	for _, v := range r.graph.Vertices {
		s := r.steps[v.Step]
		if s == nil || !s.Change.Actions.Create() || len(destroyed) == 0 {
			continue
		}
		if from := destroyed[provider.Identity(ctx, s.Type, s.write.Planned)]; from != "" {
			r.note(
				s.Address,
				"it is the same as what the plan destroys; to keep that, add a moved block with from = %s and to = %s",
				from,
				s.Address,
			)
		}
	}
}
