package cli_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestAReviewOfOneLineFetchesLittleAndSaysTheSame(t *testing.T) {
	t.Parallel()
	var whole atomic.Int32
	var ignoresFocus atomic.Bool
	s := Start(t, Options{Wrap: func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if strings.HasSuffix(r.URL.Path, "/snapshot") && (r.URL.RawQuery == "" || ignoresFocus.Load()) {
				r.URL.RawQuery = ""
				whole.Add(1)
			}
			next.ServeHTTP(w, r)
		})
	}})
	config := example("quickstart", "main.tf")
	w := s.Workspace().Write("main.tf", config).Write("on-call.tf", example("on-call", "on-call.tf"))
	w.Apply()
	s.Make(access.KindOrganization, "acme/sub")
	s.Add("acme", "outsider@example.com", "Reader")
	for name, rule := range map[string]access.GuardrailRule{
		"few": {Scope: "stack:Read", AtMost: new(5)}, "some": {Scope: "organization:Read", AtLeast: new(4)}, "broken": {Scope: "usage:Read", Never: []string{"out*@example.com"}},
	} {
		Must(s.CreateGuardrail(t.Context(), admin.GuardrailInput{Node: s.ID("acme"), Name: name, GuardrailRule: rule}))
	}
	for _, c := range []struct {
		old, new, says string
		wholeFetches   int32
	}{
		{`policy   = "StackAdmin"`, `policy   = "StackGuest"`, "1 loses access", 0},
		{`, "cy@example.com"`, ``, "could no longer obtain", 0},
		{`policy  = membership_policy.developer.id`, `policy = "Reader"`, "2 gain access", 0},
		{`policy          = "Guest"`, `policy = "Editor"`, "only_sre_writes_prod", 1},
		{`name      = "dev"`, `name = "test"`, "nobody gains", 1},
	} {
		w.Write("main.tf", strings.Replace(config, c.old, c.new, 1)).Plan()
		whole.Store(0)
		focused := w.Try(Binary(), "review", "plan.json")
		if Contains(t, focused.Stdout, c.says, "outsider@example.com holds"); whole.Load() != c.wholeFetches {
			t.Errorf("%s: %d whole snapshots", c.says, whole.Load())
		}
		ignoresFocus.Store(true)
		if wanted := w.Try(Binary(), "review", "plan.json"); focused != wanted {
			t.Errorf("%s\nbut on a whole snapshot:\n%s", focused.All(), wanted.All())
		}
		ignoresFocus.Store(false)
	}
	Contains(t, s.Expect(200, "GET /snapshot?aboutSubject=ada@sre.example.com", "").Body, "ada@sre.example.com")
}
