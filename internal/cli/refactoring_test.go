package cli_test

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// style is one of the many ways to write the same access.
type style struct {
	userForm                  string // for_each, count or map
	rotation                  int    // of the users under count
	groupAsList, scopesAsList bool
	stackInFolder             bool
	// Each of these is part of a label, a key or a name, so raising it renames or retires something.
	users, stackUsers, keys, places, folder, policy, group int
}

func block(kind, name string, arguments ...string) string {
	return fmt.Sprintf("resource \"membership_%s\" %q {\n%s\n}\n", kind, name, strings.Join(arguments, "\n"))
}

func (s style) hcl() string {
	const org = "organization_id = membership_organization.acme.id"
	people := []string{"ada@example.com", "bob@example.com", "cy@example.com"}
	list := func(items []string) string { return `["` + strings.Join(items, `", "`) + `"]` }
	users, folder, policy, group := fmt.Sprint("u", s.users), fmt.Sprint("f", s.folder), fmt.Sprint("p", s.policy), fmt.Sprint("g", s.group)
	text, members := acme, "depends_on = [membership_organization_user."+users+"]"
	switch s.userForm {
	case "for_each":
		text += block("organization_user", users, "for_each = toset("+list(people)+")", org, "email = each.key", `policy = "Guest"`)
	case "count":
		text += block("organization_user", users, "count = 3", org, fmt.Sprintf("email = %s[(count.index + %d) %% 3]", list(people), s.rotation), `policy = "Guest"`)
	default:
		members = "depends_on = [membership_members." + users + "]"
		text += block("members", users, "node_id = membership_organization.acme.id", "members = { for p in "+list(people)+` : p => "Guest" }`)
	}
	parent := "membership_organization.acme.id"
	if s.stackInFolder {
		parent = "membership_folder." + folder + ".id"
	}
	text += block("folder", folder, "parent_id = membership_organization.acme.id", `name = "`+folder+`"`, "force_destroy = true") +
		block("stack", "prod", "parent_id = "+parent, `name = "prod"`) +
		block("stack_user", fmt.Sprint("s", s.stackUsers), "stack_id = membership_stack.prod.id", `email = "ada@example.com"`, `policy = "StackAdmin"`, members)
	scopes, grouped := list([]string{"usage:Read", "deployment:Create"}), list(people[1:])
	if s.scopesAsList {
		text += block("policy", policy, org, `name = "`+policy+`"`, "force_destroy = true", "scopes = "+scopes)
	} else {
		text += block("policy", policy, org, `name = "`+policy+`"`, "force_destroy = true") +
			block("policy_scope", fmt.Sprint("s", s.places), "for_each = toset("+scopes+")", "policy_id = membership_policy."+policy+".id", "scope = each.key")
	}
	if s.groupAsList {
		text += block("group", group, org, `name = "sre"`, "members = "+grouped, members)
	} else {
		text += block("group", group, org, `name = "sre"`) +
			block("group_member", fmt.Sprint("m", s.places), "for_each = toset("+grouped+")", "group_id = membership_group."+group+".id", "subject = each.key", members)
	}
	return text + block("binding", "sre", "node_id = membership_stack.prod.id", "subject = membership_group."+group+".id", `policy = "StackGuest"`) +
		block("binding", "each", fmt.Sprintf(`for_each = { for p in %s : "${p}-%d" => p }`, list(people), s.keys),
			"node_id = membership_stack.prod.id", "subject = each.value", "policy = membership_policy."+policy+".id", members)
}

// refactor changes the style or marks a resource for replacement, and returns the flags for the plan.
func (s *style) refactor(random *rand.Rand, w *Workspace) (flags []string) {
	replaceable := func() string {
		addresses := slices.DeleteFunc(strings.Fields(w.Terraform(0, "state", "list").Stdout), func(a string) bool { return strings.HasPrefix(a, "membership_organization.") })
		return addresses[random.IntN(len(addresses))]
	}
	for range 1 + random.IntN(2) {
		switch counters := []*int{&s.users, &s.stackUsers, &s.keys, &s.places, &s.folder, &s.policy, &s.group, &s.rotation}; random.IntN(12) {
		case 0:
			flags = append(flags, "-replace="+replaceable())
		case 1:
			w.Terraform(0, "taint", replaceable())
		case 2, 3:
			s.userForm = []string{"for_each", "count", "map"}[random.IntN(3)]
		case 4:
			s.groupAsList = !s.groupAsList
		case 5:
			s.scopesAsList = !s.scopesAsList
		case 6:
			s.stackInFolder = !s.stackInFolder
		default:
			*counters[random.IntN(len(counters))]++
		}
	}
	return flags
}

// kept is the access that no refactoring may change: all but that on the folder, whose name changes.
func kept(s *Server) map[fact]bool {
	facts, _ := measure(s)
	maps.DeleteFunc(facts, func(f fact, _ bool) bool { return f.node != "acme" && f.node != "prod" })
	return facts
}

func TestNoRefactoringChangesAccess(t *testing.T) {
	const perSeed = 5
	count, _ := strconv.Atoi(cmp.Or(os.Getenv("MEMBERSHIP_TEST_REFACTORINGS"), "15"))
	var sum tally
	t.Cleanup(func() { sum.require(t) })
	t.Parallel()
	for seed := range uint64(count / perSeed) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			s, w := started(t)
			random := rand.New(rand.NewPCG(seed, 13))
			current := style{userForm: []string{"for_each", "count", "map"}[seed%3], groupAsList: seed%2 == 0, scopesAsList: seed%4 < 2, stackInFolder: true}
			w.Configure(current.hcl()).Terraform(0, "apply", "-auto-approve")
			want := kept(s)
			for range perSeed {
				was := current
				flags := current.refactor(random, w)
				w.Configure(current.hcl())
				for attempt := 0; !compareWithApply(t, s, w, &sum, flags...); attempt++ {
					if flags = nil; attempt == 2 || !maps.Equal(kept(s), want) {
						t.Fatalf("from %+v to %+v: the apply keeps failing, or lost access in failing", was, current)
					}
				}
				if w.Terraform(0, "plan", "-detailed-exitcode"); !maps.Equal(kept(s), want) {
					t.Fatalf("from %+v to %+v with %q: access changed", was, current, flags)
				}
			}
		})
	}
}

func TestEverydayRefactoringsKeepWhatTerraformDoesNotKnowOf(t *testing.T) {
	s, w := started(t)
	current := style{userForm: "for_each", stackInFolder: true}
	w.Configure(current.hcl()).Apply()
	byHand := Must(s.Bind(t.Context(), admin.BindingInput{Node: s.ID("acme/f0/prod"), Subject: "ada@example.com", Policy: "Deployer"})).ID
	want, stack := kept(s), s.ID("acme/f0/prod")
	Contains(t, w.Apply(`-replace=membership_organization_user.u0["ada@example.com"]`), "1 destroyed")
	for _, next := range []style{
		{userForm: "for_each", stackInFolder: true, users: 1},
		{userForm: "map", stackInFolder: true, users: 1, folder: 1, policy: 1, groupAsList: true},
		{userForm: "map", users: 2, folder: 2, policy: 1, groupAsList: true, scopesAsList: true},
	} {
		w.Configure(next.hcl()).Apply()
		if _, err := s.Binding(t.Context(), byHand); err != nil || !maps.Equal(kept(s), want) || Must(s.Node(t.Context(), stack)).Name != "prod" {
			t.Fatalf("%+v: %v", next, err)
		}
	}
}

func TestSomeoneRemovedInOneApplyGetsNothingBackInTheNext(t *testing.T) {
	s, w := started(t)
	w.Configure(manyUsers(1, "Guest")).Apply()
	Must(s.Bind(t.Context(), admin.BindingInput{Node: s.ID("acme"), Subject: "user0@example.com", Policy: "Editor"}))
	Contains(t, w.Configure(acme).Apply(), "More goes with this membership", "user0@example.com (Editor on acme)")
	if w.Configure(manyUsers(1, "Guest")).Apply(); s.Allows("user0@example.com", "stack:Write", "acme") {
		t.Error("the binding came back")
	}
}

func TestManyNewKeysLoseNothingEvenIfTheApplyStalls(t *testing.T) {
	s, w := started(t)
	config := func(key string) string {
		return manyUsers(20, "NoAccess") + block("binding", "b", `for_each = { for i, u in membership_organization_user.u : "`+key+`${i}" => u.email }`,
			"node_id = membership_organization.acme.id", "subject = each.value", `policy = "Editor"`)
	}
	w.Configure(config("old")).Apply()
	want := kept(s)
	Contains(t, w.Configure(config("new")).Plan(), "destroys and creates the same thing", "moved { from = membership_binding.OLD")
	Contains(t, w.Program(1, "review", "plan.json").Stdout, "fill all of Terraform's slots", `from = membership_binding.b["old7"] and to = membership_binding.b["new7"]`)
	for applied := false; !applied; {
		if applied = w.Try(Terraform(), "apply", "-auto-approve").Exit == 0; !maps.Equal(kept(s), want) {
			t.Fatal("access changed")
		}
	}
	w.Terraform(0, "plan", "-detailed-exitcode")
}

func TestAFolderWithoutForceSaysHowToRetireIt(t *testing.T) {
	s, w := started(t)
	config := func(folder string) string {
		return acme + block("folder", folder, "parent_id = membership_organization.acme.id", `name = "`+folder+`"`) +
			block("stack", "prod", "parent_id = membership_folder."+folder+".id", `name = "prod"`)
	}
	w.Configure(config("old")).Apply()
	Contains(t, w.Configure(config("new")).Plan(), "deleted before its contents move out")
	Contains(t, w.Program(1, "review", "plan.json").Stdout, "still contains acme/old/prod")
	Contains(t, w.Terraform(1, "apply", "tfplan").Stderr, "move them out in one apply and remove this node in the next")
	w.Configure(config("new") + block("folder", "old", "parent_id = membership_organization.acme.id", `name = "old"`)).Apply()
	Contains(t, w.Configure(strings.Replace(config("new"), `name = "acme"`, `name = "renamed"`, 1)).Plan(), "Paths below this node change one apply late")
	w.Terraform(0, "apply", "tfplan")
	s.ID("renamed/new/prod")
}

func TestAPipelineReplacesTheSecretThatItSignsInWith(t *testing.T) {
	s, w := started(t)
	config := func(version, users int) string {
		return manyUsers(users, "Guest") + block("service_account", "ci", "organization_id = membership_organization.acme.id", `name = "ci"`) +
			block("binding", "ci", "node_id = membership_organization.acme.id", "subject = membership_service_account.ci.id", `policy = "Owner"`) +
			block("client_secret", "ci", "service_account_id = membership_service_account.ci.id",
				fmt.Sprintf(`secret_wo = "%032d"`, version), fmt.Sprint("secret_wo_version = ", version)) +
			block("stack", "later", "count = membership_client_secret.ci.secret_wo_version", "parent_id = membership_organization.acme.id", `name = "s${count.index}"`)
	}
	w.Configure(config(1, 0)).Apply()
	clientID := Must(s.Subjects(t.Context(), access.ServiceAccount, s.ID("acme")))[0].ClientID
	with := func(version int) *Workspace {
		return w.With("MEMBERSHIP_TOKEN=", "MEMBERSHIP_CLIENT_ID="+clientID, fmt.Sprintf("MEMBERSHIP_CLIENT_SECRET=%032d", version))
	}
	old := Must(client.New(client.Config{Endpoint: s.URL, ClientID: clientID, ClientSecret: fmt.Sprintf("%032d", 1)}))
	Must(old.Me(t.Context()))
	Contains(t, with(1).Configure(config(2, 3)).Terraform(0, "apply", "-auto-approve").Stdout, "4 added, 1 changed, 0 destroyed")
	with(2).Terraform(0, "plan", "-detailed-exitcode")
	if _, err := old.Me(t.Context()); err == nil {
		t.Error("the old secret, or its token, still works")
	}
}

func TestASavedPlanUndoesNoRemovalFromAList(t *testing.T) {
	s, w := started(t)
	config := func(members, scopes string) string {
		const org = "organization_id = membership_organization.acme.id"
		return manyUsers(2, "Guest") + block("group", "g", org, `name = "g"`, "members = "+members) + block("policy", "p", org, `name = "p"`, "scopes = "+scopes)
	}
	w.Configure(config("[membership_organization_user.u[0].email]", `["stack:Write"]`)).Apply()
	w.Configure(config("membership_organization_user.u[*].email", `["stack:Write", "stack:Read"]`)).Plan()
	group := Must(s.Subjects(t.Context(), access.Group, s.ID("acme")))[0].ID
	Check(t, errors.Join(s.RemoveFromGroup(t.Context(), group, "user0@example.com"), s.RemoveScope(t.Context(), "1000", "stack:Write")))
	Contains(t, w.Terraform(1, "apply", "tfplan").Stderr, "changed since the plan: user0@example.com", "changed since the plan: stack:Write")
}

func TestAListAndASingleResourceWorkTogetherOnlyUnderIgnoreChanges(t *testing.T) {
	s, w := started(t)
	config := func(lifecycle, single string) string {
		return manyUsers(2, "Guest") + single + block("group", "g", "organization_id = membership_organization.acme.id", `name = "g"`,
			"members = [membership_organization_user.u[0].email]", lifecycle)
	}
	single := block("group_member", "m", "group_id = membership_group.g.id", "subject = membership_organization_user.u[1].email")
	const ignoring = "lifecycle { ignore_changes = [members] }"
	w.Configure(config(ignoring, single)).Apply()
	Contains(t, w.Plan(), "!undo each other")
	Contains(t, w.Configure(config("", single)).Plan(), "Two resources will undo each other")
	w.Configure(strings.Replace(config(ignoring, ""), `name = "g"`, `name = "h"`, 1)).Apply()
	if members := Must(s.Subjects(t.Context(), access.Group, s.ID("acme")))[0].Members; len(members) != 1 {
		t.Errorf("the removal was undone: %v", members)
	}
}

func TestAStateOfTheFirstReleaseChangesFormToo(t *testing.T) {
	s, w := started(t)
	w.Configure(style{userForm: "for_each"}.hcl()).Apply()
	want := kept(s)
	w.Write("terraform.tfstate", strings.ReplaceAll(w.Read("terraform.tfstate"), `"authoritative": false,`, ""))
	w.Terraform(0, "plan", "-detailed-exitcode")
	w.Configure(style{userForm: "for_each", groupAsList: true, scopesAsList: true}.hcl())
	if applied := w.Try(Terraform(), "apply", "-auto-approve"); applied.Exit != 0 {
		Contains(t, applied.Stderr, "would take away what the configuration keeps")
	}
	if !maps.Equal(kept(s), want) {
		t.Error("access changed")
	}
}

func TestAPlanWarnsOfWhatWillFail(t *testing.T) {
	s, w := quickstart(t)
	config := w.Read("main.tf")
	s.Make(access.KindStack, "acme/taken")
	outsider := block("stack_user", "dee", "stack_id = membership_stack.dev.id", `email = "dee@example.com"`, `policy = "StackGuest"`, "depends_on = [membership_organization_user.developers]")
	Contains(t, w.Write("main.tf", config+outsider+block("stack", "taken", "parent_id = membership_organization.acme.id", `name = "TAKEN"`)).Plan(),
		"This user is not a member", "This exists already", "import {")
	Contains(t, w.Write("main.tf", strings.Replace(config, `"cy@example.com"`, `"cy@example.com", "dee@example.com"`, 1)+outsider).Plan(), "!not a member")
	Contains(t, w.Write("main.tf", strings.Replace(config, `"membership_stack" "dev"`, `"membership_stack" "renamed"`, 1)).Plan(), "!exists already", "moved {")
}

func TestAnAcceptedInvitationCanBeEditedAndSaysWhatStays(t *testing.T) {
	s, w := started(t)
	config := func(policy string) string {
		return acme + block("invitation", "i", "organization_id = membership_organization.acme.id", `email = "ada@example.com"`, `policy = "`+policy+`"`)
	}
	w.Configure(config("Guest")).Apply()
	ada := s.As("ada@example.com")
	Check(t, ada.AnswerInvitation(t.Context(), Must(ada.OwnInvitations(t.Context()))[0].ID, "accept"))
	Contains(t, w.Configure(config("Editor")).Apply(), "Editing an accepted invitation changes no access", "1 changed")
	Contains(t, w.Configure(acme).Apply(), "leaves the member", "membership_organization_user.NAME")
}

func TestARosterFromAFileAndItsClaim(t *testing.T) {
	s, w := started(t)
	config := example("members-from-csv", "main.tf")
	w.Write("main.tf", config).Write("members.csv", "Email; Policy\rada@example.com; Reader\rbob@example.com; Guest").Apply()
	if members := Must(s.Roster(t.Context(), s.ID("acme"), false)).Members; len(members) != 2 || members["ada@example.com"] != "Reader" {
		t.Errorf("%v", members)
	}
	Contains(t, w.Write("members.csv", "email,policy\n").Terraform(1, "plan").Stderr, "no members")
	Contains(t, w.Write("main.tf", regexp.MustCompile(`provider::.*`).ReplaceAllString(config, "{}")).Plan(), "This removes every member")
	w.Configure(acme + "removed {\nfrom = membership_members.acme\nlifecycle { destroy = false }\n}").Apply()
	Contains(t, w.Configure(manyUsers(1, "Guest")).Terraform(1, "apply", "-auto-approve").Stderr, "members release org_")
	w.Program(0, "members", "release", "acme")
	w.Apply()
}
