package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

// sweepFlags are the flags that repeat a command over the values of parameters.
type sweepFlags struct {
	out        *printer
	parameters []string
}

// addSweepFlags gives the command of out the flag --sweep, and -o for its table. It comes after the command's own -o.
func addSweepFlags(out *printer) *sweepFlags {
	f, flags := &sweepFlags{out: out}, out.cmd.Flags()
	flags.StringArrayVar(&f.parameters, "sweep", nil,
		"repeat for each value of a definition, given as `NAME=FROM:TO:COUNT`; may be repeated")
	const usage = "with --sweep, write the table or a plot to `FILE`: .csv, .png or .svg"
	if own := flags.Lookup("output"); own != nil {
		own.Usage += ";\nwith --sweep, its table or a plot: .csv, .png or .svg"
		return f
	}
	flags.StringP("output", "o", "", usage)
	out.cmd.PreRunE = func(*cobra.Command, []string) error {
		if flags.Changed("output") && !f.given() {
			return usagef("-o needs --sweep")
		}
		return nil
	}
	return f
}

func (f *sweepFlags) given() bool { return f.parameters != nil }

func (f *sweepFlags) spectrum(path string, own workflow.SpectrumOptions) error {
	return runSweep(f, own.Options, func(o workflow.Options) (*workflow.SpectrumReport, error) {
		own.Options, own.Output = o, ""
		return workflow.Spectrum(f.out.cmd.Context(), path, own)
	})
}

func (f *sweepFlags) check(path string, own workflow.CheckOptions) error {
	return runSweep(f, own.Options, func(o workflow.Options) (*workflow.CheckReport, error) {
		own.Options = o
		return workflow.Check(f.out.cmd.Context(), path, own)
	})
}

func (f *sweepFlags) integrate(path string, expressions []string, own workflow.IntegrateOptions) error {
	return runSweep(f, own.Options, func(o workflow.Options) (*workflow.IntegrateReport, error) {
		own.Options, own.Output = o, ""
		return workflow.Integrate(f.out.cmd.Context(), path, expressions, own)
	})
}

// runSweep repeats run and prints the table. It fails afterwards if a check did.
func runSweep[R workflow.Swept](f *sweepFlags, opt workflow.Options, run func(workflow.Options) (R, error)) error {
	cmd := f.out.cmd
	own := workflow.SweepOptions{Options: opt, Sweep: f.parameters, Output: cmd.Flags().Lookup("output").Value.String()}
	r, err := workflow.Sweep(cmd.Context(), own, run)
	if err != nil {
		return err
	}
	for i, step := range r.Steps {
		r.Steps[i].Error = withFlags(step.Error)
		if check, ok := any(step.Report).(*workflow.CheckReport); ok && check != nil && !check.OK {
			err = errors.New("the check failed: at some step an identity does not hold to rounding")
		}
	}
	return errors.Join(f.out.print(r, r.Print), err)
}
