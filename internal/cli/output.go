package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/terminal"
)

// say prints one line of a result.
func say(format string, args ...any) error {
	_, err := fmt.Println(terminal.Plain(fmt.Sprintf(format, args...)))
	return err
}

// note prints one line for the person, apart from the result.
func note(format string, args ...any) {
	fmt.Fprintln(os.Stderr, terminal.Plain(fmt.Sprintf(format, args...)))
}

// progress says what is going on every few seconds, until the returned function is called.
func progress(doing string) (done func()) {
	started := time.Now()
	stop := make(chan struct{})
	go func() {
		for ticks := time.Tick(2 * time.Second); ; {
			select {
			case <-stop:
				return
			case <-ticks:
				note("%s (%s)", doing, time.Since(started).Round(time.Second))
			}
		}
	}()
	return func() { close(stop) }
}

func printJSON[T any](value T) error {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

func printTable[T any](items []T, header string, cells func(T) []string) error {
	var table strings.Builder
	table.WriteString(header + "\n")
	for _, item := range items {
		row := cells(item)
		for i, cell := range row {
			row[i] = terminal.Plain(cell)
		}
		table.WriteString(strings.Join(row, "\t") + "\n")
	}
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	_, err := w.Write([]byte(table.String()))
	return errors.Join(err, w.Flush())
}

// replaceFile makes a file under a temporary name and then moves it into place, so that a
// failure leaves what was there.
func replaceFile(name string, fill func(temporary string) error) error {
	f, err := os.CreateTemp(filepath.Dir(name), "."+filepath.Base(name)+"-*")
	if err != nil {
		return fmt.Errorf("cannot write %s; choose a folder that exists and that you may write in: %w", name, err)
	}
	if err = errors.Join(f.Close(), fill(f.Name())); err == nil {
		err = os.Rename(f.Name(), name)
	}
	if err != nil {
		return errors.Join(err, os.Remove(f.Name()))
	}
	return nil
}

// printList prints a table, or the items as JSON.
func printList[T any](asJSON bool, items []T, header string, cells func(T) []string) error {
	if asJSON {
		return printJSON(append([]T{}, items...))
	}
	return printTable(items, header, cells)
}

// printFields prints names and their values, aligned.
func printFields(fields [][]string) error {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	for _, field := range fields {
		if _, err := fmt.Fprintf(w, "%s:\t%s\n", field[0], terminal.Plain(cmp.Or(field[1], "-"))); err != nil {
			return err
		}
	}
	return w.Flush()
}
