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

func (s Server) addCredential(c *route.Call, tx *admin.Tx, in api.CredentialInput) (*access.Credential, error) {
	credential := access.Credential{Kind: in.Kind, Account: c.ID("service_account")}
	if err := tx.MayChangeAccount(credential.Account); err != nil { // before the costly hash
		return nil, err
	}
	switch in.Kind {
	case access.Secret:
		hash, err := auth.HashSecret(in.Secret)
		if err != nil {
			return nil, err
		}
		credential.Hash, credential.Version, credential.ExpiresAt = hash, in.Version, in.ExpiresAt
	case access.FederatedIdentity:
		if !s.Trusts(in.Issuer) {
			return nil, &refuse.Error{Code: refuse.Invalid, Field: "issuer", Message: "the server does not trust this issuer; have it started with --trusted-issuer set to exactly this URL"}
		}
		credential.Issuer, credential.Audience, credential.Claims = in.Issuer, in.Audience, in.Claims
	default:
		return nil, refuse.With(refuse.Invalid, "kind must be %q or %q", access.Secret, access.FederatedIdentity)
	}
	return tx.AddCredential(credential)
}

// delegate makes a token that ends as soon as its maker's account or credential does.
func (s Server) delegate(c *route.Call) error {
	in, err := route.Decode[api.TokenInput, api.None](c.Body)
	ttl := cmp.Or(time.Duration(min(max(in.TTL, -1), 1<<31))*time.Second, auth.DefaultTTL)
	if err = cmp.Or(err, auth.CheckTTL(ttl)); err != nil {
		return err
	}
	request := c.AsWrite()
	request.Event, request.IdempotencyKey = "tokens.issued", "" // each token is authorized afresh
	account, err := service.Write(c.Request.Context(), c.Ledger, request, func(tx *admin.Tx) (*access.Subject, error) {
		if c.Caller.Delegated {
			return nil, refuse.With(refuse.Forbidden, "a token made by another caller cannot make tokens; sign in with a credential of the account")
		}
		return tx.Impersonate(c.ID("service_account"))
	}, service.AsIs)
	if err != nil {
		return err
	}
	who := service.IdentityOf(account, append([]access.ID{c.Caller.Subject}, c.Caller.Needs...)...)
	who.Delegated = true
	token, err := s.Service.Keys().Sign(who, c.Issuer(), time.Now(), ttl)
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusCreated, api.Data[api.Token]{Data: token})
}

func listCredentials(c *route.Call, v *admin.View) ([]*access.Credential, error) {
	return v.Credentials(c.ID("service_account"))
}

func readCredential(c *route.Call, v *admin.View) (*access.Credential, error) {
	return v.Credential(c.ID("credential"))
}

func deleteCredential(c *route.Call, tx *admin.Tx) error {
	return tx.DeleteCredential(c.ID("credential"))
}

func (s Server) credentialRoutes() []route.Route {
	const account, one = "/service-accounts/{service_account}", "/credentials/{credential}"
	return []route.Route{
		route.List(account+"/credentials", "List a service account's credentials", listCredentials, service.AsIs),
		route.Write("POST "+account+"/credentials", "Add a secret or a federated identity", http.StatusCreated, s.addCredential, service.AsIs),
		route.Get(one, "Read a credential", readCredential, service.AsIs),
		route.Remove(one, "Delete a credential", deleteCredential),
		{
			Pattern: route.Under("POST " + account + "/tokens"),
			Summary: "Make a token for a service account",
			Status:  http.StatusCreated,
			In:      reflect.TypeFor[api.TokenInput](),
			Out:     reflect.TypeFor[api.Data[api.Token]](),
			Serve:   s.delegate,
		},
	}
}
