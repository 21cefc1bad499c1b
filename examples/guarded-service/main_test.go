package main

import (
	"net/http/httptest"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestScopesGuardTheEndpoints(t *testing.T) {
	s := testbed.Start(t, testbed.Options{})
	s.Make(access.KindOrganization, "acme")
	s.Make(access.KindStack, "acme/prod")
	service := ledger(guard{s.URL, "acme/prod"})
	for policy, want := range map[string][2]int{"StackAdmin": {200, 200}, "StackGuest": {200, 403}, "Guest": {403, 403}} {
		token := s.TokenOf(string(s.Add("acme", policy+"@example.com", policy)))
		for i, line := range [][2]string{{"GET", "/balance"}, {"POST", "/deposit"}} {
			request, response := httptest.NewRequest(line[0], line[1], nil), httptest.NewRecorder()
			request.Header.Set("Authorization", "Bearer "+token)
			if service.ServeHTTP(response, request); response.Code != want[i] {
				t.Errorf("%s, %s: %d", policy, line, response.Code)
			}
		}
	}
}
