package server

import (
	"cmp"
	"net/http"
	"reflect"
	"strings"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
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

func presentClient(v *access.View, u *access.Subject) client {
	out := client{ID: api.ClientIDPrefix + string(u.ID), Name: u.Name, Description: u.Description, CreatedAt: u.CreatedAt, UpdatedAt: u.UpdatedAt}
	for _, credential := range v.State().CredentialsOf(u.ID) {
		out.Secret.LastDigits = cmp.Or(out.Secret.LastDigits, credential.Hint)
	}
	return out
}

// clientAccount returns the service account of the {client} parameter, if it is {org}'s.
func clientAccount(c *call, v *access.View) (access.ID, error) {
	id := strings.TrimPrefix(c.path("client"), api.ClientIDPrefix)
	if u := v.State().Subject(id); u == nil || string(u.ID) != id || u.Organization != c.id("org") {
		return "", access.Refuse(access.NotFound, "there is no client %q in organization %q; check both ids", c.path("client"), c.path("org"))
	}
	return access.ID(id), nil
}

// createClient shows the secret once. A repeat of the request gets the client without it, as only its hash is kept.
func createClient(c *call) error {
	in, err := decode[clientInput](c.body)
	secret, made := auth.NewSecret(), false
	hash, hashErr := auth.HashSecret(secret)
	if err = cmp.Or(err, hashErr); err != nil {
		return err
	}
	out, err := service.Write(c.r.Context(), c.server.service, c.request(), func(tx *access.Tx) (*access.Subject, error) {
		made = true
		name := cmp.Or(in.Name, string(access.NewID("client-")))
		return tx.CreateClient(access.SubjectInput{Organization: c.id("org"), Name: name, Description: in.Description}, hash, secret[len(secret)-4:])
	}, presentClient)
	if err != nil {
		return err
	}
	if made {
		out.Secret.Clear = secret
	}
	return reply(c, http.StatusCreated, api.Data[client]{Data: out})
}

func listClients(c *call) (out api.Data[api.Cursor[client]], err error) {
	out.Data.Page, err = listed(c, func(c *call, v *access.View) ([]*access.Subject, error) {
		return v.Subjects(access.ServiceAccount, c.path("org"))
	}, presentClient)
	out.Data.PageSize, _ = c.pageSize(len(out.Data.Data))
	out.Data.HasMore = out.Data.Next != ""
	return out, err
}

func formanceClientRoutes() []route {
	const org = "/organizations/{org}"
	return []route{
		plain(under("GET "+org+"/clients"), "List an organization's service accounts as clients", listClients).taking("pageSize", "cursor"),
		{pattern: under("POST " + org + "/clients"), summary: "Create a service account with a secret", status: http.StatusCreated,
			in: reflect.TypeFor[clientInput](), out: reflect.TypeFor[api.Data[client]](), serve: createClient},
		get(org+"/clients/{client}", "Read a client", func(c *call, v *access.View) (*access.Subject, error) {
			id, err := clientAccount(c, v)
			if err != nil {
				return nil, err
			}
			return v.Subject(access.ServiceAccount, id)
		}, presentClient),
		act("PUT "+org+"/clients/{client}", "Change a client", http.StatusNoContent, func(c *call, tx *access.Tx, in clientInput) error {
			id, err := clientAccount(c, tx.View)
			return cmp.Or(err, only(tx.UpdateSubject(access.ServiceAccount, id, access.SubjectInput{Name: in.Name, Description: in.Description})))
		}),
		remove(org+"/clients/{client}", "Delete a client", func(c *call, tx *access.Tx) error {
			id, err := clientAccount(c, tx.View)
			return cmp.Or(err, tx.DeleteSubject(access.ServiceAccount, id))
		}),
	}
}
