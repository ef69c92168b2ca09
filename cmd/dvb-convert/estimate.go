package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newEstimate() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "estimate IN FIELD",
		Short: "Estimate the error of one result, and size a better mesh",
		Long: `Estimate how wrong a scalar or vector field is, and where, with no exact solution.

The estimate is the L2 norm of point(grad(f)) - grad(f): the distance of the
gradient from a smooth one that is recovered from it.

With --target, the output also has the size of the mesh that would spread that
relative error evenly. A .pos is for Gmsh's -bgm, and a .mesh with its .sol for Mmg.`,
		Example: `  dvb-convert estimate heat.xdmf T --weight k -o error.vtu
  dvb-convert estimate heat.xdmf T --target 0.02 -o size.pos`,
		Args:              named("IN", "FIELD"),
		ValidArgsFunction: completeFiles,
	}
	var own workflow.EstimateOptions
	flags, out, set := addFormulaFlags(cmd), addJSONFlag(cmd), cmd.Flags()
	set.StringVar(&own.Weight, "weight", "", "multiply the squares in the norms by `FORMULA`, such as a conductivity")
	set.Float64Var(&own.Target, "target", 0, "size a mesh for the relative error `EPS`")
	set.StringVarP(&own.Output, "output", "o", "", "write the error on each cell, and any size, into `FILE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if set.Changed("target") && own.Target == 0 {
			return usagef("--target 0 is not a relative error between 1e-12 and 1")
		}
		own.Options = flags.options()
		r, err := workflow.Estimate(cmd.Context(), args[0], args[1], own)
		if err != nil {
			return err
		}
		return out.print(r, func(w io.Writer) {
			fmt.Fprintf(w, "error\t%.4g\nrelative\t%.4g\ncells\t%d\n", r.Error, r.Relative, r.Cells)
			fmt.Fprintf(w, "worst at\t%.4g\n", r.At)
			if own.Target != 0 {
				fmt.Fprintf(w, "cells for %g\t%.0f\n", own.Target, r.TargetCells)
			}
		})
	}
	return cmd
}
