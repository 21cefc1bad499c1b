package server_test

import (
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestAMoveOutOfAnOrganizationNeedsTheRightToDeleteAndShowsOnBothSides(t *testing.T) {
	s := start(t, Options{})
	reseller, own := s.Make(access.KindOrganization, "reseller"), s.Make(access.KindOrganization, "own")
	customer := s.Make(access.KindOrganization, "reseller/cust")
	s.Add("reseller/cust", "ada@example.com", "Administrator")
	s.Add("own", "ada@example.com", "Owner")
	ada, move := s.TokenOf("ada@example.com"), `{"parentId": "`+string(own)+`"}`
	s.ExpectAs(ada, 403, "PATCH /nodes/"+string(customer), move, "organization:Delete")
	s.Expect(200, "PUT /nodes/"+string(customer)+"/members/ada@example.com", `{"policy": "Owner"}`)
	s.ExpectAs(ada, 200, "PATCH /nodes/"+string(customer), move)
	s.Expect(200, "GET /nodes/"+string(reseller)+"/logs", "", "organizations.moved_out", "ada@example.com", "!"+string(own), "!own/")
	s.ExpectAs(ada, 200, "GET /nodes/"+string(own)+"/logs", "", "organizations.moved_in", "own/cust", "!reseller", "!"+string(reseller))
}

func TestAMovedStackLeavesItsLogBehind(t *testing.T) {
	s := start(t, Options{})
	old, own := s.Make(access.KindOrganization, "victim"), s.Make(access.KindOrganization, "own")
	stack := s.Make(access.KindStack, "victim/prod")
	s.Add("own", "ada@example.com", "Owner")
	s.Expect(200, "PATCH /nodes/"+string(stack), `{"parentId": "`+string(own)+`"}`)
	s.ExpectAs(s.TokenOf("ada@example.com"), 200, "GET /nodes/"+string(stack)+"/logs", "", "stacks.moved_in", "!victim", "!"+string(old))
	s.Expect(200, "GET /nodes/"+string(old)+"/logs", "", "stacks.created", "stacks.moved_out")
}

func TestARepeatedWriteTellsARemovedUserNothingNew(t *testing.T) {
	s := start(t, Options{})
	org := s.Make(access.KindOrganization, "acme")
	s.Add("acme", "ada@example.com", "Owner")
	ada := s.TokenOf("ada@example.com")
	create := func() string {
		return s.Call(ada, "POST /nodes", `{"kind": "stack", "name": "prod", "parentId": "`+string(org)+`"}`, "Idempotency-Key", "k").Body
	}
	Contains(t, create(), "acme/prod")
	Check(t, s.RemoveMember(t.Context(), org, "ada@example.com"))
	s.Expect(200, "PATCH /nodes/"+string(org), `{"name": "merger"}`)
	Contains(t, create(), `"name":"prod"`, "!merger")
}

// readable collects all that a caller gets from every route that reads, whichever ids it is tried with.
func readable(s *Server, token string, targets []map[string]string) string {
	var all strings.Builder
	for _, r := range server.Routes() {
		if r.Method != http.MethodGet || strings.HasSuffix(r.Path, "/snapshot") {
			continue
		}
		for _, ids := range targets {
			path := parameter.ReplaceAllStringFunc(r.Path, func(p string) string { return ids[strings.Trim(p, "{}")] })
			answer := s.Call(token, "GET /"+path+"?scope=stack:Read&node="+ids["node"]+"&subject="+ids["user"], "")
			if answer.Status == http.StatusOK {
				all.WriteString(answer.Body)
			}
		}
	}
	return all.String()
}

func TestSnapshotsAndErrorsRevealOnlyWhatSomeRouteShows(t *testing.T) {
	s, ctx := Start(t, Options{}), t.Context()
	ids := tenant(s, "hush")
	org := access.ID(ids["org"])
	floor := Must(s.CreatePolicy(ctx, org, admin.PolicyInput{Name: "hush-floor", Description: "hush-purpose", Scopes: []string{"stack:Read"}}))
	Must(s.UpdateNode(ctx, org, admin.NodePatch{Name: new("acme"), Tags: &[]string{"hush-tag"}, DefaultPolicy: new(floor.ID.String())}))
	Must(s.UpdateSubject(ctx, access.Group, access.ID(ids["group"]), admin.SubjectInput{Name: "hush-group", Description: "hush-reason"}))
	Must(s.Bind(ctx, admin.BindingInput{Node: org, Subject: ids["service_account"], Policy: ids["policy"]}))
	lab := s.Make(access.KindEnvironment, "acme/lab")
	Must(s.UpdateNode(ctx, lab, admin.NodePatch{AllowExternalMembers: new(true)}))
	callers := map[string]string{"stranger@example.com": ""}
	for i, policy := range []string{"EnvironmentViewer", "EnvironmentOwner"} {
		address := fmt.Sprintf("external%d@example.com", i)
		callers[address] = string(s.Add("acme/lab", address, policy))
	}
	for i, scopes := range []string{"", "organization:ListUsers", "organization:DeleteUser organization:UpdateUser", "access:Check",
		"organization:CreatePolicy organization:DeletePolicy group:Create group:Update organization:CreateInvitation", "organization:ListInvitations"} {
		address := fmt.Sprintf("member%d@example.com", i)
		policy := Must(s.CreatePolicy(ctx, org, admin.PolicyInput{Name: address, Scopes: strings.Fields(scopes)}))
		callers[address] = string(s.Add("acme", address, policy.ID.String()))
	}
	secrets := regexp.MustCompile(`hush[-@][\w.-]*\w|(bnd|grp|sa|inv|sec|grd|ent|req|dir)_[a-z2-7]{20}`)
	for address, id := range callers {
		token, targets := s.TokenOf(address), []map[string]string{}
		for _, node := range []string{ids["org"], ids["stack"], string(lab), ""} {
			for _, user := range []string{ids["user"], ids["service_account"], id} {
				target := maps.Clone(ids)
				target["node"], target["user"] = node, user
				targets = append(targets, target)
			}
		}
		known := readable(s, token, targets)
		snapshot := s.Call(token, "GET /snapshot", "").Body
		revealed := secrets.FindAllString(snapshot, -1)
		for _, r := range server.Routes() {
			line, body := request(r, ids, ids)
			answer := s.Call(token, line+"&dryRun=true", strings.ReplaceAll(body, `"taken"`, `"HUSH-GROUP"`))
			for _, found := range secrets.FindAllString(answer.Body, -1) {
				if !strings.Contains(line+body, found) {
					revealed = append(revealed, found)
				}
			}
		}
		for _, found := range revealed {
			if !strings.Contains(known, found) && !strings.HasPrefix(found, "bnd_") {
				t.Errorf("%s learns %s", address, found)
			}
		}
		for _, u := range Must(s.As(address).Snapshot(ctx)).Records.Subjects {
			if u.Kind == access.User && (u.CreatedAt != 0 || u.IntroducedBy != "") {
				t.Errorf("%s learns when or where %s was added", address, u.Name)
			}
		}
	}
	s.ExpectAs(s.TokenOf("stranger@example.com"), 403, "GET /policies/"+ids["policy"], "", "!"+ids["org"], "!acme")
}

func TestATokenMadeForAnAccountEndsWithItsMakersRight(t *testing.T) {
	s := start(t, Options{})
	account := withAccount(s)
	org := string(account.Organization)
	Must(s.Bind(t.Context(), admin.BindingInput{Node: account.Organization, Subject: string(account.ID), Policy: "Administrator"}))
	s.Add("acme", "ada@example.com", "Owner")
	made := s.ExpectAs(s.TokenOf("ada@example.com"), 201, "POST /service-accounts/"+string(account.ID)+"/tokens", "").Field("data.access_token")
	s.ExpectAs(made, 201, "POST /nodes/"+org+"/members", `{"user": "bob@example.com"}`)
	s.Expect(200, "GET /nodes/"+org+"/logs?key=maker&value=ada@example.com", "", "bob@example.com", `"actor":"service_account:acme/ci"`)
	s.Expect(200, "PUT /nodes/"+org+"/members/ada@example.com", `{"policy": "Admin"}`) // may still manage accounts, but holds less than this one
	s.ExpectAs(made, 401, "GET /me", "", "could no longer make it")
	s.Expect(204, "DELETE /nodes/"+org+"/members/ada@example.com", "")
	s.ExpectAs(made, 401, "POST /nodes/"+org+"/members", `{"user": "ada@example.com", "policy": "Administrator"}`)
}
