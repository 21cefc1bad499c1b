package server_test

import (
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestALongReadHoldsUpNeitherAWriteNorACheck(t *testing.T) {
	EachDatabase(t, func(t *testing.T, database string) {
		s, replica := Start(t, Options{Database: database}), Start(t, Options{Database: database})
		org := s.Make(access.KindOrganization, "acme")
		s.Add("acme", "ada@example.com", "Guest")
		Check(t, s.Service.View(service.Operator, func(reading *admin.View) error {
			Check(t, s.RemoveMember(t.Context(), org, "ada@example.com"))
			if s.Allows("ada@example.com", "organization:Read", "acme") || !reading.State().Allowed("ada@example.com", "organization:Read", org) {
				t.Error("a check is stale, or the read saw its state change")
			}
			return s.Service.View(service.Operator, func(*admin.View) error {
				Check(t, replica.SetRoster(t.Context(), org, admin.RosterInput{Manager: "m", Members: Roster(1500, "Guest")}))
				if !s.Allows("user7@example.com", "organization:Read", "acme") {
					t.Error("another server's write is missing")
				}
				return nil
			})
		}))
		if Dump(s) != Dump(replica) {
			t.Error("the servers differ")
		}
	})
}
