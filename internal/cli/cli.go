// Package cli is the command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
)

// The program goes by two names. Help uses the short one.
const (
	program  = "membership"
	fullName = "terraform-provider-membership"
)

// calledAs returns the name by which the program was started, which shell completion must be for.
func calledAs() string {
	if strings.HasPrefix(filepath.Base(os.Args[0]), fullName) {
		return fullName
	}
	return program
}

// errNo is a clear answer of no, such as a denial. It exits 1, and an error 2.
var errNo = errors.New("the answer is no")

// Main runs the command in os.Args and returns its exit code.
func Main(version string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	root := &cobra.Command{
		Use:     calledAs(),
		Short:   "Access management as code: the membership server and its command line",
		Version: version,
		Long: "Access management as code: the membership server and its command line.\n\n" +
			"Commands that call the server use the saved login, unless MEMBERSHIP_TOKEN or the provider's other variables are set.",
		Example:       example("serve &", "check ada@example.com stack:Write acme/prod"),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, c.CommandPath())
	})
	addGroup(root, "Sign in", loginCommand(), logoutCommand(), whoamiCommand(), consoleCommand())
	addGroup(root, "Ask", checkCommand(), whoCommand(), accessCommand(), treeCommand(), scopesCommand(), guardrailsCommand(),
		suspensionsCommand(), logCommand(), reportCommand())
	addGroup(root, "Get access for a while", requestCommand(), requestsCommand())
	addGroup(root, "Administer", organizationsCommand(), membersCommand(), policiesCommand(), groupsCommand(), bindingsCommand(),
		invitationsCommand(), suspendCommand(), resumeCommand(), offboardCommand())
	addGroup(root, "Work with Terraform", reviewCommand(), exportCommand(), installCommand(version))
	addGroup(root, "Run the server", serveCommand(version), tokenCommand(), rotateKeyCommand(), resetIdentityCommand(),
		backupCommand(), restoreCommand())
	printVersion := command("version", "Print the version", 0, 0, "version")
	printVersion.RunE = func(*cobra.Command, []string) error { return say("%s %s", fullName, version) }
	root.AddCommand(printVersion)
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

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, cmd := range commands {
		cmd.GroupID = title
	}
	root.AddCommand(commands...)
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

// command describes one that takes from least to most arguments.
func command(use, short string, least, most int, examples ...string) *cobra.Command {
	return &cobra.Command{
		Use:               use,
		Short:             short,
		Args:              arguments(least, most),
		Example:           example(examples...),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
}

func completing(cmd *cobra.Command, byPosition ...completer) *cobra.Command {
	cmd.ValidArgsFunction = complete(byPosition...)
	return cmd
}

// family is a command that only holds others. A misspelt one of them is an error, not a page of help.
func family(use, short string, members ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, Example: members[0].Example}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return cmd.Help()
		}
		var known []string
		for _, member := range members {
			known = append(known, member.Name())
		}
		return fmt.Errorf("%s has no command %q; use one of %s", use, args[0], strings.Join(known, ", "))
	}
	cmd.AddCommand(members...)
	return cmd
}
