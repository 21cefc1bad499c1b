package formance

import (
	"cmp"
	"net/http"
	"reflect"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// This file serves service accounts as Formance's clients.

type clientSecret struct {
	LastDigits string `json:"lastDigits"`
	Clear      string `json:"clear,omitempty"`
}

type client struct {
	ID          string       `json:"id"`
	Name        string       `json:"name"`
	Description string       `json:"description"`
	Secret      clientSecret `json:"secret"`
	CreatedAt   access.Time  `json:"createdAt"`
	UpdatedAt   access.Time  `json:"updatedAt"`
}

type clientInput struct {
	Name        string `json:"name,omitempty"`
	Description string `json:"description,omitempty"`
}

func presentClient(v *admin.View, u *access.Subject) client {
	out := client{
		ID:          api.ClientIDPrefix + string(u.ID),
		Name:        u.Name,
		Description: u.Description,
		CreatedAt:   u.CreatedAt,
		UpdatedAt:   u.UpdatedAt,
	}
	if _, err := v.Subject(access.ServiceAccount, u.ID); err != nil {
		return out
	}
	for _, credential := range v.State().CredentialsOf(u.ID) {
		out.Secret.LastDigits = cmp.Or(out.Secret.LastDigits, credential.Hint)
	}
	return out
}

// clientAccount returns the service account of the {client} parameter, if it is {org}'s.
func clientAccount(c *route.Call, v *admin.View) (access.ID, error) {
	id := strings.TrimPrefix(c.Path("client"), api.ClientIDPrefix)
	if u := v.State().Subject(id); u == nil || string(u.ID) != id || u.Organization != c.ID("org") {
		return "", refuse.With(refuse.NotFound, "there is no client %q in organization %q; check both ids", c.Path("client"), c.Path("org"))
	}
	return access.ID(id), nil
}

// createClient shows the secret once. A repeat of the request gets the client without it, as only its hash is kept.
func createClient(c *route.Call) error {
	in, err := route.Decode[clientInput, client](c.Body)
	if err != nil {
		return err
	}
	secret := auth.NewSecret()
	made := false
	out, err := service.Write(c.Request.Context(), c.Ledger, c.AsWrite(), func(tx *admin.Tx) (*access.Subject, error) {
		made = true
		hash := func() (string, error) { return auth.HashSecret(secret) }
		name := cmp.Or(in.Name, string(access.NewID("client-")))
		return tx.CreateClient(
			admin.SubjectInput{Organization: c.ID("org"), Name: name, Description: in.Description},
			hash,
			secret[len(secret)-4:],
		)
	}, presentClient)
	if err != nil {
		return err
	}
	if made {
		out.Secret = clientSecret{LastDigits: secret[len(secret)-4:], Clear: secret}
	}
	return route.Reply(c, http.StatusCreated, api.Data[client]{Data: out})
}

func listClients(c *route.Call) (out api.Data[api.Cursor[client]], err error) {
	out.Data.Page, err = route.Listed(c, func(c *route.Call, v *admin.View) ([]*access.Subject, error) {
		return v.Subjects(access.ServiceAccount, c.Path("org"))
	}, presentClient)
	out.Data.PageSize, _ = c.PageSize(len(out.Data.Data))
	out.Data.HasMore = out.Data.Next != ""
	return out, err
}

func clientRoutes() []route.Route {
	const org = "/organizations/{org}"
	return []route.Route{
		route.Plain(route.Under("GET "+org+"/clients"), "List an organization's service accounts as clients", listClients).
			Taking("pageSize", "cursor"),
		{
			Pattern: route.Under("POST " + org + "/clients"),
			Summary: "Create a service account with a secret",
			Status:  http.StatusCreated,
			In:      reflect.TypeFor[clientInput](),
			Out:     reflect.TypeFor[api.Data[client]](),
			Serve:   createClient,
		},
		route.Get(org+"/clients/{client}", "Read a client", readClient, presentClient),
		route.Act("PUT "+org+"/clients/{client}", "Change a client", http.StatusNoContent, updateClient),
		route.Remove(org+"/clients/{client}", "Delete a client", deleteClient),
	}
}

func readClient(c *route.Call, v *admin.View) (*access.Subject, error) {
	id, err := clientAccount(c, v)
	if err != nil {
		return nil, err
	}
	return v.Subject(access.ServiceAccount, id)
}

func updateClient(c *route.Call, tx *admin.Tx, in clientInput) error {
	id, err := clientAccount(c, tx.View)
	return cmp.Or(
		err,
		route.Only(tx.UpdateSubject(access.ServiceAccount, id, admin.SubjectInput{Name: in.Name, Description: in.Description})),
	)
}

func deleteClient(c *route.Call, tx *admin.Tx) error {
	id, err := clientAccount(c, tx.View)
	return cmp.Or(err, tx.DeleteSubject(access.ServiceAccount, id))
}
