package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newIntegrate() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "integrate IN EXPR...",
		Short: "Print totals: fluxes, forces, means and norms",
		Long: `Print the total of each expression, over each group, at each time step.

EXPR, or NAME=EXPR, is a formula of the file's fields, integrated against length,
area or volume. It may also be a cochain: flux(q) is the outward flux of a vector,
or the force of a stress, and along(u) is the circulation. The word holonomy
gives the holonomy of a closed curve, and its Berry phase. sum(f) adds over the
nodes, or the cells, and min(f) and max(f) give an extreme and its place.

With no group it takes the whole mesh, or for a flux its boundary.`,
		Example: `  dvb-convert integrate heat.xdmf T 'flux(-grad(T))'
  dvb-convert integrate beam.vtu 'force=flux(stress)' --group clamp
  dvb-convert integrate run.pvd 'energy=dot(u, u)/2' -o energy.png
  dvb-convert integrate pipe.vtu 'flux(u)' --select 'mid=cut: x - 60' --group mid
  dvb-convert integrate beam.frd 'sum(FORC)' --sets beam.inp --group FIXED
  mpirun -n 4 dvb-convert integrate --parts run.pvd 'flux(-grad(T))'`,
		ValidArgsFunction: completeFiles,
	}
	pattern := addExpressionArgs(cmd)
	var own workflow.IntegrateOptions
	flags, out := addBundleFlags(cmd), addJSONFlag(cmd)
	cmd.Flags().StringVarP(&own.Output, "output", "o", "", "write a .csv table, or a plot against time, to `FILE`")
	sweep := addSweepFlags(out)
	cmd.Flags().StringArrayVar(&own.Lines, "line", nil,
		"take the segment `X,Y,Z:X,Y,Z` as a group; may be repeated")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		own.Options = flags.options()
		own.Parts = *pattern != ""
		if own.Parts {
			args = slices.Insert(args, 0, *pattern)
		}
		if sweep.given() && own.Parts {
			return usagef("--sweep does not work with --parts; run each value with --set")
		}
		if sweep.given() {
			return sweep.integrate(args[0], args[1:], own)
		}
		r, err := workflow.Integrate(cmd.Context(), args[0], args[1:], own)
		if errors.Is(err, workflow.ErrLeftToAnother) {
			return nil
		}
		if err != nil {
			return err
		}
		return out.print(r, func(w io.Writer) { printTable(w, totalColumns, r.Rows) })
	}
	return cmd
}

// addExpressionArgs makes cmd take IN and expressions, or --parts in place of IN. It returns the value of that flag.
func addExpressionArgs(cmd *cobra.Command) *string {
	pattern := cmd.Flags().String("parts", "",
		"in place of IN, a mesh in parts: a .pvtu, a .pvd, decomposed Exodus, or a `PATTERN` with %d")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if *pattern != "" {
			return named("EXPR")(cmd, args[:min(1, len(args))])
		}
		return named("IN", "EXPR")(cmd, args[:min(2, len(args))])
	}
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if strings.Contains(err.Error(), "unknown shorthand flag") {
			return fmt.Errorf("%w; an expression that starts with a minus needs a name, as in 'q=-grad(T)'", err)
		}
		return err
	})
	return pattern
}

var totalColumns = []column[workflow.Total]{
	{"name", func(t workflow.Total) string { return oneLine(t.Name) }},
	{"group", func(t workflow.Total) string { return oneLine(t.Group) }},
	{"analysis", func(t workflow.Total) string { return oneLine(t.Analysis) }},
	{"time", func(t workflow.Total) string { return optional("%.10g", t.Time) }},
	{"size", func(t workflow.Total) string { return fmt.Sprintf("%.6g", t.Size) }},
	{"total", func(t workflow.Total) string { return listed("%.10g", t.Rounded().Value, t.Shape) }},
	{"imaginary", func(t workflow.Total) string { return listed("%.10g", t.Rounded().Imag, t.Shape) }},
	{"within", estimatedError},
	{"mean", func(t workflow.Total) string { return listed("%.6g", t.Rounded().Mean, t.Shape) }},
	{"least", func(t workflow.Total) string { return optional("%.6g", t.Min) }},
	{"greatest", func(t workflow.Total) string { return optional("%.6g", t.Max) }},
	{"at", func(t workflow.Total) string { return place(t.At) }},
	{"least at", func(t workflow.Total) string { return place(t.MinAt) }},
	{"greatest at", func(t workflow.Total) string { return place(t.MaxAt) }},
	{"angles", angles},
	{"Berry phase", berryPhase},
	{"orientation", orientation},
}

// estimatedError writes the error of a total that missed the tolerance.
func estimatedError(t workflow.Total) string {
	if t.Accuracy == 0 {
		return ""
	}
	return fmt.Sprintf("%.0e", t.Accuracy)
}

// place writes a point, with 0 for what is only rounding, or nothing for nil.
func place(x *[3]float64) string {
	if x == nil {
		return ""
	}
	shown, noise := *x, 1e-12*max(math.Abs(x[0]), math.Abs(x[1]), math.Abs(x[2]))
	for d := range shown {
		if math.Abs(shown[d]) < noise {
			shown[d] = 0
		}
	}
	return listed("%.6g", shown[:], []int{3})
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func optional(format string, x *float64) string {
	if x == nil {
		return ""
	}
	return fmt.Sprintf(format, *x+0)
}

// listed writes a number, or a vector or a matrix as a formula would.
func listed(format string, entries []float64, shape []int) string {
	switch {
	case len(entries) == 0:
		return ""
	case len(shape) == 0:
		return fmt.Sprintf(format, entries[0]+0)
	}
	var rows []string
	for row := range slices.Chunk(entries, len(entries)/shape[0]) {
		rows = append(rows, listed(format, row, shape[1:]))
	}
	return "[" + strings.Join(rows, ", ") + "]"
}

// orientation shows which way a surface or a curve was taken, where geometry does not say.
func orientation(t workflow.Total) string {
	const most = 2
	words := loopDirection(t)
	if t.Normal != nil {
		words = append(words, "mean normal ["+rounded(t.Normal[:], 1e-2)+"]")
	}
	for i := 0; i < min(len(t.From), len(t.To), most); i++ {
		words = append(words, fmt.Sprintf("from %s to %s",
			listed("%.6g", t.From[i][:], []int{3}), listed("%.6g", t.To[i][:], []int{3})))
	}
	if len(t.From) > most {
		words = append(words, "…")
	}
	return strings.Join(words, "; ")
}
