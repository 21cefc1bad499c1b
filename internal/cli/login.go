package cli

import (
	"cmp"
	"context"
	"io"
	"os"
	"strings"

	"github.com/pkg/browser"
	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/login"
)

func door(endpoint string) (client.Door, error) {
	config := client.Config{
		Endpoint: cmp.Or(endpoint, os.Getenv("MEMBERSHIP_ENDPOINT")),
		CAFile:   os.Getenv("MEMBERSHIP_CA_FILE"),
		Notify:   func(message string) { note("%s.", message) },
	}
	if warning := config.Warning(); warning != "" {
		note("Warning: %s.", warning)
	}
	return client.NewDoor(config)
}

func endpointFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("endpoint", "", "the server's root URL (default: MEMBERSHIP_ENDPOINT, else that of the latest login)")
}

func loginCommand() *cobra.Command {
	cmd := command("login", "Sign in through a browser, for this command line and for Terraform", 0, 0,
		"login --endpoint https://membership.example.com")
	endpoint := endpointFlag(cmd)
	noBrowser := cmd.Flags().Bool("no-browser", false, "print the link without opening it")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		d, err := door(*endpoint)
		if err != nil {
			return err
		}
		c, inKeyring, err := d.LogIn(cmd.Context(), func(page, code string) {
			note("Open %s", page)
			note("and approve the code %s there.", code)
			if !*noBrowser {
				go openBrowser(page)
			}
		})
		if err != nil {
			return err
		}
		return reportLogin(cmd.Context(), c, inKeyring)
	}
	return cmd
}

// openBrowser opens nothing but a web page, whatever the server sent.
func openBrowser(page string) {
	browser.Stdout = io.Discard
	browser.Stderr = io.Discard
	if strings.HasPrefix(page, "https://") || strings.HasPrefix(page, "http://") {
		_ = browser.OpenURL(page) // the link has been printed
	}
}

func reportLogin(ctx context.Context, c *client.Client, inKeyring bool) error {
	me, err := c.Me(ctx)
	if err != nil {
		return err
	}
	place := "the system's keyring"
	if !inKeyring {
		place, err = login.Path()
	}
	note("Signed in to %s as %s. The login is kept in %s.", c.Endpoint(), me.Name, place)
	if !(client.Config{}).WithEnvironment().UsesLogin() {
		note("Warning: credentials in the environment, such as MEMBERSHIP_TOKEN, win over this login. Unset them to use it.")
	}
	return err
}

func logoutCommand() *cobra.Command {
	cmd := command("logout", "End the saved login, on the server too", 0, 0, "logout")
	endpoint := endpointFlag(cmd)
	force := cmd.Flags().Bool("force", false, "forget the login even if the server cannot be told")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		d, err := door(*endpoint)
		if err != nil {
			return err
		}
		if !d.HasLogin() {
			note("There is no login for %s.", d.Endpoint())
			return nil
		}
		if err := d.LogOut(cmd.Context(), *force); err != nil {
			return err
		}
		note("Signed out of %s.", d.Endpoint())
		return nil
	}
	return cmd
}

func whoamiCommand() *cobra.Command {
	cmd := command("whoami", "Say who you are signed in as", 0, 0, "whoami", "whoami --token")
	asJSON := jsonFlag(cmd)
	token := cmd.Flags().Bool("token", false, "print a current token and nothing else, for curl and gateways")
	cmd.MarkFlagsMutuallyExclusive("json", "token")
	cmd.RunE = calling(func(ctx context.Context, c *client.Client, _ []string) error {
		if *token {
			bearer, err := c.Bearer(ctx)
			if err != nil {
				return err
			}
			return say("%s", bearer)
		}
		me, err := c.Me(ctx)
		switch {
		case err != nil:
			return err
		case *asJSON:
			return printJSON(me)
		}
		return say("%s at %s", me.Name, c.Endpoint())
	})
	return cmd
}

func consoleCommand() *cobra.Command {
	cmd := command("console", "Open the web console", 0, 0, "console", "console --endpoint https://membership.example.com")
	endpoint := endpointFlag(cmd)
	noBrowser := cmd.Flags().Bool("no-browser", false, "print the link without opening it")
	cmd.RunE = func(*cobra.Command, []string) error {
		d, err := door(*endpoint)
		if err != nil {
			return err
		}
		page := d.Endpoint() + api.ConsolePage
		if err := say("%s", page); err != nil || *noBrowser {
			return err
		}
		openBrowser(page)
		return nil
	}
	return cmd
}
