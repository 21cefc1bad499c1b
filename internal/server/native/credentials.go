package native

import (
	"net/http"
	"slices"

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
		secret, err := hashed(in)
		if err != nil {
			return nil, err
		}
		secret.Account = credential.Account
		credential = secret
	case access.FederatedIdentity:
		if s.Issuers != nil && !slices.Contains(s.Issuers, in.Issuer) {
			return nil, &refuse.Error{
				Code:    refuse.Invalid,
				Field:   "issuer",
				Message: "the server does not trust this issuer; have it started with --trusted-issuer set to exactly this URL",
			}
		}
		credential.Issuer = in.Issuer
		credential.Audience = in.Audience
		credential.Claims = in.Claims
	default:
		return nil, refuse.With(refuse.Invalid, "kind must be %q or %q", access.Secret, access.FederatedIdentity)
	}
	return tx.AddCredential(credential)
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
		route.Write(
			"POST "+account+"/credentials",
			"Add a secret or a federated identity",
			http.StatusCreated,
			s.addCredential,
			service.AsIs,
		),
		route.Get(one, "Read a credential", readCredential, service.AsIs),
		route.Write("PUT "+one, "Replace a secret in one step", http.StatusOK, rotateSecret, service.AsIs),
		route.Remove(one, "Delete a credential", deleteCredential),
	}
}

func hashed(in api.CredentialInput) (access.Credential, error) {
	hash, err := auth.HashSecret(in.Secret)
	return access.Credential{Kind: access.Secret, Hash: hash, Version: in.Version, ExpiresAt: in.ExpiresAt}, err
}

func rotateSecret(c *route.Call, tx *admin.Tx, in api.CredentialInput) (*access.Credential, error) {
	return tx.RotateSecret(c.ID("credential"), func() (access.Credential, error) { return hashed(in) })
}
