package native

import (
	"net/http"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
)

func productRoutes() []route.Route {
	return []route.Route{
		route.List("/products", "List the products", listProducts, presentProduct),
		route.Write("POST /products", "Register a product", http.StatusCreated, createProduct, presentProduct),
		route.Get("/products/{product}", "Read a product", readProduct, presentProduct),
		route.Write("PUT /products/{product}", "Replace a product's definition", http.StatusOK, replaceProduct, presentProduct),
		route.Remove("/products/{product}", "Remove a product", deleteProduct),
	}
}

func createProduct(_ *route.Call, tx *admin.Tx, in admin.ProductInput) (*access.Product, error) {
	return tx.PutProduct(in, admin.Absent)
}

func replaceProduct(c *route.Call, tx *admin.Tx, in admin.ProductInput) (*access.Product, error) {
	in.Name = c.Path("product")
	return tx.PutProduct(in, admin.Present)
}

func presentProduct(v *admin.View, p *access.Product) admin.ProductInput {
	return admin.Definition(v.State(), p)
}

func listProducts(_ *route.Call, v *admin.View) ([]*access.Product, error) {
	return v.State().Products(), nil
}

func readProduct(c *route.Call, v *admin.View) (*access.Product, error) {
	return v.Product(c.Path("product"))
}

func deleteProduct(c *route.Call, tx *admin.Tx) error {
	return tx.DeleteProduct(c.Path("product"))
}
