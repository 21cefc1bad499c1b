package native

import (
	"cmp"
	"net/http"
	"reflect"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func (s Server) tokenRoute() route.Route {
	return route.Route{
		Pattern: route.Under("POST /service-accounts/{service_account}/tokens"),
		Summary: "Make a token for a service account",
		Status:  http.StatusCreated,
		In:      reflect.TypeFor[api.TokenInput](),
		Out:     reflect.TypeFor[api.Data[api.Token]](),
		Serve:   s.delegate,
	}
}

// delegate makes a token that ends as soon as its maker's account or credential does.
func (s Server) delegate(c *route.Call) error {
	in, err := route.Decode[api.TokenInput, api.None](c.Body)
	ttl := cmp.Or(time.Duration(min(max(in.TTL, -1), 1<<31))*time.Second, auth.DefaultTTL)
	if err = cmp.Or(err, auth.CheckTTL(ttl)); err != nil {
		return err
	}
	request := c.AsWrite()
	request.Event = "tokens.issued"
	request.IdempotencyKey = "" // each token is authorized afresh
	account, err := service.Write(c.Request.Context(), c.Ledger, request, func(tx *admin.Tx) (*access.Subject, error) {
		if c.Caller.Delegated {
			return nil, refuse.With(
				refuse.Forbidden,
				"a token made by another caller cannot make tokens; sign in with a credential of the account",
			)
		}
		return tx.Impersonate(c.ID("service_account"))
	}, service.AsIs)
	if err != nil {
		return err
	}
	who := service.IdentityOf(account, append([]access.ID{c.Caller.Subject}, c.Caller.Needs...)...)
	who.Delegated = true
	who.Rotation = c.Caller.Rotation
	token, err := s.Service.Keys().Sign(who, c.Issuer(), time.Now(), ttl)
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusCreated, api.Data[api.Token]{Data: token})
}
