package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/store"
)

// The commands in this file work on the database itself, before or beside a running server.

func databaseFlag(cmd *cobra.Command) func() string {
	value := cmd.Flags().String("database", "", "a SQLite file or a postgres:// URL (default: MEMBERSHIP_DATABASE, else membership.db)")
	return func() string { return cmp.Or(*value, os.Getenv("MEMBERSHIP_DATABASE"), "membership.db") }
}

func missing(database string) bool {
	_, err := os.Stat(database)
	return !store.IsPostgres(database) && errors.Is(err, os.ErrNotExist)
}

func mustExist(database string) error {
	if missing(database) {
		return fmt.Errorf("there is no database file %q; check its path", database)
	}
	return nil
}

func withService(ctx context.Context, database string, do func(*service.Service) error) error {
	defer progress("Working on the database")()
	svc, err := serviceOptions().Open(ctx, database)
	if err != nil {
		return err
	}
	return errors.Join(do(svc), svc.Close())
}

func tokenCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "token",
		Short: "Print a token, for first login and recovery",
		Args:  arguments(0, 0),
		Example: "  export MEMBERSHIP_TOKEN=$(" + program + " token --database membership.db)\n" + example(
			"token --subject ada@example.com --ttl 15m",
			"token --subject ada@example.com --link https://membership.example.com",
		),
	}
	database := databaseFlag(cmd)
	subject := cmd.Flags().String("subject", "operator", "an e-mail address or a service account's id")
	ttl := cmd.Flags().Duration("ttl", auth.DefaultTTL, "how long the token lasts, up to 24h")
	link := cmd.Flags().String("link", "", "print a one-time link that signs a browser in to the server at this URL, as the --subject")
	cmd.MarkFlagsMutuallyExclusive("link", "ttl")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if cmd.Flags().Changed("link") {
			return printLink(cmd.Context(), database(), *subject, *link)
		}
		isNew := missing(database())
		return withService(cmd.Context(), database(), func(svc *service.Service) error {
			token, err := svc.Issue(cmd.Context(), *subject, *ttl)
			if err != nil {
				return err
			}
			if isNew {
				note("Created the database %s. The token works only on a server that uses this file.", database())
			}
			return say("%s", token.AccessToken)
		})
	}
	return cmd
}

func printLink(ctx context.Context, database, address, endpoint string) error {
	if _, err := access.ParseAddress(address); err != nil {
		return errors.New("a link signs a person in; give their e-mail address with --subject")
	}
	root, err := client.Config{Endpoint: endpoint}.Root()
	if err != nil || endpoint == "" {
		return errors.New("--link takes the server's root URL as browsers reach it, such as https://membership.example.com")
	}
	if err := mustExist(database); err != nil {
		return err
	}
	return withService(ctx, database, func(svc *service.Service) error {
		secret, err := svc.MakeLink(ctx, address)
		if err != nil {
			return err
		}
		note("Whoever opens this link within %.0f minutes is signed in as %s. It works once.", service.LinkLife.Minutes(), address)
		return say("%s%s?secret=%s", root, api.LinkPage, secret.Reveal())
	})
}

func resetIdentityCommand() *cobra.Command {
	cmd := command("reset-identity EMAIL", "Free an address for another account at the identity provider, and end its sessions", 1, 1,
		"reset-identity ada@example.com --database membership.db")
	database := databaseFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := mustExist(database()); err != nil {
			return err
		}
		err := withService(cmd.Context(), database(), func(svc *service.Service) error { return svc.ResetIdentity(cmd.Context(), args[0]) })
		if err == nil {
			note("The next account that signs in as %s gets the address, and all the access that it has.", args[0])
		}
		return err
	}
	return cmd
}

func rotateKeyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "rotate-key",
		Short:   "Replace the key that signs tokens",
		Args:    arguments(0, 0),
		Example: example("rotate-key --database membership.db", "rotate-key --database membership.db --grace 0  # ends every token now"),
	}
	database := databaseFlag(cmd)
	grace := cmd.Flags().Duration("grace", auth.MaxTTL, "how long tokens of the older keys keep working")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := mustExist(database()); err != nil {
			return err
		}
		err := serviceOptions().RotateKey(cmd.Context(), database(), *grace)
		if err == nil {
			note("Rotated. Tokens of the older keys stop working by %s.", time.Now().Add(*grace).UTC().Format(time.RFC3339))
		}
		return err
	}
	return cmd
}

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "backup --out FILE",
		Short:   "Copy a database, in use or not, into one SQLite file",
		Args:    arguments(0, 0),
		Example: example("backup --database membership.db --out monday.db"),
	}
	database := databaseFlag(cmd)
	out := cmd.Flags().String("out", "", "the file to make")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *out == "" || !missing(*out) {
			return errors.New("--out must name a file that does not exist yet, such as monday.db")
		}
		if err := mustExist(database()); err != nil {
			return err
		}
		err := replaceFile(*out, func(temporary string) error { return copyDatabase(cmd.Context(), database(), temporary) })
		if err == nil {
			note("Wrote %s. It holds the signing keys, so guard it like the database.", *out)
		}
		return err
	}
	return cmd
}

func restoreCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "restore --from FILE",
		Short: "Copy a backup into an unused database of either kind, ids and all",
		Args:  arguments(0, 0),
		Example: example(
			"restore --from monday.db --database restored.db",
			"restore --from membership.db --database postgres://membership@db.example.com/membership",
		),
	}
	database := databaseFlag(cmd)
	from := cmd.Flags().String("from", "", "a backup, or a stopped server's database")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *from == "" {
			return errors.New("give the backup to restore with --from FILE")
		}
		if err := mustExist(*from); err != nil {
			return err
		}
		err := copyDatabase(cmd.Context(), *from, database())
		if err == nil {
			note("Restored. Start the server with the same --database.")
		}
		return err
	}
	return cmd
}

func copyDatabase(ctx context.Context, from, to string) error {
	defer progress("Copying")()
	return store.Copy(ctx, from, to)
}

func serviceOptions() service.Options {
	return service.Options{KeySecret: auth.KeySecret(strings.TrimSpace(os.Getenv(auth.KeySecretVariable)))}
}
