package admin_test

import (
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

func (w *world) bindUntil(at, subject, policy string, end Time) write {
	return func(tx *Tx) error {
		b, err := tx.Bind(BindingInput{Node: w.id(at), Subject: w.ref(subject), Policy: policy, ExpiresAt: end})
		return w.remember("binding", b, err)
	}
}

func (w *world) entitle(at, policy, eligible string, approvers ...string) write {
	return func(tx *Tx) error {
		in := EntitlementInput{Node: w.id(at), Name: "incident", Policy: w.policyRef(policy), Eligible: []string{w.ref(eligible)}, MaxDuration: 7200}
		for _, name := range approvers {
			in.Approvers = append(in.Approvers, w.ref(name))
		}
		e, err := tx.CreateEntitlement(in)
		return w.remember("entitlement", e, err)
	}
}

func (w *world) ask(at string, duration Seconds, reason string) write {
	return func(tx *Tx) error {
		r, err := tx.Ask(RequestInput{Node: at, Entitlement: "incident", Duration: duration, Reason: reason})
		return w.remember("request", r, err)
	}
}

func (w *world) answer(how func(*Tx, ID, Answer) (*Request, error), duration Seconds) write {
	return func(tx *Tx) error { return only(how(tx, ID(w.names["request"]), Answer{Duration: duration})) }
}

// onCall lets the group dev, with ada, ask sam for prod.
func onCall(t *testing.T) *world {
	w := acme(t)
	return w.must(w.member("acme", "ada", "NoAccess"), w.member("acme", "sam", "NoAccess"), w.member("acme", "eve", "Guest"),
		w.subject(Group, "acme", "dev"), w.join("dev", "ada"), w.entitle("acme/prod", "StackAdmin", "dev", "sam", "ada"))
}

func TestARequestsClockStartsAtApproval(t *testing.T) {
	w := onCall(t)
	w.as("ada", w.ask("acme/prod", 7200, "ledger is down")).expect("ada", "acme/prod", "!stack:Write")
	w.SetTime(now + 10_000)
	w.refuses("sam", w.answer((*Tx).Approve, 7201), refuse.Invalid, "only shorten")
	w.as("sam", w.answer((*Tx).Approve, 600))
	w.SetTime(now + 10_599)
	w.expect("ada", "acme/prod", "stack:Write")
	w.SetTime(now + 10_600)
	w.expect("ada", "acme/prod", "!stack:Write")
	w.as("ada", w.ask("acme/prod", 60, "again"))
	w.SetTime(now + 10_600 + 24*3600)
	w.refuses("sam", w.answer((*Tx).Approve, 0), refuse.Conflict, "lapsed")
}

func TestBadRequestsAndAnswersAreRefused(t *testing.T) {
	w := onCall(t)
	w.refuses("ada", w.ask("acme/prod", 7201, "r"), refuse.Invalid, "maximum of 2h")
	w.refuses("ada", w.ask("acme/prod", 60, " "), refuse.Invalid, "reason is empty")
	w.refuses("ada", w.ask("acme/dev", 60, "r"), refuse.Forbidden, "incident on acme/prod")
	w.refuses("eve", w.ask("acme/prod", 60, "r"), refuse.Forbidden, "eligible for no")
	w.as("ada", w.ask("acme/prod", 60, "r"))
	w.refuses("ada", w.ask("acme/prod", 60, "r"), refuse.Conflict, "open request")
	w.refuses("ada", w.answer((*Tx).Approve, 0), refuse.Forbidden, "their own")
	w.refuses("operator", w.answer((*Tx).Approve, 0), refuse.Forbidden, "approvers")
	w.refuses("eve", w.answer((*Tx).End, 0), refuse.NotFound, "no open request")
	suspend := func(who string) write { return func(tx *Tx) error { return only(tx.Suspend("acme", w.ref(who))) } }
	w.must(suspend("ada")).refuses("sam", w.answer((*Tx).Approve, 0), refuse.Conflict, "suspended")
	w.must(suspend("sam")).refuses("sam", w.answer((*Tx).Approve, 0), refuse.NotFound, "no open request")
	w.refuses("ada", w.ask("acme/prod", 60, "r"), refuse.Forbidden, "suspended")
}

func TestARequestEndsWithWhatItRestsOn(t *testing.T) {
	for name, cause := range map[string]func(*world){
		"the holder":     func(w *world) { w.as("ada", w.answer((*Tx).End, 0)) },
		"an approver":    func(w *world) { w.as("sam", w.answer((*Tx).End, 0)) },
		"an unbinder":    func(w *world) { w.must(w.answer((*Tx).End, 0)) },
		"the membership": func(w *world) { w.must(w.leave("acme", "ada"), w.member("acme", "ada", "NoAccess")) },
		"the group place": func(w *world) {
			w.must(func(tx *Tx) error { return tx.RemoveFromGroup(ID(w.ref("dev")), w.ref("ada")) })
		},
		"the group":       func(w *world) { w.must(func(tx *Tx) error { return tx.DeleteSubject(Group, ID(w.ref("dev"))) }) },
		"the entitlement": func(w *world) { w.must(func(tx *Tx) error { return tx.DeleteEntitlement(ID(w.names["entitlement"])) }) },
	} {
		t.Run(name, func(t *testing.T) {
			w := onCall(t)
			w.as("ada", w.ask("acme/prod", 60, "r")).as("sam", w.answer((*Tx).Approve, 0)).expect("ada", "acme/prod", "stack:Write")
			cause(w)
			if w.expect("ada", "acme/prod", "!stack:Write"); w.Request(ID(w.names["request"])) != nil {
				t.Error("the finished request is still in memory")
			}
		})
	}
}

func TestWhatIsHeldForAWhileCanBeGivenOnlyThatLong(t *testing.T) {
	w := onCall(t)
	w.must(w.bindUntil("acme", "eve", "Owner", now+100), w.subject(ServiceAccount, "acme", "ci"), w.bind("acme", "ci", "Editor", ""),
		w.policy("acme", "P", ""), w.bind("acme", "sam", "P", ""))
	own := ID(w.names["binding"])
	for _, forGood := range []write{
		w.bind("acme", "eve", "Editor", ""), w.bindUntil("acme", "sam", "Editor", now+101), w.member("acme", "eve", "Editor"),
		w.join("dev", "eve"), w.invite("acme", "new", "Editor"), w.entitle("acme", "Editor", "eve"), w.addScope("P", "stack:Write"),
		w.defaults("acme", "Editor", ""),
		func(tx *Tx) error { return only(tx.AddCredential(Credential{Kind: Secret, Account: ID(w.ref("ci"))})) },
		func(tx *Tx) error {
			return only(tx.Rebind(own, BindingInput{Policy: "Owner", Permanent: true}))
		},
	} {
		w.refuses("eve", forGood, refuse.Forbidden, "for longer than they hold it")
	}
	w.as("eve", w.bindUntil("acme", "sam", "Editor", now+100))
}

func TestWhatARequestGivesCanBeGivenToNobody(t *testing.T) {
	w := onCall(t)
	w.must(w.entitle("acme", "Owner", "eve")).as("eve", w.ask("acme", 7200, "r"))
	w.refuses("eve", w.bindUntil("acme", "sam", "Editor", now+1), refuse.Forbidden, "by a request")
	w.as("eve", w.node(KindOrganization, "acme/mine")).expect("eve", "acme/mine", "organization:Delete")
	w.refuses("eve", w.member("acme/mine", "eve", "Owner"), refuse.Forbidden, "by a request")
	w.as("eve", w.answer((*Tx).End, 0)).expect("eve", "acme/mine", "!organization:Read")
}

func TestACreatorsBindingEndsWithTheHoldThatAllowedIt(t *testing.T) {
	w := onCall(t)
	w.must(w.bindUntil("acme", "eve", "Owner", now+100)).as("eve", w.node(KindOrganization, "acme/mine"))
	w.expect("eve", "acme/mine", "organization:Delete")
	w.SetTime(now + 100)
	w.expect("eve", "acme/mine", "!organization:Read")
}

func TestOnlyAGuardrailsManagerMayUseItsException(t *testing.T) {
	w := acme(t)
	guard := func(at string, except bool) write {
		rule := GuardrailRule{Scope: "stack:Write", Never: []string{w.ref("ada")}, ExceptApproved: except}
		return func(tx *Tx) error {
			return only(tx.CreateGuardrail(GuardrailInput{Node: w.id(at), Name: "g", GuardrailRule: rule}))
		}
	}
	w.must(w.member("acme", "ada", "NoAccess"), w.member("acme", "own", "Owner"), guard("acme/dev", false), guard("acme/prod", true))
	w.refuses("operator", w.entitle("acme/dev", "StackAdmin", "ada", "own"), refuse.Guardrail, "by asking for StackAdmin on acme/dev")
	w.refuses("operator", w.entitle("acme/prod", "StackAdmin", "ada"), refuse.Guardrail, "without approval")
	w.refuses("own", w.entitle("acme/prod", "StackAdmin", "ada", "own"), refuse.Forbidden, "guardrail:Manage")
	w.must(w.entitle("acme/prod", "StackAdmin", "ada", "own")).as("ada", w.ask("acme/prod", 60, "r")).as("own", w.answer((*Tx).Approve, 0))
	w.expect("ada", "acme/prod", "stack:Write")
}
