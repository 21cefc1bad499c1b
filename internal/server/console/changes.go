package console

import (
	"crypto/rand"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/phrase"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// Every change takes the same three steps: a form, its effect, and a confirmation that carries a digest of that effect.

// action is one kind of change.
type action struct {
	// describe gives the page its title, and returns the fields to fill in. It names only what the visitor may read.
	describe func(*scene) ([]field, error)
	// do calls an operation, and returns what else the visitor should know.
	do            func(*visit, *admin.Tx) (notes []string, err error)
	confirm, done string
	takesAway     bool
}

// The parameters that all actions share.
const (
	backParameter   = "back"
	reviewParameter = "review"
	effectParameter = "effect"
	onceParameter   = "once"
	doneParameter   = "done"
)

func (v *visit) action() (action, error) {
	a, known := actions[v.Path("action")]
	if !known {
		return a, errNoPage
	}
	return a, nil
}

// back is the page that the change was started on. Whatever the parameter says, it is a page of the console.
func (v *visit) back(query ...string) string {
	from, err := url.Parse(v.get(backParameter))
	if err != nil || strings.ContainsAny(from.Path, `.\`) || strings.HasPrefix(from.Path, "/") {
		from = &url.URL{}
	}
	for name, values := range from.Query() {
		query = slices.Insert(query, 0, name, values[0])
	}
	return v.to(from.EscapedPath(), query...)
}

func showChange(v *visit) error { return v.showChange() }

func (v *visit) showChange(notices ...notice) error {
	a, err := v.action()
	if err != nil {
		return err
	}
	return showing(func(s *scene) error {
		fields, err := a.describe(s)
		if err != nil {
			return err
		}
		s.Notices = notices
		s.Change = &change{Back: s.back(), Danger: a.takesAway, Form: s.formOf(fields)}
		if s.Change.Form != nil && !s.form.Has(reviewParameter) {
			return nil
		}
		return s.noting(s.preview(a))
	})(v)
}

// formOf fills the fields with what was typed, and carries the other parameters along. It is nil if there is nothing to type.
func (s *scene) formOf(fields []field) *form {
	if len(fields) == 0 {
		return nil
	}
	shown := map[string]bool{effectParameter: true, onceParameter: true, reviewParameter: true}
	for i, f := range fields {
		shown[f.Name] = true
		if s.form.Has(f.Name) {
			fields[i].Value = s.get(f.Name)
		}
	}
	fields = slices.Concat(fields, s.carried(shown), []field{{Kind: hiddenField, Name: reviewParameter, Value: "1"}})
	return &form{Action: s.to("changes/" + s.Path("action")), Submit: "Show the effect", Fields: fields}
}

func (v *visit) carried(except map[string]bool) (all []field) {
	for _, name := range slices.Sorted(maps.Keys(v.form)) {
		for _, value := range v.form[name] {
			if !except[name] {
				all = append(all, field{Kind: hiddenField, Name: name, Value: value})
			}
		}
	}
	return all
}

// preview plans the write, and stores nothing of it.
func (s *scene) preview(a action) error {
	tx := s.view.Fork().Begin()
	notes, err := a.do(s.visit, tx)
	if err != nil {
		return err
	}
	sight, err := tx.Foresee()
	if err != nil {
		return err
	}
	outcome := outcomeOf(sight)
	s.Change.Effect = outcome.describe(notes)
	s.Notices = append(s.Notices, outcome.warnings(tx.Preview())...)
	if sight.Refusal != nil {
		return nil
	}
	fields := append(
		s.carried(map[string]bool{effectParameter: true, onceParameter: true}),
		field{Kind: hiddenField, Name: effectParameter, Value: outcome.digest()},
		field{Kind: hiddenField, Name: onceParameter, Value: rand.Text()},
	)
	s.Change.Confirm = &form{Action: s.to("changes/" + s.Path("action")), Submit: a.confirm, Fields: fields}
	return nil
}

var (
	errOtherEffect = refuse.With(refuse.Conflict, "access changed meanwhile, so the effect is no longer the one that was shown")
	errNotText     = refuse.With(refuse.Invalid, "the form holds a NUL byte or is not UTF-8; send plain text")
)

func makeChange(v *visit) error {
	a, err := v.action()
	if err != nil {
		return err
	}
	if text, _ := url.QueryUnescape(string(v.Body)); !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		return errNotText
	}
	request := service.Request{
		Caller:         v.Caller,
		Operation:      "POST " + v.Request.URL.Path,
		IdempotencyKey: v.get(onceParameter),
		Body:           v.Body,
	}
	confirmed := func(tx *admin.Tx) (api.None, error) { return api.None{}, v.confirm(a, tx) }
	_, err = service.Write(v.Request.Context(), v.Ledger, request, confirmed, service.AsIs)
	if err == nil {
		return v.Redirect(v.back(doneParameter, v.Path("action")))
	}
	if v.Status = route.StatusOf(err); v.Status == 0 || v.Status == http.StatusUnauthorized {
		return err
	}
	v.form.Set(reviewParameter, "1")
	told := notice{Tone: warn, Title: "Nothing was changed."}
	if errors.Is(err, errOtherEffect) {
		told.Lines = []string{phrase.Sentence(err.Error()), "Check the new effect, and confirm again."}
	}
	return v.showChange(told)
}

// confirm plans the write on the state that it will change, and refuses it unless its effect is what was shown.
func (v *visit) confirm(a action, tx *admin.Tx) error {
	if _, err := a.do(v, tx); err != nil {
		return err
	}
	sight, err := tx.Foresee()
	switch {
	case err != nil:
		return err
	case sight.Refusal != nil:
		return sight.Refusal
	case outcomeOf(sight).digest() != v.get(effectParameter):
		return errOtherEffect
	}
	return nil
}
