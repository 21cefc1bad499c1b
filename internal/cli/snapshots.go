package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/export"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/report"
)

// The commands in this file work on a snapshot, and write nothing to the server.

func takeSnapshot(ctx context.Context) (*access.Snapshot, error) {
	c, err := connect()
	if err != nil {
		return nil, err
	}
	return snapshotOf(ctx, c)
}

// collectLess suits a snapshot, which stays whole until the command ends, so that collecting finds little.
func collectLess() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
	}
}

func snapshotOf(ctx context.Context, c *client.Client) (*access.Snapshot, error) {
	collectLess()
	defer progress("Reading from the server")()
	return c.Snapshot(ctx)
}

// snapshotCommand is a command that turns a snapshot of a node into files at --out.
func snapshotCommand(cmd *cobra.Command, outHelp string, write func(snapshot *access.Snapshot, node, out string) error) *cobra.Command {
	out := cmd.Flags().String("out", "", outHelp)
	cmd.Args = arguments(1, 1)
	cmd.ValidArgsFunction = complete(nodeNames)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *out == "" {
			return fmt.Errorf("give --out, %s; for example:\n%s", outHelp, cmd.Example)
		}
		snapshot, err := takeSnapshot(cmd.Context())
		if err != nil {
			return err
		}
		return write(snapshot, args[0], *out)
	}
	return cmd
}

func exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "export NODE --out DIR",
		Short:   "Write live access as HCL with import blocks",
		Example: example("export acme --out access"),
	}
	return snapshotCommand(cmd, "the folder to write into", func(snapshot *access.Snapshot, node, out string) error {
		files, remarks, err := export.Subtree(snapshot, node)
		if err != nil {
			return err
		}
		names := slices.Sorted(maps.Keys(files))
		for _, name := range names {
			if _, err := os.Lstat(filepath.Join(out, name)); err == nil {
				return fmt.Errorf("%s exists, and export overwrites nothing; choose an empty folder", filepath.Join(out, name))
			}
		}
		if err := os.MkdirAll(out, 0o755); err != nil {
			return fmt.Errorf("cannot make the folder; choose another --out: %w", err)
		}
		for _, name := range names {
			if err := errors.Join(os.WriteFile(filepath.Join(out, name), files[name], 0o644), say("%s", filepath.Join(out, name))); err != nil {
				return err
			}
		}
		for _, remark := range append(remarks, "Run terraform init and terraform apply there. That only imports, and imports.tf can then go.") {
			note("%s", remark)
		}
		return nil
	})
}

func reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "report NODE --out FILE.html",
		Short:   "Write one page of who can do what",
		Example: example("report acme --out access.html"),
	}
	return snapshotCommand(cmd, "the HTML file to write", func(snapshot *access.Snapshot, node, out string) error {
		var page bytes.Buffer
		complete, err := report.Write(&page, snapshot, node)
		if err != nil {
			return err
		}
		if !complete {
			note("Warning: you may not read all who have access there, and the page says so. Ask for access:Check on the whole subtree.")
		}
		if err := replaceFile(out, func(temporary string) error { return os.WriteFile(temporary, page.Bytes(), 0o600) }); err != nil {
			return err
		}
		return say("%s", out)
	})
}
