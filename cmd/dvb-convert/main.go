// Command dvb-convert converts finite-element meshes, puts discrete vector bundles
// on them, and runs their calculus. See dvb-convert --help, and docs/commands.md.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/internal/job"
)

// The exit statuses other than 0.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// A usageError is a mistake in the command line that only a command itself can see.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	job.EnableRehearsals()
	os.Exit(run(os.Args[1:]))
}

func run(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	// Give the work time to remove its temporary files; after that, a second signal kills.
	context.AfterFunc(ctx, func() { time.AfterFunc(2*time.Second, stop) })

	root, started := newRoot(), false
	root.SetArgs(args)
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := cmp.Or(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups(), refuseEmpty(cmd))
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(withProgress(ctx))
	_, misused := errors.AsType[usageError](err)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		fmt.Fprintln(os.Stderr, "dvb-convert: interrupted")
		return exitInterrupted
	case misused || !started:
		fmt.Fprintf(os.Stderr, "dvb-convert: %v\nUsage: %s\nSee '%s --help'.\n", err, cmd.UseLine(), cmd.CommandPath())
		return exitUsage
	}
	fmt.Fprintln(os.Stderr, "dvb-convert:", err)
	return exitFailure
}
