package server_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestASnapshotSentInPiecesArrivesWhole(t *testing.T) {
	s, members := Start(t, Options{}), Roster(2000, "Guest")
	const name = `"records":{`
	org := s.Make(access.KindOrganization, name)
	Check(t, s.SetRoster(t.Context(), org, admin.RosterInput{Manager: "m", Members: members}))
	state := Must(s.Snapshot(t.Context())).Records.Load()
	for address := range members {
		if !state.Allowed(address, "organization:Read", org) {
			t.Fatalf("the snapshot lacks %s", address)
		}
	}
	if got := state.Path(org); got != name {
		t.Errorf("the organization is named %q", got)
	}
	stranger := Must(s.As("stranger@example.com").Snapshot(t.Context())).Records
	if len(stranger.Bindings) != 0 || slices.ContainsFunc(stranger.Subjects, func(u *access.Subject) bool { return members[u.Name] != "" }) {
		t.Errorf("a stranger's snapshot holds %s", Must(json.Marshal(stranger)))
	}
}
