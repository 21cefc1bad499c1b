package admin_test

import (
	"testing"

	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

func (w *world) suspend(org, user string) write {
	return func(tx *Tx) error { return only(tx.Suspend(string(w.id(org)), w.ref(user))) }
}

func (w *world) resume(org, user string) write {
	return func(tx *Tx) error { return tx.Resume(string(w.id(org)), w.ref(user)) }
}

func withSubOrganization(t *testing.T) *world {
	w := newWorld(t)
	return w.must(w.node(KindOrganization, "top"), w.node(KindOrganization, "top/sub"), w.node(KindStack, "top/prod"),
		w.member("top", "admin", "IAMMemberAdmin"), w.member("top", "bob", "NoAccess"))
}

func TestSuspendingNeedsTheRightWhereverItTakesSomethingAway(t *testing.T) {
	w := withSubOrganization(t)
	w.refuses("bob", w.suspend("top", "admin"), refuse.Forbidden, "iam.member.remove")
	w.must(w.member("top/sub", "bob", "Guest"))
	w.refuses("admin", w.suspend("top", "bob"), refuse.Forbidden, "take access away in")
	w.refuses("operator", w.suspend("top", "operator"), refuse.Invalid, "not an e-mail address")
	w.must(w.leave("top/sub", "bob")).as("admin", w.suspend("top", "bob"))
}

func TestWhatALiftedSuspensionBringsBackIsJudged(t *testing.T) {
	w := withSubOrganization(t)
	w.must(w.member("top/prod", "bob", "StackAdmin")).as("admin", w.suspend("top", "bob"))
	w.refuses("admin", w.resume("top", "bob"), refuse.Forbidden, "stack:Write")
	w.refuses("bob", w.resume("top", "bob"), refuse.Forbidden, "may not")
	w.refuses("operator", w.resume("top/sub", "bob"), refuse.NotFound, "suspended in top, not in top/sub")

	w.must(w.node(KindOrganization, "away"), w.member("away", "bob", "NoAccess"))
	for _, org := range []string{"top", "away"} {
		w.must(w.policy(org, "mover of "+org, "organization:UpdateStack organization:CreateStack organization:DeleteStack"),
			w.member(org, "mover", "mover of "+org))
	}
	w.refuses("mover", w.move("top/prod", "away"), refuse.Forbidden, "stack:Write")
	w.must(w.resume("top", "bob")).as("mover", w.move("top/prod", "away"))
}
