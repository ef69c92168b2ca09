package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newProbe() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "probe IN EXPR...",
		Short: "Print values at points, along a line, or at a group's nodes",
		Long: `Print the value of each expression, at each point, at each time step.

EXPR, or NAME=EXPR, is a formula of the file's fields, evaluated through the shape
functions of its cells. On a face between cells, a value that jumps is their mean.
A point just off a curved wall or a shell takes the nearest place. One outside the
mesh has no value.

With --at or --line, --group says which cells to look in. Alone it gives its nodes.`,
		Example: `  dvb-convert probe heat.xdmf T 'grad(T)' --at 0.5,0.2,0
  dvb-convert probe flow.vtm 'U[0]' --line 0.05,0,0:0.05,0.1,0:50 -o profile.png
  dvb-convert probe run.pvd p --at sensors.csv -o history.csv
  dvb-convert probe beam.frd DISP --sets beam.inp --group TIP`,
		ValidArgsFunction: completeFiles,
	}
	var own workflow.ProbeOptions
	pattern, flags, out := addExpressionArgs(cmd), addBundleFlags(cmd), addJSONFlag(cmd)
	for _, unused := range []string{"connection", "result", "gauge", "scheme", "periodic", "tol"} {
		_ = cmd.Flags().MarkHidden(unused)
	}
	cmd.Flags().StringArrayVar(&own.At, "at", nil, "probe at `X,Y,Z`, or at the points of a CSV file; may be repeated")
	cmd.Flags().StringArrayVar(&own.Lines, "line", nil,
		"probe at N points, by default 101, along `X,Y,Z:X,Y,Z[:N]`; may be repeated")
	cmd.Flags().StringVarP(&own.Output, "output", "o", "",
		"write a .csv table, or a plot against distance or time, to `FILE`, and print no table")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		own.Options, own.Parts, own.NoRows = flags.options(), *pattern != "", own.Output != "" && !out.json
		if own.Parts {
			args = slices.Insert(args, 0, *pattern)
		}
		r, err := workflow.Probe(cmd.Context(), args[0], args[1:], own)
		if errors.Is(err, workflow.ErrLeftToAnother) || err == nil && own.NoRows {
			return nil
		}
		if err != nil {
			return err
		}
		return out.print(r, func(w io.Writer) { printTable(w, probeColumns, r.Rows) })
	}
	return cmd
}

var probeColumns = []column[workflow.ProbeRow]{
	{"name", func(r workflow.ProbeRow) string { return oneLine(r.Name) }},
	{"id", func(r workflow.ProbeRow) string {
		if r.ID == nil {
			return ""
		}
		return fmt.Sprint(*r.ID)
	}},
	{"point", func(r workflow.ProbeRow) string { return place(&r.Point) }},
	{"distance", func(r workflow.ProbeRow) string { return optional("%.6g", r.Distance) }},
	{"time", func(r workflow.ProbeRow) string { return optional("%.10g", r.Time) }},
	{"value", func(r workflow.ProbeRow) string { return cmp.Or(listed("%.10g", r.Value, r.Shape), "none") }},
	{"imaginary", func(r workflow.ProbeRow) string { return listed("%.10g", r.Imag, r.Shape) }},
}
