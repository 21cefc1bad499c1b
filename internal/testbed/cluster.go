package testbed

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// Cluster is a throwaway PostgreSQL, from the installed binaries.
type Cluster struct {
	URL      string
	binaries string
	folder   string
	port     int
}

// unprivileged runs a program that refuses to run as root.
func unprivileged(folder string, args ...string) *exec.Cmd {
	if os.Geteuid() == 0 {
		args = append([]string{"runuser", "-u", "nobody", "--"}, args...)
	}
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir = folder
	return cmd
}

func unprivilegedFolder() (string, error) {
	folder, err := os.MkdirTemp("", "membership-postgres-")
	if err == nil && os.Geteuid() == 0 {
		err = exec.Command("chown", "nobody", folder).Run()
	}
	return folder, err
}

func newCluster() (*Cluster, error) {
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if onPath, err := exec.LookPath("initdb"); err == nil {
		found = append(found, Must(filepath.EvalSymlinks(onPath)))
	}
	if len(found) == 0 {
		return nil, ErrNoPostgres
	}
	folder, err := unprivilegedFolder()
	if err != nil {
		return nil, err
	}
	c := &Cluster{binaries: filepath.Dir(found[len(found)-1]), folder: folder, port: FreePort()}
	c.URL = fmt.Sprintf("postgres://test@127.0.0.1:%d/postgres?sslmode=disable", c.port)
	err = c.run("initdb", "-D", "data", "-U", "test", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
	if err = errors.Join(err, c.Start()); err != nil {
		c.remove()
	}
	return c, err
}

// StartPostgres starts a cluster outside a test.
func StartPostgres() (address string, stop func(), err error) {
	c, err := newCluster()
	if err != nil {
		return "", nil, err
	}
	return c.URL, c.remove, nil
}

// StartCluster starts a cluster that one test may break.
func StartCluster(t testing.TB) *Cluster {
	c, err := newCluster()
	if errors.Is(err, ErrNoPostgres) {
		Lacking(t, err.Error())
	}
	Check(t, err)
	t.Cleanup(c.remove)
	return c
}

func (c *Cluster) run(program string, args ...string) error {
	cmd := unprivileged(c.folder, append([]string{filepath.Join(c.binaries, program)}, args...)...)
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, output)
	}
	return nil
}

func (c *Cluster) remove() { _ = errors.Join(c.Crash(), os.RemoveAll(c.folder)) }

// Start starts the cluster.
func (c *Cluster) Start() error {
	return c.run("pg_ctl", "-D", "data", "-w", "-l", "log", "-o", fmt.Sprintf("-h 127.0.0.1 -p %d -k ''", c.port), "start")
}

// Crash stops the cluster without warning its clients.
func (c *Cluster) Crash() error { return c.run("pg_ctl", "-D", "data", "-m", "immediate", "stop") }

// BaseBackup takes the copy that FailOver switches to.
func (c *Cluster) BaseBackup() error {
	return c.run("pg_basebackup", "-D", "copy", "-d", c.URL, "--checkpoint=fast", "--no-sync")
}

// FailOver loses all writes since the base backup, as a failover to an asynchronous standby does.
func (c *Cluster) FailOver() error {
	data := filepath.Join(c.folder, "data")
	return errors.Join(c.Crash(), os.RemoveAll(data), os.Rename(filepath.Join(c.folder, "copy"), data), c.Start())
}

// Demote restarts the cluster as a standby that answers reads.
func (c *Cluster) Demote() error {
	stopped := c.run("pg_ctl", "-D", "data", "-m", "fast", "stop")
	return errors.Join(stopped, unprivileged(c.folder, "touch", "data/standby.signal").Run(), c.Start())
}

// Promote makes a standby the primary.
func (c *Cluster) Promote() error { return c.run("pg_ctl", "-D", "data", "-w", "promote") }

// PgBouncer starts the pooler in front of a database, in "session" or "transaction" mode, and returns the URL through it.
func PgBouncer(t testing.TB, database, mode string) string {
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/pgbouncer")
	}
	if err != nil {
		Lacking(t, "PgBouncer is not installed")
	}
	address := Must(url.Parse(database))
	port := FreePort()
	target := fmt.Sprintf("host=%s port=%s user=%s", address.Hostname(), cmp.Or(address.Port(), "5432"), address.User.Username())
	if password, set := address.User.Password(); set {
		target += " password=" + password
	}
	settings := filepath.Join(t.TempDir(), "pgbouncer.ini")
	const layout = "[databases]\n* = %s\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = %d\nunix_socket_dir =\n" +
		"auth_type = any\npool_mode = %s\nserver_round_robin = 1\n"
	Check(t, os.WriteFile(settings, fmt.Appendf(nil, layout, target, port, mode), 0o600))
	cmd := exec.Command(program, settings)
	if os.Geteuid() == 0 {
		cmd = exec.Command(program, "-u", "nobody", settings)
	}
	Check(t, cmd.Start())
	t.Cleanup(func() { _ = errors.Join(cmd.Process.Kill(), cmd.Wait()) })
	address.Host = fmt.Sprint("127.0.0.1:", port)
	AwaitPort(t, address.Host)
	return address.String()
}

// AwaitPort waits until something listens on an address.
func AwaitPort(t testing.TB, address string) {
	t.Helper()
	Eventually(t, "a listener on "+address, func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
}

// Eventually waits for a condition, and fails the test if it does not come.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain for", what)
		}
	}
}
