// Command terraform-provider-membership is the provider when Terraform starts it, and the server
// and command line when a person does.
package main

import (
	"context"
	"fmt"
	"os"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/cli"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/provider"
)

// version is set by a release build.
var version = "0.1.0"

func main() {
	if os.Getenv("TF_PLUGIN_MAGIC_COOKIE") == "" || len(os.Args) > 1 {
		os.Exit(cli.Main(version))
	}
	if err := provider.Serve(context.Background(), version); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
}
