package service

import (
	"context"
	"encoding/json"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// Ledger is where reads and writes run: a Service, or the copy in memory on which a review rehearses an apply.
type Ledger interface {
	View(Caller, func(*admin.View) error) error
	// Glance is View for a question whose cost does not grow with the state.
	Glance(Caller, func(*admin.View) error) error
	Commit(context.Context, Request, Operation) error
}

// Operation is one write, whatever the type of its result.
type Operation interface {
	// Plan collects the changes, and keeps the result.
	Plan(*admin.Tx) error
	// Result encodes the result, and Recall takes an earlier one in its place.
	Result() []byte
	Recall([]byte) error
	// Present turns the result into the answer, on the state that the write leaves.
	Present(*admin.View)
}

type operation[T, Out any] struct {
	do      func(*admin.Tx) (T, error)
	present func(*admin.View, T) Out
	result  T
	out     Out
}

func (o *operation[T, Out]) Plan(tx *admin.Tx) (err error) {
	o.result, err = o.do(tx)
	return err
}

func (o *operation[T, Out]) Result() []byte             { return encode(o.result) }
func (o *operation[T, Out]) Recall(result []byte) error { return json.Unmarshal(result, &o.result) }
func (o *operation[T, Out]) Present(v *admin.View)      { o.out = o.present(v, o.result) }

// Read runs do on the caller's view.
func Read[T any](l Ledger, caller Caller, do func(*admin.View) (T, error)) (result T, err error) {
	err = l.View(caller, func(v *admin.View) (err error) {
		result, err = do(v)
		return err
	})
	return result, err
}

// Write runs one operation as one transaction, and presents its result on the state that it leaves.
func Write[T, Out any](
	ctx context.Context,
	l Ledger,
	r Request,
	do func(*admin.Tx) (T, error),
	present func(*admin.View, T) Out,
) (Out, error) {
	op := &operation[T, Out]{do: do, present: present}
	err := l.Commit(ctx, r, op)
	return op.out, err
}

// DryRun checks a write as Write would, and changes and logs nothing.
func DryRun[T any](l Ledger, caller Caller, do func(*admin.Tx) (T, error)) (admin.Preview, error) {
	return Read(l, caller, func(v *admin.View) (admin.Preview, error) {
		tx := v.Begin()
		_, err := do(tx)
		if err == nil {
			_, err = tx.Changes()
		}
		if err != nil {
			return admin.Preview{}, err
		}
		return tx.Preview(), nil
	})
}

// AsIs presents a result unchanged.
func AsIs[T any](_ *admin.View, result T) T { return result }

// act is a Write that has no result.
func (s *Service) act(ctx context.Context, r Request, do func(*admin.Tx) error) error {
	_, err := Write(ctx, s, r, func(tx *admin.Tx) (api.None, error) { return api.None{}, do(tx) }, AsIs)
	return err
}
