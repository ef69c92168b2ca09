package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

// errDiffer gives the exit status 1, with no message.
var errDiffer = errors.New("the results differ")

// A trouble is a failure of a command whose exit status 1 has another meaning.
type trouble struct{ error }

func (t trouble) Unwrap() error { return t.error }

// addFormulaFlags is addBundleFlags for a command whose help has no place for the calculus.
func addFormulaFlags(cmd *cobra.Command) *jobFlags {
	f := addBundleFlags(cmd)
	for _, name := range []string{"connection", "result", "gauge", "scheme", "periodic"} {
		_ = cmd.Flags().MarkHidden(name)
	}
	return f
}

func newDiff() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Compare two results",
		Long: `Compare every field of two results at every step, whatever their formats,
numberings and partitions. Points and cells are matched by place, and steps by
time. On different meshes, fields are compared where the meshes overlap.

A field agrees if |a - b| <= atol + rtol * its greatest size in B, everywhere.
The exit status is 0 if the results agree, 1 if not, and 2 on any trouble.`,
		Example: `  dvb-convert diff new.e gold.e
  dvb-convert diff run.pvd gold.xdmf --rtol 1e-4 --atol p=1e-8 --drop cpu_time
  dvb-convert diff fine.vtu coarse.vtu -o difference.vtu`,
		Args:              named("A", "B"),
		ValidArgsFunction: completeFiles,
	}
	var own workflow.DiffOptions
	flags, out, set := addFormulaFlags(cmd), addJSONFlag(cmd), cmd.Flags()
	set.StringArrayVar(&own.Atol, "atol", nil, "the absolute tolerance, as `[NAME=]VALUE`; may be repeated (default 0)")
	set.StringArrayVar(&own.Rtol, "rtol", nil,
		"the tolerance relative to a field's greatest size, as `[NAME=]VALUE`; may be repeated (default 1e-6)")
	set.StringVarP(&own.Output, "output", "o", "", "write a - b for each field into `FILE`, on the mesh of A")
	set.Lookup("step").Usage = "compare only time step `N` of each; -1 is the last"
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		own.Options = flags.options()
		report, err := workflow.Diff(cmd.Context(), args[0], args[1], own)
		if err == nil {
			err = out.print(report, func(w io.Writer) { printDiff(w, report) })
		}
		switch {
		case err != nil:
			return trouble{err}
		case !report.Equal:
			return errDiffer
		}
		return nil
	}
	return cmd
}

func printDiff(w io.Writer, r *workflow.DiffReport) {
	if len(r.Names) > 0 {
		fmt.Fprintln(w, "field\tagrees\tmax\tallowed\tL2\tworst at")
	}
	for _, name := range r.Names {
		f := r.Fields[name]
		if f.Max == nil {
			fmt.Fprintf(w, "%s\tno\t-\t-\t-\t-\n", name)
			continue
		}
		where := "-"
		if f.At != nil && (*f.Max > 0 || f.Unmatched > 0) {
			where = fmt.Sprintf("%.6g", *f.At)
		}
		if f.Time != nil && (*f.Max > 0 || f.Unmatched > 0) {
			where += fmt.Sprintf(", time %g", *f.Time)
		}
		fmt.Fprintf(w, "%s\t%s\t%.3g\t%.3g\t%.3g\t%s\n", name, yesNo(f.OK), *f.Max, *f.Allowed, *f.L2, where)
	}
	for _, difference := range r.Differences {
		fmt.Fprintln(w, withFlags(difference))
	}
	verdict, meshes := "differ", "different meshes"
	if r.Equal {
		verdict = "agree"
	}
	if r.SameMesh {
		meshes = "the same mesh"
	}
	fmt.Fprintf(w, "The results %s, on %s.\n", verdict, meshes)
}
