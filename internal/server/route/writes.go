package route

import (
	"net/http"
	"reflect"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// Writer plans a write from a request's body.
type Writer[In, T any] = func(*Call, *admin.Tx, In) (T, error)

// Write is a route that changes something, or with dryRun=true says whether it could.
func Write[In, T, Out any](pattern, summary string, status int, do Writer[In, T], present Presenter[T, Out]) Route {
	r := Route{Pattern: Under(pattern), Summary: summary, Status: status, In: reflect.TypeFor[In](), Query: []string{"dryRun"}}
	if reflect.TypeFor[Out]() != reflect.TypeFor[api.None]() {
		r.Out = reflect.TypeFor[api.Data[Out]]()
	}
	r.Serve = func(c *Call) error {
		in, err := Decode[In, Out](c.Body)
		if err != nil {
			return err
		}
		operation := func(tx *admin.Tx) (T, error) { return do(c, tx, in) }
		if c.Flag("dryRun") {
			return dryRun(c, operation)
		}
		out, err := service.Write(c.Request.Context(), c.Ledger, c.AsWrite(), operation, present)
		if err != nil {
			return err
		}
		if r.Out == nil {
			c.Status = status
			c.Writer.WriteHeader(status)
			return nil
		}
		return Reply(c, status, api.Data[Out]{Data: out})
	}
	return r
}

func dryRun[T any](c *Call, operation func(*admin.Tx) (T, error)) error {
	preview, err := service.DryRun(c.Ledger, c.Caller, operation)
	if err != nil {
		return err
	}
	return Reply(c, http.StatusOK, api.Data[admin.Preview]{Data: preview})
}

// Act is a write that answers with no body.
func Act[In any](pattern, summary string, status int, do func(*Call, *admin.Tx, In) error) Route {
	bare := func(c *Call, tx *admin.Tx, in In) (api.None, error) { return api.None{}, do(c, tx, in) }
	return Write(pattern, summary, status, bare, service.AsIs)
}

// Remove is a DELETE.
func Remove(path, summary string, do func(*Call, *admin.Tx) error) Route {
	bodiless := func(c *Call, tx *admin.Tx, _ api.None) error { return do(c, tx) }
	return Act("DELETE "+path, summary, http.StatusNoContent, bodiless)
}

// Only drops a result.
func Only[T any](_ T, err error) error { return err }
