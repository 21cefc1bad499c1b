package admin_test

import (
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

const escalates = "may not give access"

// withHR adds hr, who may make every kind of change in acme but holds nothing else but stack:Read.
func withHR(t *testing.T) *world {
	t.Helper()
	w := acme(t)
	return w.must(w.policy("acme", "HR", `stack:Read organization:Read organization:Update organization:CreateUser organization:UpdateUser organization:UpdatePolicy
		organization:ListUsers group:Update organization:UpdateClient organization:CreateInvitation organization:UpdateStack organization:CreateStack
		organization:DeleteStack`),
		w.member("acme", "hr", "HR"), w.policy("acme", "Basic", "stack:Read"), w.member("acme", "ada", "Basic"))
}

func TestEveryWayToGrowAccessIsJudged(t *testing.T) {
	secret := func(w *world) write {
		return func(tx *Tx) error { return only(tx.AddCredential(Credential{Kind: Secret, Account: ID(w.ref("ci"))})) }
	}
	writerAccount := func(w *world) {
		w.must(w.subject(ServiceAccount, "acme", "ci"), w.subject(Group, "acme", "writers"), w.bind("acme/prod", "writers", "2", ""), w.join("writers", "ci"))
	}
	for name, attempt := range map[string]func(w *world) write{
		"a new member":     func(w *world) write { return w.member("acme", "eve", "Editor") },
		"a changed member": func(w *world) write { return w.member("acme", "hr", "Editor") },
		"a binding":        func(w *world) write { return w.bind("acme/prod", "ada", "StackAdmin", "") },
		"what the subject already holds another way": func(w *world) write {
			return w.must(w.member("acme", "ada", "Editor")).bind("acme/prod", "ada", "StackAdmin", "")
		},
		"a member under a default policy": func(w *world) write {
			return w.must(w.defaults("acme/sub", "Editor", ""), w.bind("acme/sub", "hr", "HR", "")).member("acme/sub", "eve", "NoAccess")
		},
		"a member under a default stack policy": func(w *world) write {
			return w.must(w.defaults("acme/sub", "", "2"), w.bind("acme/sub", "hr", "HR", "")).member("acme/sub", "eve", "NoAccess")
		},
		"a default policy": func(w *world) write { return w.defaults("acme", "Editor", "") },
		"a default stack policy, held on today's stacks only": func(w *world) write {
			return w.must(w.member("acme/prod", "hr", "2"), w.member("acme/dev", "hr", "2")).defaults("acme", "", "2")
		},
		"a scope of a bound policy": func(w *world) write { return w.addScope("Basic", "stack:Write") },
		"a scope of a policy that is bound below": func(w *world) write {
			return w.must(w.bind("acme/sub", "ada", "Basic", "")).addScope("Basic", "organization:Read")
		},
		"a scope of a default": func(w *world) write {
			return w.must(w.policy("acme", "Floor", ""), w.defaults("acme/sub", "Floor", "")).addScope("Floor", "stack:Read")
		},
		"a place in a group": func(w *world) write { writerAccount(w); return w.join("writers", "hr") },
		"a secret":           func(w *world) write { writerAccount(w); return secret(w) },
		"a token": func(w *world) write {
			writerAccount(w)
			return func(tx *Tx) error { return only(tx.Impersonate(ID(w.ref("ci")))) }
		},
		"a tag": func(w *world) write { return w.must(w.bind("system", "eve", "Operator", "tag x")).tag("acme", "x") },
		"a move": func(w *world) write {
			return w.must(w.bind("acme/web", "hr", "Editor", "")).move("acme/prod", "acme/web")
		},
		"a move under other defaults": func(w *world) write {
			return w.must(w.member("rival", "hr", "NoAccess"), w.defaults("rival", "", "2"), w.policy("rival", "Maker", "organization:CreateStack"),
				w.bind("acme", "hr", "Guest", ""), w.subject(Group, "rival", "makers"), w.join("makers", "hr"), w.bind("rival", "makers", "Maker", "")).move("acme/prod", "rival")
		},
		"a move that reaches later sub-organizations": func(w *world) write {
			return w.must(w.bind("acme/sub/low", "hr", "Owner", ""), w.node(KindOrganization, "acme/new"), w.bind("acme/new", "hr", "Owner", "self_and_descendants")).move("acme/sub/low", "acme/new")
		},
		"an invitation": func(w *world) write { return w.invite("acme", "eve", "Editor") },
		"an invitation under defaults": func(w *world) write {
			return w.must(w.defaults("acme/sub", "Editor", ""), w.bind("acme/sub", "hr", "HR", "")).invite("acme/sub", "eve", "NoAccess")
		},
		"a move under another default policy": func(w *world) write {
			return w.must(w.defaults("acme/sub", "Editor", ""), w.bind("acme/sub", "hr", "HR", "")).move("acme/prod", "acme/sub")
		},
		"a wider reach": func(w *world) write {
			w.must(w.bind("acme", "ada", "Guest", ""))
			read, _ := w.Scope("organization:Read")
			id := w.Grants(w.Subject(w.ref("ada")).ID, read, w.id("acme"))[0].BindingID
			return func(tx *Tx) error { return only(tx.Rebind(id, BindingInput{Policy: "Guest", Reach: Descendants})) }
		},
		"an invitation's stack": func(w *world) write { return w.invite("acme", "eve", "Guest", "acme/prod", "2") },
		"later sub-organizations": func(w *world) write {
			return w.must(w.bind("acme/sub", "hr", "HR", ""), w.bind("acme/sub/low", "hr", "HR", "")).bind("acme", "ada", "Guest", "self_and_descendants")
		},
		"a tag that nothing carries yet": func(w *world) write { return w.bind("acme", "ada", "Guest", "tag x") },
		"all, with top_level": func(w *world) write {
			return w.must(w.bind("system", "hr", "Operator", "self"), w.bind("system", "hr", "Operator", "top_level")).bind("system", "ada", "Guest", "all")
		},
		"a wildcard, with each of its scopes": func(w *world) write {
			reader, _ := catalog.FindPolicy("Reader")
			for _, scope := range catalog.Builtin.Concrete(reader.Scopes) {
				w.must(w.addScope("HR", scope))
			}
			return w.member("acme", "ada", "Reader")
		},
		"a product's policy": func(w *world) write {
			w.must(product(catalog.Write), w.bind("acme", "ada", "pg.reader", ""), w.bind("system", "hr", "Operator", "self"))
			return product(catalog.Write, "pg.create")
		},
		"a scope's class": func(w *world) write {
			w.must(product(catalog.Write), w.bind("system", "hr", "Operator", "self"))
			return product(catalog.Read)
		},
		"a roster": func(w *world) write {
			return func(tx *Tx) error {
				return only(tx.SetRoster("acme/prod", RosterInput{Manager: "m", Members: map[string]string{w.ref("ada"): "StackAdmin"}}))
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := withHR(t)
			do := attempt(w)
			w.refuses("hr", do, refuse.Forbidden, escalates)
			w.must(do) // so the refusal came from the caller's rights alone
		})
	}
}

func TestWhatTheCallerHoldsCanBeGiven(t *testing.T) {
	w := withHR(t)
	w.as("hr", w.member("acme", "bob", "Basic"), w.addScope("Basic", "organization:Read"), w.tag("acme", "harmless"), w.defaults("acme", "Guest", "Basic"), w.move("acme/prod", "acme/web"))
	w.expect("bob", "acme/web/prod", "stack:Read organization:Read")
}

func TestARefusalListsTheMissingScopes(t *testing.T) {
	w := withHR(t)
	w.refuses("hr", w.member("acme", "ada", "User"), refuse.Forbidden, "they lack environment:Create on acme.")
}

func TestAnInvitationIsJudgedAgainWhenAccepted(t *testing.T) {
	w := withHR(t)
	w.must(w.bind("acme", "hr", "Editor", "")).as("hr", w.invite("acme", "eve", "Guest", "acme/prod", "StackGuest"))
	w.refuses("ada", w.accept, refuse.NotFound, "invited address")
	editor := w.Grants(w.Subject(w.ref("hr")).ID, catalog.MustScope("stack:Write"), w.id("acme"))[0].BindingID
	w.must(func(tx *Tx) error { return tx.Unbind(editor) }, w.member("acme", "hr", "Guest")).refuses("eve", w.accept, refuse.Forbidden, "no longer invite")
	w.must(w.member("acme", "hr", "HR")).refuses("eve", w.accept, refuse.Forbidden, escalates)
	w.must(w.bind("acme", "hr", "Editor", "")).as("eve", w.accept).expect("eve", "acme/prod", "stack:Read organization:Read")
	w.must(w.leave("acme", "eve")).refuses("eve", w.accept, refuse.Conflict, "answered")
}

func TestAnExpiredInvitationCannotBeAccepted(t *testing.T) {
	w := acme(t)
	w.must(w.invite("acme", "eve", "Guest"))
	if err := w.accept(Begin(w.State, w.Subject(w.ref("eve")).ID, now+Time(DefaultInvitationLife.Seconds()))); refuse.CodeOf(err) != refuse.Conflict {
		t.Errorf("got %v", err)
	}
}

func TestACreatorIsBoundOnlyIfTheyCouldNotRead(t *testing.T) {
	w := acme(t)
	w.must(w.member("acme", "owner", "Owner"), w.member("acme", "reseller", "Reseller"), w.bind("system", "eve", "Operator", "tag x"))
	w.as("owner", w.node(KindOrganization, "acme/a"), w.node(KindEnvironment, "acme/e")).expect("owner", "acme/a", "organization:Delete !pricing:Manage")
	w.as("reseller", w.node(KindOrganization, "acme/b"))
	for who, want := range map[string]int{"owner": 2, "reseller": 1} {
		if grants := w.GrantsOf(w.Subject(w.ref(who)).ID); len(grants) != want {
			t.Errorf("%s has %v", who, grants)
		}
	}
	w.refuses("owner", w.node(KindOrganization, "acme/c", "x"), refuse.Forbidden, escalates)
}
