package main

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow"
)

func newInfo() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "info IN",
		Short:   "Tell what a file holds",
		Example: "  dvb-convert info mesh.msh\n  dvb-convert info part.stl --topology --json",
		Args:    named("IN"),

		ValidArgsFunction: completeFiles,
	}
	flags, out := addInputFlags(cmd), addJSONFlag(cmd)
	addCaseFlags(flags)
	topology := cmd.Flags().Bool("topology", false, "also build the complex, and describe its shape")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		opt := workflow.InfoOptions{Options: flags.options(), Topology: *topology}
		r, err := workflow.Info(cmd.Context(), args[0], opt)
		if err != nil {
			return err
		}
		return out.print(r, func(w io.Writer) { printInfo(w, r) })
	}
	return cmd
}

var kindNames = map[mesh.Kind]string{
	mesh.Vector: "a vector", mesh.Symmetric: "a symmetric matrix", mesh.Matrix: "a matrix", mesh.List: "a list",
}

func printInfo(w io.Writer, r *workflow.InfoReport) {
	fmt.Fprintf(w, "format\t%s\npoints\t%d\n", r.Format, r.Points)
	if r.Bounds != nil {
		fmt.Fprintf(w, "bounds\t%.[1]*[2]g to %.[1]*[3]g\n",
			digits(r.Bounds[0][:], r.Bounds[1][:]), r.Bounds[0], r.Bounds[1])
	}
	for _, name := range slices.Sorted(maps.Keys(r.Cells)) {
		fmt.Fprintf(w, "cells\t%d %s\n", r.Cells[name], name)
	}
	for _, g := range r.Groups {
		if g.Points > 0 {
			fmt.Fprintf(w, "group\t%q: %s\n", g.Name, counted(g.Points, "point"))
		}
		if g.Cells > 0 || g.Points == 0 {
			fmt.Fprintf(w, "group\t%q: %s of dimension %d\n", g.Name, counted(g.Cells, "cell"), g.Dimension)
		}
	}
	for _, f := range r.Fields {
		fmt.Fprintf(w, "%s field\t%q: ", f.Location, f.Name)
		printRange(w, f.Components, f.Labels, f.Min, f.Max)
		if f.Guessed {
			fmt.Fprintf(w, "; taken for %s", kindNames[f.Kind])
		} else if f.Components > 1 {
			fmt.Fprintf(w, "; %s", kindNames[f.Kind])
		}
		if f.Nodal {
			fmt.Fprint(w, "; nodal, to be summed")
		}
		if f.Gaps > 0 {
			fmt.Fprintf(w, "; %d without a value", f.Gaps)
		}
		fmt.Fprintln(w)
	}
	if len(r.Times) > 0 {
		fmt.Fprintf(w, "time steps\t%d, from %g to %g\n", len(r.Times), r.Times[0], r.Times[len(r.Times)-1])
	}
	for _, a := range r.Analyses {
		if a.First == a.Last {
			fmt.Fprintf(w, "analysis\t%s: step %d, at %g\n", a.Name, a.First, r.Times[a.First])
		} else {
			fmt.Fprintf(w, "analysis\t%s: steps %d to %d, from %g to %g\n",
				a.Name, a.First, a.Last, r.Times[a.First], r.Times[a.Last])
		}
	}
	if r.Rank > 0 {
		field := map[bool]string{false: "real", true: "complex"}[r.Complex]
		fmt.Fprintf(w, "bundle\t%s, of rank %d\n", field, r.Rank)
	}
	for _, c := range r.Cochains {
		fmt.Fprintf(w, "cochain\t%q: %s, of degree %d\n", c.Name, c.Kind, c.Degree)
	}
	if r.Summary != nil {
		printTopology(w, r)
	}
}

func printTopology(w io.Writer, r *workflow.InfoReport) {
	fmt.Fprintf(w, "simplices\t%v\neuler\t%d\n", r.Simplices, r.Euler)
	fmt.Fprintf(w, "components\t%d\nboundary facets\t%d\n", r.Components, r.BoundaryFacets)
	fmt.Fprintf(w, "manifold\t%s", yesNo(r.Manifold))
	if r.Defect != "" {
		fmt.Fprintf(w, ": %s", r.Defect)
	}
	fmt.Fprintf(w, "\norientable\t%s\n", yesNo(r.Orientable))
	if r.Miswound == nil {
		return
	}
	fmt.Fprintf(w, "wound backward\t%s", counted(*r.Miswound, "cell"))
	if r.MiswoundFacets != nil {
		fmt.Fprintf(w, ", %s", counted(*r.MiswoundFacets, "facet"))
	}
	fmt.Fprintf(w, "\ninvalid\t%s\n", counted(*r.Invalid, "cell"))
}

// counted gives a number with its noun, as in "1 cell" and "2 cells".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// printRange gives a field's components and their ranges, or the range of all if they are many.
func printRange(w io.Writer, components int, labels []string, low, high []float64) {
	fmt.Fprint(w, counted(components, "component"))
	if labels != nil && components <= 9 {
		fmt.Fprintf(w, " (%s)", oneLine(strings.Join(labels, " ")))
	}
	if low == nil {
		return
	}
	least, greatest := slices.Min(low), slices.Max(high)
	// Past twelve digits, a field that differs is a constant with its rounding.
	precision := min(digits([]float64{least}, []float64{greatest}), 12)
	if components == 2 || components == 3 {
		fmt.Fprintf(w, ", %.[1]*[2]g to %.[1]*[3]g", precision, low, high)
	} else {
		fmt.Fprintf(w, ", %.[1]*[2]g to %.[1]*[3]g", precision, least, greatest)
	}
}

// digits returns how many it takes, from six up, to show each difference high − low to two of its own.
func digits(low, high []float64) int {
	needed := 6.0
	for i := range low {
		if high[i] > low[i] {
			size := max(math.Abs(low[i]), math.Abs(high[i]))
			needed = max(needed, math.Ceil(math.Log10(size/(high[i]-low[i])))+2)
		}
	}
	return int(min(needed, 17))
}
