// Command dvb-convert converts finite-element meshes, puts discrete vector bundles
// on them, and runs their calculus. See dvb-convert --help, and docs/reference/commands.md.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/workflow"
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
	workflow.GuardHDF5()
	os.Exit(run(os.Args[1:]))
}

func run(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	sayInterrupted := sync.OnceFunc(func() { fmt.Fprintln(os.Stderr, "dvb-convert: interrupted") })
	defer context.AfterFunc(ctx, func() {
		// Some steps, such as building a complex, do not watch the context. They need not finish.
		time.Sleep(200 * time.Millisecond)
		time.AfterFunc(2*time.Second, stop) // If cleaning up is stuck, a second signal kills.
		stage.WhenClean(func() {
			sayInterrupted()
			os.Exit(exitInterrupted)
		})
	})()

	root, started := newRoot(), false
	groupHelp(root)
	root.SetArgs(args)
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := cmp.Or(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups(), refuseEmpty(cmd))
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(withProgress(ctx))
	_, misused := errors.AsType[usageError](err)
	_, badOption := errors.AsType[*workflow.OptionError](err)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		sayInterrupted()
		return exitInterrupted
	case errors.Is(err, errDiffer):
		return exitFailure
	case misused || badOption || !started:
		fmt.Fprintf(os.Stderr, "dvb-convert: %s\n", withFlags(err.Error()))
		fmt.Fprintf(os.Stderr, "Usage: %s\nSee '%s --help'.\n", cmd.UseLine(), cmd.CommandPath())
		return exitUsage
	}
	fmt.Fprintln(os.Stderr, "dvb-convert:", withFlags(err.Error()))
	if _, ok := errors.AsType[trouble](err); ok {
		return exitUsage
	}
	return exitFailure
}
