// Package cli is the command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
)

const program = "terraform-provider-membership"

// errNo is a clear answer of no, such as a denial. It exits 1, and an error 2.
var errNo = errors.New("the answer is no")

// Main runs the command in os.Args and returns its exit code.
func Main(version string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	root := &cobra.Command{
		Use:     program,
		Short:   "Access management as code: the membership server and its command line",
		Version: version,
		Long: "Access management as code: the membership server and its command line.\n\n" +
			"Commands that call the server read MEMBERSHIP_ENDPOINT and MEMBERSHIP_TOKEN, or the provider's other variables.",
		Example:       example("serve &", "check ada@example.com stack:Write acme/prod"),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, c.CommandPath())
	})
	root.AddCommand(serveCommand(version), tokenCommand(), rotateKeyCommand(), backupCommand(), restoreCommand(),
		checkCommand(), whoCommand(), accessCommand(), logCommand(), invitationsCommand(), membersCommand(), guardrailsCommand(),
		reviewCommand(), exportCommand(), reportCommand(), installCommand(version),
		&cobra.Command{
			Use:     "version",
			Short:   "Print the version",
			Example: example("version"),
			Args:    arguments(0, 0),
			RunE:    func(*cobra.Command, []string) error { return say("%s %s", program, version) },
		})
	switch err := root.ExecuteContext(ctx); {
	case err == nil:
		return 0
	case errors.Is(err, errNo):
		return 1
	default:
		for line := range strings.SplitSeq("Error: "+err.Error(), "\n") {
			fmt.Fprintln(os.Stderr, terminal.Plain(strings.ReplaceAll(line, "\t", "  ")))
		}
		return 2
	}
}

func example(lines ...string) string {
	return "  " + program + " " + strings.Join(lines, "\n  "+program+" ")
}

func arguments(least, most int) cobra.PositionalArgs {
	return func(c *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("%d arguments do not fit `%s`; for example:\n%s", len(args), c.Use, c.Example)
		}
		return nil
	}
}

func connect() (*client.Client, error) {
	config := client.Config{}.WithEnvironment()
	if warning := config.Warning(); warning != "" {
		note("Warning: %s.", warning)
	}
	config.Notify = func(message string) { note("%s.", message) }
	return client.New(config)
}

// calling makes a command's body from one that needs the server.
func calling(run func(context.Context, *client.Client, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		c, err := connect()
		if err != nil {
			return err
		}
		return run(cmd.Context(), c, args)
	}
}
