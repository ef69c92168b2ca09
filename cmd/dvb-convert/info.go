package main

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newInfo() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "info IN",
		Short:   "Tell what a file holds",
		Example: "  dvb-convert info mesh.msh\n  dvb-convert info part.stl --topology --json",
		Args:    named("IN"),
	}
	flags, out := addInputFlags(cmd), addJSONFlag(cmd)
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

func printInfo(w io.Writer, r *workflow.InfoReport) {
	fmt.Fprintf(w, "format\t%s\npoints\t%d\n", r.Format, r.Points)
	if r.Bounds != nil {
		fmt.Fprintf(w, "bounds\t%.6g to %.6g\n", r.Bounds[0], r.Bounds[1])
	}
	for _, name := range slices.Sorted(maps.Keys(r.Cells)) {
		fmt.Fprintf(w, "cells\t%d %s\n", r.Cells[name], name)
	}
	for _, g := range r.Groups {
		if g.Points > 0 {
			fmt.Fprintf(w, "group\t%q: %d points\n", g.Name, g.Points)
		}
		if g.Cells > 0 || g.Points == 0 {
			fmt.Fprintf(w, "group\t%q: %d cells of dimension %d\n", g.Name, g.Cells, g.Dimension)
		}
	}
	for i, fields := range [][]string{r.PointFields, r.CellFields, r.CornerFields, r.GlobalFields} {
		for _, name := range fields {
			fmt.Fprintf(w, "%s field\t%q\n", []string{"point", "cell", "corner", "global"}[i], name)
		}
	}
	if n := len(r.Times); n > 0 {
		fmt.Fprintf(w, "time steps\t%d, from %g to %g\n", n, r.Times[0], r.Times[n-1])
	}
	if r.Rank > 0 {
		fmt.Fprintf(w, "bundle\t%s, of rank %d\n", map[bool]string{false: "real", true: "complex"}[r.Complex], r.Rank)
	}
	for _, c := range r.Cochains {
		fmt.Fprintf(w, "cochain\t%q: %s, of degree %d\n", c.Name, c.Kind, c.Degree)
	}
	if s := r.Summary; s != nil {
		fmt.Fprintf(w, "simplices\t%v\neuler\t%d\ncomponents\t%d\nboundary facets\t%d\n", s.Simplices, s.Euler, s.Components, s.BoundaryFacets)
		if fmt.Fprintf(w, "manifold\t%s", yesNo(s.Manifold)); r.Defect != "" {
			fmt.Fprintf(w, ": %s", r.Defect)
		}
		fmt.Fprintf(w, "\norientable\t%s\n", yesNo(s.Orientable))
	}
}
