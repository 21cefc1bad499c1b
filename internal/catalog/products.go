package catalog

import (
	"regexp"
	"slices"
	"strings"
)

// ReservedProducts begin built-in names and aliases.
var ReservedProducts = []string{"iam", "organization", "folder", "project"}

var productForm = regexp.MustCompile(`^[a-z][a-z0-9-]*(\.[A-Za-z0-9_-]+)+$`)

// HasProductForm reports whether a product could register a scope or policy of this name.
func HasProductForm(name string) bool {
	return productForm.MatchString(name) && !slices.Contains(ReservedProducts, ProductOf(name))
}

// ProductOf returns the product that a name in product form belongs to.
func ProductOf(name string) string {
	product, _, _ := strings.Cut(name, ".")
	return product
}
