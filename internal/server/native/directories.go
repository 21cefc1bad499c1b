package native

import (
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func directoryRoutes() []route.Route {
	const one = "/directories/{directory}"
	return []route.Route{
		route.List("/nodes/{node}/directories", "List an organization's directories", listDirectories, service.AsIs),
		route.Write("POST /directories", "Create a directory", http.StatusCreated, createDirectory, service.AsIs),
		route.Get(one, "Read a directory", readDirectory, service.AsIs),
		route.Write("PUT "+one, "Change a directory, and with a token replace its own", http.StatusOK, updateDirectory, service.AsIs),
		route.Remove(one, "Delete a directory; its members, groups and suspensions stay", deleteDirectory),
	}
}

func presentDirectory(c *route.Call, v *admin.View, d *access.Directory) api.Directory {
	return api.Directory{Directory: *d, PolicyRef: v.State().PolicyRef(d.Policy), URL: c.BaseURL() + api.SCIMPrefix + string(d.ID)}
}

func hashOf(token string) admin.TokenHash {
	return func() (string, error) {
		if err := auth.CheckSecret(token); err != nil {
			return "", refuse.Input("token_wo", "%s", err)
		}
		return auth.HashSecret(token)
	}
}

func listDirectories(c *route.Call, v *admin.View) ([]*access.Directory, error) {
	return v.Directories(c.Path("node"))
}

func createDirectory(c *route.Call, tx *admin.Tx, in api.DirectoryInput) (api.Directory, error) {
	d, err := tx.CreateDirectory(in.DirectoryInput, hashOf(in.Token))
	if err != nil {
		return api.Directory{}, err
	}
	return presentDirectory(c, tx.View, d), nil
}

func readDirectory(c *route.Call, v *admin.View) (api.Directory, error) {
	d, err := v.Directory(c.ID("directory"))
	if err != nil {
		return api.Directory{}, err
	}
	return presentDirectory(c, v, d), nil
}

func updateDirectory(c *route.Call, tx *admin.Tx, in api.DirectoryInput) (api.Directory, error) {
	var token admin.TokenHash
	if in.Token != "" {
		token = hashOf(in.Token)
	}
	d, err := tx.UpdateDirectory(c.ID("directory"), in.DirectoryInput, token)
	if err != nil {
		return api.Directory{}, err
	}
	return presentDirectory(c, tx.View, d), nil
}

func deleteDirectory(c *route.Call, tx *admin.Tx) error { return tx.DeleteDirectory(c.ID("directory")) }
